//! A link whose words are the same, and that now leads to another page.

use foldhash::HashMap;
use lwd_document::{Block, link_key};

use crate::align::{Alignment, Fate};

/// When this many links change in the same way, the site has moved its pages.
const MOVED_TOGETHER: usize = 3;

/// A link's words, and its address in each version.
pub(crate) type Retargeted<'a> = (&'a str, [&'a str; 2]);

/// By the later version's block.
pub(crate) fn retargeted<'a>(alignment: &Alignment<'a>) -> HashMap<usize, Vec<Retargeted<'a>>> {
    let Alignment { old, new } = alignment;
    let mut found: Vec<(usize, Retargeted, [String; 2])> = Vec::new();
    for (at, block) in new.blocks.iter().enumerate().filter(|(_, block)| block.main && !block.links.is_empty()) {
        let (Fate::Kept(from) | Fate::Edited(from)) = new.fates[at] else { continue };
        found.extend(in_block(&old.blocks[from], block).map(|link| (at, link, replacement(link.1))));
    }
    let mut pages: HashMap<&[String; 2], foldhash::HashSet<&str>> = HashMap::default();
    found.iter().for_each(|(_, link, replacement)| _ = pages.entry(replacement).or_default().insert(link.1[1]));
    let mut by_block: HashMap<usize, Vec<Retargeted>> = HashMap::default();
    for (at, link, _) in found.iter().filter(|(.., replacement)| pages[replacement].len() < MOVED_TOGETHER) {
        by_block.entry(*at).or_default().push(*link);
    }
    by_block
}

fn in_block<'a>(old: &'a Block, new: &'a Block) -> impl Iterator<Item = Retargeted<'a>> {
    let only = |block: &'a Block, words: &str| {
        let mut named = block.links.iter().take(100).filter(|(text, _)| text == words);
        named.next().filter(|_| named.next().is_none()).map(|(_, address)| address.as_str())
    };
    new.links.iter().take(100).filter_map(move |(words, _)| {
        let addresses = [only(old, words)?, only(new, words)?];
        (addresses[0] != addresses[1] && page(addresses[0]) != page(addresses[1]))
            .then_some((words.as_str(), addresses))
    })
}

/// What tells one page from another: the steps of its path, and an id in its query. Not a language, an ending or a token.
fn page(address: &str) -> Vec<String> {
    let key = link_key(address.split('#').next().unwrap_or(address)).to_lowercase();
    let (path, query) = key.split_once('?').unwrap_or((&key, ""));
    let is_language = |step: &str| {
        step.len() == 2 && step.bytes().all(|it| it.is_ascii_alphabetic())
            || step.len() == 5 && step[..].find(['-', '_']) == Some(2)
    };
    let is_token = |step: &str| step.len() >= 20 && !step.contains(['-', '_', '.']) && step.contains(char::is_numeric);
    let steps = path
        .split('/')
        .map(|step| [".html", ".htm", ".php", ".aspx"].iter().fold(step, |step, it| step.trim_end_matches(it)));
    let steps = steps.filter(|step| !step.is_empty() && *step != "index" && !is_language(step) && !is_token(step));
    let ids = query.split('&').filter(|pair| {
        pair.split_once('=').is_some_and(|(name, value)| {
            (name.ends_with("id") && name.len() != 3 || ["uri", "doc", "page"].contains(&name))
                && !is_token(value)
                && value.len() < 32
        })
    });
    steps.chain(ids).map(str::to_owned).collect()
}

/// The steps that one address has in place of the other's.
fn replacement(addresses: [&str; 2]) -> [String; 2] {
    let [old, new] = addresses.map(page);
    let start = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
    let end = old[start..].iter().rev().zip(new[start..].iter().rev()).take_while(|(old, new)| old == new).count();
    [old, new].map(|steps| steps[start..steps.len() - end].join("/"))
}
