//! The forms for targets, the rolling window and the method.

use crate::formats::table::Kind;
use leptos::prelude::*;

use super::form::{self, button, choice, field, options};
use super::input::Input;
use super::pairs;
use super::part::Part;
use super::reading::read_count;
use crate::mission::Mission;
use crate::mission::imaging::{Imaging, Target};
use crate::mission::limits::{self, Range};
use crate::planner::imaging::Method;
use crate::support::words;

/// The rolling window and its methods belong to the plan of images alone.
pub fn sections(mission: Part<Mission>, alone: bool) -> Vec<AnyView> {
    let imaging = mission.field("imaging", |mission| &mut mission.imaging);
    [targets(imaging, alone)].into_iter().chain(alone.then(|| rolling(imaging))).collect()
}

fn show_between(span_s: Option<(f64, f64)>) -> String {
    pairs::spans_text(span_s.as_slice(), 60.0)
}

fn read_between(text: &str) -> Result<Option<(f64, f64)>, String> {
    match pairs::read_spans(text, 60.0)?[..] {
        [] => Ok(None),
        [span_s] => Ok(Some(span_s)),
        _ => Err("must be one stretch of time, like 30 to 90".into()),
    }
}

fn targets(imaging: Part<Imaging>, open: bool) -> AnyView {
    let targets = imaging.field("targets", |imaging| &mut imaging.targets);
    let row = move |index: usize, target: Part<Target>| {
        let number = |key: &str, lens: fn(&mut Target) -> &mut f64, range, unit| {
            Input::number(target.field(key, lens), range, unit)
        };
        let cancelled =
            Input::optional_number(target.field("cancelled_s", |it| &mut it.cancelled_s), limits::TIME_S, "min");
        let cells = vec![
            ("Name", Input::text(target.field("name", |it| &mut it.name))),
            ("Latitude", number("lat_deg", |it| &mut it.lat_deg, limits::LATITUDE_DEG, "°")),
            ("Longitude", number("lon_deg", |it| &mut it.lon_deg, limits::ANGLE_DEG, "°")),
            ("Profit", number("profit", |it| &mut it.profit, limits::WEIGHT, "")),
            ("Length", number("duration_s", |it| &mut it.duration_s, limits::DURATION_S, "s")),
            ("Elevation", number("min_elevation_deg", |it| &mut it.min_elevation_deg, limits::LATITUDE_DEG, "°")),
            ("Energy", number("energy_j", |it| &mut it.energy_j, limits::ENERGY_J, "J")),
            ("Memory", number("memory_bits", |it| &mut it.memory_bits, limits::BITS, "MB")),
            ("Arrival", number("arrives_s", |it| &mut it.arrives_s, limits::TIME_S, "min")),
            ("Cancellation", cancelled.placeholder("–")),
            (
                "Between",
                Input::of(target.field("between_s", |it| &mut it.between_s), show_between, read_between)
                    .placeholder("any time"),
            ),
            ("Sensor", Input::optional_text(target.field("sensor", |it| &mut it.sensor)).placeholder("any")),
        ];
        let owner = format!("Target {}", index + 1);
        let last = vec![
            form::tick(format!("{owner} urgent"), target.field("urgent", |it| &mut it.urgent)),
            form::tick(format!("{owner} needs daylight"), target.field("daylight", |it| &mut it.daylight)),
            form::remove_button(format!("Delete target {}", index + 1), move || {
                targets.delete(|all| drop(all.remove(index)))
            }),
        ];
        form::table_row(&owner, cells, last)
    };
    let columns = [
        (("Name", "", "As plans show it"), ""),
        (("Lat", "", "North of the equator"), "°"),
        (("Lon", "", "East of Greenwich"), "°"),
        (("Profit", "w", "What observing it earns"), ""),
        (("Length", "", "Of the observation"), "s"),
        (("Elev.", "", "The satellite's least elevation, seen from the target"), "°"),
        (("Energy", "e", "Taken from the battery"), "J"),
        (("Data", "m", "Taken of the memory"), "MB"),
        (("Arrives", "", "When the request comes, after the start"), "min"),
        (("Cancel", "", "When it is withdrawn"), "min"),
        (("Between", "", "The earliest start and the latest end, like 30 to 90"), "min"),
        (("Sensor", "", "The kind of camera that it needs"), ""),
        (("Urgent", "", "Its arrival or cancellation re-plans at once"), ""),
        (("By day", "", "The Sun must be up at the target"), ""),
    ];
    let add = move || imaging.update(|imaging| _ = imaging.add_target("Target", (0.0, 0.0)));
    let actions = view! { <div class="actions">{button("Add target", add)} {form::import_button("From a table", Some(Kind::Targets))} <small>"The table scrolls sideways."</small></div> };
    let summary = targets.fact(|targets| words::count(targets.len(), "target"));
    form::section("Targets", open, summary, vec![form::table(&columns, targets, row), targets.guard(actions)])
}

fn rolling(imaging: Part<Imaging>) -> AnyView {
    const METHODS: [Method; 3] = [Method::Best, Method::Iga, Method::Ga];
    let (method, genetic) =
        (imaging.field("method", |it| &mut it.method), imaging.field("genetic", |it| &mut it.genetic));
    let orbits = |key: &str, lens: fn(&mut Imaging) -> &mut f64| {
        Input::number(imaging.field(key, lens), limits::ORBITS, "orbits")
    };
    let names = options(["Best", "Improved genetic", "Plain genetic"]);
    let fleet = imaging.field("fleet", |it| &mut it.fleet);
    let fields = vec![
        choice(
            ("Who observes", "", "Among the mission's satellites"),
            options(["The first one", "The whole fleet"]),
            move || usize::from(fleet.get() == Some(true)),
            move |index| fleet.update(|fleet| *fleet = index == 1),
        ),
        field(
            ("Start every", "", "Images start on multiples of this"),
            Input::number(imaging.field("grid_s", |it| &mut it.grid_s), limits::GRID_S, "s"),
        ),
        choice(
            ("Method", "", "Best, or one from the paper"),
            names,
            move || method.get().map_or(0, |it| it as usize),
            move |index| method.update(|method| *method = METHODS[index]),
        ),
        field(
            ("Look-ahead", "T", "How far ahead each round plans"),
            orbits("lookahead_orbits", |it| &mut it.lookahead_orbits),
        ),
        field(
            ("Planning unit", "t", "Fixed before the next round plans on"),
            orbits("unit_orbits", |it| &mut it.unit_orbits),
        ),
    ];
    let read_seed = |text: &str| read_count(text, Range { min: 0.0, max: u32::MAX.into() }).map(|seed| seed as u32);
    let seed = Input::of(imaging.field("seed", |it| &mut it.seed), |seed| seed.to_string(), read_seed).numeric("");
    let share = |part: Part<f64>| Input::number(part, limits::FRACTION, "%");
    let rare = vec![
        field(("Seed", "", "The same seed gives the same plan"), seed),
        field(
            ("Population", "", "Individuals"),
            Input::count(genetic.field("population", |it| &mut it.population), limits::POPULATION),
        ),
        field(
            ("Generations", "", "For each window"),
            Input::count(genetic.field("generations", |it| &mut it.generations), limits::GENERATIONS),
        ),
        field(("Crossover", "", "Its probability"), share(genetic.field("crossover", |it| &mut it.crossover))),
        field(("Mutation", "", "Its probability"), share(genetic.field("mutation", |it| &mut it.mutation))),
        field(
            ("Newcomers", "", "Fresh random plans in each generation"),
            share(genetic.field("newcomers", |it| &mut it.newcomers)),
        ),
        field(
            ("Roulette groups", "G_num", "1 is random selection"),
            Input::count(genetic.field("groups", |it| &mut it.groups), Range { min: 1.0, ..limits::POPULATION }),
        ),
    ];
    let summary = imaging.fact(|it| format!("{} orbits ahead", words::number(it.lookahead_orbits, 2)));
    form::section("Rolling plan", true, summary, vec![form::grid(fields), form::folded("The genetic algorithms", rare)])
}
