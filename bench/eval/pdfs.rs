//! How many of the phrases that another reader found in PDF and Word files are in the readable text.

use std::path::Path;

use lwd_document::UnreadableKind;
use serde::Deserialize;

use crate::corpus::{holds, load, share};

#[derive(Deserialize)]
struct Labels {
    expect_phrases: Vec<String>,
    has_text_layer: bool,
}

pub fn run(corpus: &Path) {
    let (mut phrases, mut found, mut found_unspaced, mut scans, mut refused) = (0, 0, 0, 0, 0);
    let unspaced = |text: &str| text.split_whitespace().collect::<String>();
    for (entry, document) in load::<Labels>(&corpus.join("pdfs")) {
        let is_scan = !entry.labels.has_text_layer && entry.labels.expect_phrases.is_empty();
        scans += usize::from(is_scan);
        match &document {
            Err(failure) if is_scan && failure.kind == UnreadableKind::NoTextLayer => refused += 1,
            Err(failure) => println!("  unreadable {}: {failure}", entry.id),
            Ok(_) => {}
        }
        let text = document.map(|document| document.text()).unwrap_or_default();
        for phrase in &entry.labels.expect_phrases {
            phrases += 1;
            found_unspaced += usize::from(unspaced(&text).contains(&unspaced(phrase)));
            match holds(&text, phrase) {
                true => found += 1,
                false => println!("  missed {}: {phrase}", entry.id),
            }
        }
    }
    println!("pdfs: {} phrases read; {} if spaces are ignored", share(found, phrases), share(found_unspaced, phrases));
    println!("pdfs: {refused} of {scans} scans refused as having no text layer");
}
