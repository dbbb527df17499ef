//! The handle that features hold.

use std::sync::Arc;

use anyhow::anyhow;

use crate::{
    Result, Time,
    access::HasTenant,
    ports::{BlobStore, Blobs, Federation, Gateway, Identity, Mailer, Secrets, Shelf, Transport},
    table::Table,
};

/// What a binary plugs in. A Lambda function leaves out the ports that it does not use, and so does not link them.
pub struct Setup {
    pub table: Table,
    /// Where people reach the web app, without a closing slash.
    pub public_url: String,
    pub transport: Option<Arc<dyn Transport>>,
    pub secrets: Option<Arc<dyn Secrets>>,
    pub blobs: Option<Arc<dyn BlobStore>>,
    pub mailer: Option<Arc<dyn Mailer>>,
    pub identity: Option<Arc<dyn Identity>>,
    pub federation: Option<Arc<dyn Federation>>,
    pub gateway: Option<Arc<dyn Gateway>>,
    /// The operator lets tenants name loopback and private addresses.
    pub allow_private_hosts: bool,
}

impl Setup {
    /// A set-up with no ports.
    pub fn new(table: Table, public_url: &str) -> Self {
        let public_url = public_url.trim_end_matches('/').to_owned();
        Self {
            table,
            public_url,
            transport: None,
            secrets: None,
            blobs: None,
            mailer: None,
            identity: None,
            federation: None,
            gateway: None,
            allow_private_hosts: false,
        }
    }
}

#[derive(Clone)]
pub struct Platform(Arc<Setup>);

fn plugged<'a, T: ?Sized>(port: &'a Option<Arc<T>>, name: &str) -> Result<&'a T> {
    Ok(port.as_deref().ok_or_else(|| anyhow!("this process was started without the {name} port"))?)
}

impl Platform {
    pub fn new(setup: Setup) -> Self {
        Self(Arc::new(setup))
    }

    pub fn table(&self) -> &Table {
        &self.0.table
    }

    pub fn now(&self) -> Time {
        self.0.table.clock.now()
    }

    /// The full address of a page of the web app, given its path.
    pub fn link(&self, path: &str) -> String {
        format!("{}{path}", self.0.public_url)
    }

    /// The tenant's lasting blobs.
    pub fn blobs(&self, tenant: &impl HasTenant) -> Result<Blobs<'_>> {
        Ok(Blobs::new(self, self.blob_store()?, Shelf::Kept, tenant.tenant()))
    }

    /// The tenant's passing blobs: uploads not yet read, previews and exports.
    pub fn scratch(&self, tenant: &impl HasTenant) -> Result<Blobs<'_>> {
        Ok(Blobs::new(self, self.blob_store()?, Shelf::Scratch, tenant.tenant()))
    }

    pub(crate) fn blob_store(&self) -> Result<&dyn BlobStore> {
        plugged(&self.0.blobs, "blob").map(|port| port as _)
    }

    pub fn secrets(&self) -> Result<&dyn Secrets> {
        plugged(&self.0.secrets, "secrets").map(|port| port as _)
    }

    pub fn mailer(&self) -> Result<&dyn Mailer> {
        plugged(&self.0.mailer, "mail").map(|port| port as _)
    }

    pub fn identity(&self) -> Result<&dyn Identity> {
        plugged(&self.0.identity, "identity").map(|port| port as _)
    }

    pub fn federation(&self) -> Option<&dyn Federation> {
        self.0.federation.as_deref()
    }

    pub fn gateway(&self) -> Option<&dyn Gateway> {
        self.0.gateway.as_deref()
    }

    /// For the address guard.
    pub fn allows_private_hosts(&self) -> bool {
        self.0.allow_private_hosts
    }

    pub(crate) fn transport(&self) -> Result<&dyn Transport> {
        plugged(&self.0.transport, "transport").map(|port| port as _)
    }
}
