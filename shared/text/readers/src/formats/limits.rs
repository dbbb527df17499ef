//! What a small file may not be allowed to grow into.

use lwd_document::{Block, Unreadable, UnreadableKind};

/// For all that is unpacked from one file, and again for the text that is read from it.
pub(super) const MAX_EXPANDED_BYTES: usize = 200 << 20;
/// Of XML elements, JSON values and PDF forms.
pub(super) const MAX_DEPTH: usize = 100;
/// Of table cells, paragraphs, XML elements and lines of a PDF.
pub(super) const MAX_PARTS: usize = 5_000_000;

pub(super) fn too_large(reason: String) -> Unreadable {
    Unreadable::new(UnreadableKind::TooLarge, reason)
}

pub(super) fn expands_too_far() -> Unreadable {
    too_large(format!("The file unpacks to more than the limit of {} MB.", MAX_EXPANDED_BYTES >> 20))
}

pub(super) fn too_deep() -> Unreadable {
    too_large(format!("The file's contents are nested more deeply than the limit of {MAX_DEPTH} levels."))
}

pub(super) fn too_many_parts() -> Unreadable {
    too_large(format!("The file has more than the limit of {} million cells or paragraphs.", MAX_PARTS / 1_000_000))
}

/// Counts bytes against [`MAX_EXPANDED_BYTES`].
#[derive(Default)]
pub(super) struct Budget {
    spent: usize,
}

impl Budget {
    pub fn left(&self) -> usize {
        MAX_EXPANDED_BYTES.saturating_sub(self.spent)
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), Unreadable> {
        self.spent = self.spent.saturating_add(bytes);
        if self.spent > MAX_EXPANDED_BYTES { Err(expands_too_far()) } else { Ok(()) }
    }
}

/// Counts blocks against the limits: a header or a path repeated on every row can be far larger than the file.
#[derive(Default)]
pub(super) struct Tally {
    budget: Budget,
    parts: usize,
}

impl Tally {
    pub fn count(&mut self, block: &Block) -> Result<(), Unreadable> {
        self.budget.spend(block.text.len())?;
        self.parts += block.cells.len().max(1);
        if self.parts > MAX_PARTS { Err(too_many_parts()) } else { Ok(()) }
    }
}

/// Collects blocks within the limits.
#[derive(Default)]
pub(super) struct Blocks {
    pub list: Vec<Block>,
    tally: Tally,
}

impl Blocks {
    /// Adds a block, unless it is empty.
    pub fn push(&mut self, block: Block) -> Result<(), Unreadable> {
        self.tally.count(&block)?;
        self.list.extend((!block.text.is_empty()).then_some(block));
        Ok(())
    }

    pub fn extend(&mut self, blocks: impl IntoIterator<Item = Block>) -> Result<(), Unreadable> {
        blocks.into_iter().try_for_each(|block| self.push(block))
    }
}
