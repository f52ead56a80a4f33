//! Cuts the horizon into cells, and makes the model linear with a few continuous variables for each.
//!
//! A cell is assumed to charge or to discharge throughout. Its *hinge* is the net power that goes the other way,
//! and its *spill* the surplus beyond the charge limit. One step to a cell is exact; more is a relaxation.

use crate::planner::model::{Model, PowerSystem};
use crate::planner::pricing::Mask;
use crate::planner::problem::steps::Run;

/// A continuous variable between 0 and `upper`. They are the master's first columns.
#[derive(Clone, Copy, Debug)]
pub struct Extra {
    pub cost: f64,
    pub upper: f64,
}

#[derive(Clone, Debug)]
pub struct Cell {
    pub span: Run,
    /// 1 if assumed to charge, −1 if not.
    pub sign: f64,
    /// Sums over its steps.
    pub surplus_w: f64,
    pub max_load_w: f64,
    /// The most that the tasks could draw.
    pub reach_w: f64,
    pub hinge: Option<usize>,
    pub spill: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct SystemLayout {
    pub cells: Vec<Cell>,
    /// The charge that a watt of load costs in each step, on the assumed side.
    pub slope: Vec<f64>,
    /// The worth of a watt of load in each step, through wear.
    pub wear_relief: Vec<f64>,
    /// The largest task's power.
    pub unit_w: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    pub stride: usize,
    pub systems: Vec<SystemLayout>,
    /// Equal cells, for the rows that span power systems.
    pub spans: Vec<Run>,
    pub extras: Vec<Extra>,
    /// Each start in a redundancy group is credited as if as many as may had joined it. One extra for each span, from this index,
    /// takes back what was not earned.
    pub redundancy_extras: Vec<usize>,
    pub start_values: Vec<f64>,
    pub objective_offset: f64,
}

impl Layout {
    pub fn new(model: &Model, stride: usize) -> Self {
        let spans = (0..model.steps).step_by(stride).map(|start| Run::new(start, (start + stride).min(model.steps)));
        let start_values = model.blocks.iter().map(|block| block.start_value).collect();
        let mut layout = Self { stride, spans: spans.collect(), start_values, ..Self::default() };
        for (index, system) in model.systems.iter().enumerate() {
            layout.add_system(model, index, system);
        }
        for redundancy in &model.redundancy_groups {
            let size = redundancy.allowed.max as f64;
            redundancy
                .blocks
                .iter()
                .for_each(|&block| layout.start_values[block] += model.redundancy_weight * (size - 1.0) / 2.0);
            layout.redundancy_extras.push(layout.extras.len());
            let extra = Extra { cost: -model.redundancy_weight / 2.0, upper: size * size / 4.0 * stride as f64 };
            layout.extras.extend(layout.spans.iter().map(|_| extra));
        }
        layout
    }

    fn extra_if(&mut self, cost: f64, upper: f64) -> Option<usize> {
        (upper > 0.0).then(|| {
            self.extras.push(Extra { cost, upper });
            self.extras.len() - 1
        })
    }

    fn add_system(&mut self, model: &Model, index: usize, system: &PowerSystem) {
        let mut out = SystemLayout { unit_w: 1e-6, ..SystemLayout::default() };
        let mut reach_w = vec![0.0; model.steps];
        for block in model.blocks.iter().filter(|block| block.power_w(index) > 0.0) {
            let power_w = block.power_w(index);
            out.unit_w = out.unit_w.max(power_w);
            let open = reach_w.iter_mut().zip(block.rules.mask()).filter(|(_, mark)| **mark != Mask::Off);
            open.for_each(|(reach_w, _)| *reach_w += power_w);
        }
        let surplus_w = &system.surplus_w;
        let usual_load_w = (surplus_w.iter().sum::<f64>() / model.steps as f64).max(0.0);
        let charges = |step: usize| surplus_w[step] > usual_load_w.min(reach_w[step] / 2.0);
        let kind = |step: usize| (charges(step), surplus_w[step] > 0.0);

        let mut start = 0;
        while start < model.steps {
            let length = (start..model.steps).take(self.stride).take_while(|&step| kind(step) == kind(start)).count();
            let span = Run::new(start, start + length);
            let sum = |of: &dyn Fn(usize) -> f64| span.steps().map(of).sum::<f64>();
            let sign = if charges(start) { 1.0 } else { -1.0 };
            let (mut hinge, mut spill) = (None, None);
            let cell_surplus_w = sum(&|step| surplus_w[step]);
            if let Some(battery) = system.battery {
                if battery.wear > 0.0 || battery.charge_slope != battery.draw_slope {
                    let other_way_w = |step| if sign > 0.0 { reach_w[step] - surplus_w[step] } else { surplus_w[step] };
                    hinge = self.extra_if(-2.0 * battery.wear, sum(&|step| other_way_w(step).max(0.0)));
                }
                spill = self.extra_if(0.0, sum(&|step| (surplus_w[step] - battery.charge_limit_w).max(0.0)));
                out.slope.resize(span.end, if sign > 0.0 { battery.charge_slope } else { battery.draw_slope });
                if battery.wear > 0.0 {
                    out.wear_relief.resize(span.end, battery.wear * sign);
                    self.objective_offset -= battery.wear * sign * cell_surplus_w;
                }
            }
            let (max_load_w, reach_w) = (sum(&|step| system.max_load_w[step]), sum(&|step| reach_w[step]));
            out.cells.push(Cell { span, sign, surplus_w: cell_surplus_w, max_load_w, reach_w, hinge, spill });
            start = span.end;
        }
        self.systems.push(out);
    }
}
