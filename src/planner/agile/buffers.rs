//! Whether a satellite's battery and memory carry a list of observations, worked out a stretch at a time.

use super::starts::{Id, Starts};
use crate::planner::problem::agile::Imager;

/// Of a buffer's size; well inside the checker's.
const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Short {
    Energy,
    Memory,
}

/// What ran out, and how many of the observations had begun by then.
pub type Shortage = (Short, usize);

pub struct Buffers<'a> {
    imager: &'a Imager,
    /// At the end of each stretch: the level from which the bus alone keeps every rule.
    reserves_j: Vec<f64>,
    /// Loads that come to no more than this are carried whenever they fall.
    pub spare_j: f64,
    is_current_limited: bool,
}

struct Flight<'a> {
    buffers: &'a Buffers<'a>,
    stretch: usize,
    time_s: usize,
    joules: f64,
    bits: f64,
}

/// What the sensor does in each second of a time.
#[derive(Clone, Copy, Default)]
struct Use {
    peak_w: f64,
    mean_w: f64,
    made_bps: f64,
}

impl<'a> Buffers<'a> {
    pub fn new(imager: &'a Imager) -> Self {
        let stretches = &imager.stretches;
        let length_s =
            |index: usize| (stretches[index].to_s - stretches[..index].last().map_or(0, |it| it.to_s)) as f64;
        let mut reserves_j = vec![imager.final_min_j; stretches.len()];
        for index in (1..stretches.len()).rev() {
            reserves_j[index - 1] = (reserves_j[index] - stretches[index].gain_w * length_s(index)).max(imager.min_j);
        }
        // As if the radio were always on.
        let (mut joules, mut spare_j) = (imager.initial_j, imager.initial_j - imager.min_j);
        for (index, stretch) in stretches.iter().enumerate() {
            let net_w = stretch.gain_w - stretch.link.map_or(0.0, |link| link.drawn_w);
            joules = (joules + net_w * length_s(index)).min(imager.max_j);
            spare_j = spare_j.min(joules - reserves_j[index]);
        }
        let is_current_limited = stretches.iter().any(|stretch| stretch.max_load_w < imager.slew_w);
        Self { imager, reserves_j, spare_j, is_current_limited }
    }

    /// `route` must keep the rules of time.
    pub fn shortage(&self, starts: &Starts, index: usize, route: &[Id]) -> Option<Shortage> {
        let (imager, requests) = (self.imager, &starts.problem.requests);
        let (mut most_j, mut bits, mut free_s) = (0.0, imager.initial_bits, 0);
        for start in route.iter().map(|&id| starts.at(id)) {
            let turn_s = (start.start_s - free_s).min(starts.longest_turn_s(index));
            most_j += imager.loads_w[start.target as usize] * f64::from(start.end_s - start.start_s);
            most_j += imager.slew_w * f64::from(turn_s);
            (bits, free_s) = (bits + requests[start.target as usize].memory_bits, start.end_s);
        }
        if most_j * imager.cost <= self.spare_j && bits <= imager.capacity_bits && !self.is_current_limited {
            return None;
        }
        let mut flight =
            Flight { buffers: self, stretch: 0, time_s: 0, joules: imager.initial_j, bits: imager.initial_bits };
        for (place, &id) in route.iter().enumerate() {
            let (start, before) = (starts.at(id), route[..place].last().copied());
            let (target, start_s) = (start.target as usize, start.start_s as usize);
            let turn_s = if imager.slew_w > 0.0 { starts.turn_s(index, before, id) } else { 0.0 };
            let turning = |share: f64| Use { peak_w: imager.slew_w, mean_w: share * imager.slew_w, made_bps: 0.0 };
            let made_bps = requests[target].memory_bits / requests[target].duration_s as f64;
            let observing = Use { peak_w: imager.loads_w[target], mean_w: imager.loads_w[target], made_bps };
            let whole_s = turn_s as usize;
            let phases = [
                (start_s - whole_s - usize::from(turn_s > whole_s as f64), Use::default()),
                (start_s - whole_s, turning(turn_s - whole_s as f64)),
                (start_s, turning(1.0)),
                (start.end_s as usize, observing),
            ];
            if let Err(short) = phases.into_iter().try_for_each(|(until_s, used)| flight.fly(until_s, used)) {
                return Some((short, place + 1));
            }
        }
        None
    }
}

impl Flight<'_> {
    #[inline]
    fn fly(&mut self, until_s: usize, used: Use) -> Result<(), Short> {
        let imager = self.buffers.imager;
        while self.time_s < until_s {
            let stretch = &imager.stretches[self.stretch];
            let link = stretch.link.filter(|it| used.peak_w <= it.spare_w && (self.bits > 0.0 || used.made_bps > 0.0));
            let net_w = stretch.gain_w - imager.cost * used.mean_w;
            let reserve_j = |time_s: usize| {
                (self.buffers.reserves_j[self.stretch] - stretch.gain_w * (stretch.to_s - time_s) as f64)
                    .max(imager.min_j)
            };
            let mut seconds = (until_s.min(stretch.to_s) - self.time_s) as f64;
            let (mut sent_s, idle_j) = (0.0, |seconds: f64| self.joules + net_w * seconds);
            if let Some(link) = link {
                // The radio runs flat out while neither data nor energy ends, and otherwise a second at a time.
                let data_s = self.bits / (link.received_bps - used.made_bps).max(1e-300);
                let highest_reserve_j = reserve_j(self.time_s).max(reserve_j(self.time_s + seconds as usize));
                let energy_s = (self.joules - highest_reserve_j) / (link.drawn_w - net_w).max(1e-300);
                sent_s = seconds.min(data_s).min(energy_s).floor();
                seconds = sent_s.max(1.0);
                if sent_s < 1.0 {
                    let usable_j = idle_j(1.0) - reserve_j(self.time_s + 1);
                    let powered = if link.drawn_w > 0.0 { usable_j / link.drawn_w } else { 1.0 };
                    sent_s = powered.min((self.bits + used.made_bps) / link.received_bps).clamp(0.0, 1.0);
                }
            }
            let joules = idle_j(seconds) - sent_s * link.map_or(0.0, |link| link.drawn_w);
            let floor_j = reserve_j(self.time_s + seconds as usize) - ROUNDING * imager.max_j.max(1.0);
            self.bits += used.made_bps * seconds - sent_s * link.map_or(0.0, |link| link.received_bps);
            self.bits = if self.bits < ROUNDING { 0.0 } else { self.bits };
            if joules < floor_j || used.peak_w > stretch.max_load_w {
                return Err(Short::Energy);
            } else if self.bits > imager.capacity_bits * (1.0 + ROUNDING) {
                return Err(Short::Memory);
            }
            (self.joules, self.time_s) = (joules.min(imager.max_j), self.time_s + seconds as usize);
            self.stretch += usize::from(self.time_s == stretch.to_s);
        }
        Ok(())
    }
}
