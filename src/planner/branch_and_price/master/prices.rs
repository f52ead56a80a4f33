//! Turns row duals into a value for each block in each step.
//!
//! Whatever the duals, `offset` plus each block's best profile bounds the objective: the Lagrangian bound,
//! L(π) = π · limits + Σ over blocks of max over profiles of (value − π · coefficients).

use super::layout::Layout;
use super::rows::{Measure, Row, Term};
use crate::planner::model::Load;
use crate::planner::model::Model;

#[derive(Clone, Debug, Default)]
pub struct Prices {
    /// What a watt costs on each power system in each step.
    pub per_w: Vec<Vec<f64>>,
    /// The part of that which is the price of a unit of the battery's charge.
    pub per_charge: Vec<Vec<f64>>,
    /// Terms on one block alone, with their dual multiplied in.
    by_block: Vec<Vec<Term>>,
    extra_gains: Vec<f64>,
    /// 1, or 0 to ask only whether the rows can hold.
    objective_weight: f64,
    pub offset: f64,
}

impl Prices {
    /// `rows` yields each row with its dual, which must be at least 0.
    pub fn set<'a>(
        &mut self,
        model: &Model,
        layout: &Layout,
        objective_weight: f64,
        rows: impl Iterator<Item = (&'a Row, f64)>,
    ) {
        self.objective_weight = objective_weight;
        self.offset = objective_weight * layout.objective_offset;
        self.per_w.resize(model.systems.len(), Vec::new());
        for (per_w, system) in self.per_w.iter_mut().zip(&layout.systems) {
            per_w.clear();
            per_w.extend(system.wear_relief.iter().map(|relief| -objective_weight * relief));
            per_w.resize(model.steps, 0.0);
        }
        self.per_charge.resize(model.systems.len(), vec![0.0; model.steps]);
        self.per_charge.iter_mut().for_each(|prices| prices.fill(0.0));
        self.by_block.resize(model.blocks.len(), Vec::new());
        self.by_block.iter_mut().for_each(Vec::clear);
        self.extra_gains.clear();
        self.extra_gains.extend(layout.extras.iter().map(|extra| objective_weight * extra.cost));

        for (row, dual) in rows.filter(|(_, dual)| *dual > 0.0) {
            self.offset += dual * row.limit;
            row.extras.iter().for_each(|&(extra, factor)| self.extra_gains[extra] -= dual * factor);
            for term in &row.terms {
                let (factor, steps) = (dual * term.factor, term.span.steps());
                match term.measure {
                    Measure::Load(system) => self.per_w[system][steps].iter_mut().for_each(|price| *price += factor),
                    Measure::Charge(system) => {
                        self.per_charge[system][steps].iter_mut().for_each(|price| *price += factor)
                    }
                    Measure::Running(block) | Measure::Starts(block) | Measure::SecondaryValue(block) => {
                        self.by_block[block].push(Term { factor, ..*term })
                    }
                }
            }
        }
        for ((per_w, per_charge), system) in self.per_w.iter_mut().zip(&self.per_charge).zip(&layout.systems) {
            per_w
                .iter_mut()
                .zip(per_charge)
                .zip(&system.slope)
                .for_each(|((per_w, per_charge), slope)| *per_w += per_charge * slope);
        }
        self.offset +=
            self.extra_gains.iter().zip(&layout.extras).map(|(gain, extra)| gain.max(0.0) * extra.upper).sum::<f64>();
    }

    /// Writes a block's value for running and for starting in each step. The latter is left empty if all zero.
    pub fn block_values(
        &self,
        model: &Model,
        layout: &Layout,
        index: usize,
        value: &mut Vec<f64>,
        start_value: &mut Vec<f64>,
    ) {
        let block = &model.blocks[index];
        value.clear();
        value.extend(block.value.iter().map(|value| self.objective_weight * value));
        for &Load { system, power_w } in &block.loads {
            value.iter_mut().zip(&self.per_w[system]).for_each(|(value, per_w)| *value -= power_w * per_w);
        }
        start_value.clear();
        if layout.start_values[index] != 0.0 {
            start_value.resize(model.steps, self.objective_weight * layout.start_values[index]);
        }
        for term in &self.by_block[index] {
            if term.measure == Measure::SecondaryValue(index) {
                value
                    .iter_mut()
                    .zip(&block.secondary_value)
                    .for_each(|(value, secondary_value)| *value -= term.factor * secondary_value);
                continue;
            }
            let target = if term.measure == Measure::Starts(index) { &mut *start_value } else { &mut *value };
            target.resize(model.steps, 0.0);
            target[term.span.steps()].iter_mut().for_each(|value| *value -= term.factor);
        }
    }
}
