//! Where a plan's energy goes: the satellite's figures, and each task's share.

use leptos::prelude::*;

use super::picture::Pictured;
use crate::analysis::usage::TaskUsage;
use crate::plot::theme::Theme;
use crate::support::words;

pub fn swatch(theme: &Theme, color: usize) -> AnyView {
    let color = theme.series(color);
    view! { <i class="swatch" style=format!("background: rgb({} {} {})", color.0, color.1, color.2) /> }.into_any()
}

/// A subtotal has no swatch.
fn row(task: &TaskUsage, swatch: Option<AnyView>) -> AnyView {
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
    // Apart, as dragging a run changes the figures and seldom the rows.
    let figures = Memo::new(move |_| Some(picture.get()?.budget.as_ref()?.figures.clone()));
    let content = Memo::new(move |_| {
        let picture = picture.get()?;
        let budget = picture.budget.as_ref()?;
        Some((budget.tasks.clone(), budget.subsystems(), picture.colors.clone(), picture.name()))
    });
    move || {
        let (tasks, subsystems, colors, name) = content.get()?;
        let tasks = tasks.iter().zip(colors).map(|(task, color)| row(task, Some(swatch(&theme.get(), color))));
        let rows = tasks.chain(subsystems.iter().map(|subsystem| row(subsystem, None))).collect();
        Some(card(name, Signal::derive(move || figures.get().unwrap_or_default()), rows))
    }
}

pub fn card(name: Option<String>, figures: Signal<Vec<(&'static str, String)>>, rows: Vec<AnyView>) -> AnyView {
    let figure = |(label, figure)| view! { <div><dt>{label}</dt><dd>{figure}</dd></div> };
    let headings = ["Task", "Runs", "Duty", "Wh", "Value"].map(|text| view! { <th scope="col">{text}</th> });
    let is_empty = rows.is_empty();
    view! {
        <section class="card budget" data-testid="budget">
            <h2>"Power in this plan" {name.map(|name| format!(": {name}"))}</h2>
            <div>
                <dl>{move || figures.get().into_iter().map(figure).collect_view()}</dl>
                <table class:absent=is_empty><thead><tr>{headings.collect_view()}</tr></thead><tbody>{rows}</tbody></table>
            </div>
        </section>
    }
    .into_any()
}
