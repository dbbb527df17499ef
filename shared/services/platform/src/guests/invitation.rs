//! What a feature says about its guests.

use std::fmt::Display;

use uuid::Uuid;

use crate::{
    MatterId, Platform, Result, Time, UserId,
    access::{HasTenant, InWorkspace, Person, Tenant},
    table::{Change, Listing, Record, Stored},
};

pub enum Step {
    /// A name takes the place of the one that they had.
    Invited {
        name: Option<String>,
        again: bool,
    },
    /// They spent a link.
    Entered,
    Revoked,
}

#[derive(Clone, Copy)]
pub enum Limit {
    Guests,
    Invitations,
}

/// One invitation. Inviting an address again after a revocation makes another, which the old links do not open.
pub trait Invitation: Record<Level = InWorkspace, Id = (<Self as Invitation>::SubjectId, UserId)> + Clone {
    type SubjectId: Copy + Display + From<Uuid> + Into<Uuid> + Send + Sync;
    /// The one thing that it opens.
    type Subject: Record<Level = InWorkspace, Id = Self::SubjectId>;
    /// An entry on the subject's timeline.
    type Told: Record<Level = InWorkspace>;
    /// What its sort key starts with.
    const PREFIX: &'static str;
    /// The path of the guests' page in the web app.
    const PAGE: &'static str;
    /// The sentence of the small print that says why they get mail.
    const WHY_MAILED: &'static str;

    fn new(subject: Self::SubjectId, email: String, by: &Person, at: Time) -> Self;

    fn person(&self) -> Person;

    fn has_access(&self) -> bool;

    /// The matter that it opens, if it is one.
    fn matter(&self) -> Option<MatterId> {
        None
    }

    /// Applies a step, and gives its name in the audit trail and what the timeline says of it.
    fn apply(&mut self, platform: &Platform, by: &Person, step: Step) -> (&'static str, Option<Self::Told>);

    fn refusal(limit: Limit) -> String;

    /// How many invitations the subject sent while its own records still held that count.
    fn sent_earlier(
        platform: &Platform,
        tenant: &Tenant,
        subject: Self::SubjectId,
    ) -> impl Future<Output = Result<usize>> + Send;

    fn partition(subject: Self::SubjectId) -> String {
        Self::Subject::key(&subject).partition
    }

    /// Oldest first.
    fn list<'a>(platform: &'a Platform, tenant: &impl HasTenant, subject: Self::SubjectId) -> Listing<'a, Self> {
        platform.table().list(tenant, &Self::partition(subject)).starting_with(Self::PREFIX)
    }

    /// Begins the change that takes a step, and gives the invitation as it then stands.
    fn take<'a, S: HasTenant>(
        platform: &'a Platform,
        who: &'a S,
        by: &Person,
        old: Option<&Stored<Self>>,
        mut new: Self,
        step: Step,
    ) -> (Self, Change<'a, S>) {
        let (action, told) = new.apply(platform, by, step);
        let change = told.iter().fold(platform.change(who, action, new.id().0).save(old, &new), Change::create);
        (new, change)
    }
}
