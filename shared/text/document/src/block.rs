//! A block: one line of a document's text.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use utoipa::ToSchema;

use crate::PrintedLine;

const HASHED: &str = "This file cannot be read, so it is compared by its hash: ";
const HASHED_PAGE: &str = "This page cannot be read, so it is compared by its hash: ";
pub(crate) const UNREAD: &str = " is a picture with no text layer.";

/// A paragraph, heading, list item or table row.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Block {
    /// One line of text, with single spaces.
    pub text: String,
    /// What it is.
    pub kind: BlockKind,
    /// False for menus, footers and the like.
    pub main: bool,
    /// Set if it is not main text, and yet says something: it is no menu, teaser or label.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub aside: Option<Aside>,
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
        Self { text: text.into(), kind, main: true, ..Self::default() }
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

    /// Whether it is a page's footnote that was put after the line that cites it.
    pub fn is_cited_note(&self) -> bool {
        self.kind == BlockKind::Footnote && self.numbering > 0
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

    /// Stands for what an unread page draws. It becomes main text once the units around it have been found.
    pub fn hash_of_page(page: u32, hash: &str) -> Self {
        Self { text: format!("{HASHED_PAGE}SHA-256 {hash}"), ..Self::unread(page) }
    }

    /// Whether it is a [`Block::hash`] or a [`Block::hash_of_page`].
    pub fn is_hash(&self) -> bool {
        self.text.starts_with(HASHED) || self.text.starts_with(HASHED_PAGE)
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

/// What a web page says around its main text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Aside {
    /// A sentence, a banner, or a dated item of news.
    Statement,
    /// A long link in a side column. Only how its list changes tells news from a menu.
    Headline,
}

/// The kinds of block.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum BlockKind {
    Heading,
    #[default]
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
