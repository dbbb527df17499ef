//! How a bot's widget looks.

use lwd_platform::{Error, Result, validate};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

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
    pub(super) fn check(&self) -> Result<()> {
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
