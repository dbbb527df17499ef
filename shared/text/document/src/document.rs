//! What every format is read into: blocks of text, in reading order.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use utoipa::ToSchema;

use crate::{PrintedLine, Register, Status, Unit};

/// Bytes to read, with what is known about where they came from.
#[derive(Debug, Clone, Copy)]
pub struct Input<'a> {
    /// The bytes as served or uploaded.
    pub bytes: &'a [u8],
    /// The `Content-Type` header, which is only a hint.
    pub content_type: Option<&'a str>,
    /// The final URL, or a file name.
    pub url: Option<&'a str>,
}

/// The kinds of document that can be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    Html,
    Pdf,
    Docx,
    Xlsx,
    Csv,
    Json,
    Xml,
    Feed,
    Markdown,
    Text,
    /// A PNG, JPEG or TIFF, read by text recognition.
    Image,
    Xls,
    Odt,
    Ods,
    Rtf,
    /// A saved e-mail, with its attachments.
    Email,
    /// The members of a zip, or a file packed with gzip.
    Zip,
    /// A file that nothing can read. Its text is only its size and its hash.
    Binary,
}

/// Why a read failed. A failed read is never a change.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema, thiserror::Error)]
#[error("{reason}")]
pub struct Unreadable {
    /// The cause, for code to act on.
    pub kind: UnreadableKind,
    /// The cause, as a sentence for a lawyer.
    pub reason: String,
}

impl Unreadable {
    /// A failure of this kind, explained by a whole sentence.
    pub fn new(kind: UnreadableKind, reason: impl Into<String>) -> Self {
        Self { kind, reason: reason.into() }
    }
}

/// The causes of a failed read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum UnreadableKind {
    /// There is no text.
    Empty,
    /// The text only appears once JavaScript has run.
    Shell,
    /// A robot check or a refusal stands in for the page.
    Challenge,
    /// The page says that it does not exist.
    NotFound,
    /// The site says that it is down.
    Maintenance,
    /// A sign-in form stands in for the page.
    LoginWall,
    /// A scan with no text in it.
    NoTextLayer,
    /// The file needs a password.
    Encrypted,
    /// The file is damaged.
    Corrupt,
    /// The format, or an option given for it, cannot be used.
    Unsupported,
    /// The document is beyond a stated limit.
    TooLarge,
    /// The source's options leave no text.
    NothingSelected,
    /// Reading took too long.
    TimedOut,
}

/// A document that has been read.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = ReadDocument)]
pub struct Document {
    /// What it was read from.
    pub format: Format,
    /// Its own title, which is not compared.
    pub title: Option<String>,
    /// All of its text in reading order, menus included.
    #[serde(default)]
    pub blocks: Vec<Block>,
    /// The parts of a web page that can be chosen or ignored. A parent comes before its children.
    #[serde(default)]
    pub regions: Vec<Region>,
    /// Where it links to.
    #[serde(default)]
    pub links: Vec<Link>,
    /// The pages that were read by text recognition.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub recognised_pages: Vec<u32>,
    /// Its provisions, entries and rows, in reading order. A parent comes before its children.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub units: Vec<Unit>,
    /// The tables that its rows belong to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub registers: Vec<Register>,
    /// Whether it is a list of publications, even if it has none now.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_list: bool,
    /// The status of the whole text.
    #[serde(default, skip_serializing_if = "Status::is_in_force")]
    pub status: Status,
    /// `YYYY-MM-DD`: from when that status applies, where the text says.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub status_date: Option<String>,
}

const HASHED: &str = "This file cannot be read, so it is compared by its hash: ";
const UNREAD: &str = " is a picture with no text layer.";

impl Document {
    /// A document with no title, regions or links.
    pub fn new(format: Format, blocks: Vec<Block>) -> Self {
        Self {
            format,
            title: None,
            blocks,
            regions: Vec::new(),
            links: Vec::new(),
            recognised_pages: Vec::new(),
            units: Vec::new(),
            registers: Vec::new(),
            is_list: false,
            status: Status::InForce,
            status_date: None,
        }
    }

    /// Adds a unit, and gives its index, for [`Block::unit`].
    pub fn add_unit(&mut self, unit: Unit) -> u32 {
        self.units.push(unit);
        self.units.len() as u32 - 1
    }

    /// What is said about it, such as the day on which it was built.
    pub fn metadata(&self) -> impl Iterator<Item = &str> {
        self.blocks.iter().filter(|block| block.kind == BlockKind::Metadata).map(|block| block.text.as_str())
    }

    /// The pages that only text recognition could read, and that it has not.
    pub fn unread_pages(&self) -> Vec<u32> {
        let notes = self.blocks.iter().filter(|block| !block.main && block.lines.is_empty());
        notes.filter(|block| block.text.ends_with(UNREAD)).filter_map(|block| block.page).collect()
    }

    /// The readable (main) text, one block a line.
    pub fn text(&self) -> String {
        self.lines().collect::<Vec<_>>().join("\n")
    }

    /// Whether [`Document::text`] is the same for both.
    pub fn has_the_text_of(&self, other: &Document) -> bool {
        self.lines().eq(other.lines())
    }

    fn lines(&self) -> impl Iterator<Item = &str> {
        self.blocks.iter().filter(|block| block.main).map(|block| block.text.as_str())
    }

    /// The SHA-256 of [`Document::text`], in hex.
    pub fn fingerprint(&self) -> String {
        hex::encode(Sha256::digest(self.text()))
    }

    /// The headings above every block, worked out in one pass.
    pub fn outline(&self) -> Outline<'_> {
        let mut open: Vec<usize> = Vec::new();
        let mut parents = Vec::with_capacity(self.blocks.len());
        for (index, block) in self.blocks.iter().enumerate() {
            let is_heading = (block.main || block.level == 0) && block.kind == BlockKind::Heading;
            while is_heading && open.last().is_some_and(|&above| self.blocks[above].level >= block.level) {
                open.pop();
            }
            parents.push(open.last().copied().filter(|_| block.main));
            if is_heading {
                open.push(index);
            }
        }
        Outline { blocks: &self.blocks, parents }
    }
}

/// The heading path of each block of one [`Document`].
#[derive(Debug)]
pub struct Outline<'a> {
    blocks: &'a [Block],
    parents: Vec<Option<usize>>,
}

impl<'a> Outline<'a> {
    /// The nearest heading above the block with this index.
    pub fn heading(&self, block: usize) -> Option<&'a str> {
        self.parent(block).map(|index| self.blocks[index].text.as_str())
    }

    /// Every heading above the block with this index, outermost first.
    pub fn path(&self, block: usize) -> Vec<&'a str> {
        let above = std::iter::successors(self.parent(block), |&index| self.parent(index));
        let mut path: Vec<_> = above.map(|index| self.blocks[index].text.as_str()).collect();
        path.reverse();
        path
    }

    /// The index of the nearest heading above the block with this index.
    pub fn parent(&self, block: usize) -> Option<usize> {
        self.parents.get(block).copied().flatten()
    }
}

/// A paragraph, heading, list item or table row.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Block {
    /// One line of text, with single spaces.
    pub text: String,
    /// What it is.
    pub kind: BlockKind,
    /// False for menus, footers and the like.
    pub main: bool,
    /// The page that it starts on, from 1.
    pub page: Option<u32>,
    /// An index into [`Document::regions`].
    pub region: Option<u32>,
    /// A heading's rank, from 1 for the outermost; 0 for other blocks.
    #[serde(default)]
    pub level: u8,
    /// A table row's cells that are not empty.
    #[serde(default)]
    pub cells: Vec<Cell>,
    /// Where its text is printed, in a PDF.
    #[serde(default)]
    pub lines: Vec<PrintedLine>,
    /// The innermost unit that it belongs to, as an index into [`Document::units`].
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub unit: Option<u32>,
    /// How many bytes at the start of `text` are the number that it goes by: "(2) ", "Article 5 ".
    #[serde(default, skip_serializing_if = "is_zero")]
    pub numbering: u16,
    /// Of an item in a page's list: how many other items it stands in.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub nesting: u8,
    /// The words in it that link to a web page, each with its address.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schema(value_type = Vec<Vec<String>>)]
    pub links: Vec<(String, String)>,
}

fn is_zero<T: Default + PartialEq>(number: &T) -> bool {
    *number == T::default()
}

impl Block {
    /// A block of main text.
    pub fn new(kind: BlockKind, text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            kind,
            main: true,
            page: None,
            region: None,
            level: 0,
            cells: Vec::new(),
            lines: Vec::new(),
            unit: None,
            numbering: 0,
            nesting: 0,
            links: Vec::new(),
        }
    }

    /// Something that is said about the document: shown, and never a change.
    pub fn metadata(text: impl Into<String>) -> Self {
        Self { main: false, ..Self::new(BlockKind::Metadata, text) }
    }

    /// An editor's note on a provision: shown with it, and never a change.
    pub fn note(text: impl Into<String>) -> Self {
        Self { main: false, ..Self::new(BlockKind::Note, text) }
    }

    /// Its text without the number that it goes by.
    pub fn words(&self) -> &str {
        self.text.get(self.numbering.into()..).unwrap_or(&self.text)
    }

    /// Stands in for a page that is a picture.
    pub fn unread(page: u32) -> Self {
        Self { main: false, page: Some(page), ..Self::new(BlockKind::Paragraph, format!("Page {page}{UNREAD}")) }
    }

    /// A heading, where level 1 is the outermost.
    pub fn heading(level: u8, text: impl Into<String>) -> Self {
        Self { level, ..Self::new(BlockKind::Heading, text) }
    }

    /// Stands in for a file that nothing can read.
    pub fn hash(file: &[u8]) -> Self {
        let (size, hash) = (file.len(), hex::encode(Sha256::digest(file)));
        Self::new(BlockKind::Paragraph, format!("{HASHED}{size} bytes, SHA-256 {hash}"))
    }

    /// Whether it is a [`Block::hash`].
    pub fn is_hash(&self) -> bool {
        self.text.starts_with(HASHED)
    }

    /// Heads one of several files in a document. It is not compared, so a file that is only renamed is no change.
    pub fn file_name(name: impl Into<String>) -> Self {
        Self { main: false, ..Self::heading(0, name) }
    }

    /// A table row, which reads `Service: Visa | Fee: 60 EUR`. Empty cells are left out.
    ///
    /// The text carries the headers, so a value that moves to another column is a change.
    pub fn row(mut cells: Vec<Cell>) -> Self {
        let mut text = String::new();
        let filled = cells.iter().rposition(|cell| !cell.text.is_empty()).map_or(0, |last| last + 1);
        // With no header to name its column, an empty cell keeps its place.
        let shown = cells[..filled].iter().filter(|cell| !cell.text.is_empty() || cell.header.is_none());
        for (index, cell) in shown.enumerate() {
            if index > 0 {
                text.push_str(if text.is_empty() || text.ends_with(' ') { "| " } else { " | " });
            }
            if let Some(header) = &cell.header {
                text.push_str(header.trim_end_matches(':'));
                text.push_str(": ");
            }
            text.push_str(&cell.text);
        }
        for (cell, place) in cells.iter_mut().zip(1..=u16::MAX).filter(|(cell, _)| cell.header.is_none()) {
            cell.place = place;
        }
        cells.retain(|cell| !cell.text.is_empty());
        Self { cells, ..Self::new(BlockKind::TableRow, text) }
    }
}

/// The kinds of block.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum BlockKind {
    Heading,
    Paragraph,
    /// An item of a numbered list starts with its number.
    ListItem,
    /// The row that names a table's columns.
    TableHeader,
    TableRow,
    Footnote,
    /// Names a file that the text before it links to, so that replacing the file is a change.
    Attachment,
    /// An editor's note on a provision.
    Note,
    /// Something that is said about the document.
    Metadata,
}

/// One cell of a table row.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = TableCell)]
pub struct Cell {
    /// Its column's header.
    pub header: Option<String>,
    /// What it says.
    pub text: String,
    /// With no header, its column, from 1.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub place: u16,
}

impl Cell {
    /// [`Block::row`] gives it its place.
    pub fn new(header: Option<String>, text: String) -> Self {
        Self { header, text, place: 0 }
    }

    /// The name of its column: its header, or "Column 3".
    pub fn column(&self) -> Cow<'_, str> {
        self.header.as_deref().map_or_else(|| format!("Column {}", self.place).into(), Cow::from)
    }
}

/// A part of a web page.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Region {
    /// CSS that works in a source's `select` and `remove` options.
    pub selector: String,
    /// A name to show.
    pub label: String,
    /// The index of the region around it.
    pub parent: Option<u32>,
}

/// A link in a document.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Link {
    /// The address, absolute whenever the document's own is known.
    pub url: String,
    /// The words that are linked.
    pub text: String,
    /// Whether it stands in the main text.
    pub main: bool,
    /// Whether it leads to a PDF, Word, Excel, CSV or similar file.
    pub is_document: bool,
}
