//! What a page knows of its linked documents, and a document of its link.

use lwd_platform::Time;
use serde::{Deserialize, Serialize};

use super::Source;

pub(crate) const MOST_FOLLOWED: usize = 100;

/// How many of the documents that a page links to fare in each way.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct LinkedDocuments {
    #[serde(skip_serializing_if = "is_zero")]
    pub watched: usize,
    /// Another source of the project watches them.
    #[serde(skip_serializing_if = "is_zero")]
    pub shared: usize,
    /// They are linked no longer.
    #[serde(skip_serializing_if = "is_zero")]
    pub retired: usize,
    #[serde(skip_serializing_if = "is_zero")]
    pub beyond_limit: usize,
    /// The organisation may have no more sources.
    #[serde(skip_serializing_if = "is_zero")]
    pub no_room: usize,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

impl LinkedDocuments {
    /// How many are not watched and why, as a sentence.
    pub(crate) fn unwatched(self) -> Option<String> {
        let count = match self.beyond_limit + self.no_room {
            0 => return None,
            1 => "1 linked document is".to_owned(),
            count => format!("{count} linked documents are"),
        };
        Some(match self.no_room {
            0 => format!("{count} not watched: a page can have {MOST_FOLLOWED}."),
            _ => format!("{count} not watched: your organisation is at or near its limit of sources."),
        })
    }
}

impl Source {
    /// Links are followed one step, and from the web only.
    pub(crate) fn follows_links(&self) -> bool {
        self.follow_links && self.linked_from.is_none() && self.origin.url().is_some()
    }

    /// Since when it is a document that its page no longer links to. One that someone has resumed is watched as before.
    pub(crate) fn retired_at(&self) -> Option<Time> {
        self.unlinked_at.filter(|_| self.paused && self.linked_from.is_some())
    }
}
