//! Runs and loads that change faster than pixels can show, drawn as their shares and means.

use plotters::prelude::{Color, RGBColor};

use super::frame::Frame;
use crate::plot::pen::Pen;

/// Runs that start closer together than this cannot be told apart.
const PITCH_PX: f64 = 4.0;
/// What is averaged together is about this wide.
pub const BIN_PX: f64 = 8.0;

/// A stretch of seconds, and the share of it that is on.
type Piece = ((f64, f64), f64);

/// `spans_s` are in order. Crowded runs are gathered from one start to another, so that a steady duty looks steady.
fn pieces(spans_s: &[(f64, f64)], pixel_s: f64) -> Vec<Piece> {
    let is_crowded = |one: &(f64, f64), next: &(f64, f64)| {
        next.0 - one.0 < PITCH_PX * pixel_s && next.1 - next.0 < PITCH_PX * pixel_s
    };
    let mut pieces = Vec::new();
    for crowd in spans_s.chunk_by(is_crowded) {
        let (mut first, last) = (0, crowd.len() - 1);
        while crowd.len() > 2 && first < last {
            let is_far = |next: &usize| crowd[*next].0 - crowd[first].0 >= BIN_PX * pixel_s;
            let next = (first + 1..last).find(is_far).unwrap_or(last);
            let (from_s, on_s) = (crowd[first].0, crowd[first..next].iter().map(|it| it.1 - it.0).sum::<f64>());
            let to_s = if next == last { crowd[last].1 } else { crowd[next].0 };
            pieces.push(((from_s, to_s), on_s / (crowd[next].0 - from_s)));
            first = next;
        }
        pieces.extend(crowd.iter().filter(|_| crowd.len() <= 2).map(|&span_s| (span_s, 1.0)));
    }
    pieces
}

fn pixel_s(frame: &Frame) -> f64 {
    (frame.to_s - frame.from_s) / (frame.right - frame.left)
}

pub fn is_dense(frame: &Frame, spans_s: &[(f64, f64)]) -> bool {
    pieces(spans_s, pixel_s(frame)).iter().any(|piece| piece.1 < 1.0)
}

pub fn draw_runs(pen: &Pen, frame: &Frame, spans_s: &[(f64, f64)], (top, bottom): (f64, f64), color: RGBColor) {
    for (span_s, share) in pieces(spans_s, pixel_s(frame)) {
        if share < 1.0 {
            frame.band(pen, span_s, (top, bottom), color.mix(0.18));
        }
        frame.band(pen, span_s, (bottom - share.min(1.0) * (bottom - top), bottom), color);
    }
}

/// Whether a staircase of these values would have more edges than the frame has room for.
pub fn is_restless(frame: &Frame, values: &[f64]) -> bool {
    values.windows(2).filter(|pair| pair[0] != pair[1]).count() as f64 > (frame.right - frame.left) / 2.5
}
