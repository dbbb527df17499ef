//! Whether a fact is about something, so that a fine is never shown as the visa fee.

use lwd_document::words::{fold, words};
use lwd_document::{Document, Outline, ValueKind};

use super::query::{Query, Terms};
use super::topics::{is_label_noun, names_only_kind, topic_of};
use super::{Fact, plain_name};

/// What a fact may be asked to be about: "Visa fee", or "What an applicant pays for a visa".
pub struct Subject<'a> {
    query: Query<'a>,
    title: &'a str,
    outline: Outline<'a>,
    kind: ValueKind,
    /// The terms that say more than the kind of value does: "processing", and not "time".
    telling: Terms,
    /// The terms that say what sort of figure it is, such as "fee", and their topics.
    nouns: Terms,
    topics: Vec<usize>,
}

/// The topic of a word that says what sort of figure a value of this kind is.
fn sort_named(folded: &str, kind: ValueKind) -> Option<usize> {
    topic_of(folded).filter(|_| is_label_noun(folded, kind) && !names_only_kind(folded))
}

impl<'a> Subject<'a> {
    pub fn new(text: &str, kind: ValueKind, document: &'a Document) -> Self {
        let query = Query::new(text);
        let telling = match query.terms_where(|word| !names_only_kind(word)) {
            0 => query.terms_where(|_| true),
            telling => telling,
        };
        Self {
            title: document.title.as_deref().unwrap_or_default(),
            outline: document.outline(),
            kind,
            telling,
            nouns: query.terms_where(|word| sort_named(word, kind).is_some()),
            topics: words(text).filter_map(|(_, word)| sort_named(&fold(word), kind)).collect(),
            query,
        }
    }

    /// The share of the subject's words that are said of the fact, from 0 to 1.
    pub fn share_in(&mut self, fact: &'a Fact) -> f32 {
        if fact.typed.kind() != self.kind || self.is_of_another_sort(fact) {
            return 0.0;
        }
        let label = self.query.matches(plain_name(&fact.name));
        let mut said = self.query.matches(&fact.name).hits.loose | self.query.matches(&fact.anchor.quote).hits.loose;
        let headings = fact.anchor.block.map(|block| self.outline.path(block as usize)).unwrap_or_default();
        let above = headings.into_iter().chain([self.title]).fold(0, |all, it| all | self.query.matches(it).hits.loose);
        // "Fee" under the heading "Visas" is the visa fee, as is "Visa: 60 EUR". "Parking fee" is not, wherever it stands.
        let says_nothing_else = label.words > 0 && label.places.len() == label.words;
        said |= if says_nothing_else { above | self.nouns } else { above & self.nouns };
        (said & self.telling).count_ones() as f32 / self.telling.count_ones().max(1) as f32
    }

    /// "You must pay a fine for overstaying a visa" has the words of a visa fee, and calls its amount something else.
    fn is_of_another_sort(&self, fact: &Fact) -> bool {
        let sorts_in = |text: &str| words(text).filter_map(|(_, word)| sort_named(&fold(word), self.kind)).collect();
        let texts = [fact.name.as_str(), &fact.anchor.quote];
        let sorts = texts.into_iter().map(sorts_in).find(|sorts: &Vec<usize>| !sorts.is_empty());
        !self.topics.is_empty() && sorts.is_some_and(|sorts| !sorts.iter().any(|sort| self.topics.contains(sort)))
    }
}
