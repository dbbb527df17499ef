//! Pages that list publications, each with the entries that its own scraper finds, read with no selectors.

use std::path::Path;

use lwd_document::{Entry, Input};
use lwd_readers::{ReadOptions, read};
use percent_encoding::percent_decode_str;
use serde::Deserialize;

use crate::corpus::share;

#[derive(Deserialize)]
struct List {
    id: String,
    files: Files,
    entries: Vec<Expected>,
}

#[derive(Deserialize)]
struct Files {
    page: String,
}

#[derive(Deserialize)]
struct Expected {
    link: String,
    word: String,
    date: Option<String>,
}

impl Expected {
    /// The labels leave out the slash that ends an address.
    fn is_at(&self, url: &str) -> bool {
        percent_decode_str(url).decode_utf8_lossy().to_lowercase().trim_end_matches('/').ends_with(&self.link)
    }

    fn is_named_in(&self, text: &str) -> bool {
        text.to_lowercase().contains(&self.word)
    }

    fn is(&self, entry: &Entry) -> bool {
        entry.links.iter().any(|url| self.is_at(url))
            && (self.is_named_in(&entry.title) || self.is_named_in(&entry.text))
    }
}

/// Prints each page that falls short, then the totals.
pub fn run(corpus: &Path) {
    let folder = corpus.join("lists");
    let load =
        |name: &str| std::fs::read(folder.join(name)).unwrap_or_else(|error| panic!("cannot read {name}: {error}"));
    let manifest = load("manifest.jsonl");
    let lists = serde_json::Deserializer::from_slice(&manifest).into_iter::<List>();
    let lists: Vec<List> = lists.collect::<Result<_, _>>().expect("a valid manifest");
    let (mut totals, mut passed) = ([0; 6], 0);
    for list in &lists {
        let input = Input { bytes: &load(&list.files.page), content_type: None, url: None };
        let document = read(&input, &ReadOptions::default());
        let entries = document.map(|document| document.tree().entries().collect()).unwrap_or_default();
        let counts = count(&list.entries, entries);
        let [expected, given, found, dated, titled, linked] = counts;
        let passes = found * 100 >= expected * 95 && given * 2 <= expected * 3;
        if !passes || dated.min(titled).min(linked) < expected {
            let id = &list.id;
            println!("{id}: {found} of {expected} among {given}; {dated} dates, {titled} titles, {linked} urls");
        }
        passed += usize::from(passes);
        totals.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
    }
    let [expected, given, found, dated, titled, linked] = totals;
    println!("lists: {} entries found, among {given}", share(found, expected));
    println!("lists: {} have their date", share(dated, found));
    println!("lists: {} have the name in their title", share(titled, found));
    println!("lists: {} have the link as their url", share(linked, found));
    println!("lists: {} pages have 95% of their entries among at most 1.5 times as many", share(passed, lists.len()));
}

/// How many entries are expected, given and found, and how many of those have their date, title and url.
fn count(expected: &[Expected], mut entries: Vec<Entry>) -> [usize; 6] {
    let given = entries.len();
    let take = |wanted| Some((wanted, entries.remove(entries.iter().position(|entry| Expected::is(wanted, entry))?)));
    let found: Vec<(&Expected, Entry)> = expected.iter().filter_map(take).collect();
    let having =
        |test: fn(&Expected, &Entry) -> bool| found.iter().filter(|(wanted, entry)| test(wanted, entry)).count();
    [
        expected.len(),
        given,
        found.len(),
        having(|wanted, entry| entry.date.is_some() && entry.date == wanted.date),
        having(|wanted, entry| wanted.is_named_in(&entry.title)),
        having(|wanted, entry| entry.url.as_deref().is_some_and(|url| wanted.is_at(url))),
    ]
}
