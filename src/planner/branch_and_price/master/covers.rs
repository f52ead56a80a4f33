//! Cuts that tell the master that a step holds whole tasks, not fractions of them.
//!
//! If the tasks of a set C overshoot a level by e, the load's excess over that level is at least
//! e − Σ min(qⱼ, e)(1 − xⱼ): Marchand and Wolsey's cover inequality for a knapsack with one continuous variable.

use std::hash::BuildHasher;

use super::layout::Layout;
use super::mix::{Mix, WHOLE};
use super::prices::Prices;
use super::rows::BrokenRow;
use super::rows::{Key, Measure, Row, Term};
use crate::planner::branch_and_price::tuning::LEAST_COVER_DEPTH;
use crate::planner::model::Model;
use crate::planner::problem::steps::Run;

/// A task in one step.
struct Item {
    block: usize,
    power_w: f64,
    /// The weight of the profiles that run it then.
    share: f64,
}

/// excess ≥ Σ factor · running − offset
struct Cover {
    depth_w: f64,
    /// By block.
    factors: Vec<(usize, f64)>,
    offset_w: f64,
}

/// `items` come by falling share, and the sets tried are their prefixes.
fn deepest(items: &[Item], level_w: f64, excess_w: f64) -> Option<Cover> {
    let (mut depth_w, mut size, mut over_w) = (0.0, 0, 0.0);
    let mut trial_over_w = -level_w;
    for trial_size in 1..=items.iter().take_while(|item| item.share > WHOLE).count() {
        trial_over_w += items[trial_size - 1].power_w;
        let absent_w = |item: &Item| item.power_w.min(trial_over_w) * (1.0 - item.share);
        let least_w = trial_over_w - items[..trial_size].iter().map(absent_w).sum::<f64>();
        if trial_over_w > 1e-6 && least_w - excess_w > depth_w {
            (depth_w, size, over_w) = (least_w - excess_w, trial_size, trial_over_w);
        }
    }
    let largest_w = items[..size].iter().map(|item| item.power_w).reduce(f64::max)?;
    if largest_w <= over_w {
        return None;
    }
    let mut factors = Vec::new();
    for (place, item) in items.iter().enumerate() {
        // A task outside the set counts for as much as it could not displace.
        let counted_w = if place < size { item.power_w } else { item.power_w - (largest_w - over_w) };
        if counted_w > 0.0 {
            factors.push((item.block, counted_w.min(over_w)));
        }
    }
    let offset_w = items[..size].iter().map(|item| item.power_w.min(over_w)).sum::<f64>() - over_w;
    Some(Cover { depth_w, factors, offset_w })
}

pub fn broken_rows(model: &Model, layout: &Layout, mix: &Mix, prices: &Prices) -> Vec<BrokenRow> {
    let mut found = Vec::new();
    for (system, layout) in layout.systems.iter().enumerate() {
        let shares = |block: usize| {
            let mut shares = vec![0.0; model.steps];
            mix.add_running(block, 1.0, &mut shares);
            (block, model.blocks[block].power_w(system), shares)
        };
        let members: Vec<_> =
            (0..model.blocks.len()).filter(|&block| model.blocks[block].power_w(system) > 0.0).map(shares).collect();
        let mut items: Vec<Item> = Vec::new();
        for cell in layout.cells.iter().filter(|cell| cell.span.len() == 1) {
            let step = cell.span.start;
            items.clear();
            items.extend(members.iter().map(|(block, power_w, shares)| Item {
                block: *block,
                power_w: *power_w,
                share: shares[step],
            }));
            if items.iter().all(|item| item.share < WHOLE || item.share > 1.0 - WHOLE) {
                continue;
            }
            items.sort_by(|a, b| b.share.total_cmp(&a.share).then(b.power_w.total_cmp(&a.power_w)));
            let row = |cover: Cover, is_hinge: bool| {
                let key = Key::Cover {
                    system,
                    step,
                    is_hinge,
                    shape: rustc_hash::FxBuildHasher.hash_one(
                        cover.factors.iter().map(|(block, factor)| (block, factor.to_bits())).collect::<Vec<_>>(),
                    ),
                };
                let terms = cover
                    .factors
                    .iter()
                    .map(|&(block, factor)| (Measure::Running(block), Run::new(step, step + 1), factor));
                BrokenRow { excess: cover.depth_w / layout.unit_w, row: Row::new(key, terms, cover.offset_w) }
            };
            found.extend(deepest(&items, cell.max_load_w, 0.0).map(|cover| row(cover, false)));

            let costly = model.systems[system].battery.is_some_and(|battery| {
                battery.wear > 0.0
                    || prices.per_charge[system][step] * (battery.draw_slope - battery.charge_slope) > 0.0
            });
            let Some(hinge) = cell.hinge.filter(|_| costly) else { continue };
            // Where the cell is assumed to discharge, the excess over the supply is the hinge less the net power.
            let net_w = if cell.sign > 0.0 {
                0.0
            } else {
                cell.surplus_w - items.iter().map(|item| item.power_w * item.share).sum::<f64>()
            };
            if let Some(BrokenRow { excess, mut row }) =
                deepest(&items, cell.surplus_w, mix.extras[hinge] - net_w).map(|cover| row(cover, true))
            {
                if cell.sign < 0.0 {
                    row.terms.push(Term { measure: Measure::Load(system), span: cell.span, factor: -1.0 });
                    row.limit -= cell.surplus_w;
                }
                found.push(BrokenRow { excess, row: row.with_extra(hinge, -1.0) });
            }
        }
    }
    found.retain(|broken| broken.excess > LEAST_COVER_DEPTH);
    found
}
