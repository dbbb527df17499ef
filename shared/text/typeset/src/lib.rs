//! Lays text out as a PDF, with no I/O: `parley` shapes and breaks the lines, and `krilla` writes them.

mod document;
mod flow;
mod fonts;
mod lines;
mod pages;

pub use document::{Block, Colour, Document, Letterhead, Table, Text};
pub use pages::Error;
