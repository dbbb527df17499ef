//! A person's conversation with the assistant: its turns, and the actions that they proposed.

use lwd_platform::{
    MessageId, Result, Time, UserId,
    access::{Acting, Actor, ActorKind, InWorkspace},
    http::{Page, Paging},
    id,
    table::{Change, Key, Record},
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::action::{Action, ActionId, ActionState, Write};
use crate::{
    answers::Answer,
    conversations::{KEPT_FOR, Thread, Threaded, title_of},
};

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
    pub title: String,
    last_asked_at: Time,
}

impl Conversation {
    pub(crate) fn partition(user: UserId) -> String {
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
    pub(super) fn in_state(&self, state: ActionState) -> Self {
        Self { action: Action { state, ..self.action.clone() }, ..self.clone() }
    }
}

impl Threaded for Conversation {
    type Turn = Turn;
    const RECALLED: usize = 6;

    fn turns((user, id): &Self::Id) -> (String, String) {
        (partition(*user, *id), TURN.to_owned())
    }

    fn exchange(turn: Turn) -> Option<(String, String)> {
        Some((turn.message, turn.answer.answer))
    }
}

pub(crate) type Chat<'a> = Thread<'a, Conversation>;

impl Chat<'_> {
    /// Its turns, with their actions as they stand.
    pub(crate) async fn with_actions(&self, paging: Paging) -> Result<Page<Turn>> {
        let mut page = self.page(paging).await?;
        let key = |action: &Action| (self.id.0, self.id.1, action.id);
        let keys = page.items.iter().flat_map(|turn| &turn.actions).map(key).collect();
        let mut proposals = self.platform.table().find_many::<Proposal>(&self.tenant, keys).await?;
        for action in page.items.iter_mut().flat_map(|turn| &mut turn.actions) {
            if let Some(proposal) = proposals.remove(&key(action)) {
                *action = proposal.into_inner().action;
            }
        }
        Ok(page)
    }

    /// Stores a turn with its proposals, which the audit trail records as the agent's.
    pub(crate) async fn record(
        &self,
        asker: Option<Actor>,
        message: &str,
        answer: Answer,
        offers: Vec<(Action, Option<Write>)>,
    ) -> Result<Turn> {
        let (&Self { platform, tenant, id: (user, id) }, at) = (self, self.platform.now());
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
        let agent = Acting(tenant, asker.map(|person| Actor { kind: ActorKind::Agent, ..person }));
        let next = |old: Option<&Conversation>| {
            let title = old.map_or_else(|| title_of(message), |old| old.title.clone());
            Ok(Conversation { id, user_id: user, title, last_asked_at: at })
        };
        let change = || {
            let change = match proposals.first() {
                Some(Proposal { action, .. }) => {
                    platform.change(&agent, "assistant.action_proposed", action.id).naming(&action.summary)
                }
                None => platform.bookkeeping(&agent),
            };
            proposals.iter().fold(change, Change::create)
        };
        self.add(&turn, next, change).await?;
        Ok(turn)
    }
}
