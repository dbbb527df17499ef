//! What publishers put in and around an act: marks, notes, stamps and end matter. None of it amends a section.

use lwd_document::Document;

use crate::provisions::{act, between, file};

/// The two versions of a text in which `{old~new}` marks what differs.
fn versions(text: &str) -> [String; 2] {
    [0, 1].map(|side| {
        let piece = |piece: &str| match piece.split_once('}') {
            Some((choice, rest)) => format!("{}{rest}", choice.split('~').nth(side).unwrap()),
            None => piece.to_owned(),
        };
        text.split('{').map(piece).collect()
    })
}

fn told_of(text: &str, read: impl Fn(&str) -> Document) -> String {
    let [before, after] = versions(text);
    between(&read(&before), &read(&after)).join(", ")
}

/// What is told of a page, whose lines a bar parts.
fn told(text: &str) -> String {
    told_of(text, |text| act(&text.split('|').collect::<Vec<_>>()))
}

fn told_in(name: &str, text: &str) -> String {
    told_of(text, |text| file(name, text))
}

const ONE: &str = "# Section 1 Scope|It applies to traders.";
const TWO: &str = "# Section 2 Appeals|An appeal lies to the court.";

#[test]
fn a_mark_that_is_renumbered_amends_nothing() {
    for mark in [
        "<sup><a href='#n'>{1~2}</a></sup>",
        " (<a href='#n'><span class='superscript'>{1~2}</span></a>)",
        "<a class='CommentaryLink' href='#n'>F{1~2}</a>",
        "<sup>{1~2}</sup>[ of law]",
        "{~ ►M2 ◄}",
    ] {
        let text =
            format!("# Section 1 Scope|It applies to {{traders~brokers}}.|# Section 2 Appeals|See a court{mark}.");
        assert_eq!(told(&text), "Amended 1", "{mark}");
    }
    assert_eq!(told(&format!("{ONE}|The limit is 10<sup>{{2~3}}</sup> units.|{TWO}")), "Amended 1");
    assert_eq!(told(&format!("{ONE}|See section <a href='#s'>{{2~3}}</a>.|{TWO}")), "Amended 1");
}

#[test]
fn the_marks_around_a_new_section_leave_its_neighbours_alone() {
    assert_eq!(told(&format!("{ONE}{{~|▼M1|# Section 1a Term|It lasts a year.|▼B}}|{TWO}")), "Inserted 1a");
    let heading = |number: &str| format!("<h2><span class='ItemNo'>{number}</span><span>Heading</span></h2>");
    let marked = heading("<span class='ChangeDelimiter'>[</span><a class='commentary' href='#c'>F1</a>1A");
    let (one, two) = (heading("1"), heading("2"));
    assert_eq!(told(&format!("{one}|It applies.{{~|{marked}|It lasts a year.}}|{two}|It ends.")), "Inserted 1A");
}

#[test]
fn an_editors_note_is_no_change_but_a_note_that_lays_something_down_is() {
    for (note, expected) in [
        ("<div class='Annotations'><p>Amendments</p><p>S. 1 applied by Order 2026/9</p></div>", ""),
        ("<p class='changesToParent'>To be amended by Act 9 of 2026.</p>", ""),
        ("<p class='footnote'>See Act 9 of 2026.</p>", ""),
        ("<p class='footnote'>Brokers must register under Act 9 of 2026.</p>", "Amended 1"),
        ("<p class='annotation'>Brokers are treated as traders for this purpose.</p>", "Amended 1"),
        ("<p><sup>2</sup> Article 5 of the Act of 1968 applies.</p>", "Amended 1"),
    ] {
        assert_eq!(told(&format!("{ONE}{{~|{note}}}|{TWO}")), expected, "{note}");
    }
    let guide = "Apply online, or at any office.|<p class='history'>Form {4~5} came out in 2026.</p>";
    assert_ne!(told(guide), "", "outside an act's sections a note is watched");
}

#[test]
fn the_stamps_of_an_edition_are_no_change() {
    for stamp in [
        "Zuletzt geändert durch Art. {2 G v. 28.6.2023~7 G v. 3.3.2026}",
        "Compilation No. {4~5}",
        "<dl><dt>Last amended by</dt><dd>Act {4 of 2023~9 of 2026}</dd></dl>",
        "02019X0123 — EN — {01.01.2024 — 001.001~05.03.2026 — 002.001}",
        "PDF [{160~163} KB]",
    ] {
        assert_eq!(told(&format!("{stamp}|{ONE}|{TWO}")), "", "{stamp}");
    }
    assert_eq!(told(&format!("{ONE}|{TWO}|Date modified:|{{2026-05-08~2026-06-12}}")), "");
    for line in [
        "This Act, as amended, extends to the islands on and after {1 May~9 June} 2027.",
        "Having regard to Treaty {4~5}, as amended,",
        "Amended fee: {60~80} EUR",
    ] {
        assert_eq!(told(&format!("{line}|{ONE}|{TWO}")), "Amended Trade Act", "{line}");
    }
}

#[test]
fn front_matter_is_metadata_but_for_the_standing_of_the_text() {
    let text =
        |fields: &str| format!("---\n{fields}\n---\n# Trade Act\n\n## § 1 Scope\n\nAll.\n\n## § 2 Fees\n\nNone.");
    assert_eq!(told_in("act.md", &text("id: {A1~B7}\nrepealed: false")), "");
    assert_eq!(told_in("act.md", &text("id: A1\nstatus: {current~repealed}")), "Repealed all");
}

#[test]
fn what_follows_the_last_section_is_watched_and_is_not_cited_as_it() {
    let text = "Trade Act\n\n1 § It applies.\n\n2 § It is free.\n\nTransition\n\nOld permits last until {May~June}.";
    assert_eq!(told_in("act.txt", text), "Amended a passage");
    let footnote = "<p class='footnote'>Charities pay {10~20} EUR.</p>";
    assert_eq!(told(&format!("{ONE}|{TWO}|{footnote}")), "Amended Section 2 Appeals");
}

#[test]
fn contents_tools_and_the_addresses_of_references_are_no_part_of_a_section() {
    let contents = "<table><tr><td>§ 1<td>Scope{~<tr><td>§ 1a<td>Term}<tr><td>§ 2<td>Fees</table>";
    let text = format!("{contents}|# § 1 Scope|It applies.{{~|# § 1a Term|It lasts.}}|# § 2 Fees|There are none.");
    assert_eq!(told(&text), "Inserted 1a");
    let tool = "<p><a href='/print'>Print</a></p>";
    let text = format!("{tool}|{ONE}{{~|{tool}|# Section 1a Term|It lasts.}}|{tool}|{TWO}|{tool}");
    assert_eq!(told(&text), "Inserted 1a");
    assert_eq!(told(&format!("{ONE}|See <a href='/text/{{41~97}}'>article 4</a>.|{TWO}")), "");
}

#[test]
fn a_section_is_cited_by_its_own_number_in_each_manner() {
    for (numbers, expected) in [
        (["Artikel 1:1", "Artikel 1:2", "Artikel 2:1"], "1:2"),
        (["Art. 2º", "Art. 2º-A.", "Art. 3º"], "2-A"),
        (["Artículo 1o.-", "Artículo 2o.-", "Artículo 3o.-"], "2o"),
        (["Art. 2", "Art. 2-undecies", "Art. 3"], "2-undecies"),
        (["Art. L. 121-4", "Art. R. 121-1", "Art. R. 121-2"], "R. 121-1"),
        (["Article 3.", "Article 7.", "Article 20."], "7"),
        (["§ 7.1", "§ 7.15", "§ 7.2"], "7.15"),
    ] {
        let [a, b, c] = numbers;
        let text = format!("{a} It applies to all.|{b} It is {{free~dear}} to use.|{c} It ends in time.");
        assert_eq!(told(&text), format!("Amended {expected}"));
    }
    assert_eq!(told("# 17.100.|It applies.|# 17.105.|It is {free~dear}.|# 17.110.|It ends."), "Amended 17.105");
    let paragraphs = "§ 1º It applies.|§ 2º It binds.|§ 3º It lasts.";
    assert_eq!(
        told(&format!("Art. 1º All.|{paragraphs}|Art. 2º Some.|§ 1º It {{is~was}}.|§ 2º It ends.")),
        "Amended 2"
    );
    let single = "<main><h1>15 Trade Code § 12c - Permits</h1><p>(a) One is {free~dear}.<p>(b) It lasts a year.</main>";
    assert_eq!(told_in("section.html", single), "Amended 12c(a)");
}

#[test]
fn old_wording_that_is_kept_belongs_to_its_section() {
    let amended = "{Art. 2 It lasts a year.~<p><s>Art. 2 It lasts a year.</s></p>|Art. 2 It lasts a month.}";
    assert_eq!(told(&format!("Art. 1 It applies.|{amended}|Art. 3 It ends.")), "Amended 2");
    let repealed = "{Art. 2 It lasts.~<p><s>Art. 2 It lasts.</s> (Repealed by Act 9 of 2026)</p>}";
    assert_eq!(told(&format!("Art. 1 It applies.|{repealed}|Art. 3 It ends.")), "Repealed 2");
}

#[test]
fn a_flag_above_a_section_or_a_note_under_it_gives_its_status() {
    assert_eq!(told(&format!("{ONE}|{{Prospective|~}}{TWO}")), "Commenced 2");
    let gone = "{# Section 2 Fees|It is free.~# Section 2|<p class='footnote'>Repealed by Act 9 of 2026.</p>}";
    assert_eq!(told(&format!("{ONE}|{gone}|# Section 3 End|It ends.")), "Repealed 2");
}

#[test]
fn a_title_above_a_section_is_that_sections() {
    let text = "Trade Act\n\n1 § It applies.\n\n2 § It is free.\n\n{Appeals~Reviews}\n\n3 § There are none.";
    assert_eq!(told_in("act.txt", text), "Amended 3");
}

#[test]
fn sections_that_are_set_out_as_rows_or_as_entries_are_sections() {
    let text = |number: u8| if number == 2 { "is {free~dear} to use" } else { "applies to each trader" };
    let row = |it: u8| format!("<tr><td>Title.<td>{it}.—(1) The licence under this Act {}.", text(it));
    assert_eq!(told(&format!("<table>{}</table>", (1..=3).map(row).collect::<String>())), "Amended 2(1)");
    let card = |it: u8| {
        let link = format!("<a href='/article/{it}'>Article L12-{it}</a>");
        format!("<article><h3>{link}</h3><p>Created on {it} May 2020</p><p>The licence {}.</p></article>", text(it))
    };
    assert_eq!(told(&(1..=5).map(card).collect::<String>()), "Amended L12-2");
}

#[test]
fn a_footnote_is_told_with_the_provision_that_cites_it() {
    let mark = |id: &str, number: &str| format!("<sup id=to-{id}><a href=#{id}>{number}</a></sup>");
    let law = |scope: &str, bank: &str, appeal: &str, notes: &str| {
        told(&format!("{ONE}{scope}|(a) a bank{bank};|(b) a broker.|{TWO}{appeal}|{notes}"))
    };
    let listed = |items: &str| format!("<ol class=footnotes>{items}</ol>");
    let (first, fee) = (mark("a", "1"), "<li id=a>Charities pay {10~20} EUR.");
    assert_eq!(law("", &first, "", &listed(fee)), "Amended 1(a)");
    assert_eq!(law("", "", &first, &listed(fee)), "Amended 2");
    let linked_back = "<p id=a><a href=#to-a><sup>1</sup></a> Charities pay {10~20} EUR.</p>";
    assert_eq!(law("", &first, "", linked_back), "Amended 1(a)");
    let new = listed("{~<li id=b>Not a savings bank.}<li id=a>Within a month.");
    assert_eq!(law("", &format!("{{~{}}}", mark("b", "1")), &mark("a", "{1~2}"), &new), "Amended 1(a)");
    let same = listed("<li id=a>Not on the islands.");
    assert_eq!(law(&first, "", &format!("{{~{first}}}"), &same), "Amended 2", "only a mark is new");
}

#[test]
fn a_word_processors_footnote_is_told_with_its_item() {
    let law = |fee: &str| {
        let items = format!(r"(a) a bank;{{\footnote Charities pay {fee} EUR.}}\par (b) a broker.\par");
        file("act.rtf", &format!(r"{{\rtf1 Section 1 Scope\par It binds:\par {items} Section 2 Fees\par None.\par}}"))
    };
    assert_eq!(between(&law("10"), &law("20")), ["Amended 1(a)"]);
}
