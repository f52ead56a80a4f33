//! The web worker.

fn main() {
    sunward::worker::main();
}
