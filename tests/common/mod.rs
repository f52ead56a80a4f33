//! Runs the program.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::Value;

/// The exit code, and standard output followed by standard error.
pub fn sunward(arguments: &[&str], input: impl AsRef<[u8]>) -> (i32, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_sunward"));
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    let output = child.wait_with_output().unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

pub fn json_of(arguments: &[&str], input: &str) -> Value {
    serde_json::from_str(&sunward(&[arguments, &["--json"]].concat(), input).1).unwrap()
}

pub fn preset(name: &str) -> Value {
    serde_json::from_str(&sunward(&["preset", name], "").1).unwrap()
}
