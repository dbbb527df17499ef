//! All that is known here of the work that relies on the law. The feature that has the work supplies it.

use std::collections::HashMap;

use async_trait::async_trait;
use lwd_platform::{
    Platform, Result, UserId,
    access::{Caller, Tenant},
    events::Difference,
    table::Change,
};
use uuid::Uuid;

use crate::{Reliance, RelianceId, SubjectId};

pub struct Subject {
    pub id: SubjectId,
    /// `None` once it has been taken out of what held it.
    pub title: Option<String>,
    /// Its path in the web app.
    pub link: String,
    pub owner: UserId,
    /// What it relied on then stays on the record.
    pub is_final: bool,
    /// It is in the trash by itself.
    pub is_deleted: bool,
}

/// That a reliance has been flagged.
pub struct Alarm {
    pub headline: String,
    /// For a timeline.
    pub words: String,
    pub difference: Difference,
    /// Whoever of them may see the work is to be told.
    pub people: [UserId; 2],
}

#[async_trait]
pub trait Subjects: Sync {
    /// A 404 once it has been purged. It does not ask who may see it.
    async fn get(&self, platform: &Platform, tenant: &Tenant, id: &SubjectId) -> Result<Subject>;

    /// The work that was drawn from this, and so rests on whatever it does, each with an id that is its alone.
    async fn heirs(&self, platform: &Platform, tenant: &Tenant, id: &SubjectId) -> Result<Vec<(Subject, Uuid)>>;

    /// A 404 unless the caller may see the work behind a reliance.
    async fn admit(&self, platform: &Platform, caller: &Caller, id: RelianceId) -> Result<()>;

    /// Those whose work is not deleted, each with the name of what holds it if the caller may see that.
    async fn visible(
        &self,
        platform: &Platform,
        caller: &Caller,
        work: Vec<(RelianceId, SubjectId)>,
    ) -> Result<HashMap<RelianceId, Option<String>>>;

    /// Commits `change` with the word to the work's people, unless the work is gone.
    async fn raise(
        &self,
        platform: &Platform,
        tenant: &Tenant,
        on: &Reliance,
        alarm: Alarm,
        change: Change<'_, Tenant>,
    ) -> Result<()>;

    /// Commits `change` with what the caller did, for the work's timeline.
    async fn note(
        &self,
        platform: &Platform,
        caller: &Caller,
        on: &Reliance,
        words: String,
        change: Change<'_, Caller>,
    ) -> Result<()>;
}
