//! Looking into a knowledge base: its pages, how they would be cut, and what a query finds.

use std::sync::Arc;

use axum::extract::State;
use lwd_context::Context;
use lwd_platform::{
    Error, Result,
    access::{Allowed, Caller, ReadKnowledge},
    blocking,
    http::{Json, Page, Paging, Path, Query},
    retry_on_conflict, rules,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    Assistant,
    answers::{CitedText, Evidence, Place},
    knowledge::{
        Chunking, KnowledgeBase, KnowledgeBaseId, Mode, Stage,
        corpus::Opened,
        feeds::{FeedId, Leaf},
        retrieval::Retriever,
    },
};

const PREVIEWED: usize = 50;
const FOUND: usize = 10;

pub(super) fn routes() -> OpenApiRouter<Assistant> {
    OpenApiRouter::new()
        .routes(routes!(list_knowledge_pages))
        .routes(routes!(get_knowledge_page))
        .routes(routes!(preview_chunks))
        .routes(routes!(query_knowledge_base))
}

async fn opened(app: &Context, caller: &Caller, id: KnowledgeBaseId, stage: Stage) -> Result<Option<Arc<Opened>>> {
    retry_on_conflict(|| async {
        match app.table().get::<KnowledgeBase>(caller, &id).await?.edition(stage).and_then(|it| it.built.as_ref()) {
            Some(built) => Opened::get(app, &caller.tenant, id, built.id).await.map(Some),
            None => Ok(None),
        }
    })
    .await
}

async fn page(app: &Context, caller: &Caller, id: KnowledgeBaseId, key: &str) -> Result<Leaf> {
    for stage in [Stage::Published, Stage::Draft] {
        if let Some(page) =
            opened(app, caller, id, stage).await?.iter().flat_map(|it| &it.corpus.pages).find(|it| it.key == key)
        {
            return Ok(page.clone());
        }
    }
    Err(Error::not_found("page"))
}

#[derive(Serialize, ToSchema)]
struct KnowledgePage {
    key: String,
    feed_id: FeedId,
    title: String,
    url: Option<String>,
}

/// List all pages of the draft.
#[utoipa::path(get, path = "/knowledge-bases/{id}/pages", params(Paging), responses((status = 200, body = Page<KnowledgePage>)))]
async fn list_knowledge_pages(
    caller: Allowed<ReadKnowledge>,
    State(app): State<Context>,
    Path(id): Path<KnowledgeBaseId>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<KnowledgePage>>> {
    let opened = opened(&app, &caller, id, Stage::Draft).await?;
    let pages = opened.iter().flat_map(|it| it.corpus.pages.iter().cloned());
    let listed = pages.map(|Leaf { key, feed, title, url, .. }| KnowledgePage { key, feed_id: feed, title, url });
    Ok(Json(paging.cut(listed)?))
}

/// Read a page, around a quote.
#[utoipa::path(get, path = "/knowledge-bases/{id}/pages/{key}", params(Place), responses((status = 200, body = CitedText)))]
async fn get_knowledge_page(
    caller: Allowed<ReadKnowledge>,
    State(app): State<Context>,
    Path((id, key)): Path<(KnowledgeBaseId, String)>,
    Query(place): Query<Place>,
) -> Result<Json<CitedText>> {
    let Leaf { title, url, document, .. } = page(&app, &caller, id, &key).await?;
    blocking(move || Ok(Json(place.open(title, url, &document)))).await
}

#[derive(Serialize, ToSchema)]
struct PreviewedChunk {
    heading: String,
    text: String,
}

#[derive(Serialize, ToSchema)]
struct ChunkPreview {
    /// The first 50 of `count`.
    chunks: Vec<PreviewedChunk>,
    count: usize,
}

/// See how a page would be cut. Nothing is stored.
#[utoipa::path(post, path = "/knowledge-bases/{id}/pages/{key}/chunks", responses((status = 200, body = ChunkPreview)))]
async fn preview_chunks(
    caller: Allowed<ReadKnowledge>,
    State(app): State<Context>,
    Path((id, key)): Path<(KnowledgeBaseId, String)>,
    Json(chunking): Json<Chunking>,
) -> Result<Json<ChunkPreview>> {
    let (document, chunking) = (page(&app, &caller, id, &key).await?.document, chunking.checked()?);
    blocking(move || {
        let all = chunking.cut(&document);
        let shown = all
            .iter()
            .take(PREVIEWED)
            .map(|it| PreviewedChunk { heading: it.heading.clone(), text: it.anchor(&document).quote });
        Ok(Json(ChunkPreview { chunks: shown.collect(), count: all.len() }))
    })
    .await
}

#[derive(Deserialize, ToSchema)]
struct KnowledgeQuery {
    #[serde(with = "rules::Words::<1_000>")]
    query: String,
    /// The knowledge base's own, unless given.
    mode: Option<Mode>,
    /// The draft, unless given.
    stage: Option<Stage>,
}

#[derive(Serialize, ToSchema)]
struct KnowledgeHits {
    /// The best ten.
    hits: Vec<Evidence>,
    /// `keyword`, whatever was asked for, if there are no vectors or the embedding model did not answer.
    mode: Mode,
}

/// Try a query.
#[utoipa::path(post, path = "/knowledge-bases/{id}/queries", responses((status = 200, body = KnowledgeHits)))]
async fn query_knowledge_base(
    caller: Allowed<ReadKnowledge>,
    State(app): State<Context>,
    Path(id): Path<KnowledgeBaseId>,
    Json(body): Json<KnowledgeQuery>,
) -> Result<Json<KnowledgeHits>> {
    retry_on_conflict(|| async {
        let base = app.table().get::<KnowledgeBase>(&caller, &id).await?;
        let mut retriever = Retriever::new(&app, &caller.tenant, &body.query);
        let (hits, mode) = retriever.search(&base, body.stage.unwrap_or_default(), body.mode, FOUND).await?;
        Ok(Json(KnowledgeHits { hits, mode }))
    })
    .await
}
