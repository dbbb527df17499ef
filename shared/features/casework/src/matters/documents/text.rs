//! A document's text with its places, for a viewer to show and to select from.

use axum::extract::State;
use lwd_document::{Block, BlockKind, Rect};
use lwd_facts::Anchor;
use lwd_platform::{
    DocumentId, Error, Platform, Result,
    access::{Allowed, ReadMatters},
    http::{Json, Page, Paging, Path, Query, as_many_as_fit},
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Document, Selection};

const MOST_BLOCKS: usize = 10_000;

/// A printed line, or a word of a scan.
#[derive(Serialize, ToSchema)]
struct TextPiece {
    text: String,
    rect: Rect,
}

#[derive(Serialize, ToSchema)]
struct TextBlock {
    /// What an anchor's `block` names.
    index: usize,
    kind: BlockKind,
    /// A heading's rank, from 1.
    level: u8,
    page: Option<u32>,
    text: String,
    /// In a PDF or a picture: all of the text again, in order, with where it is printed.
    pieces: Vec<TextPiece>,
}

impl TextBlock {
    fn new((index, Block { text, kind, level, page, lines, .. }): (usize, Block)) -> Self {
        let starts = std::iter::once(0).chain(lines.iter().map(|line| line.end));
        let pieces = starts.zip(&lines).filter_map(|(start, line)| {
            Some(TextPiece { text: text.get(start as usize..line.end as usize)?.to_owned(), rect: line.rect })
        });
        Self { index, kind, level, page, pieces: pieces.collect(), text }
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Cursor {
    /// The `next_cursor` of the page before.
    #[expect(dead_code, reason = "it documents the one parameter of Paging that counts here")]
    cursor: Option<String>,
}

pub(super) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(get_document_text)).routes(routes!(locate_in_document))
}

/// Read the latest version's text, up to 2 MB a page.
#[utoipa::path(get, path = "/documents/{id}/text", params(Cursor), responses((status = 200, body = Page<TextBlock>)))]
async fn get_document_text(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Path(id): Path<DocumentId>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<TextBlock>>> {
    let first = paging
        .position()?
        .map_or(Ok(0), |at| at.parse())
        .map_err(|_| Error::invalid("cursor", "This is not a cursor."))?;
    let (document, _) = Document::get(&platform, &caller, id).await?;
    let blocks = document.content(&platform, &caller).await?.map(|content| content.blocks).unwrap_or_default();
    let last = blocks.iter().rposition(|block| block.main);
    let wanted = blocks.into_iter().enumerate().skip(first).filter(|(_, block)| block.main).take(MOST_BLOCKS);
    let items = as_many_as_fit(wanted.map(TextBlock::new).collect());
    let next = items.last().filter(|shown| Some(shown.index) != last).map(|shown| (shown.index + 1).to_string());
    Ok(Json(Page::new(items, next.as_deref())))
}

/// Find where some words stand in the latest version. Nothing is stored.
#[utoipa::path(post, path = "/documents/{id}/anchors", responses((status = 200, body = Anchor)))]
async fn locate_in_document(
    caller: Allowed<ReadMatters>,
    State(platform): State<Platform>,
    Path(id): Path<DocumentId>,
    Json(selection): Json<Selection>,
) -> Result<Json<Anchor>> {
    let (document, _) = Document::get(&platform, &caller, id).await?;
    Ok(Json(selection.cite(&platform, &caller, &document).await?.anchor))
}
