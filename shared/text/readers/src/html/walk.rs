//! One pass over the tree, with no recursion, that cuts its text into lines.

use ego_tree::{NodeId, NodeRef};
use foldhash::HashSet;
use lwd_document::{Block, BlockKind, Unreadable, wording};
use scraper::node::Element as Tag;
use scraper::{Html, Node};

use super::counters::{Counters, LIST_ITEM};
use super::css::Sheets;
use super::page::{Element, Hyperlink, Line, Page, Run, attribute};
use super::table::{self, Table};
use super::text::{self, LineBuffer, Style};
use super::{footnotes, inline, notes, roles, too_complex};
use crate::MAX_DOCUMENT_BYTES;

const MAX_LINK_TEXT_BYTES: usize = 300;

/// The elements that a source's own selectors match.
#[derive(Default)]
pub(super) struct Choice {
    pub selected: HashSet<NodeId>,
    pub removed: HashSet<NodeId>,
    /// The name of a part to read that the page no longer has. Then nothing is selected.
    pub lost: Option<String>,
    /// The names of such parts to ignore.
    pub unfound: Vec<String>,
}

pub(super) fn walk<'a>(html: &'a Html, choice: &Choice) -> Result<Page<'a>, Unreadable> {
    let mut walker = Walker { sheets: Sheets::of(html), ..Walker::default() };
    let root = *html.root_element();
    let mut node = root;
    loop {
        if walker.open(node, choice)
            && let Some(child) = node.first_child()
        {
            node = child;
            continue;
        }
        loop {
            if node.value().is_element() {
                walker.close();
            }
            if walker.table_work > 2 * MAX_DOCUMENT_BYTES || walker.sheets.is_too_much_work() {
                return Err(too_complex());
            }
            match (node.next_sibling(), node.parent()) {
                (Some(sibling), _) if node != root => {
                    node = sibling;
                    break;
                }
                (_, Some(parent)) if node != root => node = parent,
                _ => return Ok(walker.page),
            }
        }
    }
}

/// An open element, with what its text inherits.
#[derive(Default, Clone, Copy)]
struct Frame {
    element: usize,
    style: Style,
    heading: u8,
    /// How many items of lists it is in.
    items: u8,
    in_cell: bool,
    in_data_table: bool,
    link: Option<usize>,
    selected: bool,
    breaks_line: bool,
    /// Whether a counter is drawn before it.
    is_numbered: bool,
    /// For a list: the next item's number, and the step to the one after.
    counter: (i64, i64),
}

#[derive(Default)]
struct Walker<'a> {
    page: Page<'a>,
    sheets: Sheets<'a>,
    counters: Counters,
    frames: Vec<Frame>,
    line: LineBuffer,
    /// The frames that hold all of the line so far: how many, and the innermost.
    holder: (usize, Frame),
    /// The fewest frames that have been open since the line's last text.
    shallowest: usize,
    soft_breaks: usize,
    marker: Option<String>,
    /// Whether the line starts with a list's marker.
    is_marked: bool,
    /// Whether a link has just begun, which styles often set apart with no space in the markup.
    at_edge: bool,
    /// Whether an element has just begun right after another.
    abuts: bool,
    /// Whether a provision's number has just ended.
    after_label: bool,
    /// Whether the mark of a note has just been left out, with the bracket that opened before it.
    in_mark: bool,
    /// Whether the line starts with a raised number.
    is_note: bool,
    /// What a picture in the current cell stands for, such as a tick.
    picture: Option<&'a str>,
    table: Table,
    table_work: usize,
}

impl<'a> Walker<'a> {
    fn frame(&self) -> Frame {
        self.frames.last().copied().unwrap_or_default()
    }

    /// Returns whether to go on to the node's children.
    fn open(&mut self, node: NodeRef<'a, Node>, choice: &Choice) -> bool {
        match node.value() {
            Node::Element(tag) => return self.open_element(node, tag, choice),
            Node::Text(_) if choice.removed.contains(&node.id()) => {}
            Node::Text(text) if self.frame().style.preformatted => {
                for (index, part) in text.split('\n').enumerate() {
                    self.soft_breaks += usize::from(index > 0);
                    self.write_run(part);
                }
            }
            Node::Text(text) => self.write_run(text),
            _ => {}
        }
        true
    }

    fn open_element(&mut self, node: NodeRef<'a, Node>, tag: &'a Tag, choice: &Choice) -> bool {
        let (parent, name, element) = (self.frame(), tag.name(), self.page.elements.len());
        let chosen = !parent.selected && choice.selected.contains(&node.id());
        let is_cell = parent.in_data_table && matches!(name, "td" | "th");
        let breaks_line = chosen || roles::breaks_line(name);
        let mut frame = Frame { element, selected: parent.selected || chosen, breaks_line, ..parent };
        if breaks_line {
            self.end_line();
        }
        self.page.elements.push(Element {
            tag,
            node: node.id(),
            parent: parent.element,
            end: usize::MAX,
            selected: frame.selected,
        });
        frame.in_cell |= is_cell;
        frame.style.struck |= roles::is_struck(tag) || self.sheets.strike(node, tag);
        frame.heading = roles::heading_level(tag).unwrap_or(frame.heading);
        // In a table, which figure a note is on says something.
        if !frame.in_cell && !chosen && notes::is_mark(node, tag) {
            self.page.marks.push(footnotes::mark(node, self.page.lines.len()));
            self.in_mark |= self.line.drop_bracket();
            self.frames.push(frame);
            return false;
        }
        let is_read = !choice.removed.contains(&node.id()) && !inline::is_ornament(node, tag);
        self.abuts |= inline::abuts(node, tag);
        match name {
            "br" => self.soft_breaks += 1,
            "hr" => self.page.rules.push(self.page.lines.len()),
            "b" | "strong" => frame.style.bold = true,
            "pre" => frame.style.preformatted = true,
            "button" => frame.style.button = !roles::opens_a_panel(tag) && frame.heading == 0,
            "sup" if self.line.is_empty() && !frame.in_cell => self.is_note = inline::starts_with_number(node),
            "sup" if self.line.ends_in_digit() && inline::starts_with_number(node) => self.write("^"),
            "sub" if self.line.ends_in_digit() && inline::starts_with_number(node) => self.write("_"),
            "a" if is_read => self.open_link(tag, &mut frame),
            "span" if inline::is_extent(tag) => self.line.space(),
            "img" | "svg" | "i" | "span" if frame.in_cell => self.picture = inline::picture(node, tag).or(self.picture),
            "iframe" | "embed" | "object" if is_read => {
                let href = attribute(tag, if name == "object" { "data" } else { "src" }).unwrap_or_default();
                self.page.links.push(Hyperlink { href, text: String::new(), line: self.page.lines.len(), element });
            }
            "ol" | "ul" => frame.counter = first_number(node, tag),
            "li" => {
                frame.items = frame.items.saturating_add(1);
                self.number_item(node, tag);
            }
            "table" if !frame.in_cell => {
                frame.in_data_table = table::holds_data(node, &choice.selected);
                self.table = Table::default();
            }
            _ => {}
        }
        frame.is_numbered = self.count(node, tag, breaks_line && !frame.in_data_table);
        self.frames.push(frame);
        if let Some(address) = attribute(tag, "data-cfemail").and_then(text::unmask_email).filter(|_| is_read) {
            self.write(&address);
            return false;
        }
        is_read && !roles::is_unseen(tag)
    }

    fn open_link(&mut self, tag: &'a Tag, frame: &mut Frame) {
        let Some(href) = attribute(tag, "href").map(str::trim) else { return };
        // A link that opens a tab or a panel is that panel's title.
        frame.style.linked = !roles::opens_a_panel(tag);
        frame.style.jump = frame.style.linked && href.starts_with('#') && !href[1..].starts_with(['/', '!']);
        self.at_edge = true;
        frame.link = Some(self.page.links.len());
        let line = self.page.lines.len();
        self.page.links.push(Hyperlink { href, text: String::new(), line, element: frame.element });
    }

    fn number_item(&mut self, node: NodeRef<Node>, item: &Tag) {
        let Some((list, around)) = self.frames.last_mut().zip(node.parent()) else { return };
        let tag = self.page.elements[list.element].tag;
        if matches!(tag.name(), "ol" | "ul") {
            let number = number_in(item, "value").unwrap_or(list.counter.0);
            list.counter.0 = number.saturating_add(list.counter.1);
            self.counters.reset(LIST_ITEM, number, self.frames.len());
            let styled = self.sheets.list_style(node, item).or_else(|| self.sheets.list_style(around, tag));
            let own = if tag.name() == "ol" { attribute(tag, "type").unwrap_or("1") } else { "disc" };
            self.marker = text::list_marker(number, styled.as_deref().or(attribute(item, "type")).unwrap_or(own));
        }
    }

    /// Moves the style sheet's counters on, and says whether one of them numbers the element's first line.
    fn count(&mut self, node: NodeRef<Node>, tag: &Tag, opens_a_line: bool) -> bool {
        let mut drawn = None;
        for (property, value) in self.sheets.counting(node, tag) {
            let around = node.parent().and_then(|list| Some((list, list.value().as_element()?)));
            let mut holders = [(node, tag)].into_iter().chain(around).filter(|_| value.contains("var("));
            let style = holders.find_map(|(node, tag)| self.sheets.list_style(node, tag).filter(|it| it != "none"));
            drawn = self.counters.apply(property, &value, self.frames.len(), style.as_deref().unwrap_or("decimal"));
        }
        let is_drawn = opens_a_line && drawn.is_some();
        self.marker = drawn.filter(|_| is_drawn).or(self.marker.take());
        is_drawn
    }

    fn close(&mut self) {
        let frame = self.frame();
        let tag = self.page.elements[frame.element].tag;
        if frame.breaks_line {
            self.end_line();
        }
        match tag.name() {
            "td" | "th" if frame.in_data_table => {
                if let Some(picture) = self.picture.take().filter(|_| self.line.is_empty()) {
                    self.write(picture);
                }
                let (text, tally) = self.line.take();
                self.table.add_cell(tag, text, tally);
            }
            "tr" if frame.in_data_table => {
                let in_head = self.page.name(self.page.elements[frame.element].parent) == "thead";
                let (line, work) = self.table.end_row(frame.element, in_head);
                self.page.lines.extend(line);
                self.table_work += work;
            }
            "thead" | "tbody" | "tfoot" => self.table.end_group(),
            name if name == "li" || frame.is_numbered => self.marker = None,
            "button" | "label" => self.line.space(),
            _ => self.after_label |= inline::is_label(tag),
        }
        self.page.elements[frame.element].end = self.page.elements.len();
        self.frames.pop();
        self.counters.leave(self.frames.len());
        self.shallowest = self.shallowest.min(self.frames.len());
    }

    fn write(&mut self, text: &str) {
        let Some(first) = text.trim_start().chars().next() else {
            return self.line.push(text, Style::default());
        };
        let frame = self.frame();
        // One `<br>` before a small letter only wraps a sentence.
        match std::mem::take(&mut self.soft_breaks) {
            0 => {}
            1 if first.is_lowercase() || frame.heading > 0 => self.line.space(),
            _ => self.end_line(),
        }
        if self.line.is_empty() {
            self.holder = (self.frames.len(), frame);
        } else if self.shallowest < self.holder.0 {
            self.holder = (self.shallowest, self.frames[self.shallowest.saturating_sub(1)]);
        }
        self.shallowest = self.frames.len();
        if std::mem::take(&mut self.at_edge)
            && first.is_uppercase()
            && self.line.as_str().ends_with(|last: char| last.is_lowercase() || last.is_numeric())
        {
            self.line.space();
        }
        if std::mem::take(&mut self.abuts) && inline::starts_a_word(self.line.as_str(), first) {
            self.line.space();
        }
        if std::mem::take(&mut self.after_label) && (first.is_uppercase() || first == '(') {
            self.line.space();
        }
        if let Some(marker) = self.marker.take() {
            self.is_marked = self.line.is_empty() && !frame.in_cell;
            self.line.push(&marker, Style { struck: false, ..frame.style });
            self.line.space();
        }
        let written = self.line.as_str().len();
        self.line.push(text, frame.style);
        if let Some(link) = frame.link.map(|link| &mut self.page.links[link]) {
            if link.text.is_empty() {
                link.line = self.page.lines.len();
            }
            if link.text.len() < MAX_LINK_TEXT_BYTES {
                link.text.push_str(if written == 0 { " " } else { "" });
                link.text.push_str(&self.line.as_str()[written..]);
            }
        }
    }

    fn write_run(&mut self, mut text: &'a str) {
        if !text.trim().is_empty() && std::mem::take(&mut self.in_mark) {
            match text.trim_start().strip_prefix(')') {
                Some(rest) => text = rest,
                None => self.write(" ("),
            }
        }
        let breaks = self.soft_breaks;
        self.write(text);
        if !self.line.is_empty() {
            self.page.runs.push(Run { text, line: self.page.lines.len(), element: self.frame().element, breaks });
        }
    }

    fn end_line(&mut self) {
        (self.soft_breaks, self.in_mark) = (0, false);
        if self.frame().in_cell {
            return self.line.space();
        }
        let (mut text, tally) = self.line.take();
        // Items that spell out their own numbers have the list's switched off by a style.
        if let Some((_, item)) = text.split_once(' ').filter(|_| self.is_marked)
            && wording::unnumbered(item).is_some()
        {
            text = item.to_owned();
        }
        self.is_marked = false;
        let (holder, is_note) = (self.holder.1, std::mem::take(&mut self.is_note));
        let block = match holder.heading {
            _ if text.is_empty() => return,
            0 if holder.items > 0 => Block { nesting: holder.items - 1, ..Block::new(BlockKind::ListItem, text) },
            0 if is_note => Block::new(BlockKind::Footnote, text),
            0 => Block::new(BlockKind::Paragraph, text),
            level => Block::heading(level, text),
        };
        self.page.lines.push(Line { block, owner: holder.element, tally });
    }
}

fn number_in(tag: &Tag, name: &str) -> Option<i64> {
    attribute(tag, name)?.trim().parse().ok()
}

fn first_number(list: NodeRef<Node>, tag: &Tag) -> (i64, i64) {
    if attribute(tag, "reversed").is_none() {
        return (number_in(tag, "start").unwrap_or(1), 1);
    }
    let items = list.children().filter(|child| child.value().is_element()).count();
    (number_in(tag, "start").unwrap_or(items as i64), -1)
}
