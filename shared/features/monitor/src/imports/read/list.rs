//! A list with one address on each line. Words before the address are its name, and words after it are tags.

use std::sync::LazyLock;

use lwd_readers::one_line;
use regex::Regex;

use super::{
    Entry, Format, Reading, Refusal,
    address::{bare, has_scheme, is_address, is_plainly_address},
    pattern,
};

static BULLET: LazyLock<Regex> = LazyLock::new(|| pattern(r"^(?:[-*•·–—]|[0-9]{1,5}[.)]) "));
static MARKDOWN_LINK: LazyLock<Regex> = LazyLock::new(|| pattern(r"^\[([^\]]*)\]\((\S+)\)"));
/// One address straight after another, with only a separator between them.
static RUN_ON: LazyLock<Regex> = LazyLock::new(|| pattern(r"[,;](https?://)"));

const JOINERS: [char; 8] = [' ', ':', '-', '–', '—', '|', ',', ';'];

fn word_as_address(word: &str) -> String {
    bare(word.trim_end_matches([',', ';', '.', ':']))
}

/// Whether the first line that says anything starts with an address.
pub(super) fn is_list(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#'));
    first.and_then(|line| line.split_whitespace().next()).is_some_and(|word| is_address(&word_as_address(word)))
}

pub(super) fn read(text: &str) -> Result<Reading, Refusal> {
    let mut reading = Reading::new(Format::List);
    for (number, line) in (1..).zip(text.lines().map(one_line)) {
        if line.chars().any(char::is_alphanumeric) && !line.starts_with('#') {
            read_line(&mut reading, Entry::at(format!("Line {number}")), &line)?;
        }
    }
    let addresses: Vec<_> = reading.entries.iter().filter(|entry| entry.refusal.is_none()).collect();
    if addresses.is_empty() {
        reading.entries.clear();
    } else if addresses.iter().all(|entry| entry.draft.url.contains([',', ';'])) {
        let note = "Each address holds a comma or a semicolon. If those part columns, add a first line of headings.";
        reading.notes.push(note.to_owned());
    }
    Ok(reading)
}

fn read_line(reading: &mut Reading, mut entry: Entry, line: &str) -> Result<(), Refusal> {
    let line = BULLET.replace(line, "");
    let line = MARKDOWN_LINK.replace(&line, "$1 $2");
    let line = RUN_ON.replace_all(&line, " $1");
    let words: Vec<_> = line.split(' ').collect();
    let addresses: Vec<_> = words.iter().map(|word| word_as_address(word)).collect();
    let plain = addresses.iter().position(|word| is_plainly_address(word));
    // "gov.uk" is the address only where no word is more plainly one.
    let Some(first) = plain.or_else(|| is_address(&addresses[0]).then_some(0)) else {
        entry.address(&line);
        return reading.push(entry.refused("There is no web address on this line."));
    };
    let name = words[..first].join(" ");
    entry.draft.name = Some(name.trim_matches(JOINERS).to_owned()).filter(|name| !name.is_empty());
    let only_addresses = addresses[first..].iter().all(|word| is_address(word)) && !has_scheme(&addresses[first]);
    let is_another = |at: &usize| *at == first || only_addresses || is_plainly_address(&addresses[*at]);
    let (found, tags): (Vec<_>, Vec<_>) = (first..words.len()).partition(is_another);
    let tags = tags.into_iter().map(|at| words[at]).collect::<Vec<_>>().join(" ");
    match tags.trim_matches(JOINERS) {
        "[]" => {}
        // As in changedetection.io's url-list-with-tags.txt.
        ids if ids.starts_with("['") => entry.leaves("its tags, which only the whole backup gives by name"),
        comment if comment.starts_with("# ") => {}
        tags => entry.tags(&tags.split([',', ';']).map(str::to_owned).collect::<Vec<_>>()),
    }
    for at in found {
        let mut entry = entry.clone();
        entry.address(&addresses[at]);
        reading.push(entry)?;
    }
    Ok(())
}
