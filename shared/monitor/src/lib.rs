//! The main job: projects, jurisdictions and sources, the engine that checks them, and what it finds.

mod as_of;
pub mod audience;
mod checks;
mod engine;
pub mod evidence;
mod facts;
pub mod intake;
mod jurisdictions;
pub mod limits;
pub mod lookup;
mod models;
pub mod outlet;
pub mod overview;
mod place;
mod previews;
mod projects;
pub mod retention;
mod revisions;
mod settings;
mod sources;
mod units;

use std::{ops::Deref, sync::Arc};

use axum::extract::FromRef;
pub use engine::{ExtractWorker, FetchWorker, RenderWorker};
use lwd_analysis::Recogniser;
use lwd_fetch::Guard;
use lwd_platform::Platform;
pub use settings::Settings;
pub use sources::Schedule;
use utoipa_axum::router::OpenApiRouter;

/// The platform, with the operator's settings for monitoring.
#[derive(Clone)]
pub struct Monitor {
    platform: Platform,
    settings: Arc<Settings>,
    guard: Guard,
    clients: Arc<models::Clients>,
    recogniser: Option<Arc<dyn Recogniser>>,
}

impl Monitor {
    pub fn new(platform: Platform, settings: Settings) -> Self {
        let guard = Guard::new(settings.allow_private_hosts);
        Self { platform, settings: Arc::new(settings), guard, clients: Arc::default(), recogniser: None }
    }

    /// Lets it read scans.
    pub fn with_recogniser(self, recogniser: Arc<dyn Recogniser>) -> Self {
        Self { recogniser: Some(recogniser), ..self }
    }

    pub fn recogniser(&self) -> Option<&dyn Recogniser> {
        self.recogniser.as_deref()
    }

    pub fn guard(&self) -> &Guard {
        &self.guard
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }
}

impl Deref for Monitor {
    type Target = Platform;

    fn deref(&self) -> &Platform {
        &self.platform
    }
}

impl FromRef<Monitor> for Platform {
    fn from_ref(monitor: &Monitor) -> Platform {
        monitor.platform.clone()
    }
}

pub fn routes() -> OpenApiRouter<Monitor> {
    let parts = [
        projects::routes(),
        jurisdictions::routes(),
        sources::routes(),
        checks::routes(),
        revisions::routes(),
        units::routes(),
        facts::routes(),
        previews::routes(),
        models::routes(),
    ];
    parts.into_iter().fold(OpenApiRouter::new(), OpenApiRouter::merge)
}
