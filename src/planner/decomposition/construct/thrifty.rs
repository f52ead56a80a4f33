//! Searches the required activities together for the plan that draws least, which is the likeliest to fit.

use crate::planner::decomposition::single::Single;
use crate::planner::decomposition::spacecraft::part::Part;
use crate::planner::decomposition::spacecraft::{MEMORY, Runs, Spacecraft};
use crate::planner::problem::steps::Run;
use crate::support::clock::{Clock, Stopped};

pub fn search(craft: &Spacecraft, round: u32, clock: &mut Clock) -> Result<Option<Runs>, Stopped> {
    let required = (0..craft.activities.len()).filter(|&it| craft.must_run(it) || craft.radio == Some(it));
    let nothing = vec![Vec::new(); craft.activities.len()];
    let part = Part::new(craft, &nothing, Run::new(0, craft.steps), &craft.with_all_they_rest_on(required.collect()));
    let mut thrifty = part.craft.clone();
    clock.spend(50 * thrifty.cells.len())?;
    thrifty.cells.iter_mut().for_each(|cell| cell.value = -cell.power_w);
    (thrifty.base_value, thrifty.buffers[MEMORY].final_price) = (0.0, 0.0);
    let found = Single::new(&thrifty).first_plan(&thrifty, round, clock)?;
    Ok(found.and_then(|runs| part.patch(&runs).applied(craft, &nothing)))
}
