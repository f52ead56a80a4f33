//! Every figure that a budget rests on, as tables.

use crate::formats::sheet::{Cell, Sheet};
use crate::mission::ground::Light;
use crate::mission::load::Load;
use crate::mission::orbit::Orbit;
use crate::mission::{Mission, Satellite};
use crate::physics::orbit::EARTH_RADIUS_KM;
use crate::physics::power::attitude::Attitude;
use crate::physics::power::battery::{Battery, BatteryModel};
use crate::physics::power::panels::{Panel, Solar};
use crate::support::words;

/// What is assumed, and its value with its unit.
type Facts = Vec<(&'static str, String)>;

fn figure(value: f64, unit: &str) -> String {
    format!("{}{unit}", words::number(value, 3))
}

fn share(value: f64) -> String {
    figure(100.0 * value, "%")
}

fn vector(parts: [f64; 3]) -> String {
    format!("({})", parts.map(|part| figure(part, "")).join(", "))
}

pub fn attitude_words(attitude: Attitude) -> String {
    match attitude {
        Attitude::Spin(spin) => {
            format!(
                "Spinning at {} about {}, held {}",
                figure(spin.rate_deg_s, "°/s"),
                vector(spin.axis),
                spin.toward.words()
            )
        }
        _ => attitude.name().into(),
    }
}

fn orbit(mission: &Mission, orbit: &Orbit) -> Facts {
    let mut facts = Facts::new();
    match orbit {
        Orbit::Tle(lines) => facts.extend([("TLE, line 1", lines[0].clone()), ("TLE, line 2", lines[1].clone())]),
        Orbit::SunSynchronous(orbit) => facts.push(("Sun-synchronous, ascending node at", figure(orbit.ltan_h, " h"))),
        _ => {}
    }
    if let Some((start, elements)) = mission.start_time().and_then(|start| Some((start, orbit.as_elements(start)?))) {
        facts.extend([
            (
                "Mean altitude",
                format!("{} km, without drag", words::number(elements.semi_major_axis_km - EARTH_RADIUS_KM, 0)),
            ),
            ("Eccentricity", words::number(elements.eccentricity, 5)),
            ("Inclination", figure(elements.inclination_deg, "°")),
            ("Ascending node", format!("{} on {}", figure(elements.raan_deg, "°"), start.date_in_words())),
        ]);
    }
    facts
}

fn cells(solar: &Solar) -> Facts {
    let left_out = || "left out".to_owned();
    let unless_zero = |value: f64| if value == 0.0 { left_out() } else { share(value) };
    vec![
        ("Solar flux", solar.flux_w_m2.map_or("1,361 W/m² at 1 au, by date".into(), |flux| figure(flux, " W/m²"))),
        ("Cell efficiency at 28 °C", share(solar.cell_efficiency)),
        ("Converter, panels to battery", share(solar.eps_efficiency)),
        ("Cover glass index", solar.cover_glass_index.map_or_else(left_out, |index| figure(index, ""))),
        ("Earth's albedo", unless_zero(solar.albedo)),
        ("Cell temperature", figure(solar.temperature_c.unwrap_or(28.0), " °C")),
        ("Cells' loss for each kelvin", unless_zero(solar.loss_per_k)),
        ("Cells' loss each year", unless_zero(solar.loss_per_year)),
    ]
}

fn battery(battery: Battery, model: BatteryModel) -> Facts {
    let [energy, charge, voltage] =
        [(battery.full_wh(), " Wh"), (battery.capacity_ah, " Ah"), (battery.voltage_v, " V")]
            .map(|(it, unit)| figure(it, unit));
    let arithmetic = if model == BatteryModel::Published { ", as the papers count them" } else { "" };
    vec![
        ("Battery, as new", format!("{energy}: {charge} at {voltage}")),
        ("Charge at launch", share(battery.initial_soc)),
        ("Floor of the charge", share(battery.min_soc)),
        ("Current limit", figure(battery.max_current_a, " A")),
        (
            "Efficiencies in and out",
            format!("{} and {}{arithmetic}", share(battery.charge_efficiency), share(battery.discharge_efficiency)),
        ),
        ("Battery's loss each year", battery.loss_per_year.map_or("left out".into(), share)),
    ]
}

pub fn general(mission: &Mission, satellite: &Satellite) -> Sheet {
    let mut facts = Facts::from_iter(mission.launch_time().map(|launch| ("Launch", launch.date_in_words())));
    facts.push(("Life, years", figure(mission.life_years(), "")));
    facts.extend((satellite.age_years > 0.0).then(|| ("Age at launch, years", figure(satellite.age_years, ""))));
    facts.push(("Margin asked for", share(mission.required_margin())));
    facts.extend(satellite.orbit.iter().flat_map(|it| orbit(mission, it)));
    match (&satellite.supply_w, satellite.sunlit_w) {
        (Some(_), _) => facts.push(("Supply", "listed for each step".into())),
        (_, Some(sunlit_w)) => facts.push(("Supply in sunlight", figure(sunlit_w, " W"))),
        _ => {
            facts.push(("Attitude", attitude_words(satellite.attitude)));
            facts.extend(cells(&satellite.solar));
        }
    }
    facts.extend(satellite.battery.map_or(vec![("Battery", "none".into())], |it| battery(it, mission.model)));
    facts.push(("Bus load, besides the loads", figure(satellite.bus_w, " W")));
    let is_followed = |name: &String| satellite.loads.iter().any(|load| load.in_sight_of.contains(name));
    for station in mission.stations.iter().filter(|station| is_followed(&station.name)) {
        let [lat, lon, mask] = [station.lat_deg, station.lon_deg, station.min_elevation_deg].map(|it| figure(it, "°"));
        facts.push(("Station", format!("{}: {lat} N, {lon} E, above {mask}", station.name)));
    }
    Sheet::new(["Assumption", "Value"], facts.into_iter().map(|(name, value)| [Cell::text(name), Cell::Text(value)]))
}

pub fn panels(satellite: &Satellite) -> Sheet {
    let row = |panel: Panel| {
        let faces = panel.tracks_about.map_or(vector(panel.normal), |axis| format!("the Sun, about {}", vector(axis)));
        let temperature_c = panel.temperature_c.or(satellite.solar.temperature_c).unwrap_or(28.0);
        let shade = if panel.shading_rectangle().is_some() { "counted" } else { "none" };
        [
            Cell::Text(panel.name),
            Cell::Number(panel.area_cm2, 1),
            Cell::Text(faces),
            Cell::Number(temperature_c, 0),
            Cell::text(shade),
        ]
    };
    let is_used = satellite.supply_w.is_none() && satellite.sunlit_w.is_none();
    let rows = satellite.body.panels().into_iter().filter(|_| is_used).map(row);
    Sheet::new(["Panel", "Cells (cm²)", "Faces", "Temperature (°C)", "Shade"], rows)
}

fn when(load: &Load) -> String {
    let light = load.light.map(|light| if light == Light::Eclipse { "eclipse" } else { "sunlight" }.to_owned());
    let passes = (!load.in_sight_of.is_empty()).then(|| format!("passes over {}", words::list(&load.in_sight_of)));
    light
        .into_iter()
        .chain(passes)
        .reduce(|light, passes| format!("{passes}, in {light}"))
        .unwrap_or("all the time".into())
}

/// With a column of duties for each operating mode.
pub fn loads(satellite: &Satellite) -> Sheet {
    let modes = &satellite.operating_modes;
    let mut sheet = Sheet::new(["Load", "Each (W)", "Count", "Converter (%)", "Duty is of"], []);
    sheet.columns.extend(modes.iter().map(|mode| format!("{} duty (%)", mode.name)));
    sheet.columns.extend(modes.is_empty().then(|| "Duty (%)".into()));
    for load in &satellite.loads {
        let mut row = vec![
            Cell::text(&load.name),
            Cell::Number(load.power_w, 3),
            Cell::amount(load.count),
            Cell::Number(100.0 * load.efficiency, 0),
            Cell::Text(when(load)),
        ];
        let duties = modes.iter().map(|mode| mode.duty_of(load)).chain(modes.is_empty().then_some(load.duty));
        row.extend(duties.map(|duty| Cell::Number(100.0 * duty, 1)));
        sheet.rows.push(row);
    }
    sheet
}

pub fn tasks(mission: &Mission, satellite: &Satellite) -> Sheet {
    let row = |task: &crate::mission::Task| {
        let counted =
            if task.is_required() { "at the least that its rules allow" } else { "only where another needs it" };
        [Cell::text(&task.name), Cell::Number(task.peak_power_w(), 3), Cell::text(counted)]
    };
    Sheet::new(["Task", "At most (W)", "Counted"], mission.tasks_of(satellite).map(row))
}
