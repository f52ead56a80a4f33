//! Runs a study's jobs side by side.

use std::sync::Mutex;

use crate::study::Study;
use crate::{Error, job};

pub fn run(study: &mut Study) -> Result<(), Error> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    loop {
        let batch = study.next_batch();
        if batch.is_empty() {
            return Ok(());
        }
        let (threads, queue) = (cores.min(batch.len()), Mutex::new(batch));
        let (sender, results) = std::sync::mpsc::channel();
        std::thread::scope(|scope| {
            for sender in vec![sender; threads] {
                let jobs = std::iter::from_fn(|| queue.lock().ok()?.pop());
                scope.spawn(move || {
                    jobs.map(|request| (job::run(&request, &|| false, &mut |_| {}), request))
                        .try_for_each(|done| sender.send(done).ok())
                });
            }
        });
        for (plan, request) in results {
            study.accept(request.mission, plan?);
        }
    }
}
