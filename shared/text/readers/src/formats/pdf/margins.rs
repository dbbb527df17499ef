//! Page numbers, line numbers, and headers and footers that repeat. They move whenever a document is laid out anew.

use std::collections::HashMap;

use super::geometry::Direction;
use super::lines::Line;
use super::page::Page;

/// How much of a page's height, at the top and at the bottom, and how many lines there, can be a margin.
const MARGIN_SHARE: f32 = 0.2;
const MARGIN_LINES: usize = 4;
const PAGE_WORDS: [&str; 12] = ["page", "of", "seite", "von", "sur", "página", "pagina", "de", "di", "p", "第", "页"];
/// Transcripts, pleadings and bills number at least this many lines of a page.
const NUMBERED_LINES: usize = 15;

/// Marks them as not main. The first of a repeated header stays: it may be all that gives a version or a date.
pub(super) fn mark(pages: &mut [Page]) {
    pages.iter_mut().for_each(drop_line_numbers);
    let mut seen: HashMap<String, Vec<u32>> = HashMap::new();
    for page in pages.iter() {
        for key in edges(page).iter().flatten().flat_map(|index| keys(&page.lines[*index], page.number)) {
            seen.entry(key).or_default().push(page.number);
        }
    }
    let count = pages.len();
    seen.retain(|_, numbers| {
        numbers.dedup();
        // On three pages running (or three left or right pages), unless the document is too short for that.
        numbers.windows(3).any(|run| run[2] - run[0] <= 4) || (numbers.len() == 2 && count <= 4)
    });
    for page in pages {
        for edge in edges(page) {
            // From the edge inwards, up to the first line of the body.
            let mut body = None;
            for (rank, index) in edge.into_iter().enumerate() {
                let line = &mut page.lines[index];
                if body.is_some_and(|body: f32| (line.baseline - body).abs() > line.size) {
                    break;
                }
                let first = keys(line, page.number).iter().filter_map(|key| Some(seen.get(key)?[0])).min();
                drop_page_count(line, page.number, count);
                let text = line.text();
                let is_own_number = numbers(&text).next() == Some(page.number.into()) && (rank == 0 || text.len() > 4);
                let is_number = is_page_number(&text) && (first.is_some() || is_own_number);
                line.is_margin = is_number || first.is_some();
                line.main = !is_number && first.is_none_or(|first| first == page.number);
                body = body.or((!line.is_margin && rank > 0).then_some(line.baseline));
            }
        }
    }
}

/// A footer that is kept loses its "Page 1 of 9", or one more page would be a change to it.
fn drop_page_count(line: &mut Line, page: u32, count: usize) {
    let is_count = |text: &str| is_page_number(text) && numbers(text).eq([i64::from(page), count as i64]);
    if !line.segments.iter().all(|segment| is_count(&segment.text)) {
        line.segments.retain(|segment| !is_count(&segment.text));
    }
}

/// The lines at the top, at the bottom and along the sides, each list from the edge inwards.
fn edges(page: &Page) -> [Vec<usize>; 3] {
    let is_upright = |index: &usize| page.lines[*index].direction == Direction::Right;
    let (mut upright, mut turned): (Vec<usize>, Vec<usize>) = (0..page.lines.len()).partition(is_upright);
    upright.sort_by(|a, b| page.lines[*a].baseline.total_cmp(&page.lines[*b].baseline));
    let share = |index: &usize| page.lines[*index].baseline / page.height;
    let top = upright.iter().copied().take(MARGIN_LINES).filter(|index| share(index) < MARGIN_SHARE);
    let bottom = upright.iter().copied().rev().take(MARGIN_LINES).filter(|index| share(index) > 1.0 - MARGIN_SHARE);
    // A few lines that run up the side are a stamp or a watermark; many are a table on its side.
    if turned.len() > MARGIN_LINES {
        turned.clear();
    }
    [top.collect(), bottom.collect(), turned]
}

fn numbers(text: &str) -> impl Iterator<Item = i64> {
    text.split(|c: char| !c.is_ascii_digit()).filter_map(|digits| digits.parse().ok())
}

/// What a line has in common with its repeats: its height, and its text but for one number that follows the page.
fn keys(line: &Line, page: u32) -> Vec<String> {
    let text = line.text();
    let mut parts: Vec<&str> = text.split(' ').collect();
    // Left and right pages mirror their headers.
    parts.sort_unstable();
    let height = (line.baseline / 4.0).round();
    let mut keys = vec![format!("{height} {}", parts.join(" "))];
    for (index, part) in parts.iter().enumerate().filter(|_| parts.len() <= 40) {
        for number in numbers(part).take(3).filter(|number| *number < 1_000_000) {
            let others = [&parts[..index], &parts[index + 1..]].concat().join(" ");
            let shape = part.replacen(&number.to_string(), "#", 1).replace('0', "");
            keys.push(format!("{height} {others} {shape}{}", number - i64::from(page)));
        }
    }
    keys
}

/// "7", "- 7 -", "Page 7 of 12", "7/12".
fn is_page_number(text: &str) -> bool {
    let lower = text.to_lowercase();
    let mut words = lower.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let is_plain = lower.chars().all(|c| c.is_alphanumeric() || " -–—－/|()[]".contains(c));
    is_plain && (1..=2).contains(&numbers(text).count()) && words.all(|word| PAGE_WORDS.contains(&word))
}

fn drop_line_numbers(page: &mut Page) {
    let mut numbered = Vec::new();
    for (index, line) in page.lines.iter().enumerate() {
        let is_next = line.segments[0].text.parse() == Ok(numbered.len() + 1) && line.left() < 0.25 * page.width;
        numbered.extend(is_next.then_some(index));
    }
    // A table whose rows are numbered has more cells than the number and the line.
    let tabular = numbered.iter().filter(|index| page.lines[**index].segments.len() > 2).count();
    if numbered.len() >= NUMBERED_LINES && tabular * 2 < numbered.len() {
        for index in numbered {
            page.lines[index].segments.remove(0);
        }
        page.lines.retain(|line| !line.segments.is_empty());
    }
}
