//! The library gives what the command line prints.
#![cfg(feature = "cli")]

mod common;

use common::{json_of, preset};
use sunward::{Mission, Options};

#[test]
fn supply_and_passes() {
    let (mission, file) = (Mission::preset("floripasat").unwrap(), preset("floripasat").to_string());
    let (supply, printed) = (sunward::supply(&mission).unwrap(), json_of(&["power", "-"], &file));
    let printed_w: Vec<f64> = serde_json::from_value(printed["satellites"][0]["supply_w"].clone()).unwrap();
    assert_eq!(printed_w, supply[0].supply_w);
    assert_eq!(printed["satellites"][0]["eclipses"][0]["exit_s"], supply[0].eclipses_s[0].1);
    let (passes, printed) = (sunward::passes(&mission).unwrap(), json_of(&["passes", "-"], &file));
    assert_eq!(printed["passes"][0]["set_s"], passes[0].set_s);
    assert_eq!(passes[0].station, "Florianópolis");
}

#[test]
fn downlinks_and_imaging() {
    let downlink = sunward::downlink(&Mission::preset("three-stations").unwrap(), Options::default()).unwrap();
    let printed = json_of(&["downlink", "-"], &preset("three-stations").to_string());
    assert_eq!(printed["received_bits"], downlink.received_bits);
    assert_eq!(printed["contacts"][0]["end_s"], downlink.contacts[0].end_s);
    let imaging = sunward::imaging(&Mission::preset("imaging-1").unwrap(), Options::default()).unwrap();
    let printed = json_of(&["imaging", "-"], &preset("imaging-1").to_string());
    assert_eq!(printed["profit"], imaging.profit);
    assert_eq!(printed["observations"][0]["target"], imaging.observations[0].target);
}
