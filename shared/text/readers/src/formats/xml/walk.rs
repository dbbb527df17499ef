//! The one walker of legal texts: from elements, and the roles that their dialect gives them, to blocks.

use foldhash::HashSet;
use html5ever::data::NAMED_ENTITIES;
use lwd_document::{Block, BlockKind, Document, Format, Status, Unreadable};

use super::dialect::{Grammar, Role};
use super::fields;
use super::line::Line;
use super::survey::Survey;
use crate::formats::limits::Blocks;
use crate::formats::tree::{Element, Node};
use crate::units::levels::marker_in;

pub(super) type Done = Result<(), Unreadable>;

pub(super) fn read<'a>(root: &'a Element, grammar: &'a Grammar<'a>) -> Result<Document, Unreadable> {
    let survey = Survey::of(root, grammar);
    let mut walker = Walker {
        grammar,
        survey: &survey,
        is_french: root.attribute("lang").is_some_and(|language| language.starts_with("fr")),
        document: Document::new(Format::Xml, Vec::new()),
        blocks: Blocks::default(),
        pending: Pending::default(),
        unit: None,
        rank: 0,
        schedules: HashSet::default(),
        noted: HashSet::default(),
    };
    walker.blocks.extend(survey.metadata.iter().map(Block::metadata))?;
    walker.element(root, Place::default())?;
    walker.finish()?;
    let mut document = Document { blocks: walker.blocks.list, title: survey.title.clone(), ..walker.document };
    let mut sections = document.units.iter().filter(|unit| unit.is_section() && unit.label != unit.number);
    let is_emptied = sections.clone().count() > 1 && sections.all(|unit| unit.status == Status::Repealed);
    if is_emptied || survey.repeal.is_some() {
        (document.status, document.status_date) = (Status::Repealed, survey.repeal.clone().flatten());
    }
    Ok(document)
}

pub(super) struct Walker<'a> {
    pub grammar: &'a Grammar<'a>,
    pub survey: &'a Survey<'a>,
    pub is_french: bool,
    pub document: Document,
    pub blocks: Blocks,
    pub pending: Pending,
    /// The provision that is being read.
    pub unit: Option<u32>,
    /// The level of the heading that it stands under.
    pub rank: u8,
    /// The names that schedules have taken.
    pub schedules: HashSet<String>,
    /// The endnotes that the section has been given.
    pub noted: HashSet<&'a str>,
}

/// What has been read, and is not yet a block.
#[derive(Default)]
pub(super) struct Pending {
    /// The number that opens the next line, and what that makes of the line.
    pub marker: Option<(String, BlockKind)>,
    /// The section's number, which its first line may print again.
    pub echo: Option<String>,
    pub line: Line,
    /// Whether the line so far is a number and a heading in italics, with at most a bracket after them.
    is_headed: bool,
    /// Whether its number is in italics, and so below all that are not.
    is_nested: bool,
    /// Notes, which follow the line that they stand in.
    notes: Vec<Block>,
}

/// Where an element stands.
#[derive(Clone, Copy, Default)]
pub(super) struct Place<'a> {
    pub parent: &'a str,
    /// Among words.
    pub is_in_line: bool,
    /// In a heading or a cell, which is one line whatever it holds.
    pub is_flat: bool,
    /// Where numbers make no provisions.
    pub is_uncited: bool,
    pub is_in_schedule: bool,
    /// In a number, which is never shown as struck out.
    pub is_number: bool,
    /// The level of the heading of the container around it.
    pub depth: u8,
    /// A status from above that no provision has taken. Under `Repealed`, words are struck out.
    pub status: Status,
}

impl<'a> Walker<'a> {
    pub fn element(&mut self, element: &'a Element, mut place: Place<'a>) -> Done {
        let role = self.grammar.role(place.parent, element);
        let status = self.grammar.statuses.find(place.parent, element).or_else(|| self.survey.status_of(element));
        let is_body = role == Some(Role::Body) || role.is_none() && place.parent.is_empty();
        match status {
            Some(status) if is_body && self.unit.is_none() && !place.is_uncited => self.document.status = status,
            Some(status) => place.status = status,
            None => {}
        }
        self.take_endnotes(element);
        let uncited = Place { is_uncited: true, ..place };
        match role {
            Some(Role::Hidden | Role::Rank | Role::Endnote | Role::RepealMark) => {}
            // Some dialects write a character as an empty element that has the name of its entity.
            Some(Role::Break) => match NAMED_ENTITIES.get(&format!("{};", element.name)) {
                Some(&(code, _)) => self.text(&char::from_u32(code).unwrap_or(' ').to_string(), place),
                None => self.pending.line.gap(),
            },
            Some(Role::Sign(code)) => {
                let sign = element.attribute(code).and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?));
                self.text(&sign.unwrap_or('"').to_string(), place);
            }
            Some(Role::Note) if self.is_in_place_of_text(element) => self.children(element, place)?,
            Some(Role::Note) => self.aside(element, |block| Block::note(block.text))?,
            Some(Role::Metadata) => {
                // Of a provision's own metadata, only what says whether it is in force is kept.
                let is_kept = |block: &Block| block.main || self.unit.is_none() || self.grammar.own_number.is_some();
                let blocks: Vec<_> = fields::metadata(element).into_iter().filter(is_kept).collect();
                self.pending.notes.extend(blocks);
                if !place.is_flat && self.pending.marker.is_none() {
                    self.finish()?;
                }
            }
            Some(Role::Contents) => self.contents(element)?,
            Some(Role::Footnote) => self.aside(element, |block| Block::new(BlockKind::Footnote, block.text))?,
            _ if element.name.eq_ignore_ascii_case("img") => {
                let file = element.attribute("src").and_then(|address| address.split('?').next()?.rsplit('/').next());
                self.text(&file.map(|file| format!("\n[picture: {file}]\n")).unwrap_or_default(), place);
            }
            Some(Role::Inline) => self.children(element, Place { is_in_line: true, ..place })?,
            Some(Role::Raised) => {
                // Or 10³ would be 103, and a sum would grow by the number of its footnote.
                if self.pending.line.ends_with_digit() && element.text().starts_with(|it: char| it.is_ascii_digit()) {
                    self.text("^", place);
                }
                self.children(element, Place { is_in_line: true, ..place })?;
            }
            Some(Role::Notation(before, between, after)) => {
                let place = Place { is_in_line: true, ..place };
                self.text(before, place);
                match between {
                    "" => self.children(element, place)?,
                    _ => (0..).zip(element.elements()).try_for_each(|(at, part)| {
                        self.text(if at == 0 { "" } else { between }, place);
                        self.element(part, Place { parent: &element.name, ..place })
                    })?,
                }
                self.text(after, place);
            }
            Some(Role::Italic) => self.italic(element, place)?,
            None if place.is_in_line => self.children(element, place)?,
            _ if place.is_flat => {
                self.pending.line.gap();
                self.children(element, Place { is_in_line: role.is_some(), ..place })?;
                self.pending.line.gap();
            }
            Some(Role::Number) => {
                let number = self.words(element, Place { is_number: true, ..place })?;
                self.open_with(number, BlockKind::Paragraph)?;
            }
            Some(Role::Heading) => {
                let heading = self.words(element, place)?;
                self.heading(heading, place)?;
            }
            Some(Role::Quote) => self.quote(element, uncited)?,
            Some(Role::Uncited) => self.block(element, Place { is_in_line: false, ..uncited })?,
            Some(Role::Counted) => self.counted(element, Place { is_in_line: false, ..place })?,
            Some(Role::Table) => self.table(element, uncited)?,
            Some(Role::Values) => self.add(Block::row(fields::attributes(element)))?,
            Some(Role::Paragraph) => self.block(element, Place { is_in_line: true, ..place })?,
            None | Some(Role::Body) => self.block(element, Place { is_in_line: false, ..place })?,
            Some(role) => self.headed(element, role, Place { is_in_line: false, ..place }, None)?,
        }
        Ok(())
    }

    fn block(&mut self, element: &'a Element, place: Place<'a>) -> Done {
        self.end_line()?;
        self.children(element, place)?;
        self.end_line()
    }

    fn children(&mut self, element: &'a Element, place: Place<'a>) -> Done {
        let is_in_line = place.is_in_line || element.has_own_text();
        self.nodes(element.children.iter().map(|node| (&*element.name, node)), Place { is_in_line, ..place })
    }

    /// Reads nodes, each given with the name of its parent.
    pub fn nodes(&mut self, nodes: impl Iterator<Item = (&'a str, &'a Node)>, place: Place<'a>) -> Done {
        let mut mark: Option<&str> = None;
        for (parent, node) in nodes {
            let place = Place { parent, status: mark.map_or(place.status, |_| Status::Repealed), ..place };
            match node {
                Node::Text(text) if self.pending.is_headed => self.after_heading(text, place)?,
                Node::Text(text) => self.text(text, place),
                Node::Element(end) if mark.is_some() && end.attribute("IDREF") == mark => mark = None,
                Node::Element(element) => {
                    if element.children.is_empty() && self.grammar.role(parent, element) == Some(Role::RepealMark) {
                        mark = mark.or(element.attribute("ID"));
                    }
                    self.element(element, place)?;
                }
            }
        }
        Ok(())
    }

    fn text(&mut self, text: &str, place: Place) {
        self.pending.line.push(text, place.status == Status::Repealed && !place.is_number);
    }

    fn italic(&mut self, element: &'a Element, place: Place<'a>) -> Done {
        let is_heading = !place.is_flat && !self.pending.line.is_empty() && self.pending.line.is_numbers_and("");
        let may_be_number = std::mem::take(&mut self.pending.is_headed) || self.pending.line.is_numbers_and("(");
        let is_number = may_be_number && !place.is_flat && marker_in(&format!("({})", element.text())).is_some();
        if is_number && self.pending.line.take_bracket() {
            self.end_line()?;
            self.text("(", place);
            self.pending.is_nested = true;
        }
        self.children(element, Place { is_in_line: true, ..place })?;
        self.pending.is_headed = is_heading;
        Ok(())
    }

    /// In "(e) Recycling. (1) Materials are", the first part of (e) gets a line of its own.
    fn after_heading(&mut self, text: &str, place: Place) -> Done {
        let rest = text.trim_start_matches(|it: char| it.is_whitespace() || ".—".contains(it));
        self.text(&text[..text.len() - rest.len()], place);
        self.pending.is_headed = rest.trim_end() == "(";
        if rest.starts_with('(') && marker_in(rest).is_some_and(|it| it.is_first()) {
            self.end_line()?;
        }
        self.text(rest, place);
        Ok(())
    }

    /// An element's content as one line.
    pub fn words(&mut self, element: &'a Element, place: Place<'a>) -> Result<String, Unreadable> {
        let around = std::mem::take(&mut self.pending.line);
        self.children(element, Place { is_flat: true, is_in_line: true, ..place })?;
        Ok(std::mem::replace(&mut self.pending.line, around).take())
    }

    fn take_endnotes(&mut self, element: &'a Element) {
        let references = self.grammar.note_references.split_whitespace().filter_map(|name| element.attribute(name));
        for id in references.map(|reference| reference.trim_start_matches('#')) {
            let note = self.survey.endnotes.get(id).filter(|_| self.noted.insert(id));
            // Many sections can refer to one long note.
            self.pending.notes.extend(note.map(|note| Block::note(lwd_document::wording::opening(note, 2000))));
        }
    }

    pub fn contents(&mut self, element: &'a Element) -> Done {
        self.aside(element, |block| Block { main: false, ..Block::new(BlockKind::Paragraph, block.text) })
    }

    /// Reads what does not interrupt the line that it stands in.
    fn aside(&mut self, element: &'a Element, kind: fn(Block) -> Block) -> Done {
        let (around, start) = (std::mem::take(&mut self.pending), self.blocks.list.len());
        self.children(element, Place { is_uncited: true, ..Place::default() })?;
        self.finish()?;
        self.pending = around;
        self.pending.notes.extend(self.blocks.list.drain(start..).map(kind));
        Ok(())
    }

    /// Each quoted line opens with a quotation mark, so that its number is not taken for one of this act.
    fn quote(&mut self, element: &'a Element, place: Place<'a>) -> Done {
        self.finish()?;
        let start = self.blocks.list.len();
        self.block(element, Place { is_in_line: false, ..place })?;
        self.finish()?;
        let mut is_open = false;
        let mut lines: Vec<_> =
            self.blocks.list[start..].iter_mut().filter(|it| it.main && it.cells.is_empty()).collect();
        for block in &mut lines {
            (block.kind, block.level, block.numbering) = (BlockKind::Paragraph, 0, 0);
            if !block.text.starts_with(['“', '‘', '"', '«', '„']) {
                block.text.insert(0, '“');
                is_open = true;
            }
        }
        let is_closed = |text: &str| text.trim_end_matches(['.', ';', ',']).ends_with(['”', '’', '"', '»', '“']);
        if let Some(last) = lines.last_mut().filter(|last| is_open && !is_closed(&last.text)) {
            last.text.push('”');
        }
        Ok(())
    }

    /// A heading that opens no part of the text.
    pub fn heading(&mut self, text: String, place: Place) -> Done {
        match place.is_uncited {
            true => self.add(Block::new(BlockKind::Paragraph, text)),
            false => self.add(Block::heading(place.depth.saturating_add(1), text)),
        }
    }

    /// Gives the next line its number.
    pub fn open_with(&mut self, marker: String, kind: BlockKind) -> Done {
        self.end_line()?;
        if self.pending.marker.is_some() {
            self.finish()?;
        }
        self.pending.marker = Some((marker, kind));
        Ok(())
    }

    /// Adds a block after all that is pending, but before the notes that were found in it.
    pub fn add(&mut self, block: Block) -> Done {
        let notes = std::mem::take(&mut self.pending.notes);
        self.finish()?;
        self.pending.notes = notes;
        self.push(block)
    }

    /// A number waits for a line that has words.
    pub fn end_line(&mut self) -> Done {
        let text = self.pending.line.take();
        if text.is_empty() { Ok(()) } else { self.push_line(&text) }
    }

    /// Leaves nothing pending.
    pub fn finish(&mut self) -> Done {
        let text = self.pending.line.take();
        self.push_line(&text)
    }

    pub fn push_line(&mut self, text: &str) -> Done {
        let echo = self.pending.echo.take_if(|_| !text.is_empty());
        let after = echo.and_then(|echo| text.strip_prefix(&echo)).map(|rest| rest.trim_start_matches([' ', '—']));
        let text = after.filter(|rest| rest.starts_with('(')).unwrap_or(text);
        let (marker, kind) = self.pending.marker.take().unwrap_or((String::new(), BlockKind::Paragraph));
        let line = format!("{marker} {text}").trim().to_owned();
        let numbering = if marker.len() > MAX_MARKER_BYTES { 0 } else { (line.len() - text.len()) as u16 };
        self.pending.is_headed = false;
        let nesting = std::mem::take(&mut self.pending.is_nested).into();
        self.push(Block { numbering, nesting, ..Block::new(kind, line) })
    }

    fn push(&mut self, block: Block) -> Done {
        let unit = self.unit;
        self.blocks.push(Block { unit, ..block })?;
        self.blocks.extend(self.pending.notes.drain(..).map(|note| Block { unit, ..note }))
    }
}

/// What is longer than this is words, whatever its element is called.
pub(super) const MAX_MARKER_BYTES: usize = 24;
