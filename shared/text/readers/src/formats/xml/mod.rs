//! XML: a legal text in a dialect that is known, a text that is read by its shape, or data.

mod data;
mod dialect;
mod dialects;
mod fields;
mod kinds;
mod line;
mod names;
mod numbers;
mod provisions;
mod shape;
mod survey;
mod tables;
mod walk;

use lwd_document::{Document, Unreadable};

use self::dialects::{DIALECTS, INSTRUCTIONS};
use super::tree;

pub(super) fn read(source: &str) -> Result<Document, Unreadable> {
    let root = tree::parse(source, INSTRUCTIONS)?;
    let known = DIALECTS.iter().find(|dialect| dialect.is_that_of(&root));
    match known.map(|dialect| dialect.grammar()).or_else(|| shape::grammar_of(&root)) {
        Some(grammar) => walk::read(&root, &grammar),
        None => data::read(&root),
    }
}
