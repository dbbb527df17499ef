//! A link whose words are the same, and that now leads to another page.

use foldhash::HashMap;
use lwd_document::wording::is_year;
use lwd_document::{Block, link_key};

use crate::align::{Alignment, Fate};
use crate::runs::shared_ends;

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
        found.extend(in_block(&old.blocks[from], block).filter_map(|link| Some((at, link, replacement(link.1)?))));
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
        (addresses[0] != addresses[1]).then_some((words.as_str(), addresses))
    })
}

/// The steps to a page, and on from there by a script's route.
fn page(address: &str) -> Vec<String> {
    let (own, fragment) = address.split_once('#').unwrap_or((address, ""));
    [own].into_iter().chain(fragment.strip_prefix(['/', '!'])).flat_map(steps).collect()
}

/// What tells one page from another: the steps of its path, and an id in its query. Not an ending or a token.
fn steps(address: &str) -> Vec<String> {
    let key = link_key(address).to_lowercase();
    let (path, query) = key.split_once('?').unwrap_or((&key, ""));
    let is_token = |step: &str| step.len() >= 20 && !step.contains(['-', '_', '.']) && step.contains(char::is_numeric);
    let steps = path
        .split('/')
        .map(|step| [".html", ".htm", ".php", ".aspx"].iter().fold(step, |step, it| step.trim_end_matches(it)));
    let steps = steps.filter(|step| !step.is_empty() && *step != "index" && !is_token(step));
    let ids = query.split('&').filter(|pair| {
        pair.split_once('=').is_some_and(|(name, value)| {
            (name.ends_with("id") && name.len() != 3 || ["uri", "doc", "page"].contains(&name))
                && !is_token(value)
                && value.len() < 32
        })
    });
    steps.chain(ids).map(str::to_owned).collect()
}

/// The place on its page that an address names: `section-4`, `art12a`, `fees`. Not one that a program made up.
fn place(address: &str) -> Option<String> {
    let fragment = address.split_once('#')?.1;
    let is_plain = |part: &str| {
        let figure = part.trim_start_matches(|it: char| it.is_ascii_alphabetic());
        let figure = figure.strip_suffix(|it: char| it.is_ascii_alphabetic()).unwrap_or(figure);
        let is_cased_as_words =
            part.matches(char::is_uppercase).count() * 3 <= part.len() + 2 || !part.contains(char::is_lowercase);
        figure.bytes().all(|it| it.is_ascii_digit()) && (figure.len() <= 3 || is_year(figure)) && is_cased_as_words
    };
    // The bytes of a word in another script are written as %C3.
    let mut pieces = fragment.split('%');
    let ascii: Vec<_> = pieces.next().into_iter().chain(pieces.map(|it| it.get(2..).unwrap_or(it))).collect();
    let mut parts = ascii.iter().flat_map(|piece| piece.split(|it: char| !it.is_ascii_alphanumeric()));
    (fragment.starts_with(|it: char| it.is_alphanumeric() || it == '%') && parts.all(is_plain))
        .then(|| fragment.to_lowercase().replace(['-', '_'], ""))
}

/// What one address has in place of the other's, if it leads elsewhere.
fn replacement(addresses: [&str; 2]) -> Option<[String; 2]> {
    let [old, new] = addresses.map(page);
    let (start, end) = shared_ends(&old, &new, PartialEq::eq);
    let steps = [&old, &new].map(|steps| steps[start..steps.len() - end].join("/"));
    let is_first_step = start <= usize::from(addresses[1].contains("//"));
    if old != new && !spells_out_a_language(&steps, is_first_step && end > 0) {
        return Some(steps);
    }
    let [old, new] = addresses.map(place);
    Some([old?, new?]).filter(|[old, new]| old != new)
}

/// "en" and "en-gb" are one page, and so is a path with and without either before it. "uk" and "us" are two.
fn spells_out_a_language(steps: &[String; 2], opens_the_path: bool) -> bool {
    let is_code = |part: &str| part.len() == 2 && part.bytes().all(|it| it.is_ascii_alphabetic());
    let [short, long] = if steps[0].len() < steps[1].len() { [&steps[0], &steps[1]] } else { [&steps[1], &steps[0]] };
    long.len() <= 5
        && long.split(['-', '_']).all(is_code)
        && if short.is_empty() { opens_the_path } else { is_code(short) && long.starts_with(short.as_str()) }
}
