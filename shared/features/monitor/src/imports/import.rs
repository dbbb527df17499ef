//! An import: one file on its way into one project.

use lwd_platform::{
    JobId, ProjectId, Time, UserId,
    access::InWorkspace,
    ports::SCRATCH_LIFETIME,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::read::Format;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ImportStatus)]
pub(crate) enum Status {
    Reading,
    /// The file could not be read, and `error` says why.
    Failed,
    /// The preview can be seen. Nothing has been added.
    Ready,
    Importing,
    /// It was cancelled, or met the `error`. Starting it again goes on from where it stopped.
    Stopped,
    Done,
}

/// How many rows have each fate.
#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportCounts)]
pub(crate) struct Counts {
    pub new: usize,
    pub added: usize,
    pub existing: usize,
    pub repeated: usize,
    pub refused: usize,
    /// Of the new and added rows, those with notes.
    pub with_notes: usize,
}

/// What is known once the file is read.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = ImportPreview)]
pub(crate) struct Preview {
    pub format: Format,
    pub counts: Counts,
    /// How many jurisdictions the project lacked.
    pub new_jurisdictions: usize,
    /// What holds for the whole file: how it was read, and what is not carried over.
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Import {
    pub id: JobId,
    pub owner: UserId,
    pub project: ProjectId,
    /// `None` for a pasted list.
    pub file_name: Option<String>,
    pub status: Status,
    pub error: Option<String>,
    pub preview: Option<Preview>,
    /// The hash of its [`crate::imports::plan::Plan`].
    pub plan: Option<String>,
    /// The hash of its [`crate::imports::plan::Outcomes`].
    pub outcomes: Option<String>,
    /// The latest job that added its rows.
    pub job: Option<JobId>,
    /// How many of the plan's parts have been added.
    pub parts_done: usize,
    pub created_at: Time,
}

/// An import is found only with its owner's id, and so is theirs alone.
pub(crate) type ImportKey = (UserId, JobId);

pub(crate) fn imports_of(owner: UserId) -> String {
    format!("IMPORTS#{owner}")
}

impl Record for Import {
    const KIND: &'static str = "import";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = ImportKey;

    fn id(&self) -> ImportKey {
        (self.owner, self.id)
    }

    fn key((owner, id): &ImportKey) -> Key {
        Key::new(imports_of(*owner), id)
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.created_at + SCRATCH_LIFETIME)
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Import)]
pub(crate) struct ImportView {
    id: JobId,
    project_id: ProjectId,
    /// Null for a pasted list.
    file_name: Option<String>,
    status: Status,
    error: Option<String>,
    /// Null until the file is read. Its counts move from `new` to `added` as the import goes on.
    preview: Option<Preview>,
    /// Once it has been started, the job to follow or to cancel.
    job_id: Option<JobId>,
    created_at: Time,
}

impl From<Import> for ImportView {
    fn from(import: Import) -> Self {
        let Import { id, project, file_name, status, error, preview, job, created_at, .. } = import;
        Self { id, project_id: project, file_name, status, error, preview, job_id: job, created_at }
    }
}
