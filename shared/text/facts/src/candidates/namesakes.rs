//! Telling namesakes apart by their own words, so that no name depends on which of them comes first.

use itertools::Itertools;
use lwd_document::words::{fold, is_function_word, words};

use super::Candidates;
use crate::names::qualified;
use crate::naming;

/// Makes the candidates' names unique.
pub(super) fn tell_apart(all: &mut Candidates) {
    let groups = (0..all.list.len()).into_group_map_by(|&index| all.list[index].name.to_lowercase());
    for group in groups.into_values().filter(|group| group.len() > 1) {
        for (index, qualifier) in qualifiers(all, group) {
            all.list[index].name = qualified(&all.list[index].name, &qualifier);
        }
    }
    for candidate in &mut all.list {
        candidate.name = all.names.claim(&candidate.name, None);
    }
}

/// For each namesake, the first of several descriptions that fits no other.
fn qualifiers(all: &Candidates, mut left: Vec<usize>) -> Vec<(usize, String)> {
    let has_headings = left.iter().any(|&index| all.list[index].section != all.list[left[0]].section);
    let heading = |index: usize| if has_headings { all.list[index].section.to_string() } else { String::new() };
    let under = |index: usize, words: String| match heading(index) {
        heading if heading.is_empty() || words.is_empty() => words,
        heading => format!("{heading}, {words}"),
    };
    let mut found = Vec::new();
    for way in 0..4 {
        // How many of those that are left have each word in their quote.
        let quoted = left.iter().filter(|_| way == 3).flat_map(|&index| wording(all, index).map(fold).unique());
        let uses = quoted.counts();
        let describe = |&index: &usize| match way {
            0 => heading(index),
            1 => under(index, naming::first_words(all.around(index)[1])),
            2 => under(index, naming::last_words(all.around(index)[0], &all.list[index].label)),
            _ => {
                let own = wording(all, index).filter(|word| uses.get(&fold(word)) == Some(&1));
                under(index, own.take(3).join(" "))
            }
        };
        let descriptions: Vec<String> = left.iter().map(describe).collect();
        let counts = descriptions.iter().map(String::as_str).counts();
        let (told, rest): (Vec<_>, Vec<_>) =
            left.iter().zip(&descriptions).partition(|(_, words)| !words.is_empty() && counts[words.as_str()] == 1);
        found.extend(told.into_iter().map(|(index, words)| (*index, words.clone())));
        left = rest.into_iter().map(|(index, _)| *index).collect();
        if left.len() < 2 {
            break;
        }
    }
    found.extend(left.into_iter().map(|index| (index, heading(index))));
    found
}

/// The words of a candidate's quote that carry meaning.
fn wording<'a>(all: &'a Candidates, index: usize) -> impl Iterator<Item = &'a str> {
    let passage = &all.passages[all.list[index].passage];
    let (text, value) = (&all.document.blocks[passage.block].text, &all.list[index].span);
    let sides = [&text[passage.span.start..value.start], &text[value.end..passage.span.end]];
    let said = sides.into_iter().flat_map(words).map(|(_, word)| word);
    said.filter(|word| !word.contains(char::is_numeric) && !is_function_word(&fold(word)))
}
