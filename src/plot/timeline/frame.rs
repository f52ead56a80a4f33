//! Where times and panels are on the canvas.

use plotters::prelude::Color;

use crate::plot::Pen;

/// The shown part of the horizon, as shares of it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct View {
    pub from: f64,
    pub to: f64,
}

impl View {
    pub const ALL: Self = Self { from: 0.0, to: 1.0 };

    /// Keeps the point at `anchor`, a share of the view, in place. It stops at a few steps.
    pub fn zoomed(self, factor: f64, anchor: f64, steps: usize) -> Self {
        let length = ((self.to - self.from) / factor).max(5.0 / steps as f64).min(1.0);
        let from = self.from + anchor * (self.to - self.from - length);
        Self { from, to: from + length }.panned(0.0)
    }

    /// By a share of the view.
    pub fn panned(self, by: f64) -> Self {
        let length = (self.to - self.from).min(1.0);
        let from = (self.from + by * length).clamp(0.0, 1.0 - length);
        Self { from, to: from + length }
    }
}

/// Where everything goes, in CSS pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    pub left: f64,
    pub right: f64,
    pub(super) lane: f64,
    /// Tops and bottoms.
    pub lanes: (f64, f64),
    pub(super) power: (f64, f64),
    pub(super) levels: [(f64, f64); 2],
    pub height: f64,
    pub(super) from_s: f64,
    pub(super) to_s: f64,
}

impl Frame {
    pub fn x(&self, time_s: f64) -> f64 {
        self.left + (time_s - self.from_s) / (self.to_s - self.from_s) * (self.right - self.left)
    }

    pub fn clipped_x(&self, time_s: f64) -> f64 {
        self.x(time_s.max(self.from_s).min(self.to_s))
    }

    /// How far across the plot, from 0 to 1.
    pub fn share(&self, x: f64) -> f64 {
        ((x - self.left) / (self.right - self.left)).clamp(0.0, 1.0)
    }

    pub fn time_s(&self, x: f64) -> f64 {
        self.from_s + self.share(x) * (self.to_s - self.from_s)
    }

    pub fn lane_at(&self, y: f64) -> Option<usize> {
        (self.lanes.0..self.lanes.1).contains(&y).then(|| ((y - self.lanes.0) / self.lane) as usize)
    }

    /// The top and bottom of a lane.
    pub fn lane(&self, index: usize) -> (f64, f64) {
        (self.lanes.0 + self.lane * index as f64, self.lanes.0 + self.lane * (index + 1) as f64)
    }

    pub(super) fn panels(&self) -> impl Iterator<Item = (f64, f64)> {
        [self.lanes, self.power, self.levels[0], self.levels[1]].into_iter().filter(|panel| panel.1 > panel.0)
    }

    pub fn bottom(&self) -> f64 {
        self.levels[1].1
    }

    pub(super) fn band(&self, pen: &Pen, (from_s, to_s): (f64, f64), (top, bottom): (f64, f64), color: impl Color) {
        if to_s > self.from_s && from_s < self.to_s {
            pen.fill((self.clipped_x(from_s), top), (self.clipped_x(to_s), bottom), color);
        }
    }
}
