//! What the name of an element or an attribute suggests, where its shape cannot tell.

pub(super) const PROSE: &str = "p para paragraph text content al alinea li block span sentence absatz";
pub(super) const STRUCK: &str = "del s strike repeal";
/// Formatting, which is words even where no word stands beside it.
pub(super) const FORMATTING: &str = "a b i u em strong span sub sup ref term ins del s strike";

pub(super) fn is_among(list: &str, name: &str) -> bool {
    list.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// The words of `dateOfIssue`, `DATE_OF_ISSUE` or `TOCPart`, in small letters.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = name.chars().collect();
    let mut spaced = String::with_capacity(name.len() + 4);
    for (at, letter) in letters.iter().enumerate() {
        let is_small = |at: usize| letters.get(at).is_some_and(|it| it.is_lowercase());
        if letter.is_uppercase() && at > 0 && (is_small(at - 1) || is_small(at + 1)) {
            spaced.push(' ');
        }
        spaced.extend(letter.to_lowercase());
    }
    spaced.split(|it: char| !it.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

/// Whether a name has one of these words. One that ends in `*` is the start of a word.
fn has(name: &str, list: &str) -> bool {
    let is_known = |word: &String| {
        list.split_whitespace()
            .any(|known| known.strip_suffix('*').map_or(known == word, |stem| word.starts_with(stem)))
    };
    words(name).iter().any(is_known)
}

pub(super) fn is_heading(name: &str) -> bool {
    let list = "heading* head hd title subject caption crosshead titel titre titul* titolo rubri* otsikko ueberschrift";
    is_among("h1 h2 h3 h4", name) || has(name, list) && !is_number(name) && !is_identifier(name)
}

pub(super) fn is_number(name: &str) -> bool {
    has(name, "n no nr num* enum pnumber marker") || name.ends_with("nr")
}

pub(super) fn is_identifier(name: &str) -> bool {
    has(name, "ref* href target link url uri code key version level year")
        || ["id", "Id", "ID"].iter().any(|end| name.ends_with(end))
}

/// What a record has, and a provision has not.
pub(super) fn is_name(name: &str) -> bool {
    has(name, "name* surname nom nombre nome naam")
}

pub(super) fn is_section(name: &str) -> bool {
    has(name, "sec sect section art artic* artik* artigo rule prov provision clause regulation paragraf")
}

pub(super) fn is_contents(name: &str) -> bool {
    has(name, "toc") || words(name).concat() == "tableofcontents"
}

pub(super) fn is_history(name: &str) -> bool {
    has(name, "histor* annotation* editorial")
}

pub(super) fn is_quotation(name: &str) -> bool {
    has(name, "quoted")
}

/// Holds what is said about a document.
pub(super) fn is_header(name: &str) -> bool {
    has(name, "meta metada* header")
}

/// Says how a file was made, or how much it holds.
pub(super) fn is_about_the_file(name: &str) -> bool {
    has(name, "generated generator generation timestamp builddate version count schema*")
        || is_among("total records size", name)
}

/// Of a date: says when a file was made.
pub(super) fn is_day_of_the_file(name: &str) -> bool {
    let list = "generat* timestamp build* built creat* export* publish* publication updat* modif* consolid* current* \
                reprint* retriev* actuali*";
    has(name, list) && !is_date_of_effect(name)
}

/// Says whether or when a text applies, which is never mere metadata.
pub(super) fn is_about_force(name: &str) -> bool {
    has(name, "status estatus etat estado stato repeal* derog* abrog*")
}

pub(super) fn is_date_of_effect(name: &str) -> bool {
    has(name, "effect* force inforce valid* commence* from until expir* deadline due")
}
