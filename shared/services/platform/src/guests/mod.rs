//! What all guests share, whatever they are invited to: a link that works once, and the session that it buys.

mod pass;

use std::time::Duration;

use axum::http::request::Parts;
pub use pass::{Pass, Use};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{
    Error, ErrorKind, OrganisationId, Platform, Result, Time, UserId,
    access::{HasTenant, InWorkspace, bearer},
    organisation::Organisation,
    table::{Change, Key, Record},
};

const FRESH_LINKS_AN_HOUR: usize = 3;
const HOUR: Duration = Duration::from_hours(1);

pub fn unauthenticated(detail: &str) -> Error {
    Error::new(ErrorKind::Unauthenticated, detail)
}

/// A link that has been used. It can be created only once, which is what admits one of two racing uses.
#[derive(Serialize, Deserialize)]
struct SpentLink {
    #[serde(default)]
    partition: String,
    nonce: String,
    link_expires_at: Time,
}

impl Record for SpentLink {
    const KIND: &'static str = "spent link";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = (String, String);

    fn id(&self) -> Self::Id {
        (self.partition.clone(), self.nonce.clone())
    }

    fn key((partition, nonce): &Self::Id) -> Key {
        Key::new(partition, format!("SPENT#{nonce}"))
    }

    /// It outlasts the link, whatever the clocks of two servers say.
    fn expires_at(&self) -> Option<Time> {
        Some(self.link_expires_at + HOUR)
    }
}

/// When a guest lately asked for a fresh link, oldest first.
#[derive(Serialize, Deserialize)]
struct LinkRequests {
    #[serde(default)]
    partition: String,
    participant_id: UserId,
    times: Vec<Time>,
}

impl Record for LinkRequests {
    const KIND: &'static str = "link requests";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = (String, UserId);

    fn id(&self) -> Self::Id {
        (self.partition.clone(), self.participant_id)
    }

    fn key((partition, participant): &Self::Id) -> Key {
        Key::new(partition, format!("ASKED#{participant}"))
    }

    fn expires_at(&self) -> Option<Time> {
        self.times.last().map(|last| *last + 2 * HOUR)
    }
}

#[derive(Deserialize, ToSchema)]
pub struct GuestToken {
    /// From the link in a mail.
    pub token: String,
}

#[derive(Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
enum GuestLinkState {
    Ready,
    Spent,
    Expired,
}

#[derive(Serialize, ToSchema)]
pub struct GuestLink {
    state: GuestLinkState,
    /// For `GET /tenants/config`.
    organisation_id: OrganisationId,
    organisation_name: String,
}

#[derive(Serialize, ToSchema)]
pub struct GuestSession {
    /// It opens the routes for the one ticket or matter that the link was for.
    access_token: String,
    expires_at: Time,
}

/// A genuine link. Whether its holder still has access is for the feature to say.
pub struct Link {
    pub pass: Pass,
    state: GuestLinkState,
    once_spent: SpentLink,
}

impl Link {
    /// `partition` gives that of the link's subject.
    pub async fn read(platform: &Platform, token: &str, partition: impl Fn(&Pass) -> String) -> Result<Self> {
        let pass = Pass::read(platform, Use::Link, token).await?;
        let pass = pass.ok_or_else(|| unauthenticated("This link is not valid. Check that all of it was copied."))?;
        let once_spent =
            SpentLink { partition: partition(&pass), nonce: pass.nonce.clone(), link_expires_at: pass.expires_at };
        let state = match platform.table().find::<SpentLink>(&pass.tenant, &once_spent.id()).await? {
            _ if pass.has_expired(platform) => GuestLinkState::Expired,
            Some(_) => GuestLinkState::Spent,
            None => GuestLinkState::Ready,
        };
        Ok(Self { pass, state, once_spent })
    }

    pub fn view(self, organisation: &Organisation) -> GuestLink {
        GuestLink { state: self.state, organisation_id: organisation.id, organisation_name: organisation.name.clone() }
    }

    /// Commits `change` if this is the link's first use, and gives a session.
    pub async fn spend<S: HasTenant>(&self, platform: &Platform, change: Change<'_, S>) -> Result<GuestSession> {
        match self.state {
            GuestLinkState::Ready => change.create(&self.once_spent).commit().await?,
            GuestLinkState::Spent => return Err(unauthenticated("This link has been used. Ask for a fresh one.")),
            GuestLinkState::Expired => return Err(unauthenticated("This link has expired. Ask for a fresh one.")),
        }
        let session = Pass::new(platform, Use::Session, self.pass.tenant, self.pass.subject, self.pass.guest);
        Ok(GuestSession { access_token: session.sign(platform, Use::Session).await?, expires_at: session.expires_at })
    }

    /// Commits `change`, which mails a fresh link, unless too many have been asked for.
    pub async fn renew<S: HasTenant>(&self, platform: &Platform, change: Change<'_, S>) -> Result<()> {
        let (partition, participant_id, now) = (self.once_spent.partition.clone(), self.pass.guest, platform.now());
        let old =
            platform.table().find::<LinkRequests>(&self.pass.tenant, &(partition.clone(), participant_id)).await?;
        let mut times: Vec<Time> =
            old.iter().flat_map(|old| &old.times).copied().filter(|at| *at + HOUR > now).collect();
        if times.len() >= FRESH_LINKS_AN_HOUR {
            let detail = "Several links have been sent in the last hour. Look in your inbox and your spam folder.";
            return Err(Error::new(ErrorKind::Throttled((times[0] + HOUR).since(now)), detail));
        }
        times.push(now);
        change.save(old.as_ref(), &LinkRequests { partition, participant_id, times }).commit().await
    }
}

impl Pass {
    /// The live session that a request bears.
    pub async fn of_session(platform: &Platform, request: &Parts) -> Result<Self> {
        let pass = Self::read(platform, Use::Session, bearer(request).unwrap_or_default()).await?;
        pass.filter(|pass| !pass.has_expired(platform))
            .ok_or_else(|| unauthenticated("Your visit has ended. Ask for a fresh link."))
    }
}
