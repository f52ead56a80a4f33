//! Any setting by its path in the mission file, such as `satellites[0].battery.capacity_ah`: for sweeps, locks and
//! lessons.

use serde_json::{Value, json};

use super::{DEFAULT_VALUE_PER_MB, Mission, Purpose};
use crate::support::error::Error;

/// A number that a sweep can vary.
#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    pub path: String,
    pub label: String,
    pub value: f64,
    pub is_whole: bool,
}

/// A key's ending, and its unit.
const UNITS: [(&str, &str); 24] = [
    ("_deg_s2", "°/s²"),
    ("_years", "years"),
    ("_cm", "cm"),
    ("_c", "°C"),
    ("_j_per_bit", "J/bit"),
    ("_w_m2", "W/m²"),
    ("_deg_s", "°/s"),
    ("_bits", "bits"),
    ("_bps", "bit/s"),
    ("_cm2", "cm²"),
    ("_deg", "°"),
    ("_km", "km"),
    ("_ah", "Ah"),
    ("_w", "W"),
    ("_v", "V"),
    ("_a", "A"),
    ("_j", "J"),
    ("_s", "s"),
    ("_h", "h"),
    ("_m", "m"),
    ("duration", "steps"),
    ("period", "steps"),
    ("window", "steps"),
    ("gap", "steps"),
];
const PAIRS: [&str; 7] = ["gap", "starts", "duration", "period", "window", "total_starts", "concurrent"];
/// These are no amounts to vary, or too many.
const UNSWEPT: [&str; 25] = [
    "exercise",
    "skyline_deg",
    "closed_s",
    "between_s",
    "centre_cm",
    "edges_cm",
    "life_years",
    "required_margin",
    "rated_cycles",
    "format",
    "constellation",
    "trade_off",
    "orbit_steps",
    "pinned",
    "forbidden",
    "windows",
    "drawn",
    "drawn_modes",
    "drawn_contacts",
    "drawn_observations",
    "access",
    "history",
    "supply_w",
    "targets",
    "own_rules",
];

/// These change nothing in a plan of tasks alone.
const GROUND_ONLY: [&str; 6] = ["value_per_mb", "turn_s", "turnaround_s", "ready_s", "min_contact_s", "grid_s"];

fn pointer(path: &str) -> String {
    format!("/{}", path.replace(['.', '['], "/").replace(']', ""))
}

/// `spelled_out` is a whole mission.
pub(super) fn number_at<'a>(spelled_out: &'a Value, path: &str) -> Option<&'a serde_json::Number> {
    spelled_out.pointer(&pointer(path))?.as_number()
}

/// A path without its indices, and from the satellite on: `battery.capacity_ah`.
pub fn kind_of(path: &str) -> String {
    let keys = path.split('.').map(|key| key.split('[').next().unwrap_or(key));
    keys.filter(|&key| key != "satellites").collect::<Vec<_>>().join(".")
}

pub(super) fn label(owner: &str, key: &str, side: Option<usize>) -> String {
    let unit = UNITS.iter().find(|(ending, _)| key.ends_with(ending));
    let stem = unit.filter(|unit| unit.0.starts_with('_')).map_or(key, |unit| &key[..key.len() - unit.0.len()]);
    let side = side.map_or(String::new(), |side| {
        if PAIRS.contains(&key) { [", min", ", max"][side].into() } else { format!(" {}", side + 1) }
    });
    let name = format!(
        "{owner} {}{side}",
        stem.replace('_', " ").replace("soc", "charge").replace("ltan", "local time").replace("per mb", "per MB")
    );
    name.trim().to_owned() + &unit.map_or(String::new(), |unit| format!(" ({})", unit.1))
}

/// A kind as people read it: "battery capacity (Ah)".
pub fn kind_words(kind: &str) -> String {
    let (owner, key) = kind.rsplit_once('.').unwrap_or(("", kind));
    label(&owner.replace(['.', '_'], " "), key, None)
}

fn collect(value: &Value, path: &str, owner: &str, settings: &mut Vec<Setting>) {
    let owner = value["name"].as_str().filter(|_| !kind_of(path).is_empty()).unwrap_or(owner);
    for (key, value) in value.as_object().into_iter().flatten().filter(|(key, _)| !UNSWEPT.contains(&&key[..])) {
        let path = format!("{path}{}{key}", if path.is_empty() { "" } else { "." });
        let items: Vec<(String, Option<usize>, &Value)> = match value.as_array() {
            Some(_) if key == "priority" || key == "power_w" => Vec::new(),
            Some(items) => {
                items.iter().enumerate().map(|(index, item)| (format!("{path}[{index}]"), Some(index), item)).collect()
            }
            None => vec![(path, None, value)],
        };
        for (path, side, item) in items {
            match item.as_f64() {
                Some(value) => settings.push(Setting {
                    path,
                    label: crate::support::words::capital(&label(owner, key, side)),
                    value,
                    is_whole: item.is_u64(),
                }),
                None => collect(
                    item,
                    &path,
                    if ["battery", "data", "orbit", "sensor"].contains(&&key[..]) { key } else { owner },
                    settings,
                ),
            }
        }
    }
}

impl Mission {
    /// As a file has it, but with the numbers that a file leaves to their defaults.
    pub(super) fn spelled_out(&self) -> Value {
        let mut all = json!(self);
        (all["redundancy_weight"], all["imaging"]) = (json!(self.redundancy_weight), json!(self.imaging));
        all["value_per_mb"] = json!(self.value_per_mb.unwrap_or(DEFAULT_VALUE_PER_MB));
        for (index, it) in self.satellites.iter().enumerate() {
            let out = &mut all["satellites"][index];
            out["sensor"]["turn_s"] = json!(it.sensor.turn_s);
            (out["bus_w"], out["solar"], out["data"]) = (json!(it.bus_w), json!(it.solar), json!(it.data));
            for (index, load) in it.loads.iter().enumerate() {
                out["loads"][index]["duty"] = json!(load.duty);
            }
            it.battery
                .iter()
                .for_each(|battery| out["battery"]["wear_penalty"] = json!(battery.wear_penalty.unwrap_or(0.0)));
        }
        for (index, it) in self.stations.iter().enumerate() {
            let out = &mut all["stations"][index];
            (out["rate_bps"], out["energy_j_per_bit"], out["efficiency"]) =
                (json!(it.rate_bps), json!(it.energy_j_per_bit), json!(it.efficiency));
            (out["turnaround_s"], out["min_contact_s"]) = (json!(it.turnaround_s), json!(it.min_contact_s));
        }
        all
    }

    /// The mission's own, and those of one satellite.
    pub(crate) fn settings(&self, satellite: usize) -> Vec<Setting> {
        let (mut all, mut settings) = (self.spelled_out(), Vec::new());
        collect(&all["satellites"].take()[satellite], &format!("satellites[{satellite}]"), "", &mut settings);
        collect(&all, "", "", &mut settings);
        let unused: &[&str] = match self.purpose {
            Purpose::All => &["grid_s"],
            Purpose::Downlink => &["value_per_mb", "turn_s", "grid_s"],
            Purpose::Imaging => &["value_per_mb", "turnaround_s", "min_contact_s"],
            Purpose::Schedule => &GROUND_ONLY,
        };
        settings.retain(|setting| !unused.iter().any(|key| setting.path.ends_with(key)));
        settings
    }

    /// By its path, or by an end of it that only one of the first satellite's has.
    pub(crate) fn setting(&self, name: &str) -> Result<Setting, Error> {
        let index = name.strip_prefix("satellites[").and_then(|rest| rest.split_once(']')?.0.parse().ok());
        let all = self.settings(index.unwrap_or(0));
        let found: Vec<&Setting> =
            all.iter().filter(|it| it.path == name || it.path.ends_with(&format!(".{name}"))).collect();
        let paths = |settings: Vec<&Setting>| settings.iter().map(|it| format!("\n  {}", it.path)).collect::<String>();
        match found[..] {
            [only] => Ok(only.clone()),
            [] => Err(Error::new(format!(
                "no number in the mission is named \"{name}\". Use one of:{}",
                paths(all.iter().collect())
            ))),
            _ => Err(Error::new(format!("\"{name}\" could be any of these. Give the whole path:{}", paths(found)))),
        }
    }

    /// As an edit in the page would set it: satellites that were alike stay alike, and times keep their meaning.
    pub(crate) fn with_setting(&self, path: &str, value: Value) -> Result<Self, Error> {
        let (mut all, pointer) = (self.spelled_out(), pointer(path));
        let (parent, key) = pointer.rsplit_once('/').unwrap_or_default();
        let slot = match all.pointer_mut(parent) {
            Some(Value::Object(fields)) => Some(fields.entry(key).or_insert(Value::Null)),
            Some(Value::Array(items)) => key.parse::<usize>().ok().and_then(|index| items.get_mut(index)),
            _ => None,
        };
        *slot.ok_or(Error::at(path, "is not in the mission"))? = value;
        // Read as a file is, so that the page holds only one copy of the mission's reader.
        let text = all.to_string();
        let mut changed: Self = serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(&text))
            .map_err(|cause| Error::at(path, cause.inner()))?;
        for (satellite, was) in changed.satellites.iter_mut().zip(&self.satellites) {
            let unset = was.battery.is_none_or(|battery| battery.wear_penalty.is_none());
            satellite
                .battery
                .iter_mut()
                .for_each(|it| it.wear_penalty = it.wear_penalty.filter(|&it| it != 0.0 || !unset));
        }
        changed.value_per_mb.take_if(|value| *value == DEFAULT_VALUE_PER_MB && self.value_per_mb.is_none());
        let (steps, step_s) =
            (std::mem::replace(&mut changed.steps, self.steps), std::mem::replace(&mut changed.step_s, self.step_s));
        Self { steps, step_s, ..changed.clone() }.check_size()?;
        match path {
            "steps" => changed.set_horizon(steps),
            "step_s" if self.horizon_s() / step_s <= super::limits::STEPS.max => changed.set_step_s(step_s),
            "step_s" => {
                return Err(Error::at(path, "is so short that the horizon would have too many steps. Lengthen it"));
            }
            _ => {}
        }
        let edited = path.strip_prefix("satellites[").and_then(|rest| rest.split_once(']')?.0.parse().ok());
        edited.into_iter().for_each(|index| changed.spread_edit(self, index));
        changed.validate()?;
        Ok(changed)
    }
}
