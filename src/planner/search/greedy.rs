//! A quick, plain plan, for missions so large that the other methods are slow to give one.

use crate::planner::incumbent::Incumbent;
use crate::planner::model::Load;
use crate::planner::model::{Model, PowerSystem, Profiles};
use crate::planner::pricing::Pricer;
use crate::planner::problem::steps::Run;
use crate::support::clock::{Clock, Stopped};
use crate::support::sort::Order;

/// Against a cost of about 1 for a step.
const CLASH: f64 = 1e4;

/// Places each block as thriftily as the others allow, and then lets the most valuable fill the room in each step.
pub fn offer(model: &Model, incumbent: &mut Incumbent<Profiles>, clock: &mut Clock) -> Result<(), Stopped> {
    let worth_per_w =
        |&block: &usize| model.blocks[block].value.iter().sum::<f64>() / (model.blocks[block].loads[0].power_w + 1e-9);
    let mut order: Vec<usize> = (0..model.blocks.len()).collect();
    order.order_by(|a, b| worth_per_w(b).total_cmp(&worth_per_w(a)));
    let mut profiles: Profiles = vec![Vec::new(); order.len()];
    let (mut loads_w, mut pricer) = (model.loads_w(&profiles), Pricer::default());
    // With a battery, a step has room only up to its supply, so that filling it costs no charge that was held.
    for filling in [false, false, true] {
        for &index in &order {
            let block = &model.blocks[index];
            let add = |loads_w: &mut Vec<Vec<f64>>, runs: &[Run], sign: f64| {
                for (&Load { system, power_w }, run) in
                    block.loads.iter().flat_map(|load| runs.iter().map(move |run| (load, run)))
                {
                    loads_w[system][run.steps()].iter_mut().for_each(|load_w| *load_w += sign * power_w);
                }
            };
            add(&mut loads_w, &profiles[index], -1.0);
            let largest = block.value.iter().fold(1e-9, |largest: f64, value| largest.max(value.abs()));
            let value = |step: usize| {
                let passes = |limit: fn(&PowerSystem) -> &[f64]| {
                    block.loads.iter().any(|&Load { system, power_w }| {
                        loads_w[system][step] + power_w > limit(&model.systems[system])[step]
                    })
                };
                match (passes(|system| &system.max_load_w), passes(|system| &system.surplus_w)) {
                    (true, _) => -CLASH,
                    (_, true) => -2.0,
                    _ => {
                        if filling {
                            block.value[step] / largest
                        } else {
                            -1.0
                        }
                    }
                }
            };
            let mut values: Vec<f64> = (0..model.steps).map(value).collect();
            for concurrency in model.concurrency_limits.iter().filter(|concurrency| concurrency.blocks.contains(&index))
            {
                let others =
                    concurrency.blocks.iter().filter(|&&other| other != index).flat_map(|&other| &profiles[other]);
                for (value, running) in values.iter_mut().zip(model.running(others)) {
                    *value += 0.1
                        * CLASH
                        * (f64::from(running < concurrency.allowed.min)
                            - f64::from(running >= concurrency.allowed.max));
                }
            }
            if pricer.best(&block.rules, &values, &[], &mut profiles[index]).is_none() {
                return Ok(());
            }
            add(&mut loads_w, &profiles[index], 1.0);
            clock.spend(pricer.take_work() + 10 * model.steps)?;
        }
        model.offer(incumbent, &profiles);
    }
    Ok(())
}
