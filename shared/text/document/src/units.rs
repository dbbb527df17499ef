//! One tree behind everything that cites a document: its contents, its entries, its rows and where a block stands.

use std::ops::Range;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Block, BlockKind, Cell, Document, Format, Status, Unit, UnitKind, UnitRef, same_citation, wording};

/// A line of a table of contents.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = OutlineProvision)]
pub struct Provision {
    pub number: String,
    pub citation: String,
    pub label: String,
    pub title: Option<String>,
    pub status: Status,
    /// From when its present wording or status applies, where the text says.
    pub date: Option<String>,
    /// For an outermost provision, the heading of the part or chapter that it stands under.
    pub under: Option<String>,
    #[schema(no_recursion)]
    pub children: Vec<Provision>,
}

/// A publication in a list.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = ListEntry)]
pub struct Entry {
    pub title: String,
    pub url: Option<String>,
    /// `YYYY-MM-DD`.
    pub date: Option<String>,
    /// All that the list says of it.
    pub text: String,
    pub links: Vec<String>,
}

/// A row of a register.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = RegisterRow)]
pub struct Row {
    /// The value that names it.
    pub title: String,
    /// An index into the registers; none for a name in a plain list.
    pub register: Option<u32>,
    /// The provision that it stands in.
    pub citation: Option<String>,
    /// Under the register's `columns`.
    pub cells: Vec<Cell>,
    pub text: String,
}

/// The units of one [`Document`], with the blocks that each covers.
#[derive(Debug)]
pub struct Units<'a> {
    document: &'a Document,
    spans: Vec<Range<usize>>,
}

impl Document {
    /// Works out, in one pass, which blocks each unit covers.
    pub fn tree(&self) -> Units<'_> {
        let mut spans = vec![0..0; self.units.len()];
        for (at, block) in self.blocks.iter().enumerate() {
            for unit in block.unit.into_iter().flat_map(|unit| self.ancestry(unit)) {
                let span = &mut spans[unit as usize];
                *span = if span.end == 0 { at } else { span.start }..at + 1;
            }
        }
        Units { document: self, spans }
    }

    /// The unit with this index.
    pub fn unit(&self, index: u32) -> &Unit {
        &self.units[index as usize]
    }

    /// A unit, its parent and so on.
    pub fn ancestry(&self, unit: u32) -> impl Iterator<Item = u32> {
        let known = Some(unit).filter(|unit| (*unit as usize) < self.units.len());
        std::iter::successors(known, |&unit| self.unit(unit).parent.filter(|parent| *parent < unit))
    }

    /// The section, article or schedule that a unit is, or stands in.
    pub fn section_of(&self, unit: u32) -> Option<u32> {
        self.ancestry(unit).find(|&above| self.unit(above).is_section())
    }

    /// A unit's status, given that of the units around it and of the whole text.
    pub fn status_of(&self, unit: u32) -> Status {
        let mut all = self.ancestry(unit).map(|above| self.unit(above).status).chain([self.status]);
        all.find(|status| !status.is_in_force()).unwrap_or_default()
    }

    /// The provision with this citation or label: `2(1)(a)`, `§ 15`.
    pub fn provision(&self, cited: &str) -> Option<u32> {
        let find = |name: fn(&Unit) -> &Option<String>| {
            let is_it = |unit: &Unit| name(unit).as_deref().is_some_and(|name| same_citation(name, cited));
            self.units.iter().position(is_it).map(|at| at as u32)
        };
        find(|unit| &unit.citation).or_else(|| find(|unit| &unit.label))
    }

    /// How to cite a unit.
    pub fn cite(&self, index: u32) -> UnitRef {
        let unit = self.unit(index);
        let provisions = || self.ancestry(index).map(|at| self.unit(at)).filter(|it| it.kind == UnitKind::Provision);
        let (provision, is_entry) = (provisions().next(), unit.kind == UnitKind::Entry);
        let title = match unit.kind {
            UnitKind::Provision => provisions().find_map(|provision| provision.title.clone()),
            _ => unit.title.clone(),
        };
        UnitRef {
            kind: unit.kind,
            number: provision.and_then(|it| it.number.clone()),
            citation: provision.and_then(|it| it.citation.clone()),
            label: provision.and_then(|it| it.label.clone()).or_else(|| title.clone()),
            title,
            url: unit.url.clone(),
            date: unit.date.clone().filter(|_| is_entry),
        }
    }

    /// How to cite the unit that a block stands in, if it stands in one.
    pub fn cite_block(&self, block: u32) -> Option<UnitRef> {
        let unit = self.blocks.get(block as usize)?.unit?;
        self.ancestry(unit).next().map(|unit| self.cite(unit))
    }

    /// How many units of this kind there are. Of provisions, only the outermost count.
    pub fn count(&self, kind: UnitKind) -> usize {
        self.units.iter().filter(|it| it.kind == kind && (kind != UnitKind::Provision || it.parent.is_none())).count()
    }

    /// The kind of unit that holds most of the main text.
    pub fn nature(&self) -> UnitKind {
        let kinds = [UnitKind::Provision, UnitKind::Entry, UnitKind::Row, UnitKind::Passage];
        let mut bytes = [0; 4];
        for block in self.blocks.iter().filter(|block| block.main) {
            let outermost = block.unit.and_then(|unit| self.ancestry(unit).last());
            let kind = outermost.map_or(UnitKind::Passage, |unit| self.unit(unit).kind);
            bytes[kinds.iter().position(|known| *known == kind).unwrap_or(3)] += block.text.len();
        }
        // An act can have a preamble, and a list an introduction, that is longer than itself.
        (bytes[0], bytes[1]) = (bytes[0] * 4, bytes[1] * 2);
        let most = (0..4).rev().max_by_key(|&at| bytes[at]).map_or(UnitKind::Passage, |at| kinds[at]);
        if self.is_list && self.units.is_empty() { UnitKind::Entry } else { most }
    }

    /// Whether its provisions are those of legislation, and not of terms or guidance.
    pub fn is_act(&self) -> bool {
        let opening = self.blocks.iter().filter(|block| block.main).take(3).map(|block| block.text.as_str());
        matches!(self.format, Format::Xml | Format::Zip)
            || self.units.iter().any(|unit| unit.label.as_ref().is_some_and(|label| label.contains(['§', '条', '조'])))
            || self.title.as_deref().into_iter().chain(opening).any(wording::names_an_act)
    }

    /// What was recognised, in words: "An act with 24 sections".
    pub fn description(&self) -> String {
        let counted = |count: usize, one: &str, many: &str| format!("{count} {}", if count == 1 { one } else { many });
        let [all, entries, rows] = [UnitKind::Provision, UnitKind::Entry, UnitKind::Row].map(|it| self.count(it));
        let outermost = self.units.iter().filter(|unit| unit.is_section() && unit.parent.is_none());
        // Schedules, and provisions that have only a name, are counted only where nothing has a number.
        let labels = outermost.filter(|unit| unit.label != unit.number).filter_map(|unit| unit.label.as_deref());
        let sections = Some(labels.clone().count()).filter(|count| *count > 0).unwrap_or(all);
        let starting = |word: &str| labels.clone().filter(|label| label.to_lowercase().starts_with(word)).count();
        let provisions = match () {
            _ if starting("art") * 2 > sections => counted(sections, "article", "articles"),
            _ if starting("rule") * 2 > sections => counted(sections, "rule", "rules"),
            _ => counted(sections, "section", "sections"),
        };
        let parts = [
            (UnitKind::Provision, sections, provisions),
            (UnitKind::Entry, entries, counted(entries, "entry", "entries")),
            (UnitKind::Row, rows, counted(rows, "row", "rows")),
        ];
        let nature = self.nature();
        let mut held: Vec<_> = parts.iter().filter(|(kind, count, _)| *count > 0 || *kind == nature).collect();
        held.sort_by_key(|(kind, ..)| *kind != nature);
        let held = held.iter().map(|(.., words)| words.as_str()).collect::<Vec<_>>().join(" and ");
        let what = match nature {
            UnitKind::Provision if self.is_act() => "An act",
            UnitKind::Provision => "A numbered text",
            UnitKind::Entry => "A list",
            UnitKind::Row => "A register",
            UnitKind::Passage => "A text",
        };
        let status = if self.status.is_in_force() { String::new() } else { format!(", {}", self.status.words()) };
        if held.is_empty() { format!("{what}{status}") } else { format!("{what} with {held}{status}") }
    }
}

impl<'a> Units<'a> {
    /// The indices from a unit's first block to its last, those of the units below it included.
    pub fn span(&self, unit: u32) -> Range<usize> {
        self.spans[unit as usize].clone()
    }

    /// The main blocks of a unit and of those below it, each with its index.
    pub fn blocks(&self, unit: u32) -> impl Iterator<Item = (usize, &'a Block)> + use<'a> {
        let (document, span) = (self.document, self.span(unit));
        let is_its = move |block: &Block| block.unit.is_some_and(|own| document.ancestry(own).any(|it| it == unit));
        span.clone().zip(&document.blocks[span]).filter(move |(_, block)| block.main && is_its(block))
    }

    /// A unit's whole text, one block a line.
    pub fn text(&self, unit: u32) -> String {
        let words = self.blocks(unit).filter(|(_, block)| block.kind != BlockKind::Attachment);
        words.map(|(_, block)| block.text.as_str()).collect::<Vec<_>>().join("\n")
    }

    /// The editor's notes on a unit, such as what amended it.
    pub fn notes(&self, unit: u32) -> impl Iterator<Item = &'a str> + use<'a> {
        let notes = self.document.blocks[self.span(unit)].iter().filter(|block| block.kind == BlockKind::Note);
        notes.map(|block| block.text.as_str())
    }

    fn of_kind(&self, kind: UnitKind) -> impl DoubleEndedIterator<Item = (u32, &'a Unit)> + use<'a> {
        let all = self.document.units.iter().enumerate();
        all.filter(move |(_, unit)| unit.kind == kind).map(|(at, unit)| (at as u32, unit))
    }

    /// The table of contents.
    pub fn provisions(&self) -> Vec<Provision> {
        let (document, outline) = (self.document, self.document.outline());
        let mut below: Vec<Vec<Provision>> = vec![Vec::new(); document.units.len() + 1];
        for (at, unit) in self.of_kind(UnitKind::Provision).rev() {
            let mut above = std::iter::successors(outline.parent(self.span(at).start), |&it| outline.parent(it));
            let part = above.find(|&heading| document.blocks[heading].unit.is_none());
            let text = |text: &Option<String>| text.clone().unwrap_or_default();
            let provision = Provision {
                number: text(&unit.number),
                citation: text(&unit.citation),
                label: text(&unit.label),
                title: unit.title.clone(),
                status: document.status_of(at),
                date: unit.date.clone(),
                under: part.filter(|_| unit.parent.is_none()).map(|heading| document.blocks[heading].text.clone()),
                children: std::mem::take(&mut below[at as usize + 1]).into_iter().rev().collect(),
            };
            below[unit.parent.map_or(0, |parent| parent as usize + 1)].push(provision);
        }
        below.swap_remove(0).into_iter().rev().collect()
    }

    /// The publications, in the list's order.
    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        self.of_kind(UnitKind::Entry).map(|(at, unit)| Entry {
            title: unit.title.clone().unwrap_or_default(),
            url: unit.url.clone(),
            date: unit.date.clone(),
            text: self.text(at),
            links: unit.links.clone(),
        })
    }

    /// The rows, in the document's order.
    pub fn rows(&self) -> impl Iterator<Item = Row> {
        let named = |cell: Cell| Cell { header: Some(cell.column().into_owned()), ..cell };
        self.of_kind(UnitKind::Row).map(move |(at, unit)| Row {
            title: unit.title.clone().unwrap_or_default(),
            register: unit.register,
            citation: self.document.cite(at).citation,
            cells: self.blocks(at).flat_map(|(_, block)| block.cells.clone()).map(named).collect(),
            text: self.text(at),
        })
    }
}
