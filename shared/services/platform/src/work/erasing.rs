//! Removing for good what hung on a record that is gone.

use serde::{Deserialize, Serialize};

use super::{Envelope, Handles, Queue, Work};
use crate::{Platform, Result, access::InWorkspace};

const ITEMS_AT_ONCE: usize = 200;

/// Empties a workspace's partition, a folder of its blobs, or both.
#[derive(Debug, Serialize, Deserialize)]
pub struct Erase {
    pub partition: Option<String>,
    pub folder: Option<String>,
}

impl Work for Erase {
    const KIND: &'static str = "storage.erase";
    const QUEUE: Queue = Queue::Jobs;
}

pub struct Eraser(pub Platform);

impl Handles<Erase> for Eraser {
    async fn handle(&self, message: &Envelope, work: Erase) -> Result<()> {
        let (platform, tenant) = (&self.0, &message.tenant);
        let mut goes_on = false;
        if let Some(folder) = &work.folder {
            goes_on |= platform.blobs(tenant)?.within(folder).clear(None).await?.1.is_some();
        }
        if let Some(partition) = &work.partition {
            let (items, next) =
                platform.table().rows::<InWorkspace>(tenant, partition).after(None, ITEMS_AT_ONCE).await?;
            platform.table().discard_items(&items).await?;
            goes_on |= next.is_some();
        }
        if goes_on { platform.bookkeeping(tenant).enqueue(&work).commit().await } else { Ok(()) }
    }
}
