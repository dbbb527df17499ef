//! Confirming or declining what the assistant has proposed.

use axum::extract::State;
use lwd_platform::{
    Error, ErrorKind, Platform, Result,
    access::{Allowed, AskAssistant, Caller},
    http::{Json, Path},
    retry_on_conflict,
    table::{Record, Stored},
    wall::Walls,
};
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    Assistant,
    chat::{
        action::{Action, ActionId, ActionState, Write},
        conversation::{ConversationId, Proposal},
        own_api::OwnApi,
    },
};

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
        if Walls::of(platform, caller).hide_any(&old.paths()).await? {
            return Err(Error::not_found(Proposal::KIND));
        } else if old.action.state != ActionState::Proposed {
            return Err(Error::conflict("This has been confirmed or declined already."));
        }
        let new = old.in_state(state);
        platform
            .change(caller, action, id)
            .naming(&new.action.summary)
            .noting::<Proposal>("drew_on", new.paths().into())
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
    State(platform): State<Platform>,
    Path(ids): Path<(ConversationId, ActionId)>,
    api: OwnApi,
) -> Result<Json<Action>> {
    let started = decide(&platform, &caller, ids, ActionState::Started, "assistant.action_confirmed").await?;
    let (Write { method, path, body }, table) = (&started.write, platform.table());
    match api.call(method, path, body).await {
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
