//! Finds where a smooth function of time is positive, however briefly.

use std::ops::{Add, Mul, Sub};

use crate::support::sort::Order;

/// Edges are refined to this.
const PRECISION_S: f64 = 1e-3;

/// The spans of `0..=end_s` in which `f` is positive. `f` may turn at most once in any two strides.
pub fn positive_spans<E>(end_s: f64, stride_s: f64, f: impl Fn(f64) -> Result<f64, E>) -> Result<Vec<(f64, f64)>, E> {
    let strides = (end_s / stride_s).ceil().max(1.0) as usize;
    let sample = |i: usize| end_s * i as f64 / strides as f64;
    let grid = (0..=strides).map(|i| Ok((sample(i), f(sample(i))?))).collect::<Result<Vec<_>, E>>()?;

    // A brief span or gap can hide between samples, but only around a turning point.
    let mut points = grid.clone();
    for (i, &(_, value)) in grid.iter().enumerate() {
        let (before, after) = (grid[i.saturating_sub(1)], grid[(i + 1).min(strides)]);
        let towards_zero = if value > 0.0 { -1.0 } else { 1.0 };
        if towards_zero * value >= (towards_zero * before.1).max(towards_zero * after.1) {
            let turn_s = peak(before.0, after.0, |t| Ok(towards_zero * f(t)?))?;
            points.push((turn_s, f(turn_s)?));
        }
    }
    points.order_by(|a, b| a.0.total_cmp(&b.0));

    let mut spans = Vec::new();
    let mut opened_s = (points[0].1 > 0.0).then_some(0.0);
    for pair in points.windows(2).filter(|pair| (pair[0].1 > 0.0) != (pair[1].1 > 0.0)) {
        let (mut low_s, mut high_s) = (pair[0].0, pair[1].0);
        while high_s - low_s > PRECISION_S {
            let middle_s = (low_s + high_s) / 2.0;
            *(if (f(middle_s)? > 0.0) == opened_s.is_some() { &mut low_s } else { &mut high_s }) = middle_s;
        }
        match opened_s.take() {
            Some(start_s) => spans.push((start_s, high_s)),
            None => opened_s = Some(low_s),
        }
    }
    spans.extend(opened_s.map(|start_s| (start_s, end_s)));
    Ok(spans)
}

/// Lagrange's cubic through the four of evenly spaced samples that are nearest to `place`, which counts samples.
pub fn cubic<T>(samples: &[T], place: f64) -> T
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    let first = (place as usize).saturating_sub(1).min(samples.len() - 4);
    let (x, p) = (place - first as f64, &samples[first..first + 4]);
    let (outer, inner) = ((x - 1.0) * (x - 2.0) / 6.0, x * (x - 3.0) / 2.0);
    (p[3] * x - p[0] * (x - 3.0)) * outer + (p[1] * (x - 2.0) - p[2] * (x - 1.0)) * inner
}

/// In order, with those that overlap joined.
pub fn merged(mut spans_s: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    spans_s.order_by(|a, b| a.0.total_cmp(&b.0));
    spans_s.dedup_by(|next, kept| {
        let joined = next.0 <= kept.1;
        kept.1 = if joined { kept.1.max(next.1) } else { kept.1 };
        joined
    });
    spans_s
}

/// What lies in both lists, each of which is in order and without overlaps.
pub fn common(first_s: &[(f64, f64)], second_s: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mut common_s = Vec::new();
    for &(from_s, to_s) in first_s {
        let later = &second_s[second_s.partition_point(|other| other.1 <= from_s)..];
        let overlapping = later.iter().take_while(|other| other.0 < to_s);
        common_s.extend(overlapping.map(|other| (other.0.max(from_s), other.1.min(to_s))));
    }
    common_s
}

/// What lies in the first list and not in the second.
pub fn without(first_s: &[(f64, f64)], second_s: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let starts_s = [f64::NEG_INFINITY].into_iter().chain(second_s.iter().map(|span_s| span_s.1));
    let ends_s = second_s.iter().map(|span_s| span_s.0).chain([f64::INFINITY]);
    common(first_s, &starts_s.zip(ends_s).collect::<Vec<_>>())
}

/// Where `f`, with one maximum in the interval, is highest.
pub fn peak<E>(mut low_s: f64, mut high_s: f64, f: impl Fn(f64) -> Result<f64, E>) -> Result<f64, E> {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let mut best_s = low_s + GOLDEN * (high_s - low_s);
    let mut best = f(best_s)?;
    while (high_s - low_s).abs() > 10.0 * PRECISION_S {
        // `low_s` is always the end farther from the best point, so the ends may swap.
        let trial_s = high_s - GOLDEN * (high_s - low_s);
        let trial = f(trial_s)?;
        if trial > best {
            (high_s, best_s, best) = (best_s, trial_s, trial);
        } else {
            (low_s, high_s) = (high_s, trial_s);
        }
    }
    Ok(best_s)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_span_and_a_gap_far_shorter_than_the_stride() {
        for centre_s in [3.0, 137.0, 598.0] {
            let bump = |t: f64| 1.0 - (t - centre_s).powi(2);
            let spans = positive_spans::<()>(600.0, 60.0, |t| Ok(bump(t))).unwrap();
            assert_eq!(spans.len(), 1);
            assert!((spans[0].0 - (centre_s - 1.0)).abs() < 0.01 && (spans[0].1 - (centre_s + 1.0)).abs() < 0.01);
            let around = positive_spans::<()>(600.0, 60.0, |t| Ok(-bump(t))).unwrap();
            assert_eq!((around.len(), around[0].0, around[1].1), (2, 0.0, 600.0));
        }
    }
}
