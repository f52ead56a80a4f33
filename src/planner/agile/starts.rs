//! Every way to make an observation: a satellite, a window and a start on the grid. And which can follow which.

use std::ops::Range;

use glam::Vec3;

use crate::physics::orbit::turning::MARGIN_DEG;
use crate::planner::problem::agile::{Imager, Problem};

/// The place of a [`Start`] in the list of all. Those of one window follow one another in time.
pub type Id = u32;

#[derive(Clone, Copy)]
pub struct Start {
    pub start_s: u32,
    pub end_s: u32,
    pub window: u32,
    pub target: u32,
    /// The lines of sight at its start and its end.
    first_line: Vec3,
    last_line: Vec3,
    /// The chord from nadir to the first.
    off_nadir: f32,
}

pub struct Window {
    pub imager: usize,
    pub target: usize,
    pub starts: Range<Id>,
}

pub struct Starts<'a> {
    pub problem: &'a Problem,
    pub all: Vec<Start>,
    pub windows: Vec<Window>,
    /// Places in `windows`.
    pub of_imager: Vec<Range<usize>>,
    pub of_target: Vec<Vec<u32>>,
    /// By imager and whole seconds: the square of the longest chord that it can turn by. After the last, any.
    reaches: Vec<Vec<f32>>,
}

fn reaches(imager: &Imager, horizon_s: usize) -> Vec<f32> {
    let angles_deg = (0..=horizon_s).map(|gap_s| imager.agility.reach_deg(gap_s as f64) - MARGIN_DEG);
    let chord2 =
        |angle_deg: f64| if angle_deg < 0.0 { -1.0 } else { (2.0 * (angle_deg / 2.0).to_radians().sin()).powi(2) };
    angles_deg.take_while(|&angle_deg| angle_deg < 180.0).map(|angle_deg| chord2(angle_deg) as f32).collect()
}

impl<'a> Starts<'a> {
    /// From when each request is heard of. A cancellation is not known before it comes.
    pub fn new(problem: &'a Problem) -> Self {
        let mut starts = Self {
            problem,
            all: Vec::new(),
            windows: Vec::new(),
            of_imager: Vec::new(),
            of_target: vec![Vec::new(); problem.requests.len()],
            reaches: problem.imagers.iter().map(|imager| reaches(imager, problem.horizon_s)).collect(),
        };
        for (index, imager) in problem.imagers.iter().enumerate() {
            let first = starts.windows.len();
            imager.windows.iter().for_each(|it| starts.add_window(index, it.target, it.first_s..it.last_s + 1));
            starts.of_imager.push(first..starts.windows.len());
        }
        starts
    }

    fn add_window(&mut self, imager: usize, target: usize, times_s: Range<usize>) {
        let (request, own) = (&self.problem.requests[target], &self.problem.imagers[imager]);
        let sight = own.sight.as_ref().filter(|_| own.agility.is_limited());
        let line = |time_s: usize| sight.map_or(Vec3::Z, |it| it.towards(request.site, time_s as f64).as_vec3());
        let (first, window) = (self.all.len() as Id, self.windows.len() as u32);
        for start_s in times_s.step_by(self.problem.grid_s).filter(|&start_s| start_s >= request.heard_s) {
            let (end_s, first_line) = (start_s + request.duration_s, line(start_s));
            self.all.push(Start {
                start_s: start_s as u32,
                end_s: end_s as u32,
                window,
                target: target as u32,
                first_line,
                last_line: line(end_s),
                off_nadir: sight.map_or(0.0, |it| it.nadir(start_s as f64).as_vec3().distance(first_line)),
            });
        }
        if self.all.len() as Id > first {
            self.of_target[target].push(window);
            self.windows.push(Window { imager, target, starts: first..self.all.len() as Id });
        }
    }

    pub fn at(&self, id: Id) -> &Start {
        &self.all[id as usize]
    }

    pub fn window_of(&self, id: Id) -> &Window {
        &self.windows[self.at(id).window as usize]
    }

    pub fn profit(&self, id: Id) -> f64 {
        self.problem.requests[self.at(id).target as usize].profit
    }

    /// After this long any turn fits.
    pub fn longest_turn_s(&self, imager: usize) -> u32 {
        self.reaches[imager].len() as u32
    }

    /// When the sensor is free, and the square of the chord to turn by.
    #[inline]
    fn leg(&self, imager: usize, before: Option<Id>, next: &Start) -> (u32, f32) {
        match before.map(|before| self.at(before)) {
            Some(before) => (before.end_s, before.last_line.distance_squared(next.first_line)),
            None => (self.problem.imagers[imager].ready_s as u32, next.off_nadir * next.off_nadir),
        }
    }

    /// Whether there is time to turn. Without an observation `before`, the turn is from nadir.
    #[inline]
    pub fn follows(&self, imager: usize, before: Option<Id>, next: Id) -> bool {
        let (free_s, chord2) = self.leg(imager, before, self.at(next));
        let Some(gap_s) = self.at(next).start_s.checked_sub(free_s) else { return false };
        self.reaches[imager].get(gap_s as usize).is_none_or(|&reach| chord2 <= reach)
    }

    /// With the margin, so that it is never less than the checker's.
    pub fn turn_s(&self, imager: usize, before: Option<Id>, next: Id) -> f64 {
        let (free_s, chord2) = self.leg(imager, before, self.at(next));
        let angle_deg = 2.0 * (chord2.sqrt() / 2.0).min(1.0).asin().to_degrees();
        let turn_s = self.problem.imagers[imager].agility.turn_s(f64::from(angle_deg) + MARGIN_DEG / 2.0);
        turn_s.min(f64::from(self.at(next).start_s - free_s))
    }
}
