//! Who talks to whom at one instant: a matching of the greatest weight, by shortest augmenting paths.

use crate::planner::problem::downlink::Problem;

/// Of the offered windows, those to use. Any without a positive weight is left out.
pub fn best(problem: &Problem, offers: impl Iterator<Item = (u32, f64)>) -> Vec<(u32, f64)> {
    let offers: Vec<(u32, f64)> = offers.filter(|offer| offer.1 > 0.0).collect();
    if offers.len() < 2 {
        return offers;
    }
    let mut parties = [Vec::new(), Vec::new()];
    let mut place = |side: usize, party: usize| {
        parties[side].iter().rposition(|&seen| seen == party).unwrap_or_else(|| {
            parties[side].push(party);
            parties[side].len() - 1
        })
    };
    let places: Vec<[usize; 2]> =
        offers.iter().map(|offer| [0, 1].map(|side| place(side, problem.ends(offer.0)[side]))).collect();
    let short = usize::from(parties[0].len() > parties[1].len());
    let (rows, columns) = (parties[short].len(), parties[1 - short].len());
    let mut table = vec![(0, 0.0); rows * columns];
    offers.iter().zip(places).for_each(|(&offer, at)| table[at[short] * columns + at[1 - short]] = offer);
    let owners = assign(rows, columns, |row, column| -table[row * columns + column].1);
    let taken = owners.into_iter().enumerate().filter_map(|(column, row)| Some(table[row? * columns + column]));
    taken.filter(|offer| offer.1 > 0.0).collect()
}

/// The row of each column in a cheapest assignment of every row.
fn assign(rows: usize, columns: usize, cost: impl Fn(usize, usize) -> f64) -> Vec<Option<usize>> {
    let (mut row_price, mut column_price) = (vec![0.0; rows], vec![0.0; columns]);
    let mut owners: Vec<Option<usize>> = vec![None; columns];
    for newcomer in 0..rows {
        // Each column's distance, the column that it is reached from, and whether that is final.
        let mut reach = vec![(f64::INFINITY, None, false); columns];
        let (mut row, mut through, mut distance) = (newcomer, None, 0.0);
        let free = loop {
            let mut nearest = (0, f64::INFINITY);
            for (column, (found, from, _)) in reach.iter_mut().enumerate().filter(|(_, reach)| !reach.2) {
                let by_row = distance + cost(row, column) - row_price[row] - column_price[column];
                if by_row < *found {
                    (*found, *from) = (by_row, through);
                }
                if *found < nearest.1 {
                    nearest = (column, *found);
                }
            }
            (reach[nearest.0].2, through, distance) = (true, Some(nearest.0), nearest.1);
            match owners[nearest.0] {
                Some(owner) => row = owner,
                None => break nearest.0,
            }
        };
        row_price[newcomer] += distance;
        for (column, reach) in reach.iter().enumerate().filter(|(_, reach)| reach.2) {
            column_price[column] -= distance - reach.0;
            owners[column].into_iter().for_each(|owner| row_price[owner] += distance - reach.0);
        }
        let mut column = free;
        while let Some(from) = reach[column].1 {
            (owners[column], column) = (owners[from], from);
        }
        owners[column] = Some(newcomer);
    }
    owners
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn assignments_equal_brute_force() {
        fn cheapest(costs: &[Vec<f64>], used: u32) -> f64 {
            let Some((first, rest)) = costs.split_first() else { return 0.0 };
            let free = (0..first.len()).filter(|column| used >> column & 1 == 0);
            free.map(|column| first[column] + cheapest(rest, used | 1 << column)).fold(f64::INFINITY, f64::min)
        }
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (rows, columns) = (rng.usize(1..=5), rng.usize(5..=6));
            let costs: Vec<Vec<f64>> =
                (0..rows).map(|_| (0..columns).map(|_| -f64::from(rng.u8(..6))).collect()).collect();
            let owners = assign(rows, columns, |row, column| costs[row][column]);
            let total: f64 = owners.iter().enumerate().filter_map(|(column, row)| Some(costs[(*row)?][column])).sum();
            assert_eq!((total, owners.iter().flatten().count()), (cheapest(&costs, 0), rows));
        }
    }
}
