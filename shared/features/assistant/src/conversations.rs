//! Each person's conversations. A question and its answer are one item, so there is never half of a turn.

use std::time::Duration;

use crate::answers::Answer;
use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    MessageId, Platform, Result, Time, UserId,
    access::{Acting, Actor, ActorKind, Allowed, AskAssistant, HasTenant, InWorkspace},
    http::{Json, Page, Paging, Path, Query, Search},
    id, retry_on_conflict,
    table::{Key, Listing, Record},
    validate::{one_line, shorten},
    work::Erase,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    Assistant,
    actions::{Action, Proposal, Write},
};

/// A turn quotes texts that may be purged, so it does not last.
const KEPT_FOR: Duration = Duration::from_hours(90 * 24);
const TURNS_RECALLED: usize = 6;
const TURNS_A_PAGE: usize = 20;
const TURN: &str = "TURN#";

id!(ConversationId);

/// Every key has its person's id, so that nobody else's can be named.
pub(crate) fn partition(user: UserId, id: ConversationId) -> String {
    format!("CONVERSATION#{user}#{id}")
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
pub(crate) struct Conversation {
    id: ConversationId,
    user_id: UserId,
    /// Its first question.
    title: String,
    last_asked_at: Time,
}

impl Conversation {
    fn partition(user: UserId) -> String {
        format!("CONVERSATIONS#{user}")
    }
}

impl Record for Conversation {
    const KIND: &'static str = "conversation";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = (UserId, ConversationId);

    fn id(&self) -> Self::Id {
        (self.user_id, self.id)
    }

    fn key((user, id): &Self::Id) -> Key {
        Key::new(Self::partition(*user), id)
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.last_asked_at + KEPT_FOR)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = AssistantTurn)]
pub(crate) struct Turn {
    id: MessageId,
    conversation_id: ConversationId,
    user_id: UserId,
    message: String,
    #[serde(flatten)]
    answer: Answer,
    actions: Vec<Action>,
    at: Time,
}

impl Record for Turn {
    const KIND: &'static str = "conversation turn";
    const AUDITED: bool = false;
    type Level = InWorkspace;
    type Id = (UserId, ConversationId, MessageId);

    fn id(&self) -> Self::Id {
        (self.user_id, self.conversation_id, self.id)
    }

    fn key((user, conversation, id): &Self::Id) -> Key {
        Key::new(partition(*user, *conversation), format!("{TURN}{id}"))
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.at + KEPT_FOR)
    }
}

/// One conversation of one person, whether or not it has begun.
pub(crate) struct Thread<'a, S> {
    pub platform: &'a Platform,
    pub asker: &'a S,
    pub user: UserId,
    pub id: ConversationId,
}

impl<S: HasTenant> Thread<'_, S> {
    fn turns(&self) -> Listing<'_, Turn> {
        self.platform.table().list(self.asker, &partition(self.user, self.id)).starting_with(TURN).newest_first()
    }

    /// The last questions with their answers, oldest first.
    pub(crate) async fn recall(&self) -> Result<Vec<(String, String)>> {
        let turns = self.turns().page(&Paging::of(TURNS_RECALLED)).await?.items;
        Ok(turns
            .into_iter()
            .rev()
            .map(|turn| turn.into_inner())
            .map(|turn| (turn.message, turn.answer.answer))
            .collect())
    }

    /// With their actions as they stand.
    pub(crate) async fn page(&self, paging: Paging) -> Result<Page<Turn>> {
        let mut page = self.turns().page(&paging.at_most(TURNS_A_PAGE)).await?.map(|turn| turn.into_inner());
        let key = |action: &Action| (self.user, self.id, action.id);
        let keys = page.items.iter().flat_map(|turn| &turn.actions).map(key).collect();
        let mut proposals = self.platform.table().find_many::<Proposal>(self.asker, keys).await?;
        for action in page.items.iter_mut().flat_map(|turn| &mut turn.actions) {
            if let Some(proposal) = proposals.remove(&key(action)) {
                *action = proposal.into_inner().action;
            }
        }
        Ok(page)
    }

    /// Stores a turn with its proposals, which the audit trail records as the agent's.
    pub(crate) async fn add(
        &self,
        message: &str,
        answer: Answer,
        offers: Vec<(Action, Option<Write>)>,
    ) -> Result<Turn> {
        let (&Self { platform, asker, user, id }, at) = (self, self.platform.now());
        let actions = offers.iter().map(|(action, _)| action.clone()).collect();
        let turn = Turn {
            id: MessageId::generate(),
            conversation_id: id,
            user_id: user,
            message: message.to_owned(),
            answer,
            actions,
            at,
        };
        let proposal = |(action, write): (_, Option<_>)| {
            Some(Proposal { action, user, conversation: id, write: write?, expires_at: at + KEPT_FOR })
        };
        let proposals: Vec<_> = offers.into_iter().filter_map(proposal).collect();
        let agent = Acting(asker.tenant(), asker.actor().map(|person| Actor { kind: ActorKind::Agent, ..person }));
        retry_on_conflict(|| async {
            let old = platform.table().find::<Conversation>(asker, &(user, id)).await?;
            let title = old.as_ref().map_or_else(|| shorten(&one_line(message), 100), |old| old.title.clone());
            let change = match proposals.first() {
                Some(Proposal { action, .. }) => {
                    platform.change(&agent, "assistant.action_proposed", action.id).naming(&action.summary)
                }
                None => platform.bookkeeping(&agent),
            };
            let change =
                change.save(old.as_ref(), &Conversation { id, user_id: user, title, last_asked_at: at }).create(&turn);
            proposals.iter().fold(change, |change, proposal| change.create(proposal)).commit().await
        })
        .await?;
        Ok(turn)
    }
}

pub(crate) fn routes() -> OpenApiRouter<Assistant> {
    OpenApiRouter::new()
        .routes(routes!(list_conversations))
        .routes(routes!(delete_conversation))
        .routes(routes!(list_conversation_turns))
}

/// List your conversations with the assistant, newest first.
#[utoipa::path(get, path = "/assistant/conversations", params(Paging, Search), responses((status = 200, body = Page<Conversation>)))]
async fn list_conversations(
    caller: Allowed<AskAssistant>,
    State(platform): State<Platform>,
    Query(paging): Query<Paging>,
    Query(search): Query<Search>,
) -> Result<Json<Page<Conversation>>> {
    let all =
        platform.table().list::<Conversation>(&caller, &Conversation::partition(caller.member.user)).newest_first();
    Ok(Json(all.page_where(&paging, |it| search.matches([it.title.as_str()])).await?.map(|it| it.into_inner())))
}

/// Read one of your conversations, newest turn first.
#[utoipa::path(get, path = "/assistant/conversations/{id}/messages", params(Paging), responses((status = 200, body = Page<Turn>)))]
async fn list_conversation_turns(
    caller: Allowed<AskAssistant>,
    State(platform): State<Platform>,
    Path(id): Path<ConversationId>,
    Query(paging): Query<Paging>,
) -> Result<Json<Page<Turn>>> {
    let user = caller.member.user;
    platform.table().get::<Conversation>(&caller, &(user, id)).await?;
    Thread { platform: &platform, asker: &caller, user, id }.page(paging).await.map(Json)
}

/// Delete one of your conversations. What the audit trail has of its actions stays.
#[utoipa::path(delete, path = "/assistant/conversations/{id}", responses((status = 204)))]
async fn delete_conversation(
    caller: Allowed<AskAssistant>,
    State(platform): State<Platform>,
    Path(id): Path<ConversationId>,
) -> Result<StatusCode> {
    retry_on_conflict(|| async {
        let conversation = platform.table().get::<Conversation>(&caller, &(caller.member.user, id)).await?;
        let erase = Erase { partition: Some(partition(caller.member.user, id)), folder: None };
        platform
            .bookkeeping(&caller)
            .remove(&conversation)
            .enqueue(&erase)
            .commit()
            .await
            .map(|()| StatusCode::NO_CONTENT)
    })
    .await
}
