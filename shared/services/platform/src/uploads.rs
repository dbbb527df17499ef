//! Uploads. The bytes go by a signed address straight to the scratch shelf, past the API's size limits.

use std::{ops::Deref, time::Duration};

use bytes::Bytes;
use serde::{Deserialize, Serialize};

use crate::{
    Error, Platform, Result, Time,
    access::HasTenant,
    arrival::SUFFIX,
    table::{Key, Record},
};

/// What a file is uploaded for. If this is a [`Record`] too, the [`Upload`] is stored under its key.
pub trait Purpose: Sync {
    const USABLE_FOR: Duration = Duration::from_hours(24);

    /// Why a file of this size is refused.
    fn refusal(size: u64) -> Option<&'static str>;

    /// The file's name on the scratch shelf. With one from [`crate::arrival::announced`], its arrival starts work.
    fn blob(&self) -> String;
}

#[derive(Serialize, Deserialize)]
pub struct Upload<P> {
    #[serde(flatten)]
    purpose: P,
    pub file_name: String,
    pub size: u64,
    #[serde(alias = "awaited_until")]
    created_at: Time,
}

impl<P> Deref for Upload<P> {
    type Target = P;

    fn deref(&self) -> &P {
        &self.purpose
    }
}

impl<P: Purpose + Record> Record for Upload<P> {
    const KIND: &'static str = P::KIND;
    const AUDITED: bool = P::AUDITED;
    type Level = P::Level;
    type Id = P::Id;

    fn id(&self) -> P::Id {
        self.purpose.id()
    }

    fn key(id: &P::Id) -> Key {
        P::key(id)
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.created_at + P::USABLE_FOR)
    }
}

impl<P: Purpose> Upload<P> {
    pub fn expect_size(size: u64) -> Result<()> {
        P::refusal(size).map_or(Ok(()), |why| Err(Error::invalid("size", why)))
    }

    pub fn new(platform: &Platform, purpose: P, file_name: String, size: u64) -> Result<Self> {
        Self::expect_size(size).map(|()| Self { purpose, file_name, size, created_at: platform.now() })
    }

    /// It takes a plain `PUT` of exactly this many bytes.
    pub async fn address(&self, platform: &Platform, tenant: &impl HasTenant) -> Result<String> {
        let (scratch, name) = (platform.scratch(tenant)?, self.blob());
        match name.ends_with(SUFFIX) {
            true => scratch.announced_upload_url(&name, self.size).await,
            false => scratch.upload_url(&name, self.size).await,
        }
    }

    pub async fn has_arrived(&self, platform: &Platform, tenant: &impl HasTenant) -> Result<bool> {
        Ok(platform.scratch(tenant)?.size(&self.blob()).await? == Some(self.size))
    }

    /// `None` until it has arrived whole. The address can still replace these bytes, so keep a copy of them.
    pub async fn bytes(&self, platform: &Platform, tenant: &impl HasTenant) -> Result<Option<Bytes>> {
        Ok(platform.scratch(tenant)?.find(&self.blob()).await?.filter(|bytes| bytes.len() as u64 == self.size))
    }
}
