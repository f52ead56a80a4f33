//! The map's land, from the TopoJSON of the `world-atlas` package.

use serde_json::Value;

/// Latitudes and longitudes around a piece of land. The longitudes may run past ±180°, and never jump.
pub type Ring = Vec<(f64, f64)>;

fn pair(value: &Value) -> Option<[f64; 2]> {
    Some([value[0].as_f64()?, value[1].as_f64()?])
}

/// The outer rings only, so an inland sea is drawn as land.
pub fn read(topojson: &str) -> Option<Vec<Ring>> {
    let topology: Value = serde_json::from_str(topojson).ok()?;
    let (scale, origin) = (pair(&topology["transform"]["scale"])?, pair(&topology["transform"]["translate"])?);
    // Each point of an arc is a number of steps from the one before. The index !i is arc i backwards.
    let arc = |index: i64| {
        let steps = topology["arcs"][index.max(!index) as usize].as_array()?.iter().filter_map(pair);
        let advance = |at: &mut (f64, f64), [east, north]: [f64; 2]| {
            *at = (at.0 + north * scale[1], at.1 + east * scale[0]);
            Some(*at)
        };
        let points: Ring = steps.scan((origin[1], origin[0]), advance).collect();
        Some(if index < 0 { points.into_iter().rev().collect() } else { points })
    };
    let mut rings = Vec::new();
    for polygon in topology["objects"]["land"]["geometries"][0]["arcs"].as_array()? {
        let mut ring: Ring = polygon[0].as_array()?.iter().filter_map(|index| arc(index.as_i64()?)).flatten().collect();
        let first_deg = ring.first()?.1;
        let mut last_deg = first_deg;
        for (_, lon_deg) in &mut ring {
            *lon_deg -= 360.0 * ((*lon_deg - last_deg) / 360.0).round();
            last_deg = *lon_deg;
        }
        // Antarctica goes all the way round.
        if (last_deg - first_deg).abs() > 180.0 {
            ring.extend([(-90.0, last_deg), (-90.0, first_deg)]);
        }
        if let Some(&(_, beyond_deg)) = ring.iter().find(|point| point.1.abs() > 180.1) {
            rings.push(ring.iter().map(|point| (point.0, point.1 - 360f64.copysign(beyond_deg))).collect());
        }
        rings.push(ring);
    }
    Some(rings)
}
