//! A document's text with its places, for a viewer to show and to select from.

use axum::extract::State;
use lwd_document::{Block, BlockKind, Rect};
use lwd_facts::Anchor;
use lwd_platform::{
    DocumentId, Platform, Result,
    access::{Allowed, ReadMatters},
    http::{Json, Page, Paging, Path, Query, as_many_as_fit},
    validate::words_within,
};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Document, Selection};

const MOST_BLOCKS: usize = 10_000;
/// In bytes.
const LONGEST_PART: usize = 100_000;

/// A printed line, or a word of a scan.
#[derive(Serialize, ToSchema)]
struct TextPiece {
    text: String,
    rect: Rect,
}

#[derive(Serialize, ToSchema)]
struct TextBlock {
    /// What an anchor's `block` names. A block of over 100 KB comes in parts with the same index.
    index: usize,
    /// Where this part starts in the block.
    #[serde(skip)]
    start: usize,
    kind: BlockKind,
    /// A heading's rank, from 1.
    level: u8,
    page: Option<u32>,
    text: String,
    /// In a PDF or a picture: all of the text again, in order, with where it is printed.
    pieces: Vec<TextPiece>,
}

impl TextBlock {
    fn parts_of(index: usize, Block { text, kind, level, page, lines, .. }: Block) -> Vec<Self> {
        let (mut parts, mut start) = (Vec::new(), 0);
        while parts.is_empty() || start < text.len() {
            let end = start + words_within(&text[start..], LONGEST_PART).len();
            let starts = std::iter::once(0).chain(lines.iter().map(|line| line.end as usize));
            let own = starts.zip(&lines).filter(|(from, _)| (start..end).contains(from));
            let pieces = own.filter_map(|(from, line)| {
                Some(TextPiece { text: text.get(from..line.end as usize)?.to_owned(), rect: line.rect })
            });
            let (text, pieces) = (text[start..end].to_owned(), pieces.collect());
            parts.push(Self { index, start, kind, level, page, text, pieces });
            start = end;
        }
        parts
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Cursor {
    /// The `next_cursor` of the page before.
    #[expect(dead_code, reason = "Paging reads it")]
    cursor: Option<String>,
    /// By default, as many blocks as fit.
    limit: Option<usize>,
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
    Query(Cursor { limit, .. }): Query<Cursor>,
) -> Result<Json<Page<TextBlock>>> {
    let place = |at: String| {
        let (index, start) = at.split_once('+').unwrap_or((&at, "0"));
        index.parse::<usize>().ok().zip(start.parse::<usize>().ok()).ok_or_else(Paging::foreign_cursor)
    };
    let first = paging.position()?.map_or(Ok((0, 0)), place)?;
    let (document, _) = Document::get(&platform, &caller, id).await?;
    let blocks = document.content(&platform, &caller).await?.map(|content| content.blocks).unwrap_or_default();
    let most = limit.map_or(MOST_BLOCKS, |limit| limit.clamp(1, MOST_BLOCKS));
    let wanted = blocks.into_iter().enumerate().skip(first.0).filter(|(_, block)| block.main);
    let parts = wanted.flat_map(|(index, block)| TextBlock::parts_of(index, block));
    let items: Vec<_> = parts.filter(|part| (part.index, part.start) >= first).take(most + 1).collect();
    let places: Vec<_> = items.iter().map(|part| (part.index, part.start)).collect();
    let items = as_many_as_fit(items.into_iter().take(most).collect());
    let next = places.get(items.len()).map(|(index, start)| format!("{index}+{start}"));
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
