//! Telling a cookie banner from a cookie policy, which is a document: a banner offers a choice.

use super::Candidate;
use crate::html::furniture;
use crate::html::page::Line;
use crate::html::roles::{Hints, Role};

const BANNER_LINES: usize = 8;
const BANNER_BYTES: usize = 1200;
/// A preference centre lists every vendor before its buttons.
const LINES_SEARCHED: usize = 400;
/// A button's text or a short title.
const LABEL_BYTES: usize = 20;

/// Whether the element is a request for consent.
pub(super) fn is_asked_by(candidate: &Candidate, hints: Hints, declared: Option<Role>) -> bool {
    let held = candidate.held();
    let is_overlay = declared == Some(Role::Dialog) || hints.has(Role::Dialog);
    let is_named = hints.has(Role::Consent);
    let is_small = held.lines <= BANNER_LINES && held.tally.all <= BANNER_BYTES;
    if !(is_named || is_overlay || (is_small && held.has_controls)) {
        return false;
    }
    let is_whole_page = held.weight * 10 > candidate.contents[0].weight * 9;
    let is_document = held.has_title && (is_whole_page || !is_overlay);
    if is_document || !candidate.lines().take(BANNER_LINES + 4).any(mentions_cookies) {
        return false;
    }
    let is_choice = |line: &Line| line.tally.plain() < line.tally.all && furniture::offers_consent(&line.block.text);
    let offers_choice = || candidate.lines().take(LINES_SEARCHED).any(is_choice);
    let is_banner = || is_named && is_small && is_placed_as_banner(candidate);
    if is_overlay {
        is_named || offers_choice()
    } else if is_named && !candidate.within_content {
        is_banner() || (offers_choice() && (held.has_controls || is_small))
    } else {
        // A policy also has sentences with a link and the word "accept", and a wrapper may hold more than the banner.
        let is_button = |line: &Line| line.tally.buttons > 0 || line.tally.is_clickable(50);
        // At either end of the page, a button answers the banner in whatever words.
        let is_at_an_end = held.first_line == 0 || held.first_line + held.lines == candidate.page.lines.len();
        let is_apart = is_at_an_end && !candidate.within_content && held.weight * 2 < candidate.contents[0].weight;
        let is_answer = |line: &Line| is_apart && line.tally.buttons > 0;
        let has_button = || candidate.lines().any(|line| is_answer(line) || (is_button(line) && is_choice(line)));
        let is_all_about_it =
            || candidate.lines().all(|line| mentions_cookies(line) || line.tally.plain() < LABEL_BYTES);
        is_banner() || (is_small && !candidate.is_a_section() && has_button() && is_all_about_it())
    }
}

fn is_placed_as_banner(candidate: &Candidate) -> bool {
    let element = &candidate.page.elements[candidate.element];
    let names = element.tag.attrs().filter(|(name, _)| matches!(*name, "class" | "id"));
    let names = names.map(|(_, value)| value.to_ascii_lowercase()).collect::<String>();
    let is_apart = candidate.held().lines == 1 && candidate.page.name(element.parent) == "body";
    is_apart || ["banner", "bar", "popup", "cookieconsent"].iter().any(|word| names.contains(word))
}

fn mentions_cookies(line: &Line) -> bool {
    furniture::mentions_tracking(&line.block.text)
}
