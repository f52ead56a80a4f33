//! The web worker for budgets, downlinks, imaging and questions about a plan.

fn main() {
    sunward::worker::analyst_main();
}
