//! What a matter takes from Drive, and how its latest import went.

use lwd_platform::{
    JobId, MatterId,
    access::InWorkspace,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// The files and folders that were chosen for a matter.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = DriveChoice)]
pub(crate) struct Choice {
    pub id: String,
    pub category: Option<String>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = DriveSkipped)]
pub(crate) struct Skipped {
    pub name: String,
    pub reason: String,
}

/// How an import or a refresh has gone so far.
#[derive(Clone, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = DriveTally)]
pub(crate) struct Tally {
    pub added: u32,
    /// Each has a new version.
    pub updated: u32,
    pub unchanged: u32,
    pub skipped_count: u32,
    /// The first 50.
    pub skipped: Vec<Skipped>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = MatterDrive)]
pub(crate) struct Linked {
    pub matter_id: MatterId,
    pub chosen: Vec<Choice>,
    /// The latest import or refresh. Only whoever began it can read the job.
    pub job_id: Option<JobId>,
    pub tally: Tally,
}

impl Record for Linked {
    const KIND: &'static str = "Drive import";
    type Level = InWorkspace;
    type Id = MatterId;

    fn id(&self) -> MatterId {
        self.matter_id
    }

    fn key(id: &MatterId) -> Key {
        Key::new(id.partition(), "DRIVE")
    }
}
