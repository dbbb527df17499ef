//! Publishing. A version fixes the feeds and the settings, and the texts of sites and projects go on following them.

use axum::{extract::State, http::StatusCode};
use lwd_context::Context;
use lwd_platform::{
    Error, Result, Time,
    access::{Allowed, InWorkspace, PublishBots, ReadKnowledge},
    http::{Json, Page, Paging, Path, Query},
    retry_on_conflict,
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::view::EditionView;
use crate::{
    Assistant,
    knowledge::{KnowledgeBase, KnowledgeBaseId},
};

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = KnowledgeVersion)]
struct Version {
    knowledge_base_id: KnowledgeBaseId,
    number: u32,
    /// As it was then.
    edition: EditionView,
    published_by: String,
    published_at: Time,
}

impl Record for Version {
    const KIND: &'static str = "knowledge base version";
    type Level = InWorkspace;
    type Id = (KnowledgeBaseId, u32);

    fn id(&self) -> Self::Id {
        (self.knowledge_base_id, self.number)
    }

    fn key((base, number): &Self::Id) -> Key {
        Key::new(KnowledgeBase::partition(*base), format!("{number:010}"))
    }
}

pub(super) fn routes() -> OpenApiRouter<Assistant> {
    OpenApiRouter::new().routes(routes!(list_knowledge_versions, publish_knowledge_base))
}

/// List its versions, newest first.
#[utoipa::path(get, path = "/knowledge-bases/{id}/versions", params(Paging), responses((status = 200, body = Page<Version>)))]
async fn list_knowledge_versions(
    caller: Allowed<ReadKnowledge>,
    State(app): State<Context>,
    Path(id): Path<KnowledgeBaseId>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Version>>> {
    app.table().get::<KnowledgeBase>(&caller, &id).await?;
    let versions = app.table().list::<Version>(&caller, &KnowledgeBase::partition(id)).newest_first();
    Ok(Json(versions.page(&paging.at_most(25)).await?.map(|version| version.into_inner())))
}

/// Publish the draft as a new version, which bots and the assistant then read.
#[utoipa::path(post, path = "/knowledge-bases/{id}/versions", responses((status = 201, body = Version)))]
async fn publish_knowledge_base(
    caller: Allowed<PublishBots>,
    State(app): State<Context>,
    Path(id): Path<KnowledgeBaseId>,
) -> Result<(StatusCode, Json<Version>)> {
    retry_on_conflict(|| async {
        let old = app.table().get::<KnowledgeBase>(&caller, &id).await?;
        if old.working.definition.feeds.is_empty() {
            return Err(Error::conflict("Add a file, a site or a project first."));
        } else if old.indexing.is_some() || !old.working.is_built() {
            return Err(Error::conflict("The draft has not been indexed yet."));
        }
        let (number, published) = (old.versions + 1, Some(old.working.clone()));
        let new = KnowledgeBase { published, versions: number, ..old.draft() };
        let (edition, published_by) = (old.working.clone().into(), caller.member.name.clone());
        let version = Version { knowledge_base_id: id, number, edition, published_by, published_at: app.now() };
        new.follow_up(&old, app.change(&caller, "knowledge_base.published", id).update(&old, &new).create(&version))
            .commit()
            .await?;
        Ok((StatusCode::CREATED, Json(version)))
    })
    .await
}
