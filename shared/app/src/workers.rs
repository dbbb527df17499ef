//! Who works on each queue.

use std::sync::Arc;

use lwd_monitor::{ExtractWorker, FetchWorker, Monitor, RenderWorker};
use lwd_platform::{
    Platform,
    work::{Crew, Eraser, Queue, Worker},
};

/// The workers of the notify queue, which also receives every event.
pub fn notify_crew(platform: &Platform) -> Crew {
    let features = [
        lwd_notify::subscribers,
        lwd_tickets::subscribers,
        lwd_reports::subscribers,
        lwd_external::subscribers,
        lwd_matters::subscribers,
        lwd_reliances::subscribers,
        lwd_knowledge::subscribers,
    ];
    Crew(features.iter().flat_map(|subscribers| subscribers(platform)).collect())
}

/// The workers of the jobs queue.
pub fn job_crew(monitor: &Monitor) -> Crew {
    Crew(
        [
            lwd_records::job_workers(monitor),
            lwd_imports::job_workers(monitor),
            lwd_sso::job_workers(monitor),
            lwd_finder::job_workers(monitor),
            vec![Arc::new(Eraser((**monitor).clone()))],
        ]
        .concat(),
    )
}

/// The workers of the documents queue. Their binary's `main` begins with `lwd_analysis::serve_reader_if_child()`.
pub fn document_crew(monitor: &Monitor) -> Crew {
    let features = [
        lwd_matters::document_workers,
        lwd_drive::document_workers,
        lwd_reviews::document_workers,
        lwd_opinions::document_workers,
        lwd_knowledge::document_workers,
    ];
    Crew(features.iter().flat_map(|workers| workers(monitor)).collect())
}

/// The worker of each queue, for a process that runs them all.
pub fn workers(monitor: &Monitor) -> anyhow::Result<impl Fn(Queue) -> Arc<dyn Worker> + use<>> {
    let fetcher = Arc::new(FetchWorker::new(monitor.clone())?);
    let renderer = Arc::new(RenderWorker::new(monitor.clone()));
    let extractor = Arc::new(ExtractWorker::new(monitor.clone()));
    let (notifier, jobs) = (Arc::new(notify_crew(monitor)), Arc::new(job_crew(monitor)));
    let reader = Arc::new(document_crew(monitor));
    Ok(move |queue| -> Arc<dyn Worker> {
        match queue {
            Queue::Fetch => fetcher.clone(),
            Queue::Render => renderer.clone(),
            Queue::Extract => extractor.clone(),
            Queue::Notify | Queue::Events => notifier.clone(),
            Queue::Jobs => jobs.clone(),
            Queue::Documents => reader.clone(),
        }
    })
}
