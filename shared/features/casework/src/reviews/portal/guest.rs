//! The submitting party's invitation, and the mail that they get.

use lwd_platform::{
    MatterId, Platform, Result, Time, UserId,
    access::{ActorKind, HasTenant, InWorkspace, Person, Tenant},
    guests::{Invitation, Limit, MOST_INVITATIONS, MOST_WITH_ACCESS, News, Step},
    letter::SendLetter,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::matters::{Activity, Matter};

/// One invitation. Inviting an address again after a revocation makes another, which the old links do not open.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub(crate) struct MatterGuest {
    pub id: UserId,
    matter_id: MatterId,
    pub email: String,
    name: Option<String>,
    /// How many invitations they were sent.
    invitations: u32,
    /// When they last spent a link.
    last_entered_at: Option<Time>,
    revoked_at: Option<Time>,
}

impl Record for MatterGuest {
    const KIND: &'static str = "guest";
    type Level = InWorkspace;
    type Id = (MatterId, UserId);

    fn id(&self) -> Self::Id {
        (self.matter_id, self.id)
    }

    fn key((matter, id): &Self::Id) -> Key {
        Key::new(matter.partition(), format!("{}{id}", Self::PREFIX))
    }
}

impl Invitation for MatterGuest {
    type SubjectId = MatterId;
    type Subject = Matter;
    type Told = Activity;
    const PREFIX: &'static str = "GUEST#";
    const PAGE: &'static str = "/portal";
    const WHY_MAILED: &'static str = "You get this because you were invited to this one matter.";

    fn new(matter_id: MatterId, email: String, _: &Person, _: Time) -> Self {
        let (name, invitations, last_entered_at, revoked_at) = Default::default();
        Self { id: UserId::generate(), matter_id, email, name, invitations, last_entered_at, revoked_at }
    }

    fn matter(&self) -> Option<MatterId> {
        Some(self.matter_id)
    }

    fn person(&self) -> Person {
        let name = self.name.clone().unwrap_or_else(|| self.email.clone());
        Person { kind: ActorKind::Guest, id: self.id, name, email: self.email.clone() }
    }

    fn has_access(&self) -> bool {
        self.revoked_at.is_none()
    }

    fn apply(&mut self, platform: &Platform, by: &Person, step: Step) -> (&'static str, Option<Activity>) {
        let (action, did) = match step {
            Step::Invited { name, .. } => {
                (self.name, self.invitations) = (name.or(self.name.take()), self.invitations + 1);
                ("matter.guest_invited", Some("invited"))
            }
            Step::Entered => {
                self.last_entered_at = Some(platform.now());
                ("matter.guest_entered", None)
            }
            Step::Revoked => {
                self.revoked_at = Some(platform.now());
                ("matter.guest_revoked", Some("revoked the access of"))
            }
        };
        let told = |did| Activity::new(platform, self.matter_id, Some(&by.name), format!("{did} {}", self.email));
        (action, did.map(told))
    }

    async fn sent_earlier(platform: &Platform, tenant: &Tenant, matter: MatterId) -> Result<usize> {
        Ok(Self::list(platform, tenant, matter).all().await?.iter().map(|guest| guest.invitations as usize).sum())
    }

    fn refusal(_: Limit) -> String {
        format!("A matter can have {MOST_WITH_ACCESS} guests, and send {MOST_INVITATIONS} invitations.")
    }
}

impl MatterGuest {
    pub(super) fn news(matter: &Matter, subject: &str, words: &str) -> News {
        News { subject: format!("{subject}: {}", matter.name()), paragraphs: vec![matter.name(), words.to_owned()] }
    }

    pub(crate) async fn tell_all(
        platform: &Platform,
        from: &impl HasTenant,
        matter: &Matter,
        subject: &str,
        words: &str,
    ) -> Result<Vec<SendLetter>> {
        Self::news(matter, subject, words).to_all::<Self>(platform, from, matter.id, |_| true).await
    }
}
