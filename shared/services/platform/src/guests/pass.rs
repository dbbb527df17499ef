//! The signed tokens that guests hold. This knows nothing of what they are invited to.
//!
//! A token says who and what it is for, so nothing is stored until it is used, and one that has expired still shows
//! to whom a fresh one may go. Its holder's access is checked against the table on every request.

use std::time::Duration;

use axum::http::request::Parts;
use uuid::Uuid;

use crate::{
    Error, ErrorKind, Platform, Result, Time, UserId,
    access::{Tenant, bearer},
    crypto::{Secret, random_token},
};

const SIGNATURE_LENGTH: usize = 43;
const NONCE_LENGTH: usize = 16;

/// Each has its own signing key, so that neither can stand in for the other.
#[derive(Clone, Copy)]
pub enum Use {
    /// In a mail. It is spent for a session.
    Link,
    Session,
}

impl Use {
    pub fn lifetime(self) -> Duration {
        Duration::from_hours(match self {
            Self::Link => 7 * 24,
            Self::Session => 24,
        })
    }

    fn purpose(self) -> &'static str {
        match self {
            Self::Link => "guest link",
            Self::Session => "guest session",
        }
    }
}

pub struct Pass {
    pub tenant: Tenant,
    /// The one thing that it opens.
    pub subject: Uuid,
    pub guest: UserId,
    pub expires_at: Time,
    /// Tells one link from another.
    pub nonce: String,
}

async fn key(platform: &Platform) -> Result<Secret> {
    Ok(Secret::new(hex::encode(platform.lasting_key("guest passes").await?)))
}

impl Pass {
    pub fn new(platform: &Platform, kind: Use, tenant: Tenant, subject: Uuid, guest: UserId) -> Self {
        let nonce = random_token()[..NONCE_LENGTH].to_owned();
        Self { tenant, subject, guest, expires_at: platform.now() + kind.lifetime(), nonce }
    }

    /// The signature, and then the fields in hex. It ends in a letter or a digit, where no mail program cuts a link.
    pub async fn sign(&self, platform: &Platform, kind: Use) -> Result<String> {
        let Self { tenant: Tenant { organisation, workspace }, subject, guest, expires_at, nonce } = self;
        let fields = format!("{organisation}{workspace}{}{guest}{:012x}{nonce}", subject.simple(), expires_at.millis());
        Ok(key(platform).await?.sign(kind.purpose(), &fields) + &fields)
    }

    /// `None` for a token that this deployment did not sign for this use. It may have expired.
    pub async fn read(platform: &Platform, kind: Use, token: &str) -> Result<Option<Self>> {
        let key = key(platform).await?;
        let parts = token.trim().split_at_checked(SIGNATURE_LENGTH);
        let genuine = parts.filter(|(signature, fields)| key.signed(kind.purpose(), fields, signature));
        Ok(genuine.and_then(|(_, fields)| Self::parse(fields)))
    }

    fn parse(fields: &str) -> Option<Self> {
        let id = |place: usize| fields.get(32 * place..32 * (place + 1))?.parse::<Uuid>().ok();
        let (expiry, nonce) = fields.get(32 * 4..)?.split_at_checked(12)?;
        Some(Self {
            tenant: Tenant { organisation: id(0)?.into(), workspace: id(1)?.into() },
            subject: id(2)?,
            guest: id(3)?.into(),
            expires_at: Time::from_millis(i64::from_str_radix(expiry, 16).ok()?),
            nonce: nonce.to_owned(),
        })
    }

    /// The live session that a request bears.
    pub async fn of_session(platform: &Platform, request: &Parts) -> Result<Self> {
        let pass = Self::read(platform, Use::Session, bearer(request).unwrap_or_default()).await?;
        pass.filter(|pass| !pass.has_expired(platform))
            .ok_or_else(|| unauthenticated("Your visit has ended. Ask for a fresh link."))
    }

    pub fn has_expired(&self, platform: &Platform) -> bool {
        self.expires_at <= platform.now()
    }
}

pub(super) fn unauthenticated(detail: &str) -> Error {
    Error::new(ErrorKind::Unauthenticated, detail)
}
