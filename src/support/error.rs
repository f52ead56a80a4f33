//! Bad input, in words that name the place and the fix.

use std::fmt;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fault {
    /// As in `satellites[0].battery.min_soc`; empty when the fault is in no one field.
    pub field: String,
    pub message: String,
}

/// Why a mission, link or plan was refused. Its `Display` has one line for each fault.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Error {
    pub(crate) faults: Vec<Fault>,
}

impl Error {
    pub(crate) fn new(message: impl fmt::Display) -> Self {
        Self::at("", message)
    }

    pub(crate) fn at(field: impl Into<String>, message: impl fmt::Display) -> Self {
        Self { faults: vec![Fault { field: field.into(), message: message.to_string() }] }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let line = |Fault { field, message }: &Fault| {
            if field.is_empty() { message.clone() } else { format!("{field}: {message}") }
        };
        out.write_str(&self.faults.iter().map(line).collect::<Vec<_>>().join("\n"))
    }
}

impl std::error::Error for Error {}

impl Error {
    /// A line for each fault, as the page shows them.
    pub(crate) fn sentences(&self) -> String {
        let sentence = |Fault { field, message }: &Fault| match field.is_empty() {
            true => crate::support::words::sentence(message),
            false => format!("{field}: {}.", message.trim_end_matches('.')).replace("?.", "?"),
        };
        self.faults.iter().map(sentence).collect::<Vec<_>>().join("\n")
    }
}
