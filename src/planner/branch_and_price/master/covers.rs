//! Cuts that tell the master that a step holds whole tasks, not fractions of them.
//!
//! If the tasks of a set C overshoot a level by e, the load's excess over that level is at least
//! e − Σ min(qⱼ, e)(1 − xⱼ): Marchand and Wolsey's cover inequality for a knapsack with one continuous variable.

use std::hash::BuildHasher;

use super::layout::Layout;
use super::mix::{Mix, WHOLE};
use super::prices::Prices;
use super::rows::{Key, Measure, Row, Term};
use crate::planner::model::Model;
use crate::planner::problem::steps::Run;

/// As a share of the largest task. Shallower cuts cost more than they bring.
const LEAST_DEPTH: f64 = 0.02;

/// A task's block, power, and share of the step.
type Item = (usize, f64, f64);

/// excess ≥ Σ factor · running − offset
struct Cover {
    depth_w: f64,
    factors: Vec<(usize, f64)>,
    offset_w: f64,
}

/// `items` come by falling share, and the sets tried are their prefixes.
fn deepest(items: &[Item], level_w: f64, excess_w: f64) -> Option<Cover> {
    let (mut best, mut over_w) = ((0.0, 0, 0.0), -level_w);
    for size in 1..=items.iter().take_while(|item| item.2 > WHOLE).count() {
        over_w += items[size - 1].1;
        let least_w =
            over_w - items[..size].iter().map(|&(_, power_w, share)| power_w.min(over_w) * (1.0 - share)).sum::<f64>();
        if over_w > 1e-6 && least_w - excess_w > best.0 {
            best = (least_w - excess_w, size, over_w);
        }
    }
    let (depth_w, size, over_w) = best;
    let largest_w = items[..size].iter().map(|item| item.1).reduce(f64::max).filter(|&largest_w| largest_w > over_w)?;
    // A task outside the set counts for as much as it could not displace.
    let factor = |(place, &(block, power_w, _)): (usize, &Item)| {
        (block, if place < size { power_w } else { power_w - (largest_w - over_w) }.min(over_w))
    };
    let factors: Vec<(usize, f64)> = items.iter().enumerate().map(factor).filter(|factor| factor.1 > 0.0).collect();
    let offset_w = items[..size].iter().map(|item| item.1.min(over_w)).sum::<f64>() - over_w;
    Some(Cover { depth_w, factors, offset_w })
}

/// Each row with its depth, in units of the largest task.
pub fn broken_rows(model: &Model, layout: &Layout, mix: &Mix, prices: &Prices) -> Vec<(f64, Row)> {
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
            items.extend(members.iter().map(|(block, power_w, shares)| (*block, *power_w, shares[step])));
            if items.iter().all(|item| item.2 < WHOLE || item.2 > 1.0 - WHOLE) {
                continue;
            }
            items.sort_by(|a, b| b.2.total_cmp(&a.2).then(b.1.total_cmp(&a.1)));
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
                (cover.depth_w / layout.unit_w, Row::new(key, terms, cover.offset_w))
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
                cell.surplus_w - items.iter().map(|item| item.1 * item.2).sum::<f64>()
            };
            if let Some((depth, mut row)) =
                deepest(&items, cell.surplus_w, mix.extras[hinge] - net_w).map(|cover| row(cover, true))
            {
                if cell.sign < 0.0 {
                    row.terms.push(Term { measure: Measure::Load(system), span: cell.span, factor: -1.0 });
                    row.limit -= cell.surplus_w;
                }
                found.push((depth, row.with_extra(hinge, -1.0)));
            }
        }
    }
    found.retain(|(depth, _)| *depth > LEAST_DEPTH);
    found
}
