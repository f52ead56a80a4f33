//! A table of results that sorts by any column.

use leptos::prelude::*;

use crate::formats::csv;
use crate::formats::sheet::{Cell, Sheet};
use crate::support::sort::Order;
use crate::support::words;
use crate::web::browser;

const PAGE_ROWS: usize = 100;

pub fn table(name: &'static str, sheet: Memo<Sheet>) -> AnyView {
    table_opening(name, sheet, None)
}

/// With `open`, the first cell of each row is a button, which gives it the row's place in the sheet.
pub fn table_opening(name: &'static str, sheet: Memo<Sheet>, open: Option<Callback<usize>>) -> AnyView {
    // The column, and whether it runs downwards.
    let (order, limit) = (RwSignal::new(None::<(usize, bool)>), RwSignal::new(PAGE_ROWS));
    let columns = Memo::new(move |_| {
        sheet.with(|sheet| {
            (0..sheet.columns.len()).map(|it| (sheet.columns[it].clone(), sheet.is_numeric(it))).collect::<Vec<_>>()
        })
    });
    let heading = move |(column, (title, numeric)): (usize, (String, bool))| {
        let sorted = move || order.get().filter(|order| order.0 == column).map(|order| order.1);
        let sort = move |_| order.set(Some((column, untrack(sorted) == Some(false))));
        let direction = move || sorted().map(|down| if down { "descending" } else { "ascending" });
        view! { <th scope="col" class:number=numeric aria-sort=direction><button on:click=sort>{title}</button></th> }
    };
    let rows = move || {
        let (sheet, columns) = (sheet.read(), columns.read());
        let mut rows: Vec<_> = sheet.rows.iter().enumerate().collect();
        if let Some((column, down)) = order.get().filter(|order| order.0 < columns.len()) {
            rows.order_by(
                |(_, a), (_, b)| if down { b[column].order(&a[column]) } else { a[column].order(&b[column]) },
            );
        }
        let row = |(index, row): (usize, &Vec<Cell>)| {
            let cell = |(column, cell): (usize, &Cell)| match open.filter(|_| column == 0) {
                Some(open) => {
                    view! { <td><button class="link" on:click=move |_| open.run(index)>{cell.shown()}</button></td> }
                        .into_any()
                }
                None => view! { <td class:number=columns[column].1>{cell.shown()}</td> }.into_any(),
            };
            view! { <tr>{row.iter().take(columns.len()).enumerate().map(cell).collect_view()}</tr> }
        };
        rows.into_iter().take(limit.get()).map(row).collect_view()
    };
    let hidden = Memo::new(move |_| sheet.read().rows.len().saturating_sub(limit.get()));
    view! {
        <div class="results-table" role="region" aria-label=name tabindex="0" class:absent=move || sheet.read().rows.is_empty()>
            <table>
                <thead><tr>{move || columns.get().into_iter().enumerate().map(heading).collect_view()}</tr></thead>
                <tbody>{rows}</tbody>
            </table>
            <button class="quiet" class:absent=move || hidden.get() == 0 on:click=move |_| *limit.write() *= 4>
                {move || format!("Show more of the other {}", words::count(hidden.get(), "row"))}
            </button>
        </div>
    }
    .into_any()
}

/// The table, with a way to save it.
pub fn view(name: &'static str, sheet: Memo<Sheet>) -> AnyView {
    let save = move |_| browser::download_csv(name, &csv::write(&sheet.read_untracked()));
    view! {
        {table(name, sheet)}
        <p class="saves" class:absent=move || sheet.read().rows.is_empty()>
            <button class="quiet" aria-label=format!("{name}: Save as CSV") on:click=save>"Save as CSV"</button>
        </p>
    }
    .into_any()
}

/// The table under a title.
pub fn card(name: &'static str, sheet: Memo<Sheet>) -> AnyView {
    view! {
        <section class="card listing" class:absent=move || sheet.read().rows.is_empty()>
            <div class="title"><h2>{name}</h2> <span>{move || words::number(sheet.read().rows.len() as f64, 0)}</span></div>
            {view(name, sheet)}
        </section>
    }
    .into_any()
}
