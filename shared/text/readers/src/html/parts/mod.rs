//! Naming the parts of a page. What an element claims to be is checked against what it holds.

mod consent;

use lwd_document::{BlockKind, wording};

use super::furniture;
use super::page::{Line, Page, Tally};
use super::roles::{self, Hints, Role};

/// A line with this many bytes outside links is running text.
pub(super) const PROSE_BYTES: usize = 50;
/// A link with this many bytes is the title of something, not an entry in a menu.
pub(super) const HEADLINE_BYTES: usize = 35;
/// The most running text that a teaser, a sign-up form or the like has.
pub(super) const BLURB_BYTES: usize = 200;

/// What an element holds, its descendants included.
#[derive(Clone, Copy, Default)]
pub(super) struct Contents {
    pub tally: Tally,
    /// How much of it reads as a document.
    pub weight: usize,
    pub first_line: usize,
    pub lines: usize,
    /// The most bytes outside links in any one line.
    pub longest: usize,
    pub has_main: bool,
    pub has_title: bool,
    pub has_table: bool,
    pub has_controls: bool,
    /// Whether it has a heading that is a link to another page, as a teaser does.
    pub has_headline: bool,
    pub has_input: bool,
    has_picker: bool,
    has_copyright: bool,
}

impl Contents {
    fn of_line(index: usize, line: &Line) -> Self {
        Self {
            tally: line.tally,
            weight: weight(line),
            first_line: index,
            lines: 1,
            longest: line.tally.plain(),
            has_title: is_title(line),
            has_headline: line.block.level > 1 && line.tally.linked - line.tally.jumps == line.tally.all,
            has_table: line.block.kind == BlockKind::TableRow,
            has_copyright: wording::is_copyright_line(&line.block.text),
            ..Self::default()
        }
    }

    fn add(&mut self, other: Self) {
        self.tally += other.tally;
        self.weight += other.weight;
        self.first_line = self.first_line.min(other.first_line);
        self.lines += other.lines;
        self.longest = self.longest.max(other.longest);
        self.has_main |= other.has_main;
        self.has_title |= other.has_title;
        self.has_table |= other.has_table;
        self.has_controls |= other.has_controls;
        self.has_headline |= other.has_headline;
        self.has_input |= other.has_input;
        self.has_picker |= other.has_picker;
        self.has_copyright |= other.has_copyright;
    }
}

/// How much a line says that the element around it is the document.
pub(super) fn weight(line: &Line) -> usize {
    let (plain, linked) = (line.tally.plain(), line.tally.linked - line.tally.jumps);
    let is_content = plain >= PROSE_BYTES || line.block.kind == BlockKind::TableRow;
    (if is_content { plain } else { plain.div_ceil(3) }) + if linked >= HEADLINE_BYTES { linked / 2 } else { 0 }
}

/// Each element's contents and role.
pub(super) struct Parts {
    pub contents: Vec<Contents>,
    pub roles: Vec<Option<Role>>,
    /// The index of the line with the page's title, or 0.
    pub title_line: usize,
}

impl Parts {
    pub fn of(page: &Page) -> Self {
        let mut contents = vec![Contents { first_line: usize::MAX, ..Contents::default() }; page.elements.len()];
        for (index, line) in page.lines.iter().enumerate() {
            contents[line.owner].add(Contents::of_line(index, line));
        }
        let mut roles: Vec<_> = page.elements.iter().map(|element| roles::declared(element.tag)).collect();
        for (index, element) in page.elements.iter().enumerate().skip(1).rev() {
            contents[index].has_main |= roles[index] == Some(Role::Main) && contents[index].weight > 0;
            contents[index].has_controls |= matches!(element.tag.name(), "button" | "input");
            contents[index].has_input |= element.tag.name() == "input";
            contents[index].has_picker |= roles[index] == Some(Role::Control) && element.tag.name() == "input";
            let held = contents[index];
            contents[element.parent].add(held);
        }
        let title_line = title_line(page, contents[0].weight);
        let mut within_content = vec![false; roles.len()];
        for (index, element) in page.elements.iter().enumerate().skip(1) {
            let inside = within_content[element.parent];
            if contents[index].lines > 0 && element.tag.name() != "body" {
                let candidate =
                    Candidate { page, contents: &contents, element: index, within_content: inside, title_line };
                roles[index] = candidate.role(roles[index]);
            }
            within_content[index] = inside || matches!(roles[index], Some(Role::Main | Role::Article));
        }
        Self { contents, roles, title_line }
    }
}

/// The first top heading, provided that most of the text comes after it.
fn title_line(page: &Page, total_weight: usize) -> usize {
    let title = page.lines.iter().position(is_title).unwrap_or(0);
    let above: usize = page.lines[..title].iter().filter(|line| !line.tally.is_clickable(100)).map(weight).sum();
    if above * 2 < total_weight { title } else { 0 }
}

/// A top heading that is all link is the site's name.
fn is_title(line: &Line) -> bool {
    line.block.level == 1 && line.tally.linked - line.tally.jumps < line.tally.all
}

/// An element with text, whose role is in question.
pub(super) struct Candidate<'a> {
    pub page: &'a Page<'a>,
    pub contents: &'a [Contents],
    pub element: usize,
    /// Whether it lies within `<main>` or an article.
    pub within_content: bool,
    /// The index of the line with the page's title, or 0.
    title_line: usize,
}

impl Candidate<'_> {
    pub fn held(&self) -> &Contents {
        &self.contents[self.element]
    }

    pub fn lines(&self) -> impl Iterator<Item = &Line> {
        self.page.lines[self.held().first_line..].iter().take(self.held().lines)
    }

    fn role(&self, declared: Option<Role>) -> Option<Role> {
        let held = self.held();
        if matches!(declared, Some(Role::Main | Role::Control | Role::Footnotes)) {
            return declared;
        }
        let hints = Hints::of(self.page.elements[self.element].tag);
        if held.has_main {
            return None;
        }
        if consent::is_asked_by(self, hints, declared) {
            return Some(Role::Consent);
        }
        if hints.has(Role::Footnotes) {
            return Some(Role::Footnotes);
        }
        // An unclosed `<header>`, or a wrapper named for its sidebar, can hold the whole document.
        let dominates = held.weight * 2 > self.contents[0].weight;
        match declared {
            Some(Role::Article) if !dominates && self.is_extra(hints) => Some(Role::Extra),
            Some(Role::Article | Role::Notice) => declared,
            Some(_) if dominates && self.is_the_document() => None,
            Some(role) => self.confirm(role, hints),
            None => self.infer(hints).filter(|role| match role {
                _ if !dominates => true,
                Role::Header | Role::Footer => !self.is_the_document(),
                _ => self.contents[0].has_main && !self.within_content && !self.is_the_document(),
            }),
        }
    }

    /// On a short page a real menu or footer may also have the most text, but then the title is elsewhere.
    fn is_the_document(&self) -> bool {
        let (held, page) = (self.held(), &self.contents[0]);
        let is_all_there_is = page.weight - held.weight < PROSE_BYTES && !page.has_main && !page.has_title;
        let leaves_little = is_all_there_is && held.longest >= PROSE_BYTES && !held.has_copyright;
        !held.tally.is_clickable(50)
            && (held.has_title || leaves_little || held.longest > 2 * BLURB_BYTES)
            && (held.has_title || !page.has_main || held.weight * 10 > page.weight * 9)
    }

    /// Within the content, a header holds its title, a footer its notes, and an aside a warning or an example.
    fn confirm(&self, role: Role, hints: Hints) -> Option<Role> {
        let held = self.held();
        let is_links = held.tally.is_clickable(50);
        match role {
            _ if role != Role::Menu && hints.has(Role::Notice) && !is_links => Some(Role::Notice),
            _ if role == Role::Sidebar && self.is_extra(hints) => Some(Role::Extra),
            Role::Header if !is_links && (held.has_title || self.heads_a_section()) => None,
            Role::Footer if held.has_copyright => Some(role),
            Role::Header | Role::Footer | Role::Sidebar | Role::Dialog if self.within_content && !is_links => None,
            _ => Some(role),
        }
    }

    fn heads_a_section(&self) -> bool {
        self.page.name(self.page.elements[self.element].parent) == "section" && !self.held().tally.is_clickable(10)
    }

    fn infer(&self, hints: Hints) -> Option<Role> {
        let held = self.held();
        let is_links = |percent| held.tally.is_clickable(percent) && !held.has_table;
        let is_heading = held.lines == 1 && self.page.lines[held.first_line].block.kind == BlockKind::Heading;
        let first = &self.page.lines[held.first_line];
        let is_mostly_jumps = |percent| held.lines > 2 && held.tally.jumps * 100 >= held.tally.all * percent;
        let is_contents_list =
            is_mostly_jumps(90) || (is_mostly_jumps(60) && furniture::introduces_contents(&first.block.text));
        // A site's big menu describes its entries, and so is less than half links.
        let is_above_content = !self.within_content && held.first_line < self.title_line;
        let is_menu = is_links(50) || (is_above_content && is_links(10) && held.longest <= BLURB_BYTES);
        let outside = !self.within_content;
        Some(match () {
            () if is_heading => return None,
            () if hints.has(Role::Header) && outside && is_links(50) => Role::Header,
            () if held.has_title => return None,
            () if is_contents_list || (hints.has(Role::Menu) && is_menu) => Role::Menu,
            () if held.has_picker && held.tally.all < HEADLINE_BYTES => Role::Control,
            () if outside && self.page.name(self.element) == "form" && self.is_brief(BLURB_BYTES) => Role::Control,
            () if hints.has(Role::Footer) && (held.has_copyright || (outside && self.ends_the_page())) => Role::Footer,
            () if held.has_copyright && is_links(40) && self.ends_the_page() => Role::Footer,
            () if self.is_extra(hints) || self.is_widget() => Role::Extra,
            () if hints.has(Role::Notice) => Role::Notice,
            () if hints.has(Role::Sidebar) && is_links(50) => Role::Sidebar,
            () if hints.has(Role::Dialog) && outside => Role::Dialog,
            () => return None,
        })
    }

    /// Whether it is in the last part of the page, and is not the foot of one card or panel among several.
    fn ends_the_page(&self) -> bool {
        let held = self.held();
        let later = &self.page.lines[held.first_line + held.lines..];
        held.tally.is_clickable(30) || later.iter().take(50).all(|line| line.tally.plain() < PROSE_BYTES)
    }

    pub fn is_brief(&self, bytes: usize) -> bool {
        self.held().longest <= bytes && !self.held().has_table && !self.held().has_title
    }
}
