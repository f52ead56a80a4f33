//! The columns of each kind of table, and the names that people and the papers give them.

use super::numbers::Quantity::{self, *};
use crate::mission::limits::{self, Range};

#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum Kind {
    Tasks,
    Stations,
    Targets,
    Supply,
}

pub struct Column {
    /// As the template has it, with its unit.
    pub title: &'static str,
    /// In small letters, with nothing between the words. The first is the column's key.
    pub names: &'static str,
    pub quantity: Quantity,
    pub range: Range,
    pub required: bool,
    /// The template's two rows.
    pub examples: [&'static str; 2],
}

const fn column(
    title: &'static str,
    names: &'static str,
    quantity: Quantity,
    range: Range,
    examples: [&'static str; 2],
) -> Column {
    Column { title, names, quantity, range, required: false, examples }
}

const fn required(column: Column) -> Column {
    Column { required: true, ..column }
}

const COUNT: Range = Range { min: 0.0, max: 1e6 };
const TIME: Range = limits::TIME_S;

#[rustfmt::skip]
const TASKS: &[Column] = &[
    column("Name", "name task taskname job payload j id", Text, COUNT, ["Camera", "Beacon"]),
    required(column("Priority", "priority value u uj", Plain, limits::PRIORITY, ["12", "4"])),
    required(column("Power (W)", "power consumption powerconsumption load q qj", Power, limits::POWER_W, ["3.2", "1.1"])),
    column("Min starts", "minstarts startsmin feweststarts minstartup minstartups minstatup ymin yjmin yminj", Plain, COUNT, ["1", ""]),
    column("Max starts", "maxstarts startsmax moststarts maxstartup maxstartups maxstatup ymax yjmax ymaxj", Plain, COUNT, ["3", ""]),
    column("Min duration (min)", "minduration durationmin minlength lengthmin shortestrun mincputime tmin tjmin tminj", Minutes, TIME, ["4", "1"]),
    column("Max duration (min)", "maxduration durationmax maxlength lengthmax longestrun maxcputime tmax tjmax tmaxj", Minutes, TIME, ["8", "2"]),
    column("Min period (min)", "minperiod periodmin shortestperiod minperiodojob pmin pjmin pminj", Minutes, TIME, ["20", "12"]),
    column("Max period (min)", "maxperiod periodmax longestperiod maxperiodojob pmax pjmax pmaxj", Minutes, TIME, ["", "20"]),
    column("Window from (min)", "windowfrom windowstart windowopens windowmin winmin wmin wjmin wminj", Minutes, TIME, ["0", ""]),
    column("Window to (min)", "windowto windowend windowcloses windowmax winmax wmax wjmax wmaxj", Minutes, TIME, ["45", ""]),
    column("Subsystem", "subsystem group", Text, COUNT, ["Payload", "Radio"]),
];

const LATITUDE: Column =
    required(column("Latitude (deg)", "latitude lat", Latitude, limits::LATITUDE_DEG, ["-27.6", "67.86"]));
const LONGITUDE: Column =
    required(column("Longitude (deg)", "longitude lon long lng λ", Longitude, limits::ANGLE_DEG, ["-48.52", "20.96"]));
const MASK: &str =
    "minelevation mask elevationmask minimumelevation minimumangleofelevation minimumelevationangle minel elev ε";

#[rustfmt::skip]
const STATIONS: &[Column] = &[
    column("Name", "name station groundstation stationname site g id", Text, COUNT, ["Florianópolis", "Kiruna"]),
    LATITUDE,
    LONGITUDE,
    column("Height (m)", "height altitude alt h", Height, limits::HEIGHT_M, ["10", "400"]),
    column("Min elevation (deg)", MASK, Angle, limits::LATITUDE_DEG, ["5", "10"]),
    column("Rate (bit/s)", "rate datarate downloadrate downlinkrate bitrate φ ϕ phi φg φig ϕig", Rate, limits::RATE_BPS, ["19200", "9600"]),
    column("Energy (uJ/bit)", "energy energyperbit cost downloadcost α alpha αg αig", EnergyPerBit, limits::ENERGY_J_PER_BIT, ["250", "500"]),
    column("Efficiency (%)", "efficiency eff η eta ηg ηig", Share, limits::EFFICIENCY, ["95", "85"]),
];

#[rustfmt::skip]
const TARGETS: &[Column] = &[
    column("Name", "name target targetname task j id", Text, COUNT, ["Harbour", "Mine"]),
    LATITUDE,
    LONGITUDE,
    required(column("Profit", "profit priority value revenue w wj", Plain, limits::WEIGHT, ["8", "3"])),
    column("Duration (s)", "duration length executiontime d", Seconds, limits::DURATION_S, ["30", "45"]),
    column("Min elevation (deg)", MASK, Angle, limits::LATITUDE_DEG, ["30", "45"]),
    column("Energy (J)", "energy e ej", Energy, limits::ENERGY_J, ["150", "220"]),
    column("Memory (MB)", "memory data storage m mj", Data, limits::BITS, ["1", "2.5"]),
    column("Daylight", "daylight byday needsdaylight", Flag, COUNT, ["yes", "no"]),
    column("Arrives (min)", "arrives arrival requested", Minutes, TIME, ["0", "20"]),
    column("Cancelled (min)", "cancelled canceled cancel cancellation", Minutes, TIME, ["", ""]),
    column("Urgent", "urgent", Flag, COUNT, ["no", "yes"]),
];

#[rustfmt::skip]
const SUPPLY: &[Column] = &[
    column("Time (min)", "time t step elapsed minute minutes seconds utc date datetime timestamp", Minutes, TIME, ["0", "1"]),
    required(column("Supply (W)", "supply power resource solarpower generatedpower availablepower r rt", Power, limits::POWER_W, ["7.8", "8.1"])),
];

impl Kind {
    pub const ALL: [Self; 4] = [Self::Tasks, Self::Stations, Self::Targets, Self::Supply];

    pub fn columns(self) -> &'static [Column] {
        [TASKS, STATIONS, TARGETS, SUPPLY][self as usize]
    }

    pub fn word(self) -> &'static str {
        ["tasks", "stations", "targets", "supply"][self as usize]
    }

    pub fn template(self) -> String {
        let line = |cell: &dyn Fn(&Column) -> &'static str| {
            self.columns().iter().map(cell).collect::<Vec<_>>().join(",") + "\n"
        };
        line(&|column| column.title) + &line(&|column| column.examples[0]) + &line(&|column| column.examples[1])
    }

    /// The column that a header names, and the unit that it gives.
    pub fn column(self, header: &str) -> Option<(usize, String)> {
        let header = &super::grid::half_width(header)[..];
        let find = |name: &str| {
            let name = name.to_lowercase().replace("minimum", "min").replace("maximum", "max");
            let name: String = name.chars().filter(|letter| letter.is_alphanumeric()).collect();
            self.columns()
                .iter()
                .position(|column| column.names.split(' ').any(|it| it.replace("minimum", "min") == name))
        };
        if let Some((name, unit)) = header.split_once(['(', '[']) {
            // In "Duration (min)" the bracket is a unit, and in "Starts (min)" a side.
            let unit = unit.split([')', ']']).next().unwrap_or(unit);
            return find(name)
                .map(|column| (column, unit.into()))
                .or_else(|| Some((find(header).filter(|_| !unit.contains("min"))?, String::new())));
        }
        let with_unit = |(at, _): (usize, char)| {
            let (column, unit) = (find(&header[..at])?, header[at + 1..].trim_start_matches([' ', '/']));
            let unit = unit.strip_prefix("in ").unwrap_or(unit).replace('_', " ");
            let quantity = self.columns()[column].quantity;
            (![Text, Flag, Plain].contains(&quantity) && quantity.scale(&unit, 1.0).is_some()).then_some((column, unit))
        };
        let named_unit =
            ["step", "seconds"].into_iter().find(|unit| self == Self::Supply && header.eq_ignore_ascii_case(unit));
        let whole = find(header).map(|column| (column, named_unit.unwrap_or_default().into()));
        whole.or_else(|| {
            header.char_indices().filter(|(_, letter)| " _/,".contains(*letter)).take(8).find_map(with_unit)
        })
    }
}
