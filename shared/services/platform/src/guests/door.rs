//! A guest's way in: looking at a link, spending it, and asking for a fresh one.

use std::{marker::PhantomData, time::Duration};

use axum::{
    RequestExt,
    extract::{FromRequest, Request},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::{
    Guest, Invitation, News, Step,
    pass::{Pass, Use, unauthenticated},
};
use crate::{
    Error, ErrorKind, OrganisationId, Platform, Result, Time, UserId,
    access::{InWorkspace, Origin},
    http::Json,
    retry_on_conflict,
    table::{Key, Record},
};

const FRESH_LINKS_AN_HOUR: usize = 3;
const HOUR: Duration = Duration::from_hours(1);

/// A link that has been used. It can be created only once, which is what admits one of two racing uses.
#[derive(Serialize, Deserialize)]
struct SpentLink {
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

/// A genuine link, from a request whose body is a [`GuestToken`].
pub struct Link<I> {
    platform: Platform,
    origin: Origin,
    pass: Pass,
    to: PhantomData<I>,
}

impl<I: Invitation> FromRequest<Platform> for Link<I> {
    type Rejection = Error;

    async fn from_request(mut request: Request, platform: &Platform) -> Result<Self> {
        let Ok(origin) = request.extract_parts::<Origin>().await;
        let Json(GuestToken { token }) = Json::<GuestToken>::from_request(request, platform).await?;
        let pass = Pass::read(platform, Use::Link, &token).await?;
        let pass = pass.ok_or_else(|| unauthenticated("This link is not valid. Check that all of it was copied."))?;
        Ok(Self { platform: platform.clone(), origin, pass, to: PhantomData })
    }
}

impl<I: Invitation> Link<I> {
    fn once_spent(&self) -> SpentLink {
        let Pass { subject, nonce, expires_at, .. } = &self.pass;
        SpentLink { partition: I::partition((*subject).into()), nonce: nonce.clone(), link_expires_at: *expires_at }
    }

    /// A 401 unless its holder still has access.
    async fn read(&self) -> Result<(Guest<I>, GuestLinkState)> {
        let Self { platform, origin, pass, .. } = self;
        let state = match platform.table().find::<SpentLink>(&pass.tenant, &self.once_spent().id()).await? {
            _ if pass.has_expired(platform) => GuestLinkState::Expired,
            Some(_) => GuestLinkState::Spent,
            None => GuestLinkState::Ready,
        };
        Ok((Guest::holding(platform, pass, origin.clone()).await?, state))
    }

    pub async fn inspect(&self) -> Result<GuestLink> {
        let (Guest { organisation, .. }, state) = self.read().await?;
        Ok(GuestLink { state, organisation_id: organisation.id, organisation_name: organisation.name.clone() })
    }

    /// Gives a session, if this is the link's first use.
    pub async fn spend(&self) -> Result<GuestSession> {
        let Self { platform, pass, .. } = self;
        retry_on_conflict(|| async {
            let (guest, state) = self.read().await?;
            match state {
                GuestLinkState::Ready => {}
                GuestLinkState::Spent => return Err(unauthenticated("This link has been used. Ask for a fresh one.")),
                GuestLinkState::Expired => return Err(unauthenticated("This link has expired. Ask for a fresh one.")),
            }
            let old = &guest.invitation;
            let (_, change) = I::take(platform, &guest, &old.person(), Some(old), old.draft(), Step::Entered);
            change.create(&self.once_spent()).commit().await
        })
        .await?;
        let session = Pass::new(platform, Use::Session, pass.tenant, pass.subject, pass.guest);
        Ok(GuestSession { access_token: session.sign(platform, Use::Session).await?, expires_at: session.expires_at })
    }

    /// Mails a fresh link with these words, unless too many have been asked for.
    pub async fn renew(&self, news: fn(&I::Subject) -> News) -> Result<()> {
        let (platform, (guest, _)) = (&self.platform, self.read().await?);
        let (subject, participant_id) = guest.invitation.id();
        let letter = news(&guest.subject).to::<I>(platform, &guest, &guest.invitation).await?;
        retry_on_conflict(|| async {
            let (partition, now) = (I::partition(subject), platform.now());
            let old = platform.table().find::<LinkRequests>(&guest, &(partition.clone(), participant_id)).await?;
            let mut times: Vec<Time> =
                old.iter().flat_map(|old| &old.times).copied().filter(|at| *at + HOUR > now).collect();
            if times.len() >= FRESH_LINKS_AN_HOUR {
                let detail = "Several links have been sent in the last hour. Look in your inbox and your spam folder.";
                return Err(Error::new(ErrorKind::Throttled((times[0] + HOUR).since(now)), detail));
            }
            times.push(now);
            let change = platform.change(&guest, &format!("{}.link_requested", I::Subject::KIND), subject);
            let requests = LinkRequests { partition, participant_id, times };
            change.enqueue(&letter).save(old.as_ref(), &requests).commit().await
        })
        .await
    }
}
