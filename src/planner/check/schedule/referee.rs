//! What every part of the check needs: the problem, and words for where a rule is broken.

use crate::planner::problem::schedule::Problem;
use crate::planner::problem::steps::{Run, Span};
use crate::support::words;

/// What a breach's words count in: steps, as files do, or minutes, as the page does.
#[derive(Clone, Copy, PartialEq)]
pub enum Units {
    Steps,
    Minutes,
}

/// Breaches before they are known to be of a satellite or task.
pub type Found = Vec<(Run, String)>;

/// How many of `runs` cover each step.
pub fn cover<'a>(steps: usize, runs: impl IntoIterator<Item = &'a Run>) -> Vec<usize> {
    let mut count = vec![0; steps];
    for run in runs {
        (run.start..run.end.min(steps)).for_each(|step| count[step] += 1);
    }
    count
}

pub fn range_text(span: Span, number: impl Fn(usize) -> String) -> String {
    match span.max {
        Span::NO_LIMIT => format!("at least {}", number(span.min)),
        max if max == span.min => format!("exactly {}", number(max)),
        max => format!("{} to {}", number(span.min), number(max)),
    }
}

pub struct Referee<'a> {
    pub problem: &'a Problem,
    pub units: Units,
}

impl Referee<'_> {
    pub fn orbit_steps(&self) -> usize {
        self.problem.orbit_steps.unwrap_or(self.problem.steps)
    }

    pub fn number(&self, steps: usize) -> String {
        if self.units == Units::Steps {
            steps.to_string()
        } else {
            words::number(steps as f64 * self.problem.step_s / 60.0, 2)
        }
    }

    /// After a bare number.
    pub fn unit(&self) -> &'static str {
        if self.units == Units::Steps { "" } else { " min" }
    }

    pub fn length(&self, steps: usize) -> String {
        format!("{} {}", self.number(steps), if self.units == Units::Steps { "steps" } else { "min" })
    }

    pub fn run(&self, Run { start, end }: Run) -> String {
        if self.units == Units::Steps {
            format!("[{start}, {end}]")
        } else {
            format!("from {} to {}", self.number(start), self.length(end))
        }
    }

    pub fn during(&self, steps: Run) -> String {
        match (self.units, steps.len()) {
            (Units::Minutes, _) => self.run(steps),
            (_, 1) => format!("in step {}", steps.start),
            _ => format!("in steps {} to {}", steps.start, steps.end - 1),
        }
    }

    pub fn both(&self, first: usize, second: usize) -> String {
        if self.units == Units::Steps {
            format!("steps {first} and {second}")
        } else {
            format!("{} and {}", self.number(first), self.length(second))
        }
    }

    /// One for each stretch of steps in which `broken` holds.
    pub fn stretches(&self, what: &str, broken: impl Fn(usize) -> bool) -> Found {
        let steps = self.problem.steps;
        let firsts = (0..steps).filter(|&step| broken(step) && (step == 0 || !broken(step - 1)));
        let stretch = |first: usize| Run::new(first, (first..steps).find(|&step| !broken(step)).unwrap_or(steps));
        firsts.map(stretch).map(|stretch| (stretch, format!("{what} {}", self.during(stretch)))).collect()
    }
}
