//! The form that sweeps any number of the mission.

use leptos::prelude::*;

use crate::formats::typed;
use crate::study::topic::Topic;
use crate::support::error::Error;
use crate::web::views::context::ViewContext;
use crate::web::views::studies;

const MAX_POINTS: f64 = 200.0;

pub fn form(context: ViewContext) -> AnyView {
    let ViewContext { document, selection, planner, runner, .. } = context;
    let settings = Memo::new(move |_| document.mission.read().settings(selection.satellite.get()));
    let names =
        Memo::new(move |_| settings.read().iter().map(|it| (it.path.clone(), it.label.clone())).collect::<Vec<_>>());
    let (path, texts) = (RwSignal::new(String::new()), ["", "", "20"].map(|text| RwSignal::new(text.to_owned())));
    let setting = move || settings.read_untracked().iter().find(|it| it.path == *path.read_untracked()).cloned();
    let choose = move |chosen: String| {
        path.set(chosen);
        let value = setting().map_or(0.0, |setting| setting.value);
        let is_share =
            ["_soc", "_soc_min", "_soc_max", "efficiency"].iter().any(|ending| path.read_untracked().ends_with(ending));
        let ends = if value == 0.0 {
            [0.0, 1.0]
        } else {
            [0.5 * value, if is_share { (1.5 * value).min(1.0) } else { 1.5 * value }]
        };
        (0..2).for_each(|end| texts[end].set(typed::number_text(ends[end])));
    };
    Effect::new(move || {
        let names = names.read();
        if names.iter().all(|name| name.0 != *path.read_untracked()) {
            choose(names.iter().find(|name| name.0.ends_with("bus_w")).map_or(String::new(), |name| name.0.clone()));
        }
    });
    let sweep = move |_| match (setting(), texts.map(|text| typed::number(&text.read_untracked()))) {
        (Some(setting), [Some(from), Some(to), Some(points @ 2.0..=MAX_POINTS)]) => {
            studies::start(context, Topic::sweep(setting, (from, to), points as usize))
        }
        _ => runner.start(Err(Error::new(format!("From and To must be numbers, and Points from 2 to {MAX_POINTS}")))),
    };
    let option = move |(value, label): (String, String)| {
        let own = value.clone();
        view! { <option value=value prop:selected=move || *path.read() == own>{label}</option> }
    };
    let number = move |(label, text): (&'static str, RwSignal<String>)| {
        view! { <label class="field"><span class="caption">{label}</span><span class="box"><input inputmode="decimal" prop:value=text on:input=move |event| text.set(event_target_value(&event)) /></span></label> }
    };
    view! {
        <div class="sweep">
            <label class="field">
                <span class="caption">"Or sweep any number"</span>
                <select aria-label="Setting to sweep" on:change=move |event| choose(event_target_value(&event))>{move || names.get().into_iter().map(option).collect_view()}</select>
            </label>
            {["From", "To", "Points"].into_iter().zip(texts).map(number).collect_view()}
            <button disabled=move || planner.current().is_none() on:click=sweep>"Sweep"</button>
        </div>
    }
    .into_any()
}
