//! Pages that are not drawn in the order of reading: prose straight across its columns, or tables column by column.

use itertools::Itertools;

use super::lines::{Line, Segment};

/// Fewer lines of running text side by side than this may be a table's cells.
const MIN_LINES: usize = 5;
const MAX_COLUMNS: usize = 6;
/// A line with this many segments is taken for a table's row.
const MIN_CELLS: usize = 3;

pub(super) fn in_reading_order(lines: Vec<Line>) -> Vec<Line> {
    let mut lines = gather_rows(column_by_column(lines, MAX_COLUMNS));
    rejoin_justified(&mut lines);
    lines
}

fn column_by_column(lines: Vec<Line>, columns: usize) -> Vec<Line> {
    let mut ordered = Vec::with_capacity(lines.len());
    // The lines before `done` are in `ordered`; those before `next` start no columns.
    let (mut done, mut next) = (0, 0);
    while next < lines.len() && columns > 1 {
        let Some(gutter) = gutter_at(&lines[next..]) else {
            next += 1;
            continue;
        };
        let is_clear = |line: &&Line| leaves_clear(line, gutter, &lines[next]);
        let end = next + lines[next..].iter().take_while(is_clear).count().max(1);
        if is_drawn_across(&lines[next..end], gutter) {
            // The columns begin higher up, with their headings, but below any blank band across the page.
            let adjoins =
                |pair: &&[Line]| is_clear(&&pair[0]) && pair[1].baseline - pair[0].baseline < 2.0 * pair[1].size;
            let start = next - lines[done..=next].windows(2).rev().take_while(adjoins).count();
            ordered.extend_from_slice(&lines[done..start]);
            ordered.extend(side(&lines[start..end], |segment| segment.left < gutter));
            ordered.extend(column_by_column(side(&lines[start..end], |segment| segment.left >= gutter), columns - 1));
            done = end;
        }
        next = end;
    }
    ordered.extend(lines.into_iter().skip(done));
    ordered
}

fn side(lines: &[Line], belongs: impl Fn(&Segment) -> bool) -> Vec<Line> {
    let part = |line: &Line| Line { segments: line.segments.iter().filter(|s| belongs(s)).cloned().collect(), ..*line };
    lines.iter().map(part).filter(|line| !line.segments.is_empty()).collect()
}

fn is_prose(segment: &Segment) -> bool {
    segment.text.split(' ').filter(|word| word.starts_with(char::is_lowercase)).count() >= 3
}

/// A place just left of the second column, if the first lines have two runs of prose side by side.
fn gutter_at(lines: &[Line]) -> Option<f32> {
    let first = &lines[0];
    let level = lines.get(1).filter(|next| (next.baseline - first.baseline).abs() < first.size);
    let segments: Vec<_> = first.segments.iter().chain(level.iter().flat_map(|next| &next.segments)).collect();
    let pair =
        segments.windows(2).find(|pair| is_prose(pair[0]) && is_prose(pair[1]) && pair[0].right < pair[1].left)?;
    Some((pair[1].left - 1.5 * first.size).max(pair[0].right))
}

fn leaves_clear(line: &Line, gutter: f32, like: &Line) -> bool {
    let crosses = |segment: &Segment| segment.left < gutter - like.size && segment.right > gutter + 2.0 * like.size;
    !line.is_margin && line.direction == like.direction && !line.segments.iter().any(crosses)
}

/// Whether sentences run on down both sides while the drawing goes to and fro between them.
fn is_drawn_across(run: &[Line], gutter: f32) -> bool {
    let segments: Vec<_> = run.iter().flat_map(|line| &line.segments).collect();
    let turns = segments.windows(2).filter(|pair| (pair[0].left < gutter) != (pair[1].left < gutter)).count();
    let runs_on = |on_left: bool| {
        let own = segments.iter().filter(|segment| (segment.left < gutter) == on_left);
        let carried = own.filter(|segment| is_prose(segment) && segment.text.starts_with(char::is_lowercase)).count();
        carried >= MIN_LINES - 1 && carried * 5 >= run.len()
    };
    turns * 3 >= run.len() * 2 && runs_on(true) && runs_on(false)
}

/// Moves each cell that was drawn apart from its row into that row.
fn gather_rows(mut lines: Vec<Line>) -> Vec<Line> {
    let mut rows: Vec<usize> = (0..lines.len()).filter(|index| lines[*index].segments.len() >= MIN_CELLS).collect();
    rows.sort_by(|a, b| lines[*a].baseline.total_cmp(&lines[*b].baseline));
    let row_of = |line: &Line| {
        let text = &line.segments[0].text;
        let is_cell = line.segments.len() < MIN_CELLS && !line.is_margin && !text.starts_with(char::is_lowercase);
        let from = rows.partition_point(|row| lines[*row].baseline < line.baseline - 0.3 * line.size);
        let row = *rows.get(from).filter(|_| is_cell && !text.ends_with('.'))?;
        let is_apart = |cell: &Segment| cell.right <= line.left() || cell.left >= line.right();
        let is_level = lines[row].baseline < line.baseline + 0.3 * line.size && lines[row].direction == line.direction;
        (is_level && lines[row].segments.iter().take(100).all(is_apart)).then_some(row)
    };
    let targets: Vec<Option<usize>> = lines.iter().map(row_of).collect();
    // One line of a paragraph, or of a cell with several lines, stays with the others.
    let is_held_by = |line: &Line, other: usize| {
        lines.get(other).is_some_and(|next| {
            let is_stacked = (next.baseline - line.baseline).abs() < 1.6 * line.size
                && next.left() < line.right()
                && next.right() > line.left();
            is_stacked && targets[other].is_none() && next.segments.len() < MIN_CELLS && next.is_bold == line.is_bold
        })
    };
    let is_free =
        |index: usize| !is_held_by(&lines[index], index.wrapping_sub(1)) && !is_held_by(&lines[index], index + 1);
    let mut moves: Vec<_> =
        (0..lines.len()).filter_map(|index| Some((index, targets[index].filter(|_| is_free(index))?))).collect();
    // A column of such cells is the evidence: a single one may be a heading beside the table.
    let edges = |line: &Line| {
        [(0, line.left()), (1, line.right()), (2, (line.left() + line.right()) / 2.0)]
            .map(|(edge, x)| (edge, (x / 4.0).round() as i32))
    };
    let aligned = moves.iter().flat_map(|(from, _)| edges(&lines[*from])).counts();
    moves.retain(|(from, _)| edges(&lines[*from]).iter().any(|edge| aligned[edge] >= MIN_CELLS));
    for (from, to) in moves {
        let cells = std::mem::take(&mut lines[from].segments);
        lines[to].segments.extend(cells);
    }
    lines.retain(|line| !line.segments.is_empty());
    lines.iter_mut().for_each(|line| line.segments.sort_by(|a, b| a.left.total_cmp(&b.left)));
    lines
}

/// Justifying a line can stretch a space as wide as the gap between two cells.
fn rejoin_justified(lines: &mut [Line]) {
    for index in 0..lines.len() {
        let line = &lines[index];
        let is_flush = |other: &Line| {
            other.segments.len() == 1
                && (other.right() - line.right()).abs() < 0.1 * line.size
                && is_prose(&other.segments[0])
        };
        let is_stretched = line.segments.windows(2).all(|pair| pair[1].left - pair[0].right < 2.5 * line.size);
        if line.segments.len() > 1
            && is_stretched
            && [index.wrapping_sub(1), index + 1].iter().any(|at| lines.get(*at).is_some_and(is_flush))
        {
            lines[index].segments = vec![line.whole()];
        }
    }
}
