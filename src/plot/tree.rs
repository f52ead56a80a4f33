//! The search tree, with the root on top.

use plotters::prelude::Color;
use plotters::style::text_anchor::HPos;

use super::pen::{Pen, Point};
use super::theme::Theme;
use crate::planner::search::trace::{Fate, Node};

const TOP: f64 = 36.0;
const MARGIN: f64 = 12.0;

/// A parent comes before its children.
fn depths(nodes: &[Node]) -> Vec<f64> {
    let mut depths = Vec::new();
    nodes.iter().for_each(|node| depths.push(node.parent.map_or(0.0, |parent| depths[parent] + 1.0)));
    depths
}

pub fn height(nodes: &[Node]) -> f64 {
    TOP + MARGIN + (28.0 * depths(nodes).into_iter().fold(0.0, f64::max)).min(300.0)
}

/// Each node is over the middle of its leaves.
pub fn places(nodes: &[Node], width: f64) -> Vec<Point> {
    let (mut leaves, depths) = (vec![0.0f64; nodes.len()], depths(nodes));
    for (index, node) in nodes.iter().enumerate().rev() {
        leaves[index] = leaves[index].max(1.0);
        node.parent.into_iter().for_each(|parent| leaves[parent] += leaves[index]);
    }
    let level = (height(nodes) - TOP - MARGIN) / depths.iter().copied().fold(1.0, f64::max);
    // The first of each node's leaves that no child has taken yet.
    let mut next = vec![0.0; nodes.len()];
    let place = |(index, node): (usize, &Node)| {
        next[index] = node.parent.map_or(0.0, |parent| next[parent]);
        node.parent.into_iter().for_each(|parent| next[parent] += leaves[index]);
        (MARGIN + (next[index] + leaves[index] / 2.0) / leaves[0] * (width - 2.0 * MARGIN), TOP + depths[index] * level)
    };
    nodes.iter().enumerate().map(place).collect()
}

pub fn draw(pen: &Pen, width: f64, theme: &Theme, nodes: &[Node], chosen: usize) {
    let keys = [
        (Fate::Split, "split", theme.series(0)),
        (Fate::Whole, "plan", theme.charge),
        (Fate::Pruned, "pruned", theme.muted),
        (Fate::Infeasible, "infeasible", theme.limit),
        (Fate::Open, "open", theme.sun),
    ];
    let (places, radius, mut x) = (places(nodes, width), if nodes.len() > 60 { 2.5 } else { 5.0 }, 6.0);
    for (_, label, color) in keys {
        pen.disc((x, 10.0), 4.0, color);
        pen.text(label, (x + 8.0, 10.0), HPos::Left, theme.ink);
        x += 24.0 + 6.4 * label.len() as f64;
    }
    let edge = |node: usize| Some([places[nodes[node].parent?], places[node]]);
    (0..nodes.len()).filter_map(edge).for_each(|edge| pen.line(edge, 1.0, theme.muted.mix(0.4)));
    let path = std::iter::successors(Some(chosen).filter(|&it| it < nodes.len()), |&node| nodes[node].parent);
    path.filter_map(edge).for_each(|edge| pen.line(edge, 2.0, theme.ink));
    places.get(chosen).into_iter().for_each(|&at| pen.disc(at, radius + 3.0, theme.ink));
    for (node, &at) in nodes.iter().zip(&places) {
        keys.iter().filter(|key| key.0 == node.fate).for_each(|key| pen.disc(at, radius, key.2));
    }
}
