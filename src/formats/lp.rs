//! The compact program as an LP or MPS file. Users' names appear only in comments, escaped to one ASCII line.

use std::fmt::{self, Write};

use serde::{Deserialize, Serialize};

use crate::planner::milp::program::{Program, Sense};
use crate::planner::problem::schedule::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum ModelFormat {
    Lp,
    Mps,
}

pub fn export(problem: &Problem, format: ModelFormat) -> Result<String, crate::support::error::Error> {
    let mut program = Program::new(problem).map_err(crate::support::error::Error::new)?;
    if program.variables.is_empty() {
        return Err(crate::support::error::Error::new(
            "the mission has no tasks and no battery, so there is no model to write",
        ));
    }
    program.constraints.retain(|constraint| !constraint.terms.is_empty());
    let (comment, body): (char, fn(&mut String, &Program) -> fmt::Result) = match format {
        ModelFormat::Lp => ('\\', write_lp),
        ModelFormat::Mps => ('*', write_mps),
    };
    let mut text =
        format!("{comment} Sunward's compact model. In names, s is the satellite, j the task and t the step.\n");
    for (index, satellite) in problem.satellites.iter().enumerate() {
        for (number, task) in satellite.tasks.iter().enumerate() {
            let name: String = task.name.escape_default().take(120).collect();
            text += &format!("{comment} s{index}_j{number} is \"{name}\"\n");
        }
    }
    body(&mut text, &program).map_err(crate::support::error::Error::new)?;
    Ok(text)
}

fn write_lp(out: &mut String, program: &Program) -> fmt::Result {
    // Readers limit the length of a line.
    let sum = |out: &mut String, terms: &mut dyn Iterator<Item = (usize, f64)>| {
        terms.enumerate().try_for_each(|(count, (variable, factor))| {
            let (gap, sign) = (if count % 5 == 4 { "\n   " } else { " " }, if factor < 0.0 { '-' } else { '+' });
            write!(out, "{gap}{sign} {:?} {}", factor.abs(), program.variables[variable].name)
        })
    };
    out.write_str("Maximize\n value:")?;
    sum(out, &mut program.variables.iter().map(|variable| variable.cost).enumerate())?;
    out.write_str("\nSubject To\n")?;
    for (index, constraint) in program.constraints.iter().enumerate() {
        write!(out, " {}_{index}:", constraint.kind)?;
        sum(out, &mut constraint.terms.iter().copied())?;
        let sense = match constraint.sense {
            Sense::AtMost => "<=",
            Sense::AtLeast => ">=",
            Sense::Equal => "=",
        };
        writeln!(out, " {sense} {:?}", constraint.limit)?;
    }
    out.write_str("Bounds\n")?;
    program.variables.iter().try_for_each(|v| writeln!(out, " {:?} <= {} <= {:?}", v.bounds.0, v.name, v.bounds.1))?;
    out.write_str("General\n")?;
    program
        .variables
        .iter()
        .filter(|variable| variable.integer)
        .try_for_each(|variable| writeln!(out, " {}", variable.name))?;
    out.write_str("End\n")
}

fn write_mps(out: &mut String, program: &Program) -> fmt::Result {
    let row = |index: usize| format!("{}_{index}", program.constraints[index].kind);
    out.write_str("* MPS has no agreed way to maximise, so this minimises the negated value.\n")?;
    out.write_str("* The best plan is worth minus the optimum.\nNAME sunward FREE\nROWS\n N  minus_value\n")?;
    let mut columns = vec![Vec::new(); program.variables.len()];
    for (index, constraint) in program.constraints.iter().enumerate() {
        let sense = match constraint.sense {
            Sense::AtMost => 'L',
            Sense::AtLeast => 'G',
            Sense::Equal => 'E',
        };
        writeln!(out, " {sense}  {}", row(index))?;
        constraint.terms.iter().for_each(|&(variable, factor)| columns[variable].push((index, factor)));
    }
    out.write_str("COLUMNS\n")?;
    let mut integer = false;
    for (variable, column) in program.variables.iter().zip(columns) {
        if std::mem::replace(&mut integer, variable.integer) != variable.integer {
            writeln!(out, "    MARKER 'MARKER' '{}'", if integer { "INTORG" } else { "INTEND" })?;
        }
        writeln!(out, "    {} minus_value {:?}", variable.name, 0.0 - variable.cost)?;
        column
            .into_iter()
            .try_for_each(|(index, factor)| writeln!(out, "    {} {} {factor:?}", variable.name, row(index)))?;
    }
    out.write_str(if integer { "    MARKER 'MARKER' 'INTEND'\nRHS\n" } else { "RHS\n" })?;
    for (index, constraint) in program.constraints.iter().enumerate().filter(|(_, constraint)| constraint.limit != 0.0)
    {
        writeln!(out, "    RHS {} {:?}", row(index), constraint.limit)?;
    }
    out.write_str("BOUNDS\n")?;
    program
        .variables
        .iter()
        .try_for_each(|v| writeln!(out, " LO BOUND {0} {1:?}\n UP BOUND {0} {2:?}", v.name, v.bounds.0, v.bounds.1))?;
    out.write_str("ENDATA\n")
}
