//! Asking for a verification, and what it comes to.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, JobId, Platform, Result, Time,
    access::{Acting, Actor, Allowed, HasTenant, InOrganisation, ReadAudit, Tenant},
    http::{Json, Page, Paging, Query},
    jobs::{Job, JobView},
    table::{Key, Record, Stored},
    work::{Queue, Work},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{findings::Finding, reading::Reading};
use crate::task::{Shift, Task, unless_overtaken};

const VERIFICATIONS: &str = "VERIFICATIONS";

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(list_verifications, verify_audit))
}

#[derive(Serialize, Deserialize, ToSchema)]
#[schema(as = AuditVerification)]
struct Verification {
    /// That of its job.
    id: JobId,
    requested_by: String,
    finished_at: Time,
    /// How many entries were read.
    entries: u64,
    intact: bool,
    /// The first 50.
    findings: Vec<Finding>,
    /// The hash of the newest entry of an intact trail. Kept elsewhere, it shows a later rewrite of the whole chain.
    fingerprint: Option<String>,
}

impl Record for Verification {
    const KIND: &'static str = "verification";
    type Level = InOrganisation;
    type Id = JobId;

    fn id(&self) -> JobId {
        self.id
    }

    fn key(id: &JobId) -> Key {
        Key::new(VERIFICATIONS, id)
    }
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Verify {
    job: JobId,
    by: Option<Actor>,
    reading: Reading,
}

impl Work for Verify {
    const KIND: &'static str = "audit.verify";
    const QUEUE: Queue = Queue::Jobs;
}

/// List the finished verifications of the audit trail, newest first.
#[utoipa::path(get, path = "/audit/verifications", params(Paging), responses((status = 200, body = Page<Verification>)))]
async fn list_verifications(
    caller: Allowed<ReadAudit>,
    State(platform): State<Platform>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Verification>>> {
    let page = platform.table().list(&caller, VERIFICATIONS).newest_first().page(&paging).await?;
    Ok(Json(page.map(Stored::into_inner)))
}

#[derive(Deserialize, ToSchema)]
struct NewVerification {
    /// From an earlier verification, or the hash of any entry. The trail must still hold it.
    fingerprint: Option<String>,
}

/// Check that no entry was altered, removed or added. When the job is done, its id is among the verifications.
#[utoipa::path(post, path = "/audit/verifications", responses((status = 202, body = JobView)))]
async fn verify_audit(
    caller: Allowed<ReadAudit>,
    State(platform): State<Platform>,
    Json(body): Json<NewVerification>,
) -> Result<(StatusCode, Json<JobView>)> {
    let fingerprint = body.fingerprint.map(|text| text.trim().to_lowercase()).filter(|text| !text.is_empty());
    if fingerprint.as_ref().is_some_and(|text| text.len() != 64 || !text.bytes().all(|it| it.is_ascii_hexdigit())) {
        return Err(Error::invalid("fingerprint", "A fingerprint has 64 characters, from 0 to 9 and a to f."));
    }
    let job = Job::new(&caller, "audit_verification", None, platform.now());
    let work = Verify { job: job.id, by: caller.actor(), reading: Reading::awaiting(fingerprint) };
    // Its result is the audit entry. The trail is read as it was found.
    platform.bookkeeping(&caller).create(&job).enqueue(&work).commit().await?;
    Ok((StatusCode::ACCEPTED, Json(platform.job_view(&caller, job).await?)))
}

impl Task for Verify {
    fn job(&self) -> Option<JobId> {
        Some(self.job)
    }

    async fn run(mut self, platform: &Platform, tenant: Tenant) -> Result<()> {
        if !platform.job_progress(&tenant, self.job, &format!("{} entries checked", self.reading.entries)).await? {
            return Ok(());
        }
        let shift = Shift::begin(platform);
        while !self.reading.step(platform, tenant).await? {
            if shift.is_over() {
                return platform.bookkeeping(&tenant).enqueue(&self).commit().await;
            }
        }
        let (findings, who) = (self.reading.findings.0, Acting(tenant, self.by));
        let verification = Verification {
            id: self.job,
            requested_by: who.actor().map(|actor| actor.email).unwrap_or_default(),
            finished_at: platform.now(),
            entries: self.reading.entries,
            intact: findings.is_empty(),
            fingerprint: findings.is_empty().then_some(self.reading.newest.1),
            findings,
        };
        unless_overtaken(platform.change(&who, "audit.verified", self.job).create(&verification).commit().await)?;
        platform.finish_job(&tenant, self.job, Vec::new()).await
    }
}
