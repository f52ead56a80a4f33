//! The property that the paper claims for each operator.

use super::operators::*;
use super::*;
use crate::planner::imaging::flow::Flow;
use crate::planner::imaging::tests::{plain, target};
use crate::planner::problem::imaging::Problem;

/// Ten windows, each of which overlaps its neighbours' and holds one observation.
fn chain_of_ten(energy_j: impl Fn(usize) -> f64) -> Problem {
    let windows: Vec<_> = (0..10).map(|index| (index, 30 * index, 30 * index + 25)).collect();
    plain(400, (0..10).map(|index| target(5.0, 20, energy_j(index))).collect(), &windows)
}

fn with_lookahead(problem: &Problem, test: impl Fn(&Lookahead, &mut Rng, &mut dyn FnMut() -> Genome)) {
    let (flow, mut shuffler) = (Flow::new(problem), Rng::with_seed(7));
    let mut random = || {
        let mut genome: Genome = (0..problem.windows.len()).collect();
        shuffle(&mut shuffler, &mut genome);
        genome
    };
    test(&Lookahead::new(&flow, flow.start(), &problem.windows, |_| true), &mut Rng::with_seed(1), &mut random);
}

fn is_whole(genome: &Genome) -> bool {
    (0..genome.len()).all(|gene| genome.contains(&gene))
}

#[test]
fn decoding_selects_the_genes_of_the_papers_example() {
    let windows: Vec<_> = (0..10).map(|index| (index, 30 * index, 30 * index)).collect();
    with_lookahead(&plain(400, vec![target(1.0, 20, 0.0); 10], &windows), |lookahead, _, _| {
        let individual = lookahead.decode([6, 1, 3, 4, 2, 7, 5, 9, 8, 10].map(|gene| gene - 1).into());
        assert_eq!(individual.observations.iter().map(|it| it.target + 1).collect::<Vec<_>>(), [1, 2, 5, 8, 10]);
        assert_eq!(lookahead.class(&individual), Class::Unordered);
        assert_eq!(lookahead.class(&lookahead.decode((0..10).collect())), Class::Ordered);
    });
}

#[test]
fn the_grouped_roulette_runs_from_random_selection_to_the_plain_roulette() {
    let (profits, mut rng) = ([8.0, 6.0, 4.0, 2.0], Rng::with_seed(1));
    for (groups, odds) in [(1, [0.25; 4]), (2, [0.35, 0.35, 0.15, 0.15]), (4, [0.4, 0.3, 0.2, 0.1])] {
        let mut shares = [0.0; 4];
        (0..20_000).for_each(|_| shares[grouped_roulette(&mut rng, &profits, groups)] += 1.0 / 20_000.0);
        assert!(shares.iter().zip(odds).all(|(share, odds): (&f64, f64)| (share - odds).abs() < 0.015), "{shares:?}");
    }
}

#[test]
fn tpomo_raises_the_order_and_leaves_the_other_genes_in_place() {
    with_lookahead(&chain_of_ten(|_| 0.0), |lookahead, rng, random| {
        let (mut before, mut after, mut unmoved) = (0, 0, 0);
        let disorder = |genome: &Genome| {
            (0..10)
                .flat_map(|b| (0..b).map(move |a| (a, b)))
                .filter(|&(a, b)| !lookahead.is_ordered(&[genome[a], genome[b]]))
                .count()
        };
        for _ in 0..300 {
            let parent = lookahead.decode(random());
            let child = lookahead.decode(tpomo(rng, lookahead, &parent));
            let moved: Genome =
                (0..10).filter(|&it| child.genome[it] != parent.genome[it]).map(|it| child.genome[it]).collect();
            assert!(is_whole(&child.genome) && lookahead.is_ordered(&moved));
            assert!(disorder(&child.genome) <= disorder(&parent.genome));
            (before, after) = (before + parent.observations.len(), after + child.observations.len());
            unmoved += 10 - moved.len();
        }
        assert!(after > 3 * before / 2 && unmoved > 600, "{before} {after} {unmoved}");
    });
}

#[test]
fn iscmo_makes_new_individuals_that_are_still_fully_ordered() {
    with_lookahead(&chain_of_ten(|_| 0.0), |lookahead, rng, random| {
        let (sets, mut new) = (lookahead.influence_sets(), 0);
        assert_eq!(sets[4], [3, 4, 5]);
        for _ in 0..300 {
            let parents = [(); 2].map(|()| lookahead.ordered(&random()));
            assert!(parents.iter().all(|parent| lookahead.ordered(parent) == *parent));
            for child in iscmo(rng, lookahead, &sets, parents.clone(), &Parameters::default()) {
                assert!(is_whole(&child) && lookahead.is_ordered(&child));
                new += usize::from(!parents.contains(&child));
            }
        }
        assert!(new > 300, "{new}");
    });
}

#[test]
fn itwcmo_gives_up_the_task_that_uses_its_resources_worst() {
    // The third target takes 70 of the 100 J, which would serve seven others.
    with_lookahead(&chain_of_ten(|index| if index == 2 { 70.0 } else { 10.0 }), |lookahead, rng, _| {
        let parent = lookahead.decode((0..10).collect());
        assert_eq!((lookahead.class(&parent), parent.profit), (Class::Starved, 20.0));
        let still = Parameters { crossover: 0.0, mutation: 0.0, ..Parameters::default() };
        let [child, _] = itwcmo(rng, lookahead, [&parent; 2], &still);
        assert_eq!((child[0], lookahead.decode(child).profit), (2, 45.0));
        let other = lookahead.decode((0..10).rev().collect());
        assert!(itwcmo(rng, lookahead, [&parent, &other], &Parameters::default()).iter().all(is_whole));
    });
}
