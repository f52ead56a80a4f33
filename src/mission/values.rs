//! Fields that take more than one JSON shape. Each says what it expects, which an untagged enum would not.

use std::fmt;

use serde::de::value::{SeqAccessDeserializer, StrDeserializer};
use serde::de::{self, Deserializer, IgnoredAny, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Serialize};

use crate::physics::power::panels::{Panel, Size};
use crate::physics::power::wings::Wings;
use crate::planner::problem::steps::Span;

/// A count, however the file spells it: `12` or `12.0`.
struct Whole(usize);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let number = f64::deserialize(deserializer)?;
        if number < 0.0 || number.fract() != 0.0 {
            return Err(de::Error::custom(format_args!("is {number}, but must be a whole number, 0 or more")));
        }
        Ok(Self(number.min(u32::MAX.into()) as usize))
    }
}

pub fn whole<'de, D: Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    Whole::deserialize(deserializer).map(|whole| whole.0)
}

/// `[min, max]`, where `null` for either or for the pair means no limit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Limits(pub Option<usize>, pub Option<usize>);

impl Limits {
    pub fn span(self) -> Span {
        Span::new(self.0.unwrap_or(0).min(Span::NO_LIMIT), self.1.unwrap_or(Span::NO_LIMIT).min(Span::NO_LIMIT))
    }
}

impl<'de> Deserialize<'de> for Limits {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Pair;
        impl<'de> Visitor<'de> for Pair {
            type Value = Limits;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a pair [min, max], with null for no limit")
            }

            fn visit_unit<E>(self) -> Result<Limits, E> {
                Ok(Limits::default())
            }

            fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Limits, A::Error> {
                let mut side = |index| match items.next_element::<Option<Whole>>()? {
                    Some(side) => Ok(side.map(|whole| whole.0)),
                    None => Err(de::Error::invalid_length(index, &self)),
                };
                let limits = Limits(side(0)?, side(1)?);
                match items.next_element::<IgnoredAny>()? {
                    Some(_) => Err(de::Error::invalid_value(Unexpected::Other("more than two numbers"), &self)),
                    None => Ok(limits),
                }
            }
        }
        deserializer.deserialize_any(Pair)
    }
}

/// One number for all steps, or one for each.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Series {
    Constant(f64),
    PerStep(Vec<f64>),
}

impl Default for Series {
    fn default() -> Self {
        Self::Constant(1.0)
    }
}

impl From<f64> for Series {
    fn from(value: f64) -> Self {
        Self::Constant(value)
    }
}

impl Series {
    /// What a file that leaves the key out gets.
    pub fn absent() -> Self {
        Self::PerStep(Vec::new())
    }

    pub fn is_absent(&self) -> bool {
        *self == Self::absent()
    }

    pub fn smallest(&self) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::PerStep(values) => values.iter().copied().reduce(f64::min).unwrap_or(0.0),
        }
    }

    pub fn largest(&self) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::PerStep(values) => values.iter().copied().reduce(f64::max).unwrap_or(0.0),
        }
    }

    /// A list that is too short keeps its last value.
    pub fn by_step(&self, steps: usize) -> Vec<f64> {
        match self {
            Self::Constant(value) => vec![*value; steps],
            Self::PerStep(values) => {
                (0..steps).map(|step| values.get(step).or(values.last()).copied().unwrap_or(0.0)).collect()
            }
        }
    }
}

impl<'de> Deserialize<'de> for Series {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct NumberOrList;
        impl<'de> Visitor<'de> for NumberOrList {
            type Value = Series;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a number, or a list with one number for each step")
            }

            fn visit_f64<E>(self, value: f64) -> Result<Series, E> {
                Ok(Series::Constant(value))
            }

            fn visit_i64<E>(self, value: i64) -> Result<Series, E> {
                Ok(Series::Constant(value as f64))
            }

            fn visit_u64<E>(self, value: u64) -> Result<Series, E> {
                Ok(Series::Constant(value as f64))
            }

            fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Series, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(items)).map(Series::PerStep)
            }
        }
        deserializer.deserialize_any(NumberOrList)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Body {
    Standard(Size),
    Custom(Vec<Panel>),
}

impl Default for Body {
    fn default() -> Self {
        Self::Standard(Size::default())
    }
}

impl Body {
    pub fn with_wings(size: Size, wings: Wings) -> Self {
        if wings == Wings::None { Self::Standard(size) } else { Self::Custom(wings.on(size)) }
    }

    /// `None` for panels of the user's own shapes.
    pub fn layout(&self) -> Option<(Size, Wings)> {
        match self {
            Self::Standard(size) => Some((*size, Wings::None)),
            Self::Custom(panels) => Wings::recognise(panels),
        }
    }

    /// The body's own cells stay as they are. Panels of the user's own shapes have no place for wings.
    pub fn set_wings(&mut self, wings: Wings) {
        let Some((size, _)) = self.layout() else { return };
        let mut panels = wings.on(size);
        for (face, old) in panels.iter_mut().zip(self.panels()).take(6) {
            (face.area_cm2, face.temperature_c) = (old.area_cm2, old.temperature_c);
        }
        *self = if panels == Wings::None.on(size) { Self::Standard(size) } else { Self::Custom(panels) };
    }

    pub fn cell_area_cm2(&self) -> f64 {
        self.panels().iter().map(|panel| panel.area_cm2).sum()
    }

    /// With every panel's cells scaled alike, to a hundredth of a cm² and never down by rounding.
    pub fn with_cells_times(&self, factor: f64) -> Self {
        let mut panels = if let Self::Standard(size) = self { Wings::None.on(*size) } else { self.panels() };
        panels
            .iter_mut()
            .for_each(|panel| panel.area_cm2 = (panel.area_cm2 * factor * 100.0 - 1e-6).ceil().max(0.0) / 100.0);
        Self::Custom(panels)
    }

    pub fn panels(&self) -> Vec<Panel> {
        match self {
            Self::Standard(size) => size.panels(),
            Self::Custom(panels) => panels.clone(),
        }
    }
}

impl<'de> Deserialize<'de> for Body {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct SizeOrPanels;
        impl<'de> Visitor<'de> for SizeOrPanels {
            type Value = Body;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str(r#""1U", "2U", "3U", "6U", "12U", or a list of panels"#)
            }

            fn visit_str<E: de::Error>(self, name: &str) -> Result<Body, E> {
                Size::deserialize(StrDeserializer::new(&name.to_ascii_uppercase())).map(Body::Standard)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Body, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(items)).map(Body::Custom)
            }
        }
        deserializer.deserialize_any(SizeOrPanels)
    }
}

pub fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

pub fn one() -> f64 {
    1.0
}

pub fn is_one(value: &f64) -> bool {
    *value == 1.0
}
