//! A table of windows, taken into its satellites' `access`.

use std::collections::BTreeMap;

use crate::formats::table::Window;
use crate::mission::Mission;
use crate::mission::ground::Station;
use crate::physics::orbit::time::Utc;
use crate::support::error::Error;
use crate::support::words;

/// Other tools allow no spaces in a name.
fn is_same(one: &str, other: &str) -> bool {
    let plain = |name: &str| name.to_lowercase().replace(['_', '-', ' '], "");
    plain(one) == plain(other)
}

/// As the mission spells it. One that it lacks becomes a station.
fn site_name(mission: &mut Mission, given: Option<&String>) -> Result<String, Error> {
    let stations = mission.stations.iter().map(|station| &station.name);
    let sites: Vec<String> =
        stations.chain(mission.imaging.targets.iter().map(|target| &target.name)).cloned().collect();
    match (given, &sites[..]) {
        (Some(given), _) => Ok(sites.iter().find(|site| is_same(site, given)).cloned().unwrap_or_else(|| {
            mission.stations.push(Station::new(given, 0.0, 0.0));
            given.clone()
        })),
        (None, [only]) => Ok(only.clone()),
        (None, []) => {
            Err(Error::new("the table does not say whose passes these are. Add a station first, or a column Site"))
        }
        (None, _) => Err(Error::new(format!(
            "the table does not say whose passes these are. Choose the site, among {}",
            words::some(&sites)
        ))),
    }
}

/// Where the table has one satellite, it is the `chosen` one unless the mission has another of its name.
pub fn take(mission: &mut Mission, chosen: usize, windows: &[Window]) -> Result<(), Error> {
    let dates = || windows.iter().filter_map(|window| window.since.map(|since| (since, window.span_s.1)));
    let is_planned = |(since, length_s): (Utc, f64)| {
        mission.start_time().is_some_and(|start| (-length_s..mission.horizon_s()).contains(&since.since_s(start)))
    };
    if let Some((first, _)) = dates().reduce(|a, b| if b.0 < a.0 { b } else { a }).filter(|_| !dates().any(is_planned))
    {
        mission.start = Some(format!("{}:00Z", &first.plus_s(-0.5).iso()[..16]));
    }
    let is_of_one = windows.iter().all(|window| window.satellite == windows[0].satellite);
    let mut groups = BTreeMap::<_, Vec<(f64, f64)>>::new();
    let start = mission.start_time();
    for window in windows {
        let offset_s = window.since.zip(start).map_or(0.0, |(since, start)| since.since_s(start));
        let [rise_s, set_s] =
            [window.span_s.0, window.span_s.1].map(|time_s| ((offset_s + time_s) * 1e3).round() / 1e3);
        groups.entry((window.satellite.as_ref(), window.site.as_ref())).or_default().push((rise_s, set_s));
    }
    for ((mut satellite, mut site), spans_s) in groups {
        // A report can be from the ground to the satellite.
        let is_site = |name: &String| mission.stations.iter().any(|station| is_same(&station.name, name));
        let is_satellite = |name: &String| mission.satellites.iter().any(|it| is_same(&it.name, name));
        let is_reversed = satellite.is_some_and(is_site) || site.is_some_and(is_satellite);
        if is_reversed && satellite.is_some() {
            (satellite, site) = (site, satellite);
        }
        let named = satellite.and_then(|name| mission.satellites.iter().position(|it| is_same(&it.name, name)));
        let index = named.or((is_of_one || (is_reversed && mission.satellites.len() == 1)).then_some(chosen)).ok_or_else(|| {
            let name = satellite.map_or("", String::as_str);
            Error::new(format!("the table has several satellites, and none here is named \"{name}\". Rename one, or remove its rows"))
        })?;
        if mission.stations.len() > crate::mission::limits::MAX_STATIONS {
            break;
        }
        let site = site_name(mission, site)?;
        mission.satellites[index].access.get_or_insert_default().insert(site, spans_s);
    }
    Ok(())
}
