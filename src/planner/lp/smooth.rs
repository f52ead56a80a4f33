//! The exact dual step for rows that hand on their slack. With levels as variables, news would travel along a
//! buffer's rows one row in each iteration; this takes it the whole way in one.

use std::collections::VecDeque;

/// `slope · y + offset`
#[derive(Clone, Copy)]
struct Line {
    slope: f64,
    offset: f64,
}

#[derive(Default)]
pub struct Smoother {
    /// The derivative of the cost so far is piecewise linear: where it bends, and by what.
    knots: VecDeque<(f64, Line)>,
    /// For each row of the run so far, the range to which it follows the next.
    ranges: Vec<(f64, f64)>,
}

impl Smoother {
    /// Replaces `v` by the `y` that minimises Σ ½ weightᵢ (yᵢ − vᵢ)² + Σ carryᵢ max(0, yᵢ₊₁ − yᵢ), by dynamic
    /// programming in linear time. The last carry is 0.
    pub fn smooth(&mut self, v: &mut [f64], weight: impl Fn(usize) -> f64, carries: &[f64]) {
        let mut ceiling = 0.0;
        for (i, &carry) in carries.iter().enumerate() {
            if carry == 0.0 && self.ranges.is_empty() {
                continue;
            }
            let mut left = Line { slope: weight(i), offset: -weight(i) * v[i] };
            let mut right = Line { offset: left.offset + ceiling, ..left };
            while let Some(&(_, bend)) = self.knots.front().filter(|knot| left.slope * knot.0 + left.offset < 0.0) {
                left = Line { slope: left.slope + bend.slope, offset: left.offset + bend.offset };
                self.knots.pop_front();
            }
            let low = -left.offset / left.slope;
            ceiling = carry;
            if carry == 0.0 {
                v[i] = low;
                self.knots.clear();
                for (row, (low, high)) in (0..i).rev().zip(self.ranges.drain(..).rev()) {
                    v[row] = if v[row + 1] < low {
                        low
                    } else if v[row + 1] > high {
                        high
                    } else {
                        v[row + 1]
                    };
                }
                continue;
            }
            while let Some(&(_, bend)) = self.knots.back().filter(|knot| right.slope * knot.0 + right.offset > carry) {
                right = Line { slope: right.slope - bend.slope, offset: right.offset - bend.offset };
                self.knots.pop_back();
            }
            let high = (carry - right.offset) / right.slope;
            self.knots.push_front((low, left));
            self.knots.push_back((high, Line { slope: -right.slope, offset: carry - right.offset }));
            self.ranges.push((low, high));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_move_of_any_stretch_lowers_the_cost() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..300 {
            let (v, weights): (Vec<f64>, Vec<f64>) = (0..9).map(|_| (4.0 * rng.f64() - 2.0, 0.1 + rng.f64())).unzip();
            let carries: Vec<f64> = (0..9).map(|i| if i == 8 || rng.u8(..5) == 0 { 0.0 } else { rng.f64() }).collect();
            let cost = |y: &[f64]| -> f64 {
                let rises = y.windows(2).zip(&carries).map(|(two, carry)| carry * (two[1] - two[0]).max(0.0));
                (0..9).map(|i| weights[i] * (y[i] - v[i]).powi(2) / 2.0).chain(rises).sum()
            };
            let mut y = v.clone();
            Smoother::default().smooth(&mut y, |i| weights[i], &carries);
            for (first, last, by) in (0..9).flat_map(|a| (a..9).flat_map(move |b| [(a, b, 1e-4), (a, b, -1e-4)])) {
                let mut moved = y.clone();
                moved[first..=last].iter_mut().for_each(|y| *y += by);
                assert!(cost(&moved) >= cost(&y) - 1e-12);
            }
        }
    }
}
