//! Deciding which lines are the main text. When in doubt, a line is: a miss is worse than a false alert.

use std::ops::Range;

use lwd_document::{BlockKind, wording};

use super::page::{Line, Page};
use super::parts::{self, HEADLINE_BYTES, PROSE_BYTES, Parts};
use super::roles::Role;
use super::{asides, furniture, margins};

/// Where a line stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// In the main content.
    Inside,
    /// Beside it, in no named part.
    Outside,
    In(Role),
}

impl Place {
    /// Whether it is in the frame that a site puts around every page.
    pub fn is_margin(self) -> bool {
        matches!(self, Place::In(role) if !matches!(role, Role::Notice | Role::Footnotes))
    }
}

/// Sets `main` on every line, and gives the place of every element.
pub(super) fn mark(page: &mut Page, parts: &Parts) -> Vec<Place> {
    let mut places = named_places(page, parts);
    let weights = free_weights(page, &places);
    let landmarks = landmarks(page, parts, &weights);
    let is_declared = !landmarks.is_empty();
    let roots = if is_declared { landmarks } else { vec![densest(page, parts, &weights)] };
    for element in roots.iter().flat_map(|&root| page.span(root)) {
        if places[element] == Place::Outside {
            places[element] = Place::Inside;
        }
    }
    let lead_in = lead_in(page, parts, &places, roots[0]);
    let mut headline: Option<(usize, Place)> = None;
    let mut in_further_reading = false;
    for index in 0..page.lines.len() {
        let line = &page.lines[index];
        let is_link = |line: &Line| line.tally.linked == line.tally.all;
        in_further_reading = (in_further_reading && is_link(line))
            || (page.lines.get(index + 1).is_some_and(is_link)
                && line.block.level > 1
                && furniture::introduces_extras(&line.block.text));
        let place = match places[line.owner] {
            Place::Inside | Place::Outside if index < parts.title_line && furniture::is_masthead(line) => {
                Place::In(Role::Header)
            }
            Place::Inside if in_further_reading || furniture::leads_to_top(line) => Place::In(Role::Extra),
            // Links above the title lead elsewhere, whatever they are wrapped in.
            Place::Inside if index < parts.title_line && line.tally.is_clickable(90) => Place::In(Role::Menu),
            Place::Outside if lead_in.contains(&index) && !line.tally.is_clickable(80) => Place::Inside,
            place => place,
        };
        // A teaser quotes another page's rules: a link to it, perhaps a date, then its opening words.
        let is_teaser = headline.is_some_and(|(at, there)| index - at <= 2 && there == place);
        let is_beside = place == Place::Outside && is_declared && line.block.level > 1;
        if (is_beside || matches!(place, Place::In(Role::Extra | Role::Sidebar | Role::Menu))) && is_headline(line) {
            headline = Some((index, place));
        }
        // A banner across the top is often one link, to the whole announcement.
        let is_banner = index < parts.title_line && place == Place::Outside && is_announcement(&line.block.text);
        let above = index.checked_sub(1).map(|above| &page.lines[above]);
        let above = above.filter(|above| places[above.owner] == place);
        let main = is_banner || (!is_teaser && is_main(line, above, place, is_declared));
        if !main {
            // Only its being a link made a menu of it.
            let is_unnamed = place == Place::In(Role::Menu) && places[line.owner] == Place::Inside;
            let is_above = index < parts.title_line.max(parts.contents[roots[0]].first_line);
            asides::mark(page, parts, index, if is_unnamed { Place::In(Role::Header) } else { place }, is_above);
        }
        let line = &mut page.lines[index];
        line.block.main = main;
        if place == Place::In(Role::Footnotes) && line.block.kind != BlockKind::Heading && line.block.cells.is_empty() {
            line.block.kind = BlockKind::Footnote;
        }
    }
    places
}

fn is_headline(line: &Line) -> bool {
    line.tally.linked == line.tally.all && (line.block.kind == BlockKind::Heading || line.tally.all >= HEADLINE_BYTES)
}

fn is_announcement(text: &str) -> bool {
    text.ends_with(['.', '。']) && wording::states_a_term(text) && !wording::is_site_talk(text)
}

fn is_main(line: &Line, above: Option<&Line>, place: Place, has_landmark: bool) -> bool {
    let text = line.block.text.as_str();
    // In a row of links, a word such as "Fees" states nothing.
    let is_text = !line.tally.is_clickable(if text.contains(['.', ':', '。']) { 70 } else { 30 });
    let states_a_rule = || is_text && wording::states_a_rule(text) && !wording::is_site_talk(text);
    let states_a_limit = || is_text && margins::states_a_limit(text, above) && !wording::is_site_talk(text);
    let is_small_print = || is_text && margins::is_small_print(text) && !wording::is_site_talk(text);
    let is_note = || is_text && (line.block.kind == BlockKind::Footnote || wording::is_footnote(text));
    match place {
        Place::Inside => line.tally.buttons < line.tally.all || text.len() > 30 || wording::has_digit(text),
        Place::In(Role::Footnotes) => true,
        Place::In(Role::Notice) => {
            // "Employers must sign up by 1 May" is no advert.
            let binds = || wording::has_digit(text) && wording::states_a_duty(text);
            line.tally.buttons < line.tally.all && (!wording::is_site_talk(text) || binds())
        }
        Place::In(Role::Consent) => false,
        Place::In(Role::Control | Role::Fallback) => states_a_rule() && wording::states_a_term(text),
        Place::In(Role::Dialog) => (states_a_rule() && wording::states_a_term(text)) || is_small_print(),
        Place::Outside | Place::In(Role::Sidebar) => {
            let prose = if has_landmark { 2 * PROSE_BYTES } else { PROSE_BYTES };
            let is_prose = place == Place::Outside && line.tally.plain() >= prose && !wording::is_site_talk(text);
            is_prose
                || (is_text && line.block.kind == BlockKind::TableRow)
                || is_note()
                || states_a_limit()
                || is_small_print()
                || (is_text && wording::has_amount_or_period(text) && !wording::is_site_talk(text))
                || states_a_rule()
        }
        Place::In(Role::Footer) => states_a_rule() || is_note() || states_a_limit() || is_small_print(),
        Place::In(Role::Header) => states_a_rule() || states_a_limit(),
        Place::In(_) => states_a_rule(),
    }
}

/// The named part that each element lies in. A notice or a footnote counts even within a header or footer.
fn named_places(page: &Page, parts: &Parts) -> Vec<Place> {
    let mut places = vec![Place::Outside; page.elements.len()];
    for (index, element) in page.elements.iter().enumerate().skip(1) {
        let around = places[element.parent];
        places[index] = match (around, parts.roles[index]) {
            (_, None | Some(Role::Main | Role::Article)) => around,
            (
                Place::In(Role::Consent | Role::Fallback | Role::Extra | Role::Dialog | Role::Menu | Role::Control),
                _,
            ) => around,
            (Place::In(Role::Header | Role::Footer), Some(Role::Sidebar)) => around,
            (_, Some(role)) => Place::In(role),
        };
    }
    places
}

/// Each element's weight, counting only lines in no named part.
fn free_weights(page: &Page, places: &[Place]) -> Vec<usize> {
    let mut weights = vec![0; page.elements.len()];
    for line in page.lines.iter().filter(|line| places[line.owner] == Place::Outside) {
        weights[line.owner] += parts::weight(line);
    }
    for (index, element) in page.elements.iter().enumerate().skip(1).rev() {
        weights[element.parent] += weights[index];
    }
    weights
}

/// The outermost `<main>` elements, unless most of the text is elsewhere.
fn landmarks(page: &Page, parts: &Parts, weights: &[usize]) -> Vec<usize> {
    let mut found: Vec<usize> = Vec::new();
    for element in (0..page.elements.len()).filter(|&element| parts.roles[element] == Some(Role::Main)) {
        if found.last().is_none_or(|&outer| !page.span(outer).contains(&element)) {
            found.push(element);
        }
    }
    if found.iter().map(|&element| weights[element]).sum::<usize>() * 2 < weights[0] {
        found.clear();
    }
    found
}

/// The innermost container with nearly all of the text, short of parting it from text beside it.
fn densest(page: &Page, parts: &Parts, weights: &[usize]) -> usize {
    let mut root = 0;
    loop {
        let next = |&child: &usize| Some(page.elements[child].end).filter(|&next| next < page.elements[root].end);
        let first = Some(root + 1).filter(|&first| first < page.elements[root].end);
        let children = || std::iter::successors(first, next).filter(|&child| parts.contents[child].lines > 0);
        let Some(heaviest) = children().max_by_key(|&child| weights[child]) else { return root };
        let is_text = |child: usize| {
            matches!(page.name(child), "p" | "h1" | "h2" | "h3" | "h4" | "ol" | "dl" | "pre" | "details" | "blockquote")
                || (page.name(child) == "ul" && weights[child] > 0)
        };
        let has_own_text =
            children().map(|child| parts.contents[child].lines).sum::<usize>() < parts.contents[root].lines;
        let holds_nearly_all = weights[heaviest] * 100 >= weights[0] * 85 && parts.contents[heaviest].lines > 1;
        // A column of teasers outweighs a short text, which still has the first heading.
        let is_teasers = parts.contents[heaviest].has_headline && !parts.contents[heaviest].has_title;
        let is_headed_text = |child: usize| {
            let held = &parts.contents[child];
            child < heaviest && weights[child] > 0 && page.lines[held.first_line].block.level > 0 && !held.has_headline
        };
        if !holds_nearly_all
            || has_own_text
            || children().any(is_text)
            || (is_teasers && children().any(is_headed_text))
        {
            return root;
        }
        root = heaviest;
    }
}

/// The lines from the page's title down to the content, when the title stands above it.
fn lead_in(page: &Page, parts: &Parts, places: &[Place], root: usize) -> Range<usize> {
    let content = &parts.contents[root];
    let above = &page.lines[..content.first_line.min(page.lines.len())];
    let is_title = |line: &Line| line.block.level == 1 && places[line.owner] == Place::Outside;
    above.iter().rposition(is_title).filter(|_| !content.has_title).map_or(0..0, |title| title..above.len())
}
