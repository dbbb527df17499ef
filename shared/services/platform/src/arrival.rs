//! Uploads whose end starts work. On AWS the bucket tells the documents queue; the single binary tells itself.

use serde::{Deserialize, Serialize};

use crate::{
    access::Tenant,
    ports::Shelf,
    work::{Queue, Work},
};

/// The bucket's notification in `template.yaml` has the same filter.
pub const SUFFIX: &str = ".upload";

/// A name on the scratch shelf whose arrival is announced.
pub fn announced(stem: &str) -> String {
    format!("{stem}{SUFFIX}")
}

/// All of an upload's bytes are there.
#[derive(Debug, Serialize, Deserialize)]
pub struct Arrived {
    /// As it was given to [`announced`].
    pub stem: String,
}

impl Work for Arrived {
    const KIND: &'static str = "upload.arrived";
    const QUEUE: Queue = Queue::Documents;
}

impl Arrived {
    /// From a whole key, such as `scratch/ORGANISATION/WORKSPACE/STEM.upload`. `None` for any other blob.
    pub fn at(key: &str) -> Option<(Tenant, Self)> {
        let key = key.strip_prefix(Shelf::Scratch.name())?.strip_prefix('/')?.strip_suffix(SUFFIX)?;
        let mut parts = key.splitn(3, '/');
        let tenant = Tenant { organisation: parts.next()?.parse().ok()?, workspace: parts.next()?.parse().ok()? };
        Some((tenant, Self { stem: parts.next()?.to_owned() }))
    }
}
