//! What a key's name says of its value. These are programmers' words, which are English whatever the text's language.

use serde_json::Value;

const PAGING: &str =
    "count total page pages next previous prev offset cursor start size length rows self first last from";
const MAKING: &str = "version generated timestamp released release updated update modified built build exported \
    created retrieved fetched published etag took elapsed revision generator checksum hash request qtime success ok help";
/// Words that add nothing to those above.
const FILLERS: &str = "date time at on url uri link href id of per num number found result results record records item \
    items entries hits value relation has more is current token api data schema catalog catalogue list ms utc \
    gmt odata last out timed";
/// Objects that hold what is said about the results.
const ENVELOPES: &str = "meta metadata links paging pagination pager shards";
const SUMMARIES: &str = "facets aggregates aggregations links";
const RESULTS: &str = "results result items entries hits data documents docs records value posts content";
const TITLES: &str = "title headline subject titre titel titulo titolo intitule casename";
/// Within a publication, what changes with no word of it changing.
const RESTLESS: &str = "score rank popularity views downloads tracking count index updated modified timestamp etag \
    highlight highlights excerpts yoast links";

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// Splits `dateReleased` and `date released` alike.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::with_capacity(name.len() + 4);
    let mut after_small = false;
    for character in name.chars() {
        spaced.extend((after_small && character.is_uppercase()).then_some(' '));
        spaced.extend(character.to_lowercase());
        after_small = character.is_lowercase();
    }
    spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// The words of a path's last key. In `title › rendered` that is `title`.
fn last_words(path: &str) -> Vec<String> {
    words(path.trim_end_matches(" › rendered").rsplit('›').next().unwrap_or_default())
}

/// Whether the key has one of these words, and no other but fillers.
fn is_only(path: &str, list: &str) -> bool {
    let words = last_words(path);
    words.iter().any(|word| is_among(list, word))
        && words.iter().all(|word| is_among(list, word) || is_among(FILLERS, word))
}

fn is_within(path: &str, list: &str) -> bool {
    path.split('›').any(|step| words(step).last().is_some_and(|word| is_among(list, word)))
}

/// Whether a value counts results or leads to more of them. A "start" that is a date does neither.
pub(super) fn is_paging(path: &str, value: &Value) -> bool {
    let leads_on = || last_words(path).iter().any(|word| is_among("cursor next previous prev", word));
    let is_token = |text: &str| {
        text.contains("://")
            || text.starts_with(['/', '?'])
            || (leads_on() && !text.contains(' ') && super::values::day(value).is_none())
    };
    let fits = match value {
        Value::Number(number) => number.is_u64(),
        Value::String(text) => is_token(text),
        _ => true,
    };
    fits && (is_only(path, PAGING) || ["has more", "num found"].contains(&last_words(path).join(" ").as_str()))
}

/// Whether a value beside the records is about this copy of them, and states nothing itself.
pub(super) fn is_stamp(path: &str, value: &Value, is_paged: bool, records: usize) -> bool {
    let is_sentence = value.as_str().is_some_and(|text| text.split(' ').count() > 7);
    let last = last_words(path);
    let in_envelope = path.rsplit_once('›').is_some_and(|(above, _)| is_within(above, ENVELOPES));
    !is_sentence
        && (is_paging(path, value)
            || is_only(path, MAKING)
            || is_about_results(path)
            || (in_envelope && value.as_str().is_some_and(|text| text.contains("://")))
            || (in_envelope && path.contains("shards"))
            || (is_paged && (last == ["limit"] || last == ["max", "score"]))
            || (value.as_u64() == Some(records as u64) && last.iter().any(|word| is_among("count total", word)))
            || last.last().is_some_and(|word| is_among("version timestamp", word)))
}

/// Whether what is at this path only sums the results up, or links to more of them.
pub(super) fn is_about_results(path: &str) -> bool {
    is_within(path, SUMMARIES) && (path.starts_with("links") || !is_within(path, "links"))
}

pub(super) fn holds_results(path: &str) -> bool {
    path.is_empty() || last_words(path).last().is_some_and(|word| is_among(RESULTS, word))
}

pub(super) fn counts_results(path: &str) -> bool {
    is_only(path, "count total")
}

/// Lower is better, here and below.
pub(super) fn title_rank(path: &str) -> Option<usize> {
    let words = last_words(path);
    let is_title = is_among(TITLES, &words.concat()) || words.iter().any(|word| is_among(TITLES, word));
    is_title.then_some(words.len())
}

/// For a value that is an address.
pub(super) fn link_rank(path: &str) -> usize {
    let words = words(path);
    let has = |list: &str| words.iter().any(|word| is_among(list, word));
    match () {
        () if has("image thumbnail icon logo avatar license licence api json xml guid id") => 3,
        () if words.len() == 1 && has("url link href permalink uri") || has("html web absolute canonical") => 0,
        () if has("url link href uri path") => 1,
        () => 2,
    }
}

/// For a value that is a date. One that is no day of publication, such as a deadline, has no rank.
pub(super) fn date_rank(path: &str) -> Option<usize> {
    let words = last_words(path);
    let has = |start: &[&str]| words.iter().any(|word| start.iter().any(|start| word.starts_with(start)));
    match () {
        () if has(&["pub", "issued", "posted", "release"]) => Some(0),
        () if is_only(path, "date datetime datum fecha data") => Some(1),
        () if has(&["creat", "filed", "decision", "decided"]) => Some(2),
        () if has(&["updat", "modif", "timestamp"]) => Some(3),
        () => None,
    }
}

pub(super) fn is_id(path: &str) -> bool {
    matches!(last_words(path).concat().as_str(), "id" | "uuid" | "guid")
}

/// Whether a publication's field moves by itself.
pub(super) fn is_restless(path: &str) -> bool {
    words(path).iter().any(|word| is_among(RESTLESS, word))
}
