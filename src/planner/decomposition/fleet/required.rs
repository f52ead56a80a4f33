//! The first plan of one satellite or many.

use super::coupling::Coupling;
use super::ledger::Ledger;
use crate::planner::decomposition::construct::required_runs;
use crate::planner::decomposition::spacecraft::Runs;
use crate::planner::incumbent::Incumbent;
use crate::support::clock::{Clock, Stopped};

/// Each satellite in turn does what it must, with what the earlier ones leave.
pub fn plan_required(
    coupling: &Coupling,
    attempt: u32,
    incumbent: &mut Incumbent<Vec<Runs>>,
    clock: &mut Clock,
) -> Result<(), Stopped> {
    let (mut ledger, mut plans) = (Ledger::empty(coupling), Vec::new());
    for (satellite, craft) in coupling.crafts.iter().enumerate() {
        let mut craft = craft.clone();
        clock.spend(20 * craft.cells.len())?;
        ledger.restrict(coupling, satellite, &mut craft, |_| satellite + 1 == coupling.crafts.len());
        let Some(runs) = required_runs(&craft, attempt, clock)? else { return Ok(()) };
        ledger.add(coupling, satellite, &runs);
        plans.push(runs);
    }
    if ledger.keeps_rows(coupling) {
        incumbent.accept(coupling.value(&plans), || plans);
    }
    Ok(())
}
