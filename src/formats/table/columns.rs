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
    Loads,
    Access,
}

pub struct Column {
    /// As the template has it, with its unit.
    pub title: &'static str,
    /// In small letters, with nothing between the words. The first is the column's key.
    pub names: &'static str,
    pub quantity: Quantity,
    pub range: Range,
    /// The template's two rows. A column without any is left out of it.
    pub examples: [&'static str; 2],
}

const fn column(
    title: &'static str,
    names: &'static str,
    quantity: Quantity,
    range: Range,
    examples: [&'static str; 2],
) -> Column {
    Column { title, names, quantity, range, examples }
}

const COUNT: Range = Range { min: 0.0, max: 1e6 };
const TIME: Range = limits::TIME_S;

#[rustfmt::skip]
const TASKS: &[Column] = &[
    column("Name", "name task taskname activity job component device item payload j id", Text, COUNT, ["Camera", "Beacon"]),
    column("Priority", "priority value u uj", Plain, limits::PRIORITY, ["12", "4"]),
    column("Power (W)", "power consumption powerconsumption powerdraw load q qj", Power, limits::POWER_W, ["3.2", "1.1"]),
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

const LATITUDE: Column = column(
    "Latitude (deg)",
    "latitude lat geodeticlatitude stationlatitude",
    Latitude,
    limits::LATITUDE_DEG,
    ["-27.6", "67.86"],
);
const LONGITUDE: Column = column(
    "Longitude (deg)",
    "longitude lon long lng geodeticlongitude stationlongitude λ",
    Longitude,
    limits::ANGLE_DEG,
    ["-48.52", "20.96"],
);
const MASK: &str = "minelevation mask elevationmask maskangle minangleofelevation minelevationangle minel minelev elevmask \
    elevationmin elevationangle elevationcutoff cutoff minhorizon horizon ε";
const LOCATOR: Column =
    column("Locator", "locator qthlocator maidenhead gridsquare gridlocator grid qth qra", Text, COUNT, ["", ""]);

#[rustfmt::skip]
const STATIONS: &[Column] = &[
    column("Name", "name station groundstation stationname sitename site facility callsign location place city label title g stationid id", Text, COUNT, ["Florianópolis", "Kiruna"]),
    LATITUDE,
    LONGITUDE,
    LOCATOR,
    column("Height (m)", "height altitude alt siteelevation heightabovesealevel altitudeasl asl amsl h", Height, limits::HEIGHT_M, ["10", "400"]),
    column("Min elevation (deg)", MASK, Angle, limits::LATITUDE_DEG, ["5", "10"]),
    column("Rate (bit/s)", "rate datarate downloadrate downlinkrate bitrate φ ϕ phi φg φig ϕig", Rate, limits::RATE_BPS, ["19200", "9600"]),
    column("Energy (uJ/bit)", "energy energyperbit cost downloadcost α alpha αg αig", EnergyPerBit, limits::ENERGY_J_PER_BIT, ["250", "500"]),
    column("Efficiency (%)", "efficiency eff η eta ηg ηig", Share, limits::EFFICIENCY, ["95", "85"]),
    column("Shortest contact (s)", "mincontact shortestcontact", Seconds, TIME, ["", ""]),
    column("Turnaround (s)", "turnaround", Seconds, TIME, ["", ""]),
];

#[rustfmt::skip]
const TARGETS: &[Column] = &[
    column("Name", "name target targetname site location place city label title task j targetid id", Text, COUNT, ["Harbour", "Mine"]),
    LATITUDE,
    LONGITUDE,
    LOCATOR,
    column("Profit", "profit priority value revenue weight reward w wj", Plain, limits::WEIGHT, ["8", "3"]),
    column("Duration (s)", "duration length executiontime d", Seconds, limits::DURATION_S, ["30", "45"]),
    column("Min elevation (deg)", MASK, Angle, limits::LATITUDE_DEG, ["30", "45"]),
    column("Energy (J)", "energy e ej", Energy, limits::ENERGY_J, ["150", "220"]),
    column("Memory (MB)", "memory data storage m mj", Data, limits::BITS, ["1", "2.5"]),
    column("Daylight", "daylight byday needsdaylight", Flag, COUNT, ["yes", "no"]),
    column("Arrives (min)", "arrives arrival requested", Minutes, TIME, ["0", "20"]),
    column("Cancelled (min)", "cancelled canceled cancel cancellation", Minutes, TIME, ["", "600"]),
    column("Urgent", "urgent", Flag, COUNT, ["no", "yes"]),
    column("Earliest (min)", "earliest earlieststart release releasetime notbefore", Instant, TIME, ["", ""]),
    column("Due (min)", "due duetime deadline latestend notafter", Instant, TIME, ["", ""]),
    column("Sensor", "sensor sensorkind sensortype", Text, COUNT, ["", ""]),
];

#[rustfmt::skip]
const SUPPLY: &[Column] = &[
    column("Time (min)", "time t step elapsed minute minutes seconds utc date datetime timestamp epoch", Instant, TIME, ["0", "1"]),
    column("Supply (W)", "supply totalpower power resource solarpower generatedpower powergenerated generation availablepower p r rt", Power, limits::POWER_W, ["7.8", "8.1"]),
];

#[rustfmt::skip]
const LOADS: &[Column] = &[
    column("Name", "name component componentname load loadname device part item equipment unit module instrument payload consumer description task mode id", Text, COUNT, ["Computer", "Transmitter"]),
    column("Power (W)", "power powerconsumption consumption powerdraw draw onpower activepower operatingpower unitpower powerperunit typicalpower powertypical typpower \
        powertyp ptyp nominalpower peakpower powerpeak maxpower powermax pmax load totalpower watts p leistung potencia potência puissance", Power, limits::POWER_W, ["0.4", "3.1"]),
    column("Duty cycle (%)", "duty dutycycle dutyratio dutyfactor dutycycleperorbit usage utilisation utilization dc timefraction fractionoftime \
        timeshare orbitfraction fractionoforbit percentoforbit oforbit oftime percenton on fraction", Share, limits::FRACTION, ["100", "8"]),
    column("Quantity", "count quantity qty number units numberofunits pieces", Plain, limits::COUNT, ["1", "1"]),
    column("Efficiency (%)", "efficiency converterefficiency regulatorefficiency eff η", Share, limits::EFFICIENCY, ["90", "85"]),
    column("Voltage (V)", "voltage supplyvoltage busvoltage operatingvoltage inputvoltage rail vin vcc vdd volts v", Voltage, Range { min: 0.0, ..limits::VOLTAGE_V }, ["", ""]),
    column("Current (A)", "current currentdraw currentconsumption operatingcurrent typicalcurrent currenttypical currenttyp typcurrent ityp iin \
        peakcurrent currentpeak maxcurrent currentmax imax amps i", Current, limits::CURRENT_A, ["", ""]),
    column("Mean power (W)", "meanpower averagepower avgpower poweravg poweraverage orbitaveragepower orbitaverage oap average avg", Power, limits::POWER_W, ["", ""]),
    column("Time on per orbit (min)", "ontime timeon timeonperorbit ontimeperorbit timeperorbit durationperorbit minutesperorbit", Minutes, TIME, ["", ""]),
    column("Subsystem", "subsystem system group", Text, COUNT, ["", ""]),
    column("Satellite's mode", "satellitesmode", Text, COUNT, ["", ""]),
    column("Part's mode", "partsmode", Text, COUNT, ["", ""]),
];

#[rustfmt::skip]
const ACCESS: &[Column] = &[
    column("Site", "name site station groundstation target facility place toobject", Text, COUNT, ["Florianópolis", "Florianópolis"]),
    column("Rise (min)", "rise risetime start starttime accessstart windowstart aos aostime begin from", Instant, TIME, ["10", "70"]),
    column("Set (min)", "set settime stop stoptime end endtime accessend accessstop windowend los lostime to", Instant, TIME, ["18", "76"]),
    column("Duration (s)", "duration length", Seconds, TIME, ["", ""]),
    column("Satellite", "satellite spacecraft sat fromobject", Text, COUNT, ["", ""]),
    column("Number", "number access pass", Text, COUNT, ["", ""]),
];

/// In small letters, with nothing between the words.
pub fn plain(name: &str) -> String {
    let name = name.to_lowercase().replace("minimum", "min").replace("maximum", "max");
    name.chars().filter(|letter| letter.is_alphanumeric()).collect()
}

impl Column {
    pub fn key(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }

    /// Earlier names are the surer ones.
    pub fn rank(&self, name: &str) -> Option<usize> {
        self.names.split_whitespace().position(|known| known == name)
    }

    pub fn is_numeric(&self) -> bool {
        ![Text, Flag].contains(&self.quantity)
    }
}

impl Kind {
    /// Where the columns fit two equally well, the earlier is taken.
    pub const ALL: [Self; 6] = [Self::Tasks, Self::Loads, Self::Stations, Self::Targets, Self::Supply, Self::Access];

    pub(super) fn columns(self) -> &'static [Column] {
        [TASKS, STATIONS, TARGETS, SUPPLY, LOADS, ACCESS][self as usize]
    }

    pub fn word(self) -> &'static str {
        ["tasks", "stations", "targets", "supply", "loads", "access"][self as usize]
    }

    /// What a column can hold.
    pub fn meanings(self) -> Vec<&'static str> {
        self.columns().iter().map(|column| column.title.split(" (").next().unwrap_or(column.title)).collect()
    }

    /// What is taken for one of [`Self::meanings`] where no unit is given. Empty if it has none.
    pub fn usual_unit(self, meaning: usize) -> &'static str {
        self.columns()[meaning].title.split(['(', ')']).nth(1).unwrap_or_default()
    }

    /// The keys of the columns that it cannot do without: all of any one of these.
    pub(super) fn needs(self) -> &'static [&'static [&'static str]] {
        match self {
            Self::Tasks => &[&["power"]],
            Self::Loads => &[&["power"], &["voltage", "current"], &["meanpower"]],
            Self::Stations | Self::Targets => &[&["latitude", "longitude"], &["locator"]],
            Self::Supply => &[&["supply"]],
            Self::Access => &[&["rise", "set"], &["rise", "duration"]],
        }
    }

    pub(super) fn place_of(self, key: &str) -> Option<usize> {
        self.columns().iter().position(|column| column.key() == key)
    }

    pub fn template(self) -> String {
        let shown = || self.columns().iter().filter(|column| column.examples != ["", ""]);
        let line = |cell: &dyn Fn(&Column) -> &'static str| shown().map(cell).collect::<Vec<_>>().join(",") + "\n";
        line(&|column| column.title) + &line(&|column| column.examples[0]) + &line(&|column| column.examples[1])
    }
}
