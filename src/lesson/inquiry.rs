//! The jobs that find the facts about one mission. Whoever has the threads or the workers runs them.

use super::measure::{Extra, Facts};
use crate::analysis::budget::Budget;
use crate::job::{Answer, Options, Question, Request};
use crate::mission::{Mission, Power};

const PRICES_LIMIT_S: f64 = 3.0;

pub struct Inquiry {
    /// Its purpose is what is planned.
    pub mission: Mission,
    options: Options,
    extras: Vec<Extra>,
    plan: Option<(Vec<Power>, Answer)>,
    value_per_wh: Vec<Vec<f64>>,
    budget: Option<Budget>,
}

impl Inquiry {
    pub fn new(mission: &Mission, extras: Vec<Extra>, options: Options) -> Self {
        Self { mission: mission.bare(), options, extras, plan: None, value_per_wh: Vec::new(), budget: None }
    }

    /// Each is to be answered before the next is asked for.
    pub fn next_request(&mut self) -> Option<Request> {
        let request = Request::new(self.mission.clone(), self.mission.purpose, self.options);
        let Some((_, answer)) = &self.plan else { return Some(request) };
        let (plan, options) = (answer.schedule().filter(|plan| plan.objective.is_some()), Options::default());
        match (self.extras.pop()?, plan) {
            (Extra::Budget, _) => Some(Request { question: Question::Budget(0), options, ..request }),
            (Extra::Prices, Some(plan)) => {
                let options = Options { time_limit_s: PRICES_LIMIT_S, ..options };
                Some(Request { question: Question::Worth(plan.clone()), options, ..request })
            }
            (Extra::Prices, None) => self.next_request(),
        }
    }

    pub fn accept(&mut self, power: Vec<Power>, answer: Answer) {
        match answer {
            Answer::Budget(budget) => self.budget = Some(*budget),
            Answer::Worth(worth) => self.value_per_wh = worth.value_per_wh,
            plan => self.plan = Some((power, plan)),
        }
    }

    /// Runs every job on this thread.
    #[cfg(any(test, feature = "cli"))]
    pub fn finished(mut self) -> Result<Self, crate::support::error::Error> {
        while let Some(request) = self.next_request() {
            let mut power = Vec::new();
            let answer = crate::job::run(&request, &|| false, &mut |progress| {
                if let crate::job::Progress::Power(found) = progress {
                    power = found;
                }
            })?;
            self.accept(power, answer);
        }
        Ok(self)
    }

    /// `mission` may add a plan by hand to the one that was asked about.
    pub fn facts<'a>(&'a self, mission: &'a Mission) -> Option<Facts<'a>> {
        let (power, answer) = self.plan.as_ref()?;
        Some(Facts { mission, power, answer, value_per_wh: &self.value_per_wh, budget: self.budget.as_ref() })
    }
}
