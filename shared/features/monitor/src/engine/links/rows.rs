//! The documents that a page links to, and which of them each was before.

use std::collections::{BTreeSet, HashMap, HashSet, VecDeque};

use lwd_document::{
    BlockKind, Document, Link, UnitKind,
    words::{fold, words},
};
use lwd_fetch::Guard;
use lwd_platform::validate::{one_line, shorten};
use url::Url;

use super::following::{Followed, short_hash};

/// A thousand of these must fit in an item.
const LONGEST_ROW: usize = 160;
/// Links beyond this many are only counted.
const MOST_CONSIDERED: usize = 1_000;
const ALIKE: f64 = 0.7;

pub(super) struct Linked {
    pub url: Url,
    /// The short hash of `url`.
    pub key: String,
    pub name: String,
    /// The words of the link and of the line that it stands in.
    pub row: String,
}

/// From 0 to 1: the share that two sets have in common.
pub(super) fn likeness<T: Ord>(a: &BTreeSet<T>, b: &BTreeSet<T>) -> f64 {
    2.0 * a.intersection(b).count() as f64 / (a.len() + b.len()).max(1) as f64
}

/// Without figures: a size or a year does not say which document it is.
fn telling_words(text: &str) -> BTreeSet<String> {
    words(text).filter(|(_, word)| !word.starts_with(char::is_numeric)).map(|(_, word)| fold(word)).collect()
}

pub(super) fn row_of(text: &str) -> String {
    let mut seen = HashSet::new();
    let row: Vec<_> = words(text).map(|(_, word)| fold(word)).filter(|word| seen.insert(word.clone())).collect();
    let row = row.join(" ");
    row[..row.floor_char_boundary(LONGEST_ROW)].to_owned()
}

pub(in crate::engine) fn links_to_documents(document: &Document) -> bool {
    document.links.iter().any(is_wanted)
}

fn is_wanted(link: &Link) -> bool {
    link.main && link.is_document
}

/// For each file that the text names: its line, and the nearest line above that links to no file.
fn lines_of_files(document: &Document) -> HashMap<&str, VecDeque<[&str; 2]>> {
    let (mut found, mut line, mut above, mut has_file) = (HashMap::<_, VecDeque<_>>::new(), "", "", false);
    for block in document.blocks.iter().filter(|block| block.main) {
        if block.kind == BlockKind::Attachment {
            found.entry(block.text.as_str()).or_default().push_back([line, above]);
            has_file = true;
        } else {
            (above, line, has_file) = (if has_file { above } else { line }, &block.text, false);
        }
    }
    found
}

/// Gives them, and how many more there are. An entry's document is read once, as it appears, and is not among them
/// unless it is watched already.
pub(super) fn linked(document: &Document, guard: &Guard, known: &[Followed]) -> (Vec<Linked>, usize) {
    let entries = document.units.iter().filter(|unit| unit.kind == UnitKind::Entry);
    let published: HashSet<&String> = entries.flat_map(|entry| &entry.links).collect();
    let known: HashSet<&str> = known.iter().map(|known| known.url.as_str()).collect();
    let (mut lines, mut seen, mut all) = (lines_of_files(document), HashSet::new(), Vec::new());
    for link in document.links.iter().filter(|link| is_wanted(link)) {
        let Ok(url) = guard.check_url(&link.url) else { continue };
        let named = lwd_readers::attachment_of(&url).and_then(|block| lines.get_mut(block.text.as_str())?.pop_front());
        let key = short_hash(url.as_str());
        if (!published.contains(&link.url) || known.contains(key.as_str())) && seen.insert(key.clone()) {
            all.push((url, key, link.text.as_str(), named.unwrap_or_default()));
        }
    }
    let more = all.len().saturating_sub(MOST_CONSIDERED);
    all.truncate(MOST_CONSIDERED);

    let texts: Vec<_> = all.iter().map(|(_, _, text, _)| telling_words(text)).collect();
    let described = all.into_iter().enumerate().map(|(index, (url, key, text, [line, above]))| {
        let own = &texts[index];
        // "Download" says nothing by itself.
        let is_vague =
            own.is_empty() || texts.iter().enumerate().any(|(at, other)| at != index && likeness(own, other) >= ALIKE);
        let stands_alone = telling_words(line).is_subset(own);
        let name = match (is_vague, stands_alone) {
            (true, true) if !above.is_empty() => format!("{}: {text}", shorten(above, 100)),
            (true, false) => line.to_owned(),
            (false, false) if own.len() == 1 => line.to_owned(),
            _ => text.to_owned(),
        };
        let name = shorten(one_line(&name).trim_end_matches([':', ' ']), 200);
        Linked { url, key, row: row_of(&format!("{name} {line}")), name }
    });
    (described.collect(), more)
}

type Test<'a> = &'a dyn Fn(&Followed, &Linked) -> bool;

/// For each link, the place among `known` of the document that it leads to. What the document then turns out to hold
/// can overrule this: see [`super::trading`].
pub(super) fn pair(known: &[Followed], links: &[Linked]) -> Vec<Option<usize>> {
    let (mut pairs, mut taken) = (vec![None; links.len()], vec![false; known.len()]);
    let is_unique = |row: &str| {
        links.iter().filter(|link| link.row == row).count() == 1
            && known.iter().filter(|old| old.linked && old.row == row).count() == 1
    };
    let tests: [Test; 3] = [
        &|old, link| old.url == link.key && old.row == link.row,
        &|old, link| old.linked && !old.shared && old.row == link.row && is_unique(&link.row),
        &|old, link| old.url == link.key,
    ];
    for is_same in tests {
        for (link, pair) in links.iter().zip(&mut pairs).filter(|(_, pair)| pair.is_none()) {
            *pair = (0..known.len()).find(|&at| !taken[at] && is_same(&known[at], link));
            pair.iter().for_each(|&at| taken[at] = true);
        }
    }

    let gone = known.iter().enumerate().filter(|(at, old)| !taken[*at] && !old.shared);
    let gone: Vec<_> = gone.map(|(at, old)| (at, telling_words(&old.row))).collect();
    let mut likely = Vec::new();
    for (index, link) in links.iter().enumerate().filter(|(index, _)| pairs[*index].is_none()) {
        let new = telling_words(&link.row);
        for (at, old) in &gone {
            let (score, only_grew) = (likeness(old, &new), old.is_subset(&new) || new.is_subset(old));
            if score >= ALIKE || (only_grew && score > 0.0 && known[*at].linked) {
                likely.push(((known[*at].linked, score), index, *at));
            }
        }
    }
    likely.sort_by(|(a, ..), (b, ..)| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
    for (_, index, at) in likely {
        if pairs[index].is_none() && !taken[at] {
            (pairs[index], taken[at]) = (Some(at), true);
        }
    }
    pairs
}
