//! Asking for a verification, and what it comes to.

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, JobId, Platform, Result, Time,
    access::{Acting, Actor, Allowed, Caller, HasTenant, InOrganisation, ReadAudit, Tenant},
    audit::Checkpoint,
    http::{Json, Page, Paging, Query},
    jobs::{Job, JobView},
    rules,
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
    /// A new signed checkpoint of an intact trail, which does the same for every entry.
    checkpoint: Option<String>,
    /// When the checkpoint was made that the trail was compared with, if one was given.
    compared_with: Option<Time>,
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
    compared_with: Option<Time>,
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
    /// From a mail, an export, a bundle or an earlier verification, with or without the text around it. The trail must
    /// still hold all that it held then.
    #[serde(default, with = "rules::Text::<20_000>")]
    checkpoint: Option<String>,
}

/// A finding accuses someone, so it must not come of a checkpoint that is not this trail's.
async fn own_checkpoint(platform: &Platform, caller: &Caller, text: &str) -> Result<Checkpoint> {
    let refused = |why: &str| Error::invalid("checkpoint", why);
    let checkpoint = text.parse::<Checkpoint>().map_err(refused)?;
    if checkpoint.organisation != caller.tenant.organisation {
        return Err(refused("This checkpoint is of another organisation's trail."));
    }
    let (present, retired) = platform.public_keys().await?;
    if checkpoint.key != present && retired.iter().all(|it| it.key != checkpoint.key) {
        return Err(refused(
            "The key that signed this checkpoint is unknown here. If you had it from this service, the service's data \
             has since been put back to an earlier state.",
        ));
    }
    Ok(checkpoint)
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
    let (compared_with, heads) = match body.checkpoint.filter(|text| !text.is_empty()) {
        Some(text) => own_checkpoint(&platform, &caller, &text).await.map(|it| (Some(it.at), it.heads))?,
        None => (None, Vec::new()),
    };
    let job = Job::new(&caller, "audit_verification", None, platform.now());
    let work =
        Verify { job: job.id, by: caller.actor(), reading: Reading::awaiting(fingerprint, heads), compared_with };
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
        let checkpoint = Checkpoint::take(platform, &tenant).await?;
        let verification = Verification {
            id: self.job,
            requested_by: who.actor().map(|actor| actor.email).unwrap_or_default(),
            finished_at: platform.now(),
            entries: self.reading.entries,
            intact: findings.is_empty(),
            fingerprint: findings.is_empty().then_some(self.reading.newest.1),
            checkpoint: findings.is_empty().then(|| checkpoint.to_string()),
            compared_with: self.compared_with,
            findings,
        };
        unless_overtaken(platform.change(&who, "audit.verified", self.job).create(&verification).commit().await)?;
        platform.finish_job(&tenant, self.job, Vec::new()).await
    }
}
