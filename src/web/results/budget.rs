//! The power budget: the satellite's figures, and each task's share.

use leptos::prelude::*;

use super::picture::Pictured;
use crate::budget::{Budget, TaskBudget};
use crate::plot::theme::Theme;
use crate::words;

pub fn swatch(theme: &Theme, color: usize) -> AnyView {
    let color = theme.series(color);
    view! { <i class="swatch" style=format!("background: rgb({} {} {})", color.0, color.1, color.2) /> }.into_any()
}

/// A subtotal has no swatch.
fn row(task: &TaskBudget, swatch: Option<AnyView>) -> AnyView {
    let subtotal = swatch.is_none();
    view! {
        <tr class:subtotal=subtotal>
            <th scope="row">{swatch} {task.name.clone()}</th>
            <td>{task.runs}</td>
            <td>{(!subtotal).then(|| words::percent(task.duty))}</td>
            <td>{format!("{:.2}", task.energy_wh)}</td>
            <td>{words::number(task.value, 1)}</td>
        </tr>
    }
    .into_any()
}

pub fn view(picture: Pictured, theme: Signal<Theme>) -> impl IntoView {
    let content = Memo::new(move |_| {
        let picture = picture.get()?;
        Some((picture.budget.clone()?, picture.colors.clone(), picture.name()))
    });
    let cards = move |(budget, colors, name): (Budget, Vec<usize>, Option<String>)| {
        let tasks =
            budget.tasks.iter().enumerate().map(|(index, task)| row(task, Some(swatch(&theme.get(), colors[index]))));
        let rows: Vec<AnyView> =
            tasks.chain(budget.subsystems().iter().map(|subsystem| row(subsystem, None))).collect();
        card(name, budget.figures, rows)
    };
    move || content.get().map(cards)
}

pub fn card(name: Option<String>, figures: Vec<(&'static str, String)>, rows: Vec<AnyView>) -> AnyView {
    let figures = figures.into_iter().map(|(label, figure)| view! { <div><dt>{label}</dt><dd>{figure}</dd></div> });
    let headings = ["Task", "Runs", "Duty", "Wh", "Value"].map(|text| view! { <th scope="col">{text}</th> });
    let is_empty = rows.is_empty();
    view! {
        <section class="card budget" data-testid="budget">
            <h2>"Power budget" {name.map(|name| format!(" of {name}"))}</h2>
            <div>
                <dl>{figures.collect_view()}</dl>
                <table class:absent=is_empty><thead><tr>{headings.collect_view()}</tr></thead><tbody>{rows}</tbody></table>
            </div>
        </section>
    }
    .into_any()
}
