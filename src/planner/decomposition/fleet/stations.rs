//! Each station by itself: whom to hear in each step, with a turnaround between two satellites. It is a longest path
//! through time, so the bound has the turnarounds exactly.

use super::coupling::Coupling;
use crate::support::sort::Order;

/// A satellite that a station could hear in some step.
#[derive(Clone, Copy, Debug)]
pub struct InSight {
    pub step: usize,
    pub satellite: usize,
    pub cell: usize,
}

/// By station, in order of time.
pub fn in_sight(coupling: &Coupling) -> Vec<Vec<InSight>> {
    let mut stations = vec![Vec::new(); coupling.turnarounds.len()];
    for (satellite, craft) in coupling.crafts.iter().enumerate() {
        for lane in craft.radio.iter().flat_map(|&radio| &craft.lanes[craft.activities[radio].lanes.clone()]) {
            let steps = lane.span.steps().map(|step| InSight { step, satellite, cell: lane.cell(step) });
            stations[lane.site].extend(steps.filter(|it| craft.cells[it.cell].is_open));
        }
    }
    stations.iter_mut().for_each(|in_sight| in_sight.order_by_key(|it| it.step));
    stations
}

/// The best total of `value`, and the places in `in_sight` of those heard, in order.
pub fn best_path(
    in_sight: &[InSight],
    turnaround: usize,
    satellites: usize,
    value: impl Fn(usize) -> f64,
) -> (f64, Vec<usize>) {
    // Each is the worth of a path, and its last place.
    const NO_PATH: (f64, Option<usize>) = (0.0, None);
    let better = |one: (f64, Option<usize>), other: (f64, Option<usize>)| if other.0 > one.0 { other } else { one };
    let (mut ending_with, mut turned_round, mut best) = (vec![NO_PATH; satellites], NO_PATH, NO_PATH);
    // By place: the worth of the best path that ends there, and the place before.
    let mut paths = vec![NO_PATH; in_sight.len()];
    let mut oldest = 0;
    for (place, now) in in_sight.iter().enumerate() {
        while in_sight[oldest].step + turnaround < now.step {
            turned_round = better(turned_round, (paths[oldest].0, Some(oldest)));
            oldest += 1;
        }
        let value = value(place);
        if value > 0.0 {
            let (worth, before) = better(turned_round, ending_with[now.satellite]);
            paths[place] = (worth + value, before);
            ending_with[now.satellite] = (worth + value, Some(place));
            best = better(best, ending_with[now.satellite]);
        }
    }
    let mut heard: Vec<usize> = std::iter::successors(best.1, |&place| paths[place].1).collect();
    heard.reverse();
    (best.0, heard)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_path_equals_brute_force() {
        for seed in 0..500 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let every = (0..6).flat_map(|step| (0..3).map(move |satellite| InSight { step, satellite, cell: 0 }));
            let in_sight: Vec<InSight> = every.filter(|_| rng.bool()).take(10).collect();
            let (values, turnaround): (Vec<f64>, _) =
                (in_sight.iter().map(|_| rng.i8(-2..9).into()).collect(), rng.usize(..3));
            let worth = |places: &[usize]| {
                let pairs = places.windows(2).map(|pair| (in_sight[pair[0]], in_sight[pair[1]]));
                let is_valid = pairs
                    .into_iter()
                    .all(|(one, next)| one.satellite == next.satellite || one.step + turnaround < next.step);
                is_valid.then(|| places.iter().map(|&place| values[place]).sum::<f64>())
            };
            let subsets = (0..1 << in_sight.len())
                .map(|bits| Vec::from_iter((0..in_sight.len()).filter(|it| bits >> it & 1 == 1)));
            let best = subsets.filter_map(|places| worth(&places)).fold(0.0, f64::max);
            let (found, path) = best_path(&in_sight, turnaround, 3, |place| values[place]);
            assert_eq!((found, worth(&path)), (best, Some(best)), "seed {seed}");
        }
    }
}
