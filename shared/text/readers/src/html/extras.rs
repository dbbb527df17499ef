//! Telling teasers, adverts and widgets from sections of the text that go by the same names.

use lwd_document::{BlockKind, wording};

use super::furniture;
use super::page::{Line, attribute};
use super::parts::{BLURB_BYTES, Candidate};
use super::roles::{Hints, Role};

impl Candidate<'_> {
    fn first(&self) -> &Line {
        &self.page.lines[self.held().first_line]
    }

    pub fn is_extra(&self, hints: Hints) -> bool {
        let held = self.held();
        let has_teasers = || held.has_headline && self.is_named(&["related", "relatedposts"]);
        let is_interactive = held.has_controls || held.tally.is_clickable(50);
        let is_advert = || held.lines <= 3 && self.is_named(&["ad", "ads", "advert", "promo", "sponsored"]);
        let is_labelled = hints.has(Role::Extra) && (is_interactive || is_advert() || has_teasers());
        let is_announced = || held.lines > 1 && furniture::introduces_extras(&self.first().block.text);
        // "Share this page" may also open a wrapper that goes on to hold part of the text.
        let can_be_teasers = self.is_brief(2 * BLURB_BYTES) && (held.has_controls || held.tally.is_clickable(10));
        (is_labelled && self.is_brief(BLURB_BYTES) && !self.is_a_section()) || (can_be_teasers && is_announced())
    }

    /// A heading and then a sentence, within the content: "How we share data" is no row of sharing buttons.
    pub fn is_a_section(&self) -> bool {
        let (held, first) = (self.held(), self.first());
        let is_sentence = |line: &Line| line.tally.plain() == line.tally.all && line.block.text.ends_with(['.', '。']);
        self.within_content
            && first.block.kind == BlockKind::Heading
            && !(held.has_input || held.has_headline || held.tally.is_clickable(30))
            && self.lines().nth(1).is_some_and(is_sentence)
    }

    /// The weather, a clock, a chat box, a survey, readers' comments or a trap for robots.
    pub fn is_widget(&self) -> bool {
        let held = self.held();
        let is_tiny = held.lines <= 4 && held.tally.all <= 120;
        let has = |test: fn(&str) -> bool| self.lines().any(|line| test(&line.block.text));
        (is_tiny && has(|text| text.contains('°')) && self.is_named(&["weather", "meteo", "wetter"]))
            || (is_tiny && held.lines == 1 && has(wording::has_digit) && self.is_named(&["clock"]))
            || (is_tiny && held.tally.plain() < held.tally.all && has(furniture::invites_to_survey))
            || (is_tiny && held.has_input && has(furniture::is_decoy))
            || (held.has_input && !self.within_content && self.is_brief(BLURB_BYTES) && self.is_named(&["chat"]))
            || self.names().any(|name| matches!(name, "comment-list" | "commentlist" | "comments-area"))
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        let tag = self.page.elements[self.element].tag;
        ["class", "id"].into_iter().filter_map(|name| attribute(tag, name)).flat_map(str::split_ascii_whitespace)
    }

    fn is_named(&self, words: &[&str]) -> bool {
        self.names().flat_map(|name| name.split(['-', '_'])).any(|word| words.contains(&word))
    }
}
