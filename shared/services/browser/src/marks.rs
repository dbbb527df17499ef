//! Where words are on a screenshot, so that the changed ones can be marked and those that only moved are not.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

use regex::Regex;
use serde::{Deserialize, Serialize};
use similar::{Algorithm, DiffOp, capture_diff_slices_deadline};
use utoipa::ToSchema;

/// A word, a letter of a script that has no spaces, or a sign. The page's text is cut by the same pattern.
pub(crate) const WORD: &str =
    r"[\p{Script=Han}\p{Script=Hiragana}\p{Script=Katakana}\p{Script=Thai}]|\p{N}+|[\p{L}\p{M}]+|\S";
static WORDS: LazyLock<Regex> = LazyLock::new(|| Regex::new(WORD).expect("a valid pattern"));

const LONGEST_SEARCH: Duration = Duration::from_secs(3);
/// Fewer words in a row may be the same by chance, unless they follow closely on others that were found.
const SURE_RUN: usize = 3;
const SMALL_GAP: usize = 12;

/// A word on a screenshot: its text, then its left, top, width and height in pixels.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Word(String, i32, i32, i32, i32);

/// A box on a screenshot, in its pixels.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, ToSchema)]
#[schema(as = ScreenshotMark)]
pub struct Mark {
    /// From the left.
    pub x: i32,
    /// From the top.
    pub y: i32,
    /// To the right of `x`.
    pub width: i32,
    /// Below `y`.
    pub height: i32,
}

/// Boxes around the changed words that a screenshot shows. `text` is all that was read from its page, in runs that
/// each say whether they changed.
pub fn marks<'a>(shown: &[Word], text: impl Iterator<Item = (&'a str, bool)>) -> Vec<Mark> {
    let read = text.flat_map(|(run, changed)| WORDS.find_iter(run).map(move |word| (word.as_str(), changed)));
    // A long text goes on far below the picture.
    let (read, changed): (Vec<&str>, Vec<bool>) = read.take(4 * shown.len() + 2_000).unzip();
    let pictured: Vec<&str> = shown.iter().map(|word| word.0.as_str()).collect();
    let deadline = Some(Instant::now() + LONGEST_SEARCH);
    let (mut marks, mut found_up_to) = (Vec::<Mark>::new(), 0);
    for step in capture_diff_slices_deadline(Algorithm::Myers, &read, &pictured, deadline) {
        let DiffOp::Equal { old_index, new_index, len } = step else { continue };
        if len < SURE_RUN && old_index > found_up_to + SMALL_GAP {
            continue;
        }
        found_up_to = old_index + len;
        for &Word(_, x, y, width, height) in
            (0..len).filter(|at| changed[old_index + at]).map(|at| &shown[new_index + at])
        {
            let is_beside = |last: &&mut Mark| {
                (last.y - y).abs() < height / 2 && x <= last.x + last.width + height && last.x <= x + width + height
            };
            match marks.last_mut().filter(is_beside) {
                Some(last) => {
                    let right = (last.x + last.width).max(x + width);
                    last.x = last.x.min(x);
                    last.width = right - last.x;
                }
                None => marks.push(Mark { x, y, width, height }),
            }
        }
    }
    marks
}
