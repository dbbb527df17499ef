//! A list with no entries yet.

use lwd_document::BlockKind;
use lwd_document::wording::{self, Phrases, Words};

use super::trimmings::SHORT_BYTES;
use crate::html::page::{Line, Page, attribute};
use crate::html::parts::Parts;
use crate::html::roles::Role;

/// A site that sends this many lines of menus builds its pages on the server.
const FRAME_LINES: usize = 20;
/// A page with more main text than this is more than an empty list.
const EMPTY_PAGE_BYTES: usize = 1500;

/// For the line that stands in for a list's entries, where its markup does not say so.
static NOTHING: Phrases = Phrases::new(
    "no results, no matching, no entries, no items, no records found, nothing found, 0 results, aucun résultat,
    keine ergebnisse, keine treffer, keine einträge, no hay resultados, sin resultados, no se han encontrado resultados,
    nessun risultato, nenhum resultado, geen resultaten, brak wyników, inga resultat, 暂无数据",
);

/// Whether the page is a list with no entries yet. The line that says so is taken out of the main text.
pub(super) fn mark(page: &mut Page, parts: &Parts) -> bool {
    let main: Vec<usize> = (0..page.lines.len()).filter(|&line| page.lines[line].block.main).collect();
    let blocks = || main.iter().map(|&line| &page.lines[line].block);
    if blocks().map(|block| block.text.len()).sum::<usize>() > EMPTY_PAGE_BYTES
        || blocks().any(|block| block.kind == BlockKind::TableRow)
    {
        return false;
    }
    let has_columns = blocks().any(|block| block.kind == BlockKind::TableHeader && block.cells.len() > 1);
    let says_so = |index: &usize| {
        let Line { block, owner, .. } = &page.lines[*index];
        let classes =
            page.ancestry(*owner).take(2).filter_map(|element| attribute(page.elements[element].tag, "class"));
        let mut classes = classes.map(|class| class.to_ascii_lowercase().replace(['-', '_'], ""));
        let is_marked = classes.any(|class| class.contains("noresult") || class.ends_with("empty"));
        let is_only_row = has_columns && page.name(*owner) == "tr" && block.kind == BlockKind::Paragraph;
        block.text.len() <= SHORT_BYTES
            && !wording::states_a_rule(&block.text)
            && (is_marked || is_only_row || NOTHING.occur_in(&Words::of(&block.text)))
    };
    let stand_in = main.iter().copied().find(says_so);
    stand_in.into_iter().for_each(|line| page.lines[line].block.main = false);
    has_columns || stand_in.is_some() || matches!(main[..], [title] if is_only_a_title(page, parts, title))
}

/// Whether a whole page has nothing under its title, and no empty element there for a script to fill.
fn is_only_a_title(page: &Page, parts: &Parts, title: usize) -> bool {
    let Line { block, owner, .. } = &page.lines[title];
    let is_a_place = |element: usize| {
        let tag = page.elements[element].tag;
        let is_named =
            tag.name().contains('-') || tag.attrs().any(|(name, _)| name == "id" || name.starts_with("data-"));
        is_named
            && parts.contents[element].lines == 0
            && !matches!(tag.name(), "a" | "input" | "img" | "svg" | "script")
    };
    let is_footer = |element: &usize| parts.roles[*element] == Some(Role::Footer);
    let mut below = (*owner + 1..page.elements.len()).take_while(|element| !is_footer(element));
    block.level == 1
        && page.lines.len() > FRAME_LINES
        && !parts.roles.iter().zip(&parts.contents).any(|(role, held)| *role == Some(Role::Fallback) && held.lines > 0)
        && !below.any(is_a_place)
}
