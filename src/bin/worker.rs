//! The web worker for everyday plans.

fn main() {
    sunward::worker::main();
}
