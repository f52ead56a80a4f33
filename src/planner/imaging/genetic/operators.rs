//! Selection, crossover and mutation, for the improved algorithm and the plain one.

use crate::support::chance::below;
use fastrand::Rng;

use super::Parameters;
use super::genome::{Genome, Individual};
use crate::planner::imaging::flow::Lookahead;

pub fn shuffle(rng: &mut Rng, genes: &mut [usize]) {
    (1..genes.len()).rev().for_each(|place| genes.swap(place, below(rng, place + 1)));
}

fn swap_two(rng: &mut Rng, genome: &mut [usize]) {
    genome.swap(below(rng, genome.len()), below(rng, genome.len()));
}

/// A group is drawn by its share of the profit, and then any of its members. `profits` must be falling. With one
/// group that is random selection, and with one for each it is the plain roulette.
pub fn grouped_roulette(rng: &mut Rng, profits: &[f64], groups: usize) -> usize {
    let groups = groups.clamp(1, profits.len());
    let members = |group: usize| group * profits.len() / groups..(group + 1) * profits.len() / groups;
    let mut ball = rng.f64() * profits.iter().sum::<f64>();
    let lands = |&group: &usize| {
        ball -= profits[members(group)].iter().sum::<f64>();
        ball < 0.0
    };
    let drawn = (0..groups).find(lands).map_or(0..profits.len(), members);
    drawn.start + below(rng, drawn.len())
}

/// Two genomes, with the place of each gene in each.
struct Pair {
    genomes: [Genome; 2],
    places: [Vec<usize>; 2],
}

impl Pair {
    fn new(genomes: [Genome; 2]) -> Self {
        let places = genomes.each_ref().map(|genome| {
            let mut places = vec![0; genome.len()];
            genome.iter().enumerate().for_each(|(place, &gene)| places[gene] = place);
            places
        });
        Self { genomes, places }
    }

    fn put(&mut self, side: usize, place: usize, gene: usize) {
        (self.genomes[side][place], self.places[side][gene]) = (gene, place);
    }

    /// Each takes the other's order for these genes, in the places where it has them.
    fn exchange(&mut self, genes: &[usize]) {
        let [first, second] = [0, 1].map(|side| {
            let mut found: Vec<(usize, usize)> = genes.iter().map(|&gene| (self.places[side][gene], gene)).collect();
            found.sort_unstable();
            found
        });
        for (a, b) in first.into_iter().zip(second) {
            self.put(0, a.0, b.1);
            self.put(1, b.0, a.1);
        }
    }
}

/// The time partially ordering mutation: the timely genes and a few others are put in order, in their own places.
pub fn tpomo(rng: &mut Rng, lookahead: &Lookahead, parent: &Individual) -> Genome {
    let (mut places, mut others): (Vec<usize>, Vec<usize>) =
        (0..parent.genome.len()).partition(|&it| parent.timely[it]);
    shuffle(rng, &mut others);
    let taken = if others.is_empty() { 0 } else { 1 + below(rng, others.len()) };
    places.extend(&others[..taken]);
    places.sort_unstable();
    let (genes, mut genome): (Genome, _) =
        (places.iter().map(|&it| parent.genome[it]).collect(), parent.genome.clone());
    places.into_iter().zip(lookahead.ordered(&genes)).for_each(|(place, gene)| genome[place] = gene);
    genome
}

/// The influence set crossover and mutation: changes stay among windows that overlap, and the order is restored.
pub fn iscmo(
    rng: &mut Rng,
    lookahead: &Lookahead,
    sets: &[Vec<usize>],
    parents: [Genome; 2],
    odds: &Parameters,
) -> [Genome; 2] {
    let mut pair = Pair::new(parents);
    for set in sets.iter().filter(|set| set.len() > 1) {
        if rng.f64() >= odds.crossover {
            continue;
        }
        pair.exchange(set);
        for side in 0..2 {
            if rng.f64() < odds.mutation {
                let [a, b] = [(); 2].map(|()| set[below(rng, set.len())]);
                let places = [a, b].map(|gene| pair.places[side][gene]);
                pair.put(side, places[0], b);
                pair.put(side, places[1], a);
            }
        }
    }
    pair.genomes.map(|genome| lookahead.ordered(&genome))
}

/// Moves the served gene that earns least for its resources to the front, where it has the last claim, if one that
/// went unserved earns more.
fn demote(lookahead: &Lookahead, parent: &Individual) -> Genome {
    let yields = |place: usize| {
        let target = lookahead.target(&lookahead.windows[parent.genome[place]]);
        [target.energy_j, target.memory_bits].map(|used| target.profit / used.max(1e-9))
    };
    let places = || 0..parent.genome.len();
    let highest = [0, 1].map(|kind| places().map(|place| yields(place)[kind]).fold(1e-300, f64::max));
    let efficiency = |place: usize| (place, yields(place)[0] / highest[0] + yields(place)[1] / highest[1]);
    let worst = places().filter(|&it| parent.served[it]).map(efficiency).min_by(|a, b| a.1.total_cmp(&b.1));
    let unserved = places().filter(|&it| parent.timely[it] && !parent.served[it]).map(|it| efficiency(it).1);
    let mut genome = parent.genome.clone();
    if let Some((place, _)) = worst.filter(|worst| worst.1 < unserved.fold(0.0, f64::max)) {
        genome[..=place].rotate_right(1);
    }
    genome
}

/// The inefficient time window crossover and mutation.
pub fn itwcmo(rng: &mut Rng, lookahead: &Lookahead, parents: [&Individual; 2], odds: &Parameters) -> [Genome; 2] {
    let mut pair = Pair::new(parents.map(|parent| demote(lookahead, parent)));
    let crossed: Vec<usize> = (0..lookahead.windows.len()).filter(|_| rng.f64() < odds.crossover).collect();
    pair.exchange(&crossed);
    mutated(rng, pair.genomes, odds)
}

/// The plain algorithm's: the genes between two cuts change order, and then two genes may swap.
pub fn order_crossover(rng: &mut Rng, parents: [Genome; 2], odds: &Parameters) -> [Genome; 2] {
    let mut pair = Pair::new(parents);
    if rng.f64() < odds.crossover {
        let [a, b] = [(); 2].map(|()| below(rng, pair.genomes[0].len()));
        let between = pair.genomes[0][a.min(b)..=a.max(b)].to_vec();
        pair.exchange(&between);
    }
    mutated(rng, pair.genomes, odds)
}

fn mutated(rng: &mut Rng, mut genomes: [Genome; 2], odds: &Parameters) -> [Genome; 2] {
    for genome in &mut genomes {
        if rng.f64() < odds.mutation {
            swap_two(rng, genome);
        }
    }
    genomes
}
