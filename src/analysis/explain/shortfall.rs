//! The plainest reason that a battery cannot carry the required runs: a stretch that needs more than it can have.

use crate::planner::model::Model;
use crate::planner::pricing::Pricer;
use crate::planner::problem::schedule::Problem;
use crate::planner::problem::steps::Run;
use crate::planner::problem::steps::runs_where;

/// Both energies are at the battery, so they include its losses.
#[derive(Clone, Copy, Debug)]
pub struct Shortfall {
    pub span: Run,
    pub needed_wh: f64,
    pub available_wh: f64,
}

/// Looks from the start and from the first few eclipses, to the ends of eclipses and of the horizon.
pub fn worst(problem: &Problem, satellite: usize) -> Option<Shortfall> {
    let model = Model::new(problem);
    let (battery, supply_w) = (model.systems[satellite].battery?, &problem.satellites[satellite].supply_w);
    if battery.charge_slope > battery.draw_slope
        || problem.orbit_steps.is_some()
        || !problem.satellites[satellite].attitudes.is_empty()
    {
        return None;
    }
    let bus_w = &problem.satellites[satellite].bus_w;
    let is_short: Vec<bool> = supply_w.iter().zip(bus_w).map(|(supply_w, bus_w)| supply_w <= bus_w).collect();
    let slope = |step: usize| if is_short[step] { battery.draw_slope } else { battery.charge_slope };
    let dark: Vec<Run> = runs_where(&is_short, |&is_short| is_short).into_iter().take(5).collect();
    let starts = || dark.iter().map(|run| run.start).chain([0]);
    let spans = dark
        .iter()
        .map(|run| run.end)
        .chain([model.steps])
        .flat_map(|end| starts().map(move |start| Run::new(start, end)));

    let (mut pricer, mut runs) = (Pricer::default(), Vec::new());
    let measure = |span: Run| {
        let cost: Vec<f64> =
            (0..model.steps).map(|step| if span.steps().contains(&step) { -slope(step) } else { 0.0 }).collect();
        let mut needed = -bus_w.iter().zip(&cost).map(|(bus_w, cost)| bus_w * cost).sum::<f64>();
        for block in model.blocks.iter().filter(|block| block.power_w(satellite) > 0.0) {
            needed -= block.power_w(satellite) * pricer.best(&block.rules, &cost, &[], &mut runs)?;
        }
        let held = if span.start == 0 { battery.initial } else { battery.full };
        let income: f64 = span.steps().map(|step| slope(step) * supply_w[step]).sum();
        let available = held - battery.limits(span.end == model.steps).0 + income;
        let hours = problem.step_s / 3600.0;
        (needed > available).then_some(Shortfall { span, needed_wh: needed * hours, available_wh: available * hours })
    };
    let severity = |shortfall: &Shortfall| shortfall.needed_wh - shortfall.available_wh;
    spans.filter(|span| span.len() > 0).filter_map(measure).max_by(|a, b| severity(a).total_cmp(&severity(b)))
}
