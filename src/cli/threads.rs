//! Runs jobs on threads: one under a watch, or a study's side by side.

use std::io::{self, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use super::log;
use crate::analysis::plan::Plan;
use crate::job::{self, Answer, Progress, Question, Request, overrun};
use crate::mission::Power;
use crate::study::Study;
use crate::support::error::Error;

/// Working out the supply and the passes does not watch the clock. It may go on this long past the limit.
const PREPARING_GRACE_S: f64 = 0.25;

/// Without this, there is one for each core.
pub fn limit(threads: u16) -> Result<(), Error> {
    let refused = |cause| Error::new(format!("cannot start {threads} threads ({cause}). Give --threads fewer"));
    rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global().map_err(refused)
}

/// Runs a job until it ends, or overruns its limit or Ctrl-C.
pub fn solve(request: Request, on_answer: impl Fn(&Answer)) -> Result<(Vec<Power>, Answer), Error> {
    static INTERRUPTED: AtomicBool = AtomicBool::new(false);
    // Without a handler Ctrl-C just ends the program, as a second one does.
    let _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(130);
        }
    });
    let (began, mut limit_s, (sender, reports)) = (Instant::now(), request.options.time_limit_s, channel());
    let (mission, is_schedule) = (request.mission.clone(), matches!(request.question, Question::Schedule(_)));
    if request.options.log {
        let _ = writeln!(io::stderr(), "{}", log::HEADER);
    }
    let search = std::thread::spawn(move || {
        job::run(&request, &|| INTERRUPTED.load(Ordering::Relaxed), &mut |progress| drop(sender.send(progress)))
    });
    let (mut power, mut last) = (Vec::new(), None);
    loop {
        match reports.recv_timeout(Duration::from_millis(5)) {
            Ok(Progress::Power(found)) => power = found,
            Ok(Progress::Answer(answer)) => on_answer(last.insert(answer)),
            Ok(Progress::Log(line)) => drop(writeln!(io::stderr(), "{}", log::row(&line))),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                let crashed = |_| Error::new("the solver failed on this mission. Please report it as a bug");
                return Ok((power, search.join().map_err(crashed)??));
            }
        }
        let elapsed_s = began.elapsed().as_secs_f64();
        if INTERRUPTED.load(Ordering::Relaxed) {
            limit_s = limit_s.min(elapsed_s);
        }
        if last.is_none() && is_schedule && elapsed_s > overrun::deadline_s(limit_s) + PREPARING_GRACE_S {
            last = Some(Answer::Schedule(Plan::unknown()));
        }
        let is_overdue = elapsed_s > overrun::deadline_s(limit_s);
        match last.take_if(|answer| is_overdue && overrun::may_cut_short(answer.summary(&mission).status)) {
            Some(Answer::Schedule(plan)) => {
                return Ok((power, Answer::Schedule(Plan { solve_ms: (elapsed_s * 1e3).round(), ..plan })));
            }
            Some(answer) => return Ok((power, answer)),
            None => {}
        }
    }
}

pub fn run(study: &mut Study) -> Result<(), Error> {
    let cores = rayon::current_num_threads();
    loop {
        let batch = study.next_batch();
        if batch.is_empty() {
            return Ok(());
        }
        let (threads, queue) = (cores.min(batch.len()), Mutex::new(batch));
        let (sender, results) = channel();
        std::thread::scope(|scope| {
            for sender in vec![sender; threads] {
                let jobs = std::iter::from_fn(|| queue.lock().ok()?.pop());
                scope.spawn(move || {
                    jobs.map(|case| (job::run(&case.request, &|| false, &mut |_| {}), case))
                        .try_for_each(|done| sender.send(done).ok())
                });
            }
        });
        for (answer, case) in results {
            study.accept(case, answer?);
        }
    }
}
