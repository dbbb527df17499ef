//! Elements that open with a number or a heading: sections, their levels, schedules, and the parts that hold them.

use lwd_document::{Block, BlockKind, Status, Unit, Unreadable, wording};

use super::dialect::Role;
use super::numbers::{self, DASHES, Opening};
use super::walk::{Done, MAX_MARKER_BYTES, Place, Walker};
use super::{fields, names};
use crate::formats::counting::spelled;
use crate::formats::tree::{Element, Node};
use crate::one_line;

const TITLE_BYTES: usize = 500;

/// An element, parted into what opens it and what follows.
#[derive(Default)]
pub(super) struct Parted<'a> {
    number: String,
    headings: Vec<String>,
    /// How many levels its heading stands below that of the container around it.
    rank: Option<u8>,
    date: Option<String>,
    id: Option<String>,
    /// Each with the name of its parent.
    rest: Vec<(&'a str, &'a Node)>,
}

impl Parted<'_> {
    fn line(&self) -> String {
        format!("{} {}", self.number, self.headings.join(" – ")).trim().to_owned()
    }
}

impl<'a> Walker<'a> {
    /// `wrapper` is what a wrapper says of it.
    pub fn headed(&mut self, element: &'a Element, role: Role<'a>, place: Place<'a>, wrapper: Option<Parted>) -> Done {
        self.end_line()?;
        let has_own_text = element.has_own_text();
        // An item that wraps a numbered paragraph has no line of its own.
        self.pending.marker.take_if(|(marker, _)| marker.is_empty());
        if wrapper.is_none() && self.pending.marker.is_none() {
            self.finish()?;
        }
        let mut parted = self.part(element, place)?;
        if let Some(wrapper) = wrapper {
            parted.headings.splice(..0, wrapper.headings);
            parted.date = parted.date.or(wrapper.date);
            if parted.number.is_empty() {
                parted.number = wrapper.number;
            }
        }
        let place = Place { is_in_line: has_own_text, ..place };
        let is_by_word = |words: &str| words.split(' ').any(|word| parted.number.starts_with(word));
        let by_word = self.grammar.by_word.iter().find(|(_, words)| is_by_word(words));
        let is_outermost = self.unit.is_none() && !place.is_uncited;
        // A decision or a guideline is cited by its paragraphs.
        let is_topmost = role == Role::Level && is_outermost && !self.survey.has_sections;
        let role = if is_topmost { Role::Section("Paragraph") } else { role };
        match by_word.filter(|_| matches!(role, Role::Section(_))).map_or(role, |(role, _)| *role) {
            Role::Contents => self.contents(element),
            Role::Wrapper => self.wrapper(parted, place),
            Role::Section(word) if is_outermost => {
                let word = if self.is_french && word == "Section" { "Article" } else { word };
                match numbers::section(word, &parted.number, &parted.line()) {
                    Some(opening) => self.section(opening, parted, place),
                    None => self.container(parted, place),
                }
            }
            Role::Schedule(word) if is_outermost => {
                let opening = self.schedule(word, element, &parted);
                self.section(opening, parted, Place { is_in_schedule: true, ..place })
            }
            Role::Container | Role::Head | Role::Schedule(_) => self.container(parted, place),
            Role::Level if is_outermost && !parted.headings.is_empty() => self.container(parted, place),
            _ if parted.number.is_empty() && !parted.headings.is_empty() => self.container(parted, place),
            role => self.level(role, parted, place),
        }
    }

    /// The items of a list that leaves it to the reader to count them.
    pub fn counted(&mut self, list: &'a Element, place: Place<'a>) -> Done {
        let format = match list.attribute("Type") {
            Some("alpha") => "lowerLetter",
            Some("alphaUpper") => "upperLetter",
            Some("roman") => "lowerRoman",
            Some("romanUpper") => "upperRoman",
            _ => "decimal",
        };
        let (open, close) = match list.attribute("Decoration") {
            Some("parenRight") => ("", ")"),
            Some("period") => ("", "."),
            _ => ("(", ")"),
        };
        let start = list.attribute("Start").and_then(|start| start.parse::<u16>().ok()).unwrap_or(1);
        for (count, item) in (start.into()..).zip(list.elements()) {
            let counted = || format!("{open}{}{close}", spelled(count, format));
            let number = item.attribute("NumberOverride").map_or_else(counted, one_line);
            let place = Place { parent: &list.name, ..place };
            self.headed(item, Role::Item, place, Some(Parted { number, ..Parted::default() }))?;
        }
        Ok(())
    }

    fn part(&mut self, element: &'a Element, place: Place<'a>) -> Result<Parted<'a>, Unreadable> {
        let (id, least) = self.grammar.id;
        let mut parted = Parted {
            id: element.attribute(id).filter(|id| (least..TITLE_BYTES).contains(&id.len())).map(str::to_owned),
            rank: element.attribute("level").and_then(|level| level.parse().ok()).filter(|level| *level > 0),
            date: self.survey.day_of(element, self.grammar.dates),
            ..Parted::default()
        };
        // A provision's status is said once, by the provision.
        self.take_head(element, Place { status: Status::InForce, ..place }, false, &mut parted)?;
        let attributes = self.grammar.head_attributes.get(&*element.name).copied().unwrap_or_default();
        let [number, heading] = attributes.map(|name| Some(one_line(element.attribute(name?)?)));
        if parted.number.is_empty() {
            let own = self.grammar.own_number.clone().filter(|_| place.parent.is_empty());
            parted.number = number.or(own).unwrap_or_default();
        }
        parted.headings.extend(heading.filter(|heading| !heading.is_empty() && parted.headings.is_empty()));
        Ok(parted)
    }

    /// Takes the numbers and headings that come before any text. In a head they can stand anywhere.
    fn take_head(&mut self, element: &'a Element, place: Place<'a>, is_head: bool, parted: &mut Parted<'a>) -> Done {
        let (place, mut is_open) = (Place { parent: &element.name, ..place }, true);
        for node in &element.children {
            match node {
                Node::Element(child) if is_open || is_head => match self.grammar.role(&element.name, child) {
                    Some(Role::Number) => {
                        let number = self.words(child, Place { is_number: true, ..place })?;
                        parted.number.extend([if parted.number.is_empty() { "" } else { " " }, &number]);
                        parted.number.truncate(parted.number.trim_end().len());
                        continue;
                    }
                    Some(Role::Heading) => {
                        parted.headings.extend(Some(self.words(child, place)?).filter(|words| !words.is_empty()));
                        continue;
                    }
                    Some(Role::Head) => {
                        self.take_head(child, place, true, parted)?;
                        continue;
                    }
                    Some(Role::Rank) => parted.rank = u8::try_from(child.text().trim().len() / 3).ok(),
                    Some(Role::Hidden | Role::Note | Role::Footnote | Role::Metadata | Role::Contents) => {}
                    _ => is_open &= child.children.is_empty(),
                },
                Node::Text(text) => is_open &= text.trim().is_empty(),
                Node::Element(_) => {}
            }
            parted.rest.push((&element.name, node));
        }
        Ok(())
    }

    /// Where another has taken its name, a schedule goes by a longer one: "Appendix A to Part 12", or its name with
    /// a number from its attributes.
    fn schedule(&mut self, word: &str, element: &Element, parted: &Parted) -> Opening {
        let first = Some(&parted.number).filter(|number| !number.is_empty()).or(parted.headings.first());
        let first = first.map_or("", String::as_str);
        let mut opening = numbers::schedule(word, first, &parted.line());
        if !self.schedules.insert(opening.number.clone()) {
            let whole = first.split(['—', '–', '[']).next().unwrap_or(first).trim();
            let mut values = element.attributes.iter().filter(|(name, _)| names::is_number(name));
            let longer = match values.next() {
                _ if whole.len() > opening.number.len() => numbers::normal_case(whole),
                Some((_, value)) => one_line(&format!("{} {value}", opening.number)),
                None => return opening,
            };
            opening.number = wording::opening(&longer, TITLE_BYTES);
            opening.label.clone_from(&opening.number);
        }
        opening
    }

    fn section(&mut self, opening: Opening, parted: Parted<'a>, place: Place<'a>) -> Done {
        let (line, rank) = (parted.line(), self.rank);
        // "Appendix A to Part 12—Fees" is called "Fees".
        let rest = &line[opening.length..];
        let rest = rest.split_once('—').filter(|_| rest.starts_with(char::is_lowercase)).map_or(rest, |(_, own)| own);
        let rest = if line.starts_with('[') { rest.trim_end_matches(']') } else { rest };
        let title = title(rest).filter(|title| !title.eq_ignore_ascii_case(&opening.label));
        let line = if line.is_empty() { opening.label.clone() } else { line };
        let unit = Unit { title, ..Unit::section(opening.label, opening.number) };
        let echo = Some(parted.number.clone()).filter(|number| number.ends_with('.'));
        let level = if place.is_in_schedule { place.depth } else { rank.max(place.depth) }.saturating_add(1);
        let block = Block { numbering: opening.length.try_into().unwrap_or(0), ..Block::heading(level, line) };
        self.within(unit, parted, Place { depth: level, ..place }, |walker| {
            walker.add(block)?;
            walker.pending.echo = echo;
            Ok(())
        })?;
        (self.rank, self.pending.echo) = (rank, None);
        self.noted.clear();
        Ok(())
    }

    fn level(&mut self, role: Role, parted: Parted<'a>, place: Place<'a>) -> Done {
        let number = parted.number.as_str();
        let is_numbered = number.contains(char::is_alphanumeric) && number.len() <= MAX_MARKER_BYTES;
        let is_in_list = !is_numbered || place.is_in_schedule && number.starts_with(char::is_numeric);
        let has_parts = || parted.rest.iter().any(|(parent, node)| self.holds_levels(parent, node));
        let is_listed =
            role == Role::Listed || role == Role::Item && is_in_list && parted.headings.is_empty() && !has_parts();
        let is_bare = is_numbered && number.chars().all(|it| it.is_ascii_alphanumeric());
        let marker = match role {
            Role::Level | Role::Item if is_bare && !is_listed => format!("({number})"),
            _ => number.to_owned(),
        };
        let kind = if is_listed && !place.is_uncited { BlockKind::ListItem } else { BlockKind::Paragraph };
        let heading = parted.headings.join(" – ");
        let open = |walker: &mut Self| {
            if !marker.is_empty() || is_listed {
                walker.open_with(marker.clone(), kind)?;
            }
            if heading.is_empty() { Ok(()) } else { walker.push_line(&heading) }
        };
        match self.unit.filter(|_| is_numbered && !is_listed && !place.is_uncited) {
            Some(above) => {
                let own = numbers::head(number).filter(|head| !head.word.is_empty()).map(|head| head.number);
                let own = own.unwrap_or_else(|| number.trim_matches(['（', '）']).to_owned());
                let unit = Unit { title: title(&heading), ..self.document.unit(above).below(above, &own) };
                self.within(unit, parted, place, open)
            }
            None => {
                open(self)?;
                self.nodes(parted.rest.into_iter(), place)?;
                if marker.is_empty() && !is_listed { self.end_line() } else { self.finish() }
            }
        }
    }

    /// Whether a note opens a provision, and says that it is repealed or not yet in force.
    pub fn is_in_place_of_text(&self, note: &Element) -> bool {
        let is_opening = |block: &Block| block.kind == BlockKind::Heading && block.unit == self.unit;
        let is_first = self.pending.marker.is_some() || self.blocks.list.last().is_some_and(is_opening);
        let says_so = |text: String| text.starts_with('[') && wording::status_in(&text).is_some();
        self.unit.is_some() && is_first && self.pending.line.is_empty() && says_so(fields::words(note))
    }

    fn holds_levels(&self, parent: &'a str, node: &'a Node) -> bool {
        let Node::Element(element) = node else { return false };
        matches!(self.grammar.role(parent, element), Some(Role::Level | Role::Item))
            || element.children.iter().any(|child| self.holds_levels(&element.name, child))
    }

    /// Reads a provision, which `open` gives its first line.
    fn within(
        &mut self,
        unit: Unit,
        parted: Parted<'a>,
        place: Place<'a>,
        open: impl FnOnce(&mut Self) -> Done,
    ) -> Done {
        if self.pending.marker.is_some() {
            self.finish()?;
        }
        let own = self.document.add_unit(Unit { status: place.status, date: parted.date, id: parted.id, ..unit });
        let above = self.unit.replace(own);
        open(self)?;
        self.nodes(parted.rest.into_iter(), Place { status: Status::InForce, ..place })?;
        self.finish()?;
        self.unit = above;
        Ok(())
    }

    /// A heading with nothing in it stands over what follows it.
    fn container(&mut self, parted: Parted<'a>, place: Place<'a>) -> Done {
        let (line, rank) = (parted.line(), self.rank);
        if line.is_empty() {
            self.nodes(parted.rest.into_iter(), place)?;
            return self.end_line();
        }
        let depth = place.depth.saturating_add(parted.rank.unwrap_or(1).max(1));
        let units = self.document.units.len();
        self.heading(line, Place { depth: depth - 1, ..place })?;
        self.rank = if place.is_uncited { rank } else { depth };
        self.nodes(parted.rest.into_iter(), Place { depth, ..place })?;
        if self.document.units.len() > units {
            self.rank = rank;
        }
        self.end_line()
    }

    fn wrapper(&mut self, mut parted: Parted<'a>, place: Place<'a>) -> Done {
        let held = parted.rest.iter().enumerate().filter_map(|(at, &(parent, node))| {
            let Node::Element(element) = node else { return None };
            let role = self.grammar.role(parent, element).filter(|role| matches!(role, Role::Section(_) | Role::Level));
            Some((at, parent, element, role?))
        });
        let [(at, parent, element, role)] = held.collect::<Vec<_>>()[..] else { return self.container(parted, place) };
        let rest = std::mem::take(&mut parted.rest);
        self.nodes(rest[..at].iter().copied(), place)?;
        let status = self.grammar.statuses.find(parent, element).unwrap_or(place.status);
        self.headed(element, role, Place { parent, status, ..place }, Some(parted))?;
        self.nodes(rest[at + 1..].iter().copied(), place)
    }
}

/// A provision that is struck out is still called by its heading.
fn title(heading: &str) -> Option<String> {
    let struck = heading.strip_prefix("[struck out: ").and_then(|rest| rest.strip_suffix(']'));
    let heading = struck.filter(|words| !words.contains(']')).unwrap_or(heading);
    Some(wording::opening(heading.trim_matches(DASHES), TITLE_BYTES)).filter(|title| !title.is_empty())
}
