//! The task table, with each task's rarer rules folded under its row.

use leptos::prelude::*;

use super::form::{self, button, depending_on, field};
use super::input::Input;
use super::part::Part;
use super::{figures, links};
use crate::formats::typed;
use crate::mission::Mission;
use crate::mission::satellite::{RADIO, SENSOR};
use crate::mission::task::Per;
use crate::mission::values::Limits;
use crate::mission::{Purpose, Satellite, Task, limits};
use crate::planner::problem::steps::Run;
use crate::support::words;
use crate::web::widgets::icon::icon;

#[derive(Clone, Copy, PartialEq)]
enum List {
    Own,
    Shared,
    /// One satellite's versions of shared tasks.
    OwnRules,
}

pub fn own(satellite: Part<Satellite>) -> AnyView {
    let summary = satellite.fact(|satellite| words::count(satellite.tasks.len(), "task"));
    let groups = satellite.field("exclusive", |satellite| &mut satellite.exclusive);
    form::section(
        "Tasks",
        true,
        summary,
        vec![
            table(satellite.field("tasks", |satellite| &mut satellite.tasks), List::Own),
            own_rules(satellite),
            groups.guard(exclusive(satellite, groups)),
        ],
    )
}

pub fn shared(mission: Part<Mission>) -> AnyView {
    let summary = mission
        .fact(|mission| format!("{}, offered to every satellite", words::count(mission.shared_tasks.len(), "task")));
    let weight =
        Input::number(mission.field("redundancy_weight", |mission| &mut mission.redundancy_weight), limits::WEIGHT, "");
    let weight = field(("Redundancy reward", "w", "For each pair that starts a task together"), weight);
    form::section(
        "Shared tasks",
        true,
        summary,
        vec![
            table(mission.field("shared_tasks", |mission| &mut mission.shared_tasks), List::Shared),
            form::grid(vec![weight]),
        ],
    )
}

fn table(tasks: Part<Vec<Task>>, list: List) -> AnyView {
    let add = move || {
        let task = tasks.document.mission.read_untracked().new_task();
        tasks.update(|tasks| tasks.push(task));
    };
    let heading = |name: &'static str, symbol: &'static str, help: &'static str, columns: usize| {
        view! { <th colspan=columns title=help scope="col">{name} <var>{symbol}</var></th> }
    };
    let units = ["", "a step", "W", "min", "max", "per", "min", "max", "min", "max", "from", "to", "", ""];
    view! {
        <div class="scroller">
            <table class="sheet tasks">
                <thead>
                    <tr>
                        {heading("Name", "", "Each task needs its own", 1)}
                        {heading("Value", "u", "Its priority: what one step of running is worth", 1)}
                        {heading("Power", "q", "Drawn while it runs", 1)}
                        {heading("Starts", "y", "How many runs: in the whole plan, in each orbit or in each day", 3)}
                        {heading("Length", "t", "Minutes in each run", 2)}
                        {heading("Period", "p", "Minutes from one start to the next", 2)}
                        {heading("Window", "w", "Minutes in which it may run, from the start of the plan, or of each orbit or day", 2)}
                        <td></td><td></td>
                    </tr>
                    <tr class="units">{units.map(|unit| view! { <td>{unit}</td> }).collect_view()}</tr>
                </thead>
                <tbody>{tasks.rows(move |index, task| row(tasks, index, task, list))}</tbody>
            </table>
        </div>
        <div class="actions" class:absent=list == List::OwnRules>
            {tasks.guard(button(if list == List::Shared { "Add shared task" } else { "Add task" }, add))}
            <small>"Times are in minutes, unless you type a unit: 30 s. An empty box sets no limit."</small>
        </div>
    }
    .into_any()
}

fn sides(limits: Part<Limits>, input: fn(Part<Option<usize>>) -> Input) -> [Input; 2] {
    [limits.field("", |limits| &mut limits.0), limits.field("", |limits| &mut limits.1)].map(input)
}

fn row(tasks: Part<Vec<Task>>, index: usize, task: Part<Task>, list: List) -> AnyView {
    let [value, power] = figures::cells(task);
    let mut cells =
        vec![("Name", Input::text(task.field("name", |task| &mut task.name))), ("Value", value), ("Power", power)];
    let pairs = [
        (["Fewest starts", "Most starts"], sides(task.field("starts", |task| &mut task.starts), Input::optional_count)),
        (
            ["Shortest run", "Longest run"],
            sides(task.field("duration", |task| &mut task.duration), Input::optional_minutes),
        ),
        (
            ["Shortest period", "Longest period"],
            sides(task.field("period", |task| &mut task.period), Input::optional_minutes),
        ),
        (
            ["Window opens", "Window closes"],
            sides(task.field("window", |task| &mut task.window), Input::optional_minutes),
        ),
    ];
    cells.extend(pairs.into_iter().flat_map(|(columns, inputs)| columns.into_iter().zip(inputs)));

    let owner = format!("{} {}", ["Task", "Shared task", "Own rule"][list as usize], index + 1);
    let unfolded = RwSignal::new(false);
    let hides_fault = move |fault: &crate::support::error::Fault| {
        let key = fault.field.strip_prefix(&task.path());
        key.is_some_and(|key| {
            key.starts_with('.')
                && ![".name", ".power_w", ".starts", ".duration", ".priority", ".period", ".window"].contains(&key)
        })
    };
    Effect::new(move || {
        if task.document.faults.read().iter().any(hides_fault) {
            unfolded.set(true);
        }
    });
    let marked = task.fact(|task| {
        task.needs_ground()
            || task.light.is_some()
            || task.after.is_some()
            || task.attitude.is_some()
            || !task.needs.is_empty()
            || !task.modes.is_empty()
            || [&task.pinned, &task.forbidden, &task.windows].iter().any(|runs| !runs.is_empty())
    });
    let toggle = view! {
        <button class="icon quiet" class:marked=marked aria-label=format!("{owner} more") title=move || if marked.get() { "It has more rules" } else { "More rules" }
            aria-expanded=move || unfolded.get().to_string() on:click=move |_| unfolded.update(|open| *open = !*open)>
            {icon("m6 8 4 4 4-4")}
        </button>
    };
    let remove = move || {
        unfolded.set(false);
        tasks.delete(|tasks| drop(tasks.remove(index)));
    };
    let remove = form::remove_button(format!("Delete {}", owner.to_lowercase()), remove);
    let more = depending_on(Memo::new(move |_| unfolded.get()), move |open| {
        let content = || {
            view! { <tr class="details"><td colspan="14"><div>{task.guard(details(task, list))}</div></td></tr> }
                .into_any()
        };
        Vec::from_iter(open.then(content))
    });
    vec![form::table_row_with(&owner, cells, Some((5, per(task, &owner))), vec![toggle.into_any(), remove]), more]
        .into_any()
}

fn stretches(runs: Part<Vec<Run>>) -> Input {
    let mission = runs.document.mission;
    let show = move |runs: Vec<Run>| typed::stretches_text(&runs, mission.read().step_s);
    Input::of(runs, show, move |text| typed::stretches(text, mission.read_untracked().step_s))
        .placeholder("10-20, 45-50")
}

fn details(task: Part<Task>, list: List) -> AnyView {
    let mut fields = vec![
        field(
            ("Subsystem", "s", "Tasks with the same one form a group"),
            Input::text(task.field("subsystem", |task| &mut task.subsystem)),
        ),
        field(
            ("Pinned runs", "", "Minutes; the plan must hold them"),
            stretches(task.field("pinned", |task| &mut task.pinned)),
        ),
        field(
            ("Forbidden times", "", "Minutes in which it may not run"),
            stretches(task.field("forbidden", |task| &mut task.forbidden)),
        ),
        field(
            ("Only at these times", "", "Minutes; several windows"),
            stretches(task.field("windows", |task| &mut task.windows)),
        ),
    ];
    fields.extend(super::ties::fields(task));
    fields.extend(links::fields(task));
    if list == List::Shared {
        let [fewest, most] = sides(task.field("total_starts", |task| &mut task.total_starts), Input::optional_count);
        let [least, most_at_once] = sides(task.field("concurrent", |task| &mut task.concurrent), Input::optional_count);
        fields.extend([
            field(("Fewest starts in all", "", "Summed over the satellites"), fewest),
            field(("Most starts in all", "", "Summed over the satellites"), most),
            form::switch(
                ("Synchronous", "", "The same runs on every satellite"),
                task.field("synchronous", |task| &mut task.synchronous),
            ),
            field(("Fewest at once", "", "Satellites running it in every step"), least),
            field(("Most at once", "", "Satellites running it in any step"), most_at_once),
            form::switch(
                ("Redundant", "", "Rewards pairs that start together"),
                task.field("redundant", |task| &mut task.redundant),
            ),
        ]);
    }
    let commands = form::folded("Commands", links::command_fields(task.field("commands", |task| &mut task.commands)));
    vec![figures::details(task), form::grid(fields), commands].into_any()
}

/// What the task's limits on starts, and its window, apply to.
fn per(task: Part<Task>, owner: &str) -> AnyView {
    const PERS: [Per; 3] = [Per::Plan, Per::Orbit, Per::Day];
    let part = task.field("starts_per", |task| &mut task.starts_per);
    let chosen = Signal::derive(move || {
        let usual = if task.document.mission.read().orbit_steps.is_some() { Per::Orbit } else { Per::Plan };
        PERS.iter().position(|&per| per == part.get().flatten().unwrap_or(usual)).unwrap_or(0)
    });
    let choose = move |index: usize| part.update(|per| *per = Some(PERS[index]));
    form::select(format!("{owner} starts per"), form::options(["plan", "orbit", "day"]), chosen, Box::new(choose))
}

/// A switch for each shared task, and a row for each that is on.
fn own_rules(satellite: Part<Satellite>) -> AnyView {
    let (mission, rules) =
        (satellite.document.mission, satellite.field("own_rules", |satellite| &mut satellite.own_rules));
    let names =
        Memo::new(move |_| mission.read().shared_tasks.iter().map(|task| task.name.clone()).collect::<Vec<_>>());
    let chip = move |name: String| {
        let (text, asked) = (name.clone(), name.clone());
        let flip = move |_| {
            let shared =
                mission.read_untracked().shared_tasks.iter().find(|task| task.name == name).map(Task::unshared);
            rules.update(|rules| match rules.iter().position(|own| own.name == name) {
                Some(place) => drop(rules.remove(place)),
                None => rules.extend(shared),
            });
        };
        let on = rules.fact(move |rules| rules.iter().any(|own| own.name == asked));
        view! { <button class="chip" aria-pressed=move || on.get().to_string() on:click=flip>{text}</button> }
    };
    let count = rules.fact(Vec::len);
    view! {
        <details class="more" class:absent=move || names.read().is_empty()>
            <summary>"Its own rules for shared tasks" {move || (count.get() > 0).then(|| format!(" ({})", count.get()))}</summary>
            <div class="chips"><div><For each=move || names.get() key=String::clone children=chip /></div></div>
            {depending_on(rules.fact(Vec::is_empty), move |none| Vec::from_iter((!none).then(|| table(rules, List::OwnRules))))}
        </details>
    }
    .into_any()
}

/// Each group is a row of switches, one for each subsystem and task.
fn exclusive(satellite: Part<Satellite>, groups: Part<Vec<Vec<String>>>) -> AnyView {
    let names = Memo::new(move |_| {
        let (mission, satellite) = (satellite.document.mission.read(), satellite.get().unwrap_or_default());
        let subsystems = mission.tasks_of(&satellite).map(|task| task.subsystem.clone());
        let payload = [RADIO, SENSOR].into_iter().filter(|_| mission.purpose == Purpose::All).map(String::from);
        subsystems.chain(mission.tasks_of(&satellite).map(|task| task.name.clone())).chain(payload).collect()
    });
    let row = move |index: usize, group: Part<Vec<String>>| {
        let remove = form::remove_button(format!("Delete group {}", index + 1), move || {
            groups.update(|groups| drop(groups.remove(index)))
        });
        view! { <div class="chips">{form::switches(format!("Group {}", index + 1), names, group)} {remove}</div> }
            .into_any()
    };
    let count = groups.fact(Vec::len);
    view! {
        <details class="more">
            <summary>"Tasks that may not run together" {move || (count.get() > 0).then(|| format!(" ({})", words::count(count.get(), "group")))}</summary>
            {groups.rows(row)}
            <div class="actions">
                {button("Add group", move || groups.update(|groups| groups.push(Vec::new())))}
                <small>"Of the chosen tasks, one runs at a time. A subsystem stands for all of its tasks."</small>
            </div>
        </details>
    }
    .into_any()
}
