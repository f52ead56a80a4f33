//! Planning by hand with the keys.

use leptos::ev::KeyboardEvent;
use leptos::prelude::*;

use super::context::ViewContext;
use crate::planner::problem::steps::Run;

/// With its start, its end or both moved, within the horizon and at least a step long.
pub fn moved(run: Run, [start_moves, end_moves]: [bool; 2], by: isize, steps: usize) -> Run {
    let (start, end, steps) = (run.start as isize, run.end as isize, steps as isize);
    let by = by.min(if end_moves { steps - end } else { end - start - 1 }).max(if start_moves {
        -start
    } else {
        start + 1 - end
    });
    Run::new((start + by * isize::from(start_moves)) as usize, (end + by * isize::from(end_moves)) as usize)
}

/// `row` and `chosen` are the row and the run that the keys act on. The handler says whether it took the key.
pub fn handler(
    context: ViewContext,
    row: RwSignal<usize>,
    chosen: RwSignal<Option<Run>>,
) -> Box<dyn Fn(&KeyboardEvent) -> bool> {
    let ViewContext { document, hand_plan, cursor_s, .. } = context;
    // Digits in a row make one number of minutes.
    let typed = StoredValue::new(String::new());
    Box::new(move |event| {
        let (steps, step_s) = document.mission.with_untracked(|mission| (mission.steps, mission.step_s));
        let (key, lane) = (event.key(), row.get_untracked());
        let step = ((cursor_s.get_untracked() / step_s) as usize).min(steps - 1);
        let is_figure = key.len() == 1 && key.contains(|letter: char| letter.is_ascii_digit() || letter == '.');
        typed.update_value(|typed| if is_figure { typed.push_str(&key) } else { typed.clear() });
        let typed_steps =
            (typed.read_value().parse().unwrap_or(0.0f64) * 60.0 / step_s).round().min(steps as f64) as usize;
        let redraw = |run: Run, now: Option<Run>| chosen.set(hand_plan.replace(lane, Some(run), now));
        match (&key[..], chosen.get_untracked()) {
            (_, None) if is_figure => cursor_s.set((typed_steps.min(steps - 1) as f64 + 0.5) * step_s),
            (_, Some(run)) if is_figure => {
                redraw(run, Some(Run::new(run.start, (run.start + typed_steps.max(1)).min(steps))))
            }
            ("ArrowUp" | "ArrowDown", _) => {
                let next = if key == "ArrowUp" { lane.saturating_sub(1) } else { lane + 1 };
                if hand_plan.row(next).is_some() {
                    row.set(next);
                    chosen.set(None);
                }
            }
            ("Enter" | " ", None) => {
                let runs = hand_plan.row(lane).map_or(Vec::new(), |(_, runs)| runs);
                let under = runs.into_iter().find(|run| run.steps().contains(&step));
                chosen.set(under.or_else(|| hand_plan.replace(lane, None, Some(Run::new(step, step + 1)))));
            }
            ("Enter" | " " | "Escape", Some(_)) => chosen.set(None),
            ("Delete" | "Backspace", Some(run)) => redraw(run, None),
            ("ArrowLeft" | "ArrowRight", Some(run)) => {
                redraw(
                    run,
                    Some(moved(run, [!event.shift_key(), true], if key == "ArrowLeft" { -1 } else { 1 }, steps)),
                );
            }
            _ => return false,
        }
        true
    })
}
