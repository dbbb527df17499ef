//! What the assistant proposes, and a person confirms or declines.

mod proposing;

use axum::{extract::State, http::request::Parts};
use lwd_platform::{
    Error, ErrorKind, Platform, Result, Time, UserId,
    access::{Allowed, AskAssistant, Caller, InWorkspace},
    http::{Json, Path},
    id, retry_on_conflict,
    table::{Key, Record, Stored},
};
pub(crate) use proposing::propose;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    Assistant,
    conversations::{ConversationId, partition},
    inner_api,
};

id!(ActionId);

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub(crate) enum ActionState {
    /// It only leads somewhere, and needs no confirming.
    Link,
    Proposed,
    /// It was confirmed, and its outcome is not known. Look at its link.
    Started,
    Done,
    Declined,
}

#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = AssistantAction)]
pub(crate) struct Action {
    pub id: ActionId,
    /// The tool's name, such as `create_ticket` or `navigate`.
    pub kind: String,
    /// All that it would do, in the product's own words.
    pub summary: String,
    pub state: ActionState,
    /// A path in the web app.
    pub link: String,
}

/// One request to the product's own API.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Write {
    method: String,
    path: String,
    body: Value,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Proposal {
    #[serde(flatten)]
    pub action: Action,
    pub user: UserId,
    pub conversation: ConversationId,
    pub write: Write,
    pub expires_at: Time,
}

impl Record for Proposal {
    const KIND: &'static str = "proposed action";
    type Level = InWorkspace;
    type Id = (UserId, ConversationId, ActionId);

    fn id(&self) -> Self::Id {
        (self.user, self.conversation, self.action.id)
    }

    fn key((user, conversation, id): &Self::Id) -> Key {
        Key::new(partition(*user, *conversation), format!("ACTION#{id}"))
    }

    fn expires_at(&self) -> Option<Time> {
        Some(self.expires_at)
    }
}

impl Proposal {
    fn in_state(&self, state: ActionState) -> Self {
        Self { action: Action { state, ..self.action.clone() }, ..self.clone() }
    }
}

pub(crate) fn routes() -> OpenApiRouter<Assistant> {
    OpenApiRouter::new().routes(routes!(confirm_action)).routes(routes!(decline_action))
}

/// Only one of two who decide at once gets it.
async fn decide(
    platform: &Platform,
    caller: &Caller,
    (conversation, id): (ConversationId, ActionId),
    state: ActionState,
    action: &str,
) -> Result<Stored<Proposal>> {
    retry_on_conflict(|| async {
        let old = platform.table().get::<Proposal>(caller, &(caller.member.user, conversation, id)).await?;
        if old.action.state != ActionState::Proposed {
            return Err(Error::conflict("This has been confirmed or declined already."));
        }
        let new = old.in_state(state);
        platform
            .change(caller, action, id)
            .naming(&new.action.summary)
            .update(&old, &new)
            .commit()
            .await
            .map(|()| old.followed_by(new))
    })
    .await
}

/// Carry out a proposed action, as yourself and with your own rights. If it is refused, it stays proposed.
#[utoipa::path(post, path = "/assistant/conversations/{id}/actions/{action_id}/confirm", responses((status = 200, body = Action)))]
async fn confirm_action(
    caller: Allowed<AskAssistant>,
    State(app): State<Assistant>,
    Path(ids): Path<(ConversationId, ActionId)>,
    request: Parts,
) -> Result<Json<Action>> {
    let started = decide(&app.app, &caller, ids, ActionState::Started, "assistant.action_confirmed").await?;
    let (Write { method, path, body }, table) = (&started.write, app.app.table());
    match inner_api::call(&app.api, &request, method, path, body).await {
        Ok(answer) => {
            let mut done = started.in_state(ActionState::Done);
            if let Some(ticket) = answer["id"].as_str().filter(|_| path == "/tickets") {
                done.action.link = format!("/tickets/{ticket}");
            }
            table.replace(&caller, &started, &done).await.map(|()| Json(done.action))
        }
        // It may have been written all the same.
        Err(fault) if fault.kind() == ErrorKind::Unavailable => Err(fault),
        Err(refusal) => {
            table.replace(&caller, &started, &started.in_state(ActionState::Proposed)).await.and(Err(refusal))
        }
    }
}

/// Decline a proposed action.
#[utoipa::path(post, path = "/assistant/conversations/{id}/actions/{action_id}/decline", responses((status = 200, body = Action)))]
async fn decline_action(
    caller: Allowed<AskAssistant>,
    State(platform): State<Platform>,
    Path(ids): Path<(ConversationId, ActionId)>,
) -> Result<Json<Action>> {
    let declined = decide(&platform, &caller, ids, ActionState::Declined, "assistant.action_declined").await?;
    Ok(Json(declined.into_inner().action))
}
