//! Whether a request that was refused to a page's scripts has left its content unfilled.
//!
//! Many pages are refused something that they can do without, such as who is signed in. So a refusal counts only if
//! its address fed the content before, or the content shows the want of it.

use std::collections::HashSet;

use lwd_fetch::Failure;
use url::Url;

use super::Sight;
use super::sight::{place, short_hash};
use crate::network::{Data, Refusal};

const MOST_REMEMBERED: usize = 40;
/// The most text in a script's own message that it could not load something.
const MESSAGE_BYTES: usize = 300;

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| word.len() > 3 || word.starts_with(char::is_numeric))
}

fn key(url: &Url) -> String {
    short_hash(&place(url))
}

fn keys<'a>(urls: impl Iterator<Item = &'a Url>) -> Vec<String> {
    let sorted: std::collections::BTreeSet<_> = urls.map(key).collect();
    sorted.into_iter().take(MOST_REMEMBERED).collect()
}

impl Data {
    /// `text` is the page's main text, and `plain` what was seen of the same page without a browser.
    pub(super) fn judge(
        &self,
        text: &str,
        sight: &mut Sight,
        known: Option<&Sight>,
        plain: Option<&Sight>,
    ) -> Result<(), Failure> {
        let shown: HashSet<_> = words(text).collect();
        let is_shown = |body: &[u8]| words(&String::from_utf8_lossy(body)).any(|word| shown.contains(word));
        sight.feeds = keys(self.answered.iter().filter(|(_, body)| is_shown(body)).map(|(url, _)| url));
        sight.refused = keys(self.refused.keys());

        let (size, amounts, said_loading) = plain.map_or((0, 0, false), |it| (it.size, it.amounts, it.says_loading));
        let added = sight.size.saturating_sub(size);
        let is_message = added < MESSAGE_BYTES && sight.amounts <= amounts && (added > 0 || said_loading);
        let is_unfilled = sight.feeds.is_empty() && (sight.says_loading || is_message);
        let counts = |(url, refusal): &(&Url, &Refusal)| match known {
            Some(known) if known.refused.contains(&key(url)) => false,
            Some(known) if known.feeds.contains(&key(url)) => sight.text != known.text,
            Some(known) if known.choice == sight.choice && sight.size < known.size => true,
            Some(known) if plain.is_none() && sight.text == known.text => false,
            _ => is_unfilled && refusal.asked_for_data,
        };
        let Some((url, Refusal { failure, .. })) = self.refused.iter().find(counts) else { return Ok(()) };
        let reason = format!("What the page's script asked for ({}) could not be loaded. {failure}", place(url));
        Err(Failure { reason, retry_after: None, kind: failure.kind })
    }
}
