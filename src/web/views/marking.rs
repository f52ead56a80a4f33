//! Marking a class: the table of marks, and the bar above a student's plan.

use leptos::prelude::*;

use crate::formats::csv;
use crate::lesson::marking::Mark;
use crate::support::words;
use crate::web::browser;
use crate::web::files::Inbox;
use crate::web::state::marking::Marking;
use crate::web::widgets::dialog::dialog;
use crate::web::widgets::keyed::depending_on;
use crate::web::widgets::select::select;
use crate::web::widgets::sheet;

fn progress(marks: &[Option<Mark>]) -> String {
    let (done, links) = (marks.iter().flatten().count(), words::count(marks.len(), "link"));
    let valid = marks.iter().flatten().filter(|mark| mark.faults.is_empty()).count();
    match done < marks.len() {
        true => format!("Marking: {done} of {links}…"),
        false => format!("{links} marked, {valid} valid. Click a name to open that plan."),
    }
}

fn results(marking: Marking) -> AnyView {
    let marks = Memo::new(move |_| marking.class.get().map(|it| it.sheet(&marking.marks.read())).unwrap_or_default());
    let own = marking.own.get_untracked().map_or(String::new(), |own| own.name.clone());
    let references = vec![format!("The mission that was open: {own}"), "The first link in the list".into()];
    let chosen = Signal::derive(move || usize::from(!marking.uses_own.get()));
    let reference =
        select("Compare with".into(), references, chosen, Box::new(move |it| marking.compare_with_own(it == 0)));
    let save = move |_| browser::download_csv(&format!("{own} marks"), &csv::write(&marks.read_untracked()));
    let is_busy = move || marking.marks.read().iter().any(Option::is_none);
    view! {
        <div class="actions">
            <label>"Compare with " {reference}</label>
            <small>{move || (!marking.uses_own.get()).then_some("It must be your own link, as it sets the locks and the goal.")}</small>
        </div>
        <p class="finding" role="status" data-testid="marked">{move || progress(&marking.marks.read())}</p>
        <div class="marks">{sheet::table_opening("Marks", marks, Some(Callback::new(move |index| marking.show(index))))}</div>
        <div class="actions">
            <button class="primary" disabled=is_busy on:click=save>"Save as CSV"</button>
            <button on:click=move |_| marking.clear()>"Start again"</button>
            <small>"A plan by hand scores its share of the best. Otherwise the score is the share of the goal that is met."</small>
        </div>
    }
    .into_any()
}

fn intake(marking: Marking, inbox: Inbox) -> AnyView {
    let typed = RwSignal::new(String::new());
    let add = move |_| inbox.take_text(std::mem::take(&mut *typed.write()));
    let is_empty = move || marking.class.read().is_none();
    view! {
        <p class="detail" class:absent=move || !is_empty()>
            "Open your own exercise first. Then paste the class's links here, or drop a spreadsheet of names and links, "
            "or their mission files. Nothing leaves this browser."
        </p>
        <div class="intake">
            <span class="box"><textarea rows=move || if is_empty() { 5 } else { 1 } aria-label="The class's links" prop:value=typed
                placeholder="A name and a link on each line" on:input=move |event| typed.set(event_target_value(&event)) /></span>
            <button disabled=move || typed.read().trim().is_empty() on:click=add>"Mark them"</button>
            <button on:click=move |_| inbox.choose()>"Choose files"</button>
        </div>
    }
    .into_any()
}

pub fn view(marking: Marking, inbox: Inbox) -> AnyView {
    let open = Memo::new(move |_| marking.is_open.get());
    let intake = depending_on(open, move |open| Vec::from_iter(open.then(|| intake(marking, inbox))));
    // The table stays while a plan is looked at, and so keeps its order.
    let own = Memo::new(move |_| marking.own.get().filter(|_| marking.class.read().is_some()));
    let results = depending_on(own, move |own| Vec::from_iter(own.map(|_| results(marking))));
    let close = Box::new(move || marking.is_open.set(false));
    dialog("Mark a class".to_string().into(), open.into(), close, vec![intake, results].into_any())
}

pub fn bar(marking: Marking) -> impl IntoView {
    move || {
        let (index, class) = (marking.shown()?, marking.class.get()?);
        let [valid, _, _, score, remark, _, changes] =
            marking.marks.read().get(index)?.clone().unwrap_or_default().cells().map(|it| it.shown());
        let mut said = vec![if valid == "yes" { "Valid" } else { "Not valid" }.to_owned()];
        said.extend((!score.is_empty()).then(|| format!("Score {score}%")));
        said.extend((!remark.is_empty()).then_some(remark));
        said.extend((!changes.is_empty()).then(|| format!("Changed: {changes}")));
        let next = (index + 1..class.places.len()).find(|&next| class.places[next].is_some());
        Some(view! {
            <div class="notice" role="status" data-testid="marking">
                <p><strong>{class.student(index)} ". "</strong> {said.iter().map(|it| words::sentence(it) + " ").collect::<String>()}</p>
                <div>
                    <button on:click=move |_| marking.is_open.set(true)>"Back to the class"</button>
                    <button disabled=next.is_none() on:click=move |_| next.into_iter().for_each(|next| marking.show(next))>"Next student"</button>
                    <button on:click=move |_| marking.leave()>"Back to my mission"</button>
                </div>
            </div>
        })
    }
}
