//! Messages that failed every attempt, kept until someone retries them.

use std::sync::Arc;

use async_trait::async_trait;
use axum::{extract::State, http::StatusCode};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use super::{Envelope, Worker};
use crate::{
    ErrorKind, MessageId, Platform, Result, SourceId, Time,
    access::{Allowed, EditSettings, InOrganisation},
    http::{Json, Page, Paging, Path, Query, Search},
    table::{Key, Record},
};

const PARTITION: &str = "DEAD";

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct DeadLetter {
    message: Envelope,
    reason: String,
    died_at: Time,
}

impl DeadLetter {
    pub(super) fn new(message: Envelope, reason: &str, died_at: Time) -> Self {
        Self { message: Envelope { leased: false, ..message }, reason: reason.to_owned(), died_at }
    }
}

impl Record for DeadLetter {
    const KIND: &'static str = "dead letter";
    const AUDITED: bool = false;
    type Level = InOrganisation;
    type Id = MessageId;

    fn id(&self) -> MessageId {
        self.message.id
    }

    fn key(id: &MessageId) -> Key {
        Key::new(PARTITION, id)
    }
}

/// For a queue that counts attempts itself, as SQS does: lists what it gives up among the dead letters.
pub struct Listing(pub Platform, pub Arc<dyn Worker>);

#[async_trait]
impl Worker for Listing {
    async fn handle(&self, message: &Envelope) -> Result<()> {
        self.1.handle(message).await
    }

    async fn abandon(&self, message: &Envelope) -> Result<()> {
        let dead = DeadLetter::new(message.clone(), "It failed every attempt. The log has the cause.", self.0.now());
        let listed = match self.0.bookkeeping(&message.tenant).create(&dead).commit().await {
            Err(error) if error.kind() == ErrorKind::Raced => Ok(()),
            outcome => outcome,
        };
        self.1.abandon(message).await.and(listed)
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = DeadLetter)]
struct DeadLetterView {
    id: MessageId,
    kind: String,
    /// The source that it was about, if any.
    source_id: Option<SourceId>,
    reason: String,
    died_at: Time,
}

pub fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(list_dead_letters)).routes(routes!(retry_dead_letter))
}

/// List the background work that failed every attempt.
#[utoipa::path(get, path = "/dead-letters", params(Paging, Search), responses((status = 200, body = Page<DeadLetterView>)))]
async fn list_dead_letters(
    caller: Allowed<EditSettings>,
    State(platform): State<Platform>,
    Query(paging): Query<Paging>,
    Query(search): Query<Search>,
) -> Result<Json<Page<DeadLetterView>>> {
    let all = platform.table().list::<DeadLetter>(&caller, PARTITION).newest_first();
    let page = all.page_where(&paging, |dead| search.matches([&*dead.message.kind, &dead.reason])).await?;
    Ok(Json(page.map(|dead| {
        let DeadLetter { message, reason, died_at } = dead.into_inner();
        let places = ["/source", "/source/id", "/fetch/source"];
        let source_id = places.iter().find_map(|place| message.body.pointer(place)?.as_str()?.parse().ok());
        DeadLetterView { id: message.id, kind: message.kind, source_id, reason, died_at }
    })))
}

/// Queue failed work again.
#[utoipa::path(post, path = "/dead-letters/{id}/retry", responses((status = 202)))]
async fn retry_dead_letter(
    caller: Allowed<EditSettings>,
    State(platform): State<Platform>,
    Path(id): Path<MessageId>,
) -> Result<StatusCode> {
    let dead = platform.table().get::<DeadLetter>(&caller, &id).await?;
    platform.change(&caller, "dead_letter.retried", id).remove(&dead).post(dead.message.clone()).commit().await?;
    Ok(StatusCode::ACCEPTED)
}
