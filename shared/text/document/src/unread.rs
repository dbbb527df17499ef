//! The parts of a document that could not be read, in words.

use crate::{BlockKind, Document};

/// "2, 5–9".
fn ranges(pages: &[u32]) -> String {
    let range = |run: &[u32]| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    };
    pages.chunk_by(|a, b| a + 1 == *b).map(range).collect::<Vec<_>>().join(", ")
}

impl Document {
    /// A sentence for each part that is compared by its hash, and not by its words.
    pub fn unread(&self) -> Vec<String> {
        let mut parts = match &self.unread_pages()[..] {
            [] => Vec::new(),
            [page] => vec![format!("Page {page} is a scan that was not recognised, and is compared by its hash.")],
            pages => {
                let pages = ranges(pages);
                vec![format!("Pages {pages} are scans that were not recognised, and are compared by their hashes.")]
            }
        };
        let mut file = None;
        for block in &self.blocks {
            if block.kind == BlockKind::Heading && block.level == 0 && !block.main {
                file = Some(&block.text);
            } else if block.is_hash() && block.page.is_none() {
                let name = file.map_or_else(|| "The file".to_owned(), |name| format!("“{name}”"));
                parts.push(format!("{name} cannot be read in full, and is compared by its hash."));
            }
        }
        parts.dedup();
        parts
    }
}
