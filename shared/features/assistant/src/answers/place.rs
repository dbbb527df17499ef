//! Opening a text at a quote.

use lwd_document::Document;
use lwd_facts::{Hint, anchor_near, spanning};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

/// Shown on each side.
const AROUND_BYTES: usize = 50_000;

/// The parameters of a citation's link.
#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Place {
    /// Without it, the text's beginning.
    quote: Option<String>,
    block: Option<u32>,
}

/// A text in three parts, with a line for each paragraph.
#[derive(Serialize, ToSchema)]
pub(crate) struct CitedText {
    title: String,
    url: Option<String>,
    before: String,
    /// Empty if the words are not in the text.
    quote: String,
    after: String,
    /// The text goes on beyond what is given here.
    is_excerpt: bool,
}

impl Place {
    pub(crate) fn open(&self, title: String, url: Option<String>, document: &Document) -> CitedText {
        let (text, hint) = (document.text(), Hint { block: self.block, ..Hint::default() });
        let found = self.quote.as_ref().and_then(|quote| anchor_near(document, quote, &hint)).and_then(|anchor| {
            let from = spanning(document, (0, 0), (anchor.block? as usize, 0)).quote.len();
            let start = from + text.get(from..)?.find(&anchor.quote)?;
            Some(start..start + anchor.quote.len())
        });
        let span = found.unwrap_or_default();
        let first = text.floor_char_boundary(span.start.saturating_sub(AROUND_BYTES));
        let last = text.floor_char_boundary(span.end + AROUND_BYTES);
        CitedText {
            title,
            url,
            before: text[first..span.start].to_owned(),
            after: text[span.end..last].to_owned(),
            quote: text[span].to_owned(),
            is_excerpt: last - first < text.len(),
        }
    }
}
