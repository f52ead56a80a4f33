//! The search tree, to browse by pointer or by buttons.

use std::sync::Arc;

use leptos::prelude::*;

use crate::formats::sheet::{Cell, Sheet};
use crate::planner::search::trace::{Fate, Trace};
use crate::plot::tree;
use crate::support::words;
use crate::web::views::context::ViewContext;
use crate::web::widgets::canvas::Canvas;
use crate::web::widgets::tools;

fn fate(fate: Fate) -> &'static str {
    match fate {
        Fate::Open => "left open",
        Fate::Split => "split in two",
        Fate::Pruned => "closed, as a known plan is as good",
        Fate::Infeasible => "closed, as no plan obeys it",
        Fate::Whole => "closed, as its blend is a whole plan",
    }
}

pub fn view(ViewContext { theme, .. }: ViewContext, trace: Memo<Option<Arc<Trace>>>) -> AnyView {
    let (canvas, chosen) = (Canvas::new(2.0), RwSignal::new(0));
    Effect::new(move || trace.with(|_| chosen.set(0)));
    Effect::new(move |_| {
        let (trace, width, theme, chosen) = (trace.get()?, canvas.width.get(), theme.get(), chosen.get());
        canvas.paint(tree::height(&trace.nodes), move |pen| tree::draw(pen, width, &theme, &trace.nodes, chosen));
        Some(())
    });
    let on_click = move |event: leptos::ev::MouseEvent| {
        let places =
            trace.get_untracked().map_or(Vec::new(), |trace| tree::places(&trace.nodes, canvas.width.get_untracked()));
        let away = |node: &usize| {
            (places[*node].0 - f64::from(event.offset_x())).hypot(places[*node].1 - f64::from(event.offset_y()))
        };
        (0..places.len()).min_by(|a, b| away(a).total_cmp(&away(b))).into_iter().for_each(|node| chosen.set(node));
    };
    let said = move || {
        let node = trace.get()?.nodes.get(chosen.get())?.clone();
        let bound = node.bound.map_or(String::new(), |bound| format!("Its bound is {}. ", words::number(bound, 2)));
        Some(format!("{} {bound}It was {}.", words::sentence(&node.decision), fate(node.fate)))
    };
    let walk = move |label: &'static str, child: Option<usize>| {
        let to = move || {
            let trace = trace.get()?;
            let mut children = (0..trace.nodes.len()).filter(|&node| trace.nodes[node].parent == Some(chosen.get()));
            child.map_or(trace.nodes.get(chosen.get())?.parent, |child| children.nth(child))
        };
        view! { <button disabled=move || to().is_none() on:click=move |_| untrack(to).into_iter().for_each(|node| chosen.set(node))>{label}</button> }
    };
    let size = move || {
        trace.get().map(|it| {
            format!("{}{}", words::count(it.nodes.len(), "node"), if it.proven { "" } else { ", and not yet a proof" })
        })
    };
    let table = move || {
        let row = |(index, node): (usize, &crate::planner::search::trace::Node)| {
            let [number, parent] =
                [Some(index), node.parent].map(|it| it.map_or(Cell::Empty, |it| Cell::amount(it as f64)));
            [
                number,
                parent,
                Cell::text(&node.decision),
                node.bound.map_or(Cell::Empty, |it| Cell::Number(it, 2)),
                Cell::text(fate(node.fate)),
            ]
        };
        Sheet::new(
            ["Node", "Parent", "Decision", "Bound", "Fate"],
            trace.get().iter().flat_map(|it| it.nodes.iter().enumerate().map(row)),
        )
    };
    view! {
        <section class="card" class:absent=move || trace.read().is_none()>
            <div class="title"><h2>"The tree"</h2> <span data-testid="nodes">{size}</span> {walk("Up", None)} {walk("Left", Some(0))} {walk("Right", Some(1))}</div>
            <canvas node_ref=canvas.node role="img" aria-label="The search tree. The buttons walk through it." on:click=on_click />
            <p role="status" data-testid="node">{said}</p>
            {tools::view(canvas, "Search tree", Box::new(table))}
        </section>
    }
    .into_any()
}
