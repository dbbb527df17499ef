//! What chatbots and chatflows have in common: a draft, published versions, and who may talk to them.

use crate::knowledge::KnowledgeBaseId;
use lwd_platform::{
    Error, Result, Time,
    access::InWorkspace,
    id,
    table::{Key, Record},
    validate,
};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::bots::{access::Access, flow::Chatflow};

pub(crate) const BOTS: &str = "BOTS";
pub(crate) const MOST_KNOWLEDGE_BASES: usize = 10;
/// As JSON.
const LARGEST_DESIGN: usize = 200_000;

id!(BotId);

/// What the widget shows before anything is said.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
#[schema(as = BotLook)]
pub(crate) struct Look {
    pub greeting: String,
    /// Up to six questions to choose from.
    pub starters: Vec<String>,
    pub disclaimer: String,
    /// Of the button and the header, as `#rrggbb`. The text on it is black or white, whichever is easier to read.
    pub colour: String,
    /// Of the panel.
    pub background: String,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            greeting: "Hello. What would you like to know?".to_owned(),
            starters: Vec::new(),
            disclaimer: "This is general information, and not legal advice.".to_owned(),
            colour: "#1d4ed8".to_owned(),
            background: "#ffffff".to_owned(),
        }
    }
}

impl Look {
    fn check(&self) -> Result<()> {
        validate::text("look.greeting", &self.greeting, 1_000)?;
        validate::text("look.disclaimer", &self.disclaimer, 1_000)?;
        validate::count("look.starters", self.starters.len(), 6)?;
        self.starters.iter().try_for_each(|starter| validate::name("look.starters", starter).map(drop))?;
        for (field, colour) in [("look.colour", &self.colour), ("look.background", &self.background)] {
            if !colour
                .strip_prefix('#')
                .is_some_and(|hex| hex.len() == 6 && hex.bytes().all(|byte| byte.is_ascii_hexdigit()))
            {
                return Err(Error::invalid(field, "Give a colour like #1d4ed8."));
            }
        }
        Ok(())
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(default)]
#[schema(as = ChatbotDesign)]
pub(crate) struct Chatbot {
    /// For the model: its tone, and what to leave alone.
    pub instructions: String,
    pub knowledge_base_ids: Vec<KnowledgeBaseId>,
    pub look: Look,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[schema(as = BotDesign)]
pub(crate) enum Design {
    Chatbot(Chatbot),
    Chatflow(Chatflow),
}

impl Design {
    pub(crate) fn noun(&self) -> &'static str {
        if matches!(self, Self::Chatbot(_)) { "chatbot" } else { "chatflow" }
    }

    pub(crate) fn look(&self) -> &Look {
        match self {
            Self::Chatbot(Chatbot { look, .. }) | Self::Chatflow(Chatflow { look, .. }) => look,
        }
    }

    /// What even a draft must keep to.
    pub(crate) fn check(&self) -> Result<()> {
        if serde_json::to_vec(self)?.len() > LARGEST_DESIGN {
            return Err(Error::invalid("design", "This can be at most 200 KB."));
        }
        match self {
            Self::Chatbot(chatbot) => {
                validate::text("instructions", &chatbot.instructions, 8_000)?;
                validate::count("knowledge_base_ids", chatbot.knowledge_base_ids.len(), MOST_KNOWLEDGE_BASES)?;
            }
            Self::Chatflow(flow) => flow.check_size()?,
        }
        self.look().check()
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Bot {
    pub id: BotId,
    pub name: String,
    pub design: Design,
    /// The number of the last version, or 0.
    pub versions: u32,
    /// Counts the savings of its draft.
    pub edition: u64,
    pub has_unpublished_changes: bool,
    pub access: Access,
    pub expires_at: Option<Time>,
    pub created_at: Time,
}

impl Bot {
    /// That of its versions and conversations.
    pub(crate) fn partition(id: BotId) -> String {
        format!("BOT#{id}")
    }

    /// Its page in the web app.
    pub(crate) fn link(&self) -> String {
        format!("/{}s/{}", self.design.noun(), self.id)
    }
}

impl Record for Bot {
    const KIND: &'static str = "bot";
    type Level = InWorkspace;
    type Id = BotId;

    fn id(&self) -> BotId {
        self.id
    }

    fn key(id: &BotId) -> Key {
        Key::new(BOTS, id)
    }

    fn expires_at(&self) -> Option<Time> {
        self.expires_at
    }
}

/// It is never changed.
#[derive(Debug, Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = BotVersion)]
pub(crate) struct Version {
    pub bot_id: BotId,
    pub number: u32,
    pub name: String,
    pub design: Design,
    pub published_by: String,
    /// Is mailed when a conversation is handed over.
    pub publisher_id: lwd_platform::UserId,
    pub published_at: Time,
}

impl Version {
    pub(crate) const PREFIX: &str = "VERSION#";
}

impl Record for Version {
    const KIND: &'static str = "bot version";
    type Level = InWorkspace;
    type Id = (BotId, u32);

    fn id(&self) -> Self::Id {
        (self.bot_id, self.number)
    }

    fn key((bot, number): &Self::Id) -> Key {
        Key::new(Bot::partition(*bot), format!("{}{number:010}", Self::PREFIX))
    }
}
