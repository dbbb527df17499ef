//! Starting the work that brings each organisation's stored items up to date with this release.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::{
    ErrorKind, Platform, Result,
    access::{Deployment, Global, Tenant},
    http::Paging,
    organisation::Organisation,
    table::{Key, Record, Stored},
    work::{Queue, Work},
};

const ORGANISATIONS_A_TICK: usize = 90;

/// Take over what an earlier release stored for this organisation.
#[derive(Debug, Serialize, Deserialize)]
pub struct Upgrade {}

impl Work for Upgrade {
    const KIND: &'static str = "organisation.upgrade";
    const QUEUE: Queue = Queue::Jobs;
}

/// How far through the organisations the deployment has come.
#[derive(Serialize, Deserialize)]
struct Begun {
    next: Option<Paging>,
}

impl Record for Begun {
    const KIND: &'static str = "upgrades begun";
    type Level = Global;
    type Id = ();

    fn id(&self) {}

    fn key((): &()) -> Key {
        Key::new("UPGRADES", "UPGRADES")
    }
}

impl Platform {
    /// For each tick: sets some organisations' upgrades to start after `wait`, which is for the last of the old code to
    /// stop. Once all have been set, it costs one read.
    pub async fn begin_upgrades(&self, wait: Duration) -> Result<()> {
        let stored: Option<Stored<Begun>> = self.table().find(&Deployment, &()).await?;
        let paging = stored.as_ref().map_or(Some(Paging::of(ORGANISATIONS_A_TICK)), |begun| begun.next.clone());
        let Some(paging) = paging else { return Ok(()) };
        let page = Organisation::all(self).page(&paging).await?;
        for organisation in &page.items {
            let tenant = Tenant::whole(organisation.id);
            self.bookkeeping(&tenant).enqueue_at(&Upgrade {}, self.now() + wait).commit().await?;
        }
        match self.bookkeeping(&Deployment).save(stored.as_ref(), &Begun { next: paging.after(&page) }).commit().await {
            // Another tick was first.
            Err(error) if error.kind() == ErrorKind::Raced => Ok(()),
            other => other,
        }
    }
}
