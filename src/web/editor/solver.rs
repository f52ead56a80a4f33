//! How to search, and the model for other solvers. These settings are not part of the mission.

use leptos::prelude::*;

use super::form::{self, button, choice, field, options};
use super::input::Input;
use super::reading::{read_number, unless_empty};
use crate::formats::lp::{self, ModelFormat};
use crate::formats::typed;
use crate::mission::limits::{FRACTION, Range};
use crate::planner::report::Engine;
use crate::support::error::Error;
use crate::support::words;
use crate::web::browser;
use crate::web::state::document::Document;
use crate::web::state::notices::Notices;
use crate::web::state::planner::Planner;

const ENGINES: [(Engine, &str); 2] = [(Engine::BranchAndPrice, "Branch-and-price"), (Engine::Milp, "Compact MILP")];

pub fn section(document: Document, planner: Planner) -> AnyView {
    let notices = expect_context::<Notices>();
    let settings = planner.options;
    let engine = move || usize::from(settings.read().engine == Engine::Milp);
    let summary = Memo::new(move |_| {
        format!("{}, up to {} s", ENGINES[engine()].1, words::number(settings.read().time_limit_s, 1))
    });
    let write_limit = move |text: &str| {
        read_number(text, Range { min: 0.1, max: 86_400.0 }, 1.0, "s").map(|it| settings.write().time_limit_s = it)
    };
    let show_limit = move || typed::number_text(settings.read().time_limit_s);
    let limit = Input::new(document, "time_limit".into(), show_limit, write_limit).numeric("s");
    let show_gap = move || planner.gap.get().map_or(String::new(), |gap| typed::number_text(100.0 * gap));
    let write_gap =
        move |text: &str| unless_empty(text, || read_number(text, FRACTION, 100.0, "%")).map(|it| planner.gap.set(it));
    let gap = Input::new(document, "gap".into(), show_gap, write_gap).numeric("%").placeholder("usual");
    let fields = vec![
        choice(
            ("Engine", "", "The MILP is slow, for comparison"),
            options(ENGINES.map(|(_, name)| name)),
            engine,
            move |index| settings.write().engine = ENGINES[index].0,
        ),
        field(("Time limit", "", "The best plan by then is shown"), limit),
        field(("Accepted gap", "", "Usually 0.1%, or 1% for everything together. 0 asks for a proof"), gap),
    ];
    let export = move |format: ModelFormat, extension: &str| {
        let shown =
            untrack(|| planner.current()).ok_or(Error::new("mend the marked fields, and wait for the plan to appear"));
        let text = shown.and_then(|shown| lp::export(&shown.mission.problem(&shown.power), format));
        match text {
            Ok(text) => browser::download(&document.mission.read_untracked().name, extension, &text),
            Err(error) => notices.warn("The model was not exported.", &error),
        }
    };
    let exports = view! {
        <div class="actions">
            {button("Export LP", move || export(ModelFormat::Lp, "lp"))}
            {button("Export MPS", move || export(ModelFormat::Mps, "mps"))}
            <small>"The compact model, for HiGHS, SCIP or Gurobi."</small>
        </div>
    };
    form::section("Solver", false, summary, vec![form::grid(fields), exports.into_any()])
}
