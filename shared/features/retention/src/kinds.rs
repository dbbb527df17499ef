//! The kinds of record that can be in the trash, or under a hold.

use anyhow::Context;
use lwd_platform::{
    Result,
    retention::{Deletion, Restorable},
};

pub(crate) fn restorable(kind: &str) -> Option<&'static dyn Restorable> {
    lwd_monitor::retention::restorable(kind).or_else(|| lwd_casework::matters::restorable(kind))
}

pub(crate) fn kind_of(deletion: &Deletion) -> Result<&'static dyn Restorable> {
    Ok(restorable(&deletion.kind).with_context(|| format!("this release knows no deleted {}", deletion.kind))?)
}
