//! One provision, as it was known at any time.

use axum::extract::State;
use lwd_context::Context;
use lwd_document::{Block, BlockKind, Status};
use lwd_platform::{
    Error, ErrorKind, Platform, Result, RevisionId, SourceId, Time,
    access::{Allowed, HasTenant, ReadSources},
    http::{Json, Path, Query, fitting},
    validate::shorten,
};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Known, Version};
use crate::as_of::AsOf;

/// The text is sent twice.
const LINES_BYTES: usize = 1 << 20;
const LONGEST_LINE: usize = 150_000;
const MOST_NOTES: usize = 100;
const LONGEST_NOTE: usize = 2_000;

pub(super) fn routes() -> OpenApiRouter<Context> {
    OpenApiRouter::new().routes(routes!(get_provision))
}

/// A provision in the last version that had it.
pub(super) struct Found {
    pub version: Version,
    pub unit: u32,
    /// Set if its citation had left the text by the time asked about.
    pub vanished: Option<Fate>,
}

pub(super) struct Fate {
    /// The time of the first revision without it.
    pub at: Time,
    renumbered_to: Option<String>,
    /// Under its new citation, if today's reader finds that.
    status: Option<Status>,
}

impl Known {
    pub(super) async fn provision(
        &self,
        platform: &Platform,
        tenant: &impl HasTenant,
        cited: &str,
        moment: Option<Time>,
    ) -> Result<Found> {
        let version = self.version(platform, tenant, moment).await?;
        if let Some(unit) = version.document.provision(cited) {
            return Ok(Found { version, unit, vanished: None });
        }
        let unknown = || Error::new(ErrorKind::NotFound, "This source has no provision with that citation.");
        let (blobs, until) = (platform.blobs(tenant)?, version.revision.at);
        let vanished = self.baseline.memory.vanished(&blobs, cited, until).await?.ok_or_else(unknown)?;
        let renumbered_to = vanished.citation_at(until).map(str::to_owned);
        let status = match &renumbered_to {
            Some(cited) => version.document.provision(cited).map(|unit| version.document.status_of(unit)),
            None => Some(Status::Repealed),
        };
        drop(version);
        let version = self.version(platform, tenant, Some(vanished.last_at)).await?;
        let unit = version.document.provision(cited).ok_or_else(unknown)?;
        Ok(Found { version, unit, vanished: Some(Fate { at: vanished.at, renumbered_to, status }) })
    }
}

#[derive(Serialize, ToSchema)]
struct ProvisionName {
    citation: String,
    /// For people, in the document's own style.
    label: String,
    title: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct ProvisionLine {
    text: String,
    /// How many levels it stands below the provision that was asked for.
    depth: usize,
    /// That of the innermost provision that holds it, and that one's status.
    citation: String,
    status: Status,
    heading: bool,
}

#[derive(Serialize, ToSchema)]
struct ProvisionText {
    #[serde(flatten)]
    name: ProvisionName,
    /// That of the section that it is, or stands in.
    number: String,
    /// With all of its parts, one block a line.
    text: String,
    /// The same text, with the place of each line.
    lines: Vec<ProvisionLine>,
    status: Status,
    /// From when its present wording or status applies, where the text says.
    date: Option<String>,
    /// The editor's notes, such as what amended it.
    notes: Vec<String>,
    /// The provisions around it, outermost first.
    within: Vec<ProvisionName>,
    /// The revision that the text is from.
    revision_id: RevisionId,
    read_at: Time,
    /// It is no longer in the document under this citation, and the text is its last there. Its status is then
    /// `repealed`, unless it was only renumbered.
    vanished: bool,
    /// The citation that it has now, if that is why it vanished.
    renumbered_to: Option<String>,
    /// The text is cut short, at about 1 MB.
    truncated: bool,
}

impl ProvisionText {
    fn new(Found { version: Version { revision, document }, unit, vanished }: Found) -> Self {
        let name = |at: u32| {
            let unit = document.unit(at);
            ProvisionName {
                citation: unit.citation.clone().unwrap_or_default(),
                label: unit.label.clone().unwrap_or_default(),
                title: unit.title.as_ref().map(|title| shorten(title, LONGEST_NOTE)),
            }
        };
        let mut within: Vec<_> = document.ancestry(unit).skip(1).map(name).collect();
        within.reverse();
        let (tree, own) = (document.tree(), document.unit(unit));
        let since = vanished.as_ref().and_then(|fate| fate.status).filter(|now| *now != document.status_of(unit));
        let status = |at: u32| since.unwrap_or_else(|| document.status_of(at));
        let line = |block: &Block| {
            let holders = || block.unit.into_iter().flat_map(|own| document.ancestry(own));
            let innermost = holders().find(|at| document.unit(*at).citation.is_some()).unwrap_or(unit);
            ProvisionLine {
                text: shorten(&block.text, LONGEST_LINE),
                depth: holders().take_while(|at| *at != unit).count(),
                citation: document.unit(innermost).citation.clone().unwrap_or_default(),
                status: status(innermost),
                heading: block.kind == BlockKind::Heading,
            }
        };
        let blocks = tree.blocks(unit).map(|(_, block)| block).filter(|block| block.kind != BlockKind::Attachment);
        let blocks: Vec<_> = blocks.collect();
        let mut lines: Vec<_> = blocks.iter().copied().map(line).collect();
        lines.truncate(fitting(&lines, LINES_BYTES));
        let text = lines.iter().map(|line| line.text.as_str()).collect::<Vec<_>>().join("\n");
        let notes = tree.notes(unit).take(MOST_NOTES).map(|note| shorten(note, LONGEST_NOTE)).collect();
        Self {
            name: name(unit),
            number: own.number.clone().unwrap_or_default(),
            truncated: !lines.iter().map(|line| &line.text).eq(blocks.iter().map(|block| &block.text)),
            text,
            lines,
            status: status(unit),
            date: own.date.clone().filter(|_| vanished.is_none()),
            notes,
            within,
            revision_id: revision,
            read_at: revision.at,
            vanished: vanished.is_some(),
            renumbered_to: vanished.and_then(|vanished| vanished.renumbered_to),
        }
    }
}

/// Read a provision by its citation or label, such as `2(1)(a)` or `§ 15`.
#[utoipa::path(get, path = "/sources/{id}/provisions/{citation}", params(AsOf), responses((status = 200, body = ProvisionText)))]
async fn get_provision(
    caller: Allowed<ReadSources>,
    State(app): State<Context>,
    Path((id, citation)): Path<(SourceId, String)>,
    Query(as_of): Query<AsOf>,
) -> Result<Json<ProvisionText>> {
    let known = Known::get(&app, &caller, id).await?;
    Ok(Json(ProvisionText::new(known.provision(&app, &caller, &citation, as_of.moment()?).await?)))
}
