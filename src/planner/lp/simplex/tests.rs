use fastrand::Rng;
use microlp::{ComparisonOp, OptimizationDirection, Problem};

use super::{Simplex, Solved, retain_marked};
use crate::support::clock::Clock;

/// The optimum by microlp, of the program as the simplex now holds it.
fn reference(lp: &Simplex) -> Option<f64> {
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let mut rows = vec![Vec::new(); lp.rhs.len()];
    for column in &lp.columns {
        let variable = problem.add_var(column.cost, (0.0, if column.enabled { f64::INFINITY } else { 0.0 }));
        column.entries.iter().for_each(|&(row, entry)| rows[row as usize].push((variable, entry)));
    }
    rows.into_iter().zip(&lp.rhs).for_each(|(row, &rhs)| problem.add_constraint(row, ComparisonOp::Eq, rhs));
    match problem.solve() {
        Ok(outcome) => Some(outcome.solution().unwrap().objective()),
        Err(microlp::Error::Infeasible) => None,
        Err(error) => panic!("{error}"),
    }
}

#[test]
fn agrees_with_microlp_while_rows_and_columns_come_and_go() {
    let mut rng = Rng::with_seed(4);
    let (mut optimal, mut infeasible) = (0, 0);
    for _ in 0..60 {
        let mut lp = Simplex::default();
        // Row 0 makes the columns a convex mix, so the program is bounded.
        lp.add_row(1.0, &[]);
        lp.set_enabled(0, false);
        let mut slack = vec![true];
        for _ in 0..60 {
            let mut small = || f64::from(rng.i8(-2..=3));
            match small() as i8 {
                ..=0 => {
                    let entries =
                        (0..lp.rhs.len() as u32).map(|row| (row, if row == 0 { 1.0 } else { small() })).collect();
                    lp.add_column(small(), entries);
                    slack.push(false);
                }
                1 => {
                    let entries: Vec<_> = (0..slack.len()).filter(|&c| !slack[c]).map(|c| (c, small())).collect();
                    lp.add_row(small() * 0.5 + 0.5, &entries);
                    slack.push(true);
                }
                2 => {
                    let column = rng.usize(0..slack.len());
                    lp.set_enabled(column, if slack[column] { column > 0 } else { !lp.is_enabled(column) });
                }
                _ => {
                    let keep: Vec<_> =
                        (0..slack.len()).map(|c| c == 0 || (!slack[c] && lp.is_basic(c)) || rng.u8(0..5) > 0).collect();
                    lp.retain(&keep);
                    retain_marked(&mut slack, &keep);
                }
            }
            let solved = lp.solve(&mut Clock::new(f64::INFINITY, &|| false)).unwrap();
            let dual_value: f64 = lp.duals().iter().zip(&lp.rhs).map(|(y, b)| y * b).sum();
            match reference(&lp) {
                Some(expected) => {
                    assert_eq!(solved, Solved::Optimal);
                    assert!((lp.objective() - expected).abs() < 1e-7 && (dual_value - expected).abs() < 1e-7);
                    optimal += 1;
                }
                None => {
                    assert!(solved == Solved::Infeasible && dual_value < 0.0);
                    infeasible += 1;
                }
            }
        }
    }
    assert!(optimal > 1000 && infeasible > 200, "{optimal} {infeasible}");
}
