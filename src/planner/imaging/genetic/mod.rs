//! Long and others' (2018) improved genetic algorithm for one rolling window, and the plain one beside it.

mod genome;
mod operators;
mod parameters;

#[cfg(test)]
mod tests;

use fastrand::Rng;

use super::flow::Lookahead;
use crate::planner::problem::imaging::Observation;
use crate::support::clock::Clock;
use genome::{Class, Genome, Individual};

pub use parameters::Parameters;

pub struct Genetic<'a> {
    pub parameters: Parameters,
    pub improved: bool,
    pub rng: Rng,
    pub clock: &'a Clock<'a>,
}

impl Genetic<'_> {
    /// The best individual of any generation.
    pub fn plan(&mut self, lookahead: &Lookahead) -> Vec<Observation> {
        if lookahead.windows.is_empty() {
            return Vec::new();
        }
        let Parameters { population: size, generations, newcomers, groups, .. } = self.parameters;
        let sets = if self.improved { lookahead.influence_sets() } else { Vec::new() };
        // The paper's decoding drops each gene that is out of order in time. The improved algorithm has operators to
        // restore that order; without the same help the plain one would be a straw man.
        let improved = self.improved;
        let decode = |genome: Genome| lookahead.decode(if improved { genome } else { lookahead.ordered(&genome) });
        let (mut population, mut offspring) = (Vec::<Individual>::new(), Vec::<Genome>::new());
        for generation in 0..=generations {
            // The best so far stays, beside the offspring and some random newcomers.
            population.truncate(1);
            population.extend(offspring.drain(..).map(decode));
            while population.len() < size {
                let mut genome: Genome = (0..lookahead.windows.len()).collect();
                operators::shuffle(&mut self.rng, &mut genome);
                population.push(decode(genome));
            }
            population.sort_by(|a, b| b.profit.total_cmp(&a.profit));
            if generation == generations || self.clock.is_over() {
                break;
            }
            let profits: Vec<f64> = population.iter().map(|individual| individual.profit).collect();
            let (count, groups) = (
                (size - 1).saturating_sub((newcomers * size as f64) as usize),
                if self.improved { groups } else { size },
            );
            let parents: Vec<&Individual> =
                (0..count).map(|_| &population[operators::grouped_roulette(&mut self.rng, &profits, groups)]).collect();
            offspring = self.breed(lookahead, &sets, &parents);
        }
        population.swap_remove(0).observations
    }

    /// One child for each parent. In the improved algorithm parents mate within their class.
    fn breed(&mut self, lookahead: &Lookahead, sets: &[Vec<usize>], parents: &[&Individual]) -> Vec<Genome> {
        let (rng, odds, mut children) = (&mut self.rng, &self.parameters, Vec::new());
        let classes: Vec<Option<Class>> = parents.iter().map(|it| self.improved.then(|| lookahead.class(it))).collect();
        for class in [None, Some(Class::Unordered), Some(Class::Ordered), Some(Class::Starved)] {
            let alike: Vec<&Individual> =
                parents.iter().zip(&classes).filter(|it| *it.1 == class).map(|it| *it.0).collect();
            for couple in alike.chunks(2) {
                let two = [couple[0], couple[couple.len() - 1]];
                let genomes = || two.map(|parent| parent.genome.clone());
                let twins = match class {
                    None => operators::order_crossover(rng, genomes(), odds),
                    Some(Class::Unordered) => two.map(|parent| operators::tpomo(rng, lookahead, parent)),
                    Some(Class::Ordered) => operators::iscmo(rng, lookahead, sets, genomes(), odds),
                    Some(Class::Starved) => operators::itwcmo(rng, lookahead, two, odds),
                };
                children.extend(twins.into_iter().take(couple.len()));
            }
        }
        children
    }
}
