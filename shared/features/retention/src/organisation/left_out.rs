//! What an export leaves out because it is restricted to other people than the owner who asked for it.

use lwd_casework::matters::Matter;
use lwd_platform::{
    Error, MatterId, Platform, Result, Time, UserId, WorkspaceId,
    access::{Caller, Tenant},
    table::{RawItem, Stretch},
    wall::{Inside, Walls},
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::export::{Export, PARTS};

/// A question to the assistant can speak of a matter without citing it.
const CONVERSATIONS: [&str; 3] = ["conversation", "conversation turn", "proposed action"];

#[derive(Serialize, Deserialize)]
pub(super) struct Closed {
    workspace: WorkspaceId,
    matter: MatterId,
    created_at: Time,
}

/// The organisation's matters that are restricted to others.
pub(super) async fn closed_to(platform: &Platform, tenant: Tenant, user: UserId) -> Result<Vec<Closed>> {
    let mut all = Vec::new();
    for workspace in platform.workspaces(&tenant).await?.iter().map(|it| it.id).collect::<Vec<_>>() {
        let matters = Matter::closed_to(platform, &Tenant { workspace, ..tenant }, user).await?;
        all.extend(matters.iter().map(|(it, _)| Closed { workspace, matter: it.id, created_at: it.created_at }));
    }
    Ok(all)
}

impl Export {
    async fn closed(&self, platform: &Platform) -> Result<Vec<Closed>> {
        match &self.closed {
            Some(hash) => platform.scratch(&self.tenant)?.get_json(PARTS, hash).await,
            None => Ok(Vec::new()),
        }
    }

    /// It may have been made for another owner, or before a wall went up.
    pub(super) async fn expect_open_to(&self, platform: &Platform, caller: &Caller) -> Result<()> {
        let left_out = self.closed(platform).await?;
        let holds = |it: &Closed| {
            self.packed_at.is_none_or(|at| it.created_at <= at) && left_out.iter().all(|out| out.matter != it.matter)
        };
        if closed_to(platform, caller.tenant, caller.member.user).await?.iter().any(holds) {
            return Err(Error::conflict("This export holds a matter that is restricted to others. Make a new one."));
        }
        Ok(())
    }
}

pub(super) struct LeftOut<'a> {
    pub walls: Walls<'a>,
    closed: Vec<Closed>,
}

impl<'a> LeftOut<'a> {
    /// What was closed when the export began stays out, even if it is opened meanwhile.
    pub async fn of(platform: &'a Platform, export: &Export, owner: UserId) -> Result<Self> {
        let (mut walls, closed) = (Walls::new(platform, &export.tenant, owner), export.closed(platform).await?);
        walls.shut(&closed.iter().map(|it| it.matter).collect::<Vec<_>>());
        Ok(Self { walls, closed })
    }

    pub async fn has_record(&mut self, stretch: &Stretch, item: &RawItem) -> Result<bool> {
        if CONVERSATIONS.contains(&item.kind()) {
            return Ok(self.closed.iter().any(|it| Some(it.workspace) == stretch.workspace));
        }
        let text = |at: &str| Some(item.open::<Value>()?.pointer(at)?.as_str()?.to_owned());
        let named = |id: &str| Inside::of(&text("/kind")?, &text(id)?);
        let (workspace, place) = match (item.kind(), stretch.partition.split_once('#')) {
            ("legal hold", _) => (text("/workspace_id").and_then(|id| id.parse().ok()), named("/subject_id")),
            ("deleted item", _) => (stretch.workspace, named("/subject")),
            ("notification", _) => (stretch.workspace, text("/notice/link").and_then(|link| Inside::at(&link))),
            (_, Some((kind, id))) => (stretch.workspace, Inside::of(&kind.to_lowercase(), id)),
            _ => return Ok(false),
        };
        self.has(workspace, place).await
    }

    /// By its name among the organisation's blobs.
    pub async fn has_file(&mut self, name: &str) -> Result<bool> {
        let Some(at) = name.find('/') else { return Ok(false) };
        self.has(name[..at].parse().ok(), Inside::at(&name[at..])).await
    }

    async fn has(&mut self, workspace: Option<WorkspaceId>, place: Option<Inside>) -> Result<bool> {
        let Some(workspace) = workspace else { return Ok(false) };
        self.walls.within(workspace).hide(place).await
    }
}
