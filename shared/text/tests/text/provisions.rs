//! Provisions that only their numbering shows, in the manners of several countries, and what happens to them.

use lwd_compare::{Churn, Comparison, compare, redline};
use lwd_document::{Document, Input, Provision, Status};
use lwd_readers::{ReadOptions, read};

use crate::pages::{MENU, document, html, page};

/// A page of the title and these lines. One that starts with `#` is a heading.
pub fn act(lines: &[&str]) -> Document {
    let line = |line: &&str| match line.strip_prefix("# ") {
        Some(heading) => format!("<h2>{heading}</h2>"),
        None if line.starts_with('<') => (*line).to_owned(),
        None => format!("<p>{line}</p>"),
    };
    document(&html(&format!("{MENU}<main><h1>Trade Act</h1>{}</main>", lines.iter().map(line).collect::<String>())))
}

pub fn file(name: &str, text: &str) -> Document {
    read(&Input { bytes: text.as_bytes(), content_type: None, url: Some(name) }, &ReadOptions::default()).unwrap()
}

fn citations(document: &Document) -> String {
    fn all(provisions: &[Provision]) -> Vec<String> {
        provisions.iter().flat_map(|it| std::iter::once(it.citation.clone()).chain(all(&it.children))).collect()
    }
    all(&document.tree().provisions()).join(" ")
}

/// Each change as its effect, its citation or title, and what it renumbered.
pub fn told(comparison: &Comparison) -> Vec<String> {
    let mut edits: Vec<_> = comparison.units.iter().flat_map(|change| change.edits.clone()).collect();
    edits.sort_unstable();
    assert_eq!(edits, Vec::from_iter(0..comparison.changes.len()), "each edit belongs to one change");
    let line = |change: &lwd_compare::UnitChange| {
        let is_provision = change.unit.kind == lwd_document::UnitKind::Provision;
        let name = if is_provision { &change.unit.citation } else { &change.unit.title };
        let name = if change.whole_text { "all" } else { name.as_deref().unwrap_or("a passage") };
        let moves: String = change.renumbered.iter().map(|it| format!(" {}>{}", it.from, it.to)).collect();
        format!("{:?} {name}{moves}", change.effect)
    };
    comparison.units.iter().map(line).collect()
}

pub fn between(before: &Document, after: &Document) -> Vec<String> {
    told(&compare(before, after, &Churn::default()))
}

const ACT: [&str; 11] = [
    "# Section 1 Scope",
    "This Act applies to every trader.",
    "# Section 2 Licences",
    "(1) An application must include:",
    "(a) proof of identity;",
    "(b) a plan of the premises.",
    "(2) The fee is 60 EUR.",
    "# Section 3 Offences",
    "A person who trades without a licence commits an offence.",
    "# Section 4 Appeals",
    "An appeal lies to the tribunal within 30 days.",
];

/// What is told when these pieces of the act give way to others. A bar parts lines.
fn amended(edits: &[(&str, &str)]) -> Vec<String> {
    let text = edits.iter().fold(ACT.join("|"), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, 1)
    });
    between(&act(&ACT), &act(&text.split('|').collect::<Vec<_>>()))
}

#[test]
fn sections_are_found_in_each_manner_of_numbering() {
    let manners: [(&[&str], &str); 14] = [
        (
            &[
                "# § 1 Zweck",
                "(1) Es gilt.",
                "(2) Es gilt für",
                "1. Händler,",
                "2. Makler.",
                "# § 1a Begriffe",
                "Händler ist, wer handelt.",
                "# § 2 Gebühr",
                "§ 1 Absatz 2 gilt entsprechend.",
            ],
            "1 1(1) 1(2) 1(2)(1) 1(2)(2) 1a 2",
        ),
        (
            &[
                "CHAPTER I",
                "General",
                "Article 1",
                "Scope",
                "1. It applies to traders.",
                "2. It does not apply to:",
                "(a)",
                "charities;",
                "(b)",
                "schools.",
                "Article 2",
                "Fees",
                "Article 1(2) applies to fees.",
                "CHAPTER II",
                "Final",
                "Article 3",
                "It enters into force at once.",
                "ANNEX I",
                "Forms",
                "The form is free.",
            ],
            "1 1(1) 1(2) 1(2)(a) 1(2)(b) 2 3 Annex I",
        ),
        (
            &[
                "Article 1er",
                "Le commerce est libre.",
                "Article 2",
                "Il est déclaré :",
                "1° Au greffe ;",
                "2° A la mairie.",
                "Article 2-1",
                "La déclaration est gratuite.",
            ],
            "1er 2 2(1) 2(2) 2-1",
        ),
        (&["Article L121-1", "Le commerce est libre.", "Article L121-2", "Il est déclaré."], "L121-1 L121-2"),
        (
            &[
                "# Artículo 1. Objeto.",
                "Se regula el comercio.",
                "# Artículo 1 bis. Ámbito.",
                "Rige en todo el país.",
                "# Disposición final única. Entrada en vigor.",
                "Entra en vigor mañana.",
            ],
            "1 1 bis Disposición final única",
        ),
        (
            &[
                "1 § Denna lag gäller handel.",
                "2 § Tillstånd krävs för handel.",
                "2 a § Avgiften betalas i förskott.",
                "3 § Beslut får överklagas.",
            ],
            "1 2 2 a 3",
        ),
        (
            &[
                "Art. 1. Ustawa określa zasady handlu.",
                "Art. 2. 1. Handel wymaga zezwolenia.",
                "2. Zezwolenie wydaje wójt:",
                "1) na wniosek;",
                "2) z urzędu.",
            ],
            "1 2 2(1) 2(2) 2(2)(1) 2(2)(2)",
        ),
        (
            &[
                "第一条 この法律は、商業に適用する。",
                "第二条 商人は、届け出なければならない。",
                "第二条の二 届出は、無料とする。",
            ],
            "一 二 二条の二",
        ),
        (
            &[
                "# Статья 1. Сфера",
                "Закон регулирует торговлю.",
                "# Статья 2. Плата",
                "1. Плата вносится заранее.",
                "2. Плата не возвращается.",
            ],
            "1 2 2(1) 2(2)",
        ),
        (
            &["# Pasal 1", "Perdagangan itu bebas.", "# Pasal 2", "Izin diperlukan.", "# Pasal 3", "Izin itu gratis."],
            "1 2 3",
        ),
        (
            &[
                "# PART 1",
                "# 1 Short title",
                "This is the Trade Act.",
                "# 2 Licences",
                "(1)A trader needs a licence.",
                "(2)It lasts a year.",
                "# PART 2",
                "# 3 Offences",
                "Trading without one is an offence.",
                "# SCHEDULE 1",
                "1. The fee is set by order.",
                "2. It is paid in advance.",
            ],
            "1 2 2(1) 2(2) 3 Schedule 1 Schedule 1(1) Schedule 1(2)",
        ),
        (
            &[
                "Short title",
                "1 This Act may be cited as the Trade Act.",
                "Licence",
                "2 (1) A trader needs a licence.",
                "Term",
                "(2) It lasts a year.",
                "Offence",
                "3 Trading without one is an offence.",
            ],
            "1 2 2(1) 2(2) 3",
        ),
        (
            &[
                "# § 12.1 Scope.",
                "(a) General. It applies to:",
                "(1) Banks that:",
                "(i) Take deposits; or",
                "(ii) Lend.",
                "(2) Brokers.",
                "(b) Exceptions. There are none.",
                "# § 12.2 Fees.",
                "There is no fee.",
            ],
            "12.1 12.1(a) 12.1(a)(1) 12.1(a)(1)(i) 12.1(a)(1)(ii) 12.1(a)(2) 12.1(b) 12.2",
        ),
        (
            &[
                "# 1. Terms",
                "1.1 These terms bind you.",
                "1.2 We may change them.",
                "# 2. Payment",
                "2.1 You pay monthly.",
                "2.1.1 Cards are accepted.",
            ],
            "1 1.1 1.2 2 2.1 2.1.1",
        ),
    ];
    let wrong: Vec<_> = manners
        .iter()
        .map(|(lines, expected)| (citations(&act(lines)), *expected))
        .filter(|(found, expected)| found != expected)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn the_ninth_letter_is_told_from_the_first_numeral() {
    let items = |last: &[&'static str]| {
        let letters = ["(a) a;", "(b) b;", "(c) c;", "(d) d;", "(e) e;", "(f) f;", "(g) g;", "(h) h;"];
        citations(&act(&[&["# Section 1 Lists"], &letters[..], last].concat()))
    };
    assert!(items(&["(i) i;", "(j) j."]).ends_with("1(h) 1(i) 1(j)"));
    assert!(items(&["(i) one;", "(ii) two;", "(i) last."]).ends_with("1(h) 1(h)(i) 1(h)(ii) 1(i)"));
}

#[test]
fn lists_within_lists_are_levels() {
    let text =
        "The trader keeps the records of each sale for as long as the authority may ask to see them, and no longer.";
    let item = format!("<li>{text}<ol><li>{text}</li><li>{text}</li></ol></li>");
    assert_eq!(citations(&act(&[&format!("<ol>{}</ol>", item.repeat(3))])), "1 1(1) 1(2) 2 2(1) 2(2) 3 3(1) 3(2)");
}

#[test]
fn contents_references_steps_and_captions_are_no_provisions() {
    let with_contents = file(
        "act.txt",
        "Trade Act\n\nSection 1 Scope\nSection 2 Fees\nSection 3 Appeals\n\nSection 1 Scope\n\nIt applies to traders.\n\n\
         Section 2 Fees\n\nThe fee is 60 EUR.\n\nSection 3 of the Courts Act applies to the fee.\n\nSection 3 Appeals\n\nThere are none.",
    );
    assert_eq!(citations(&with_contents), "1 2 3");
    assert_eq!(
        with_contents.tree().text(1),
        "Section 2 Fees\nThe fee is 60 EUR.\nSection 3 of the Courts Act applies to the fee."
    );
    for content in [
        "<ol><li>Apply online.</li><li>Pay the fee.</li><li>Book a visit.</li></ol>",
        "<p>Section 4 of the Act applies.</p><p>Section 5 does not.</p>",
        "<h3>Figure 1</h3><p>Permits by year.</p><h3>Figure 2</h3><p>By age.</p><h3>Figure 3</h3><p>By place.</p>",
        "<h3>1 May 2026</h3><p>We moved.</p><h3>2 May 2026</h3><p>We opened.</p><h3>3 May 2026</h3><p>We shut.</p>",
    ] {
        assert_eq!(citations(&document(&page(content))), "", "{content}");
    }
}

#[test]
fn a_provision_has_its_heading_wherever_that_stands() {
    let titles = |lines: &[&str]| {
        act(lines)
            .tree()
            .provisions()
            .into_iter()
            .map(|it| format!("{}: {}", it.label, it.title.unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(titles(&ACT)[1], "Section 2: Licences");
    assert_eq!(
        titles(&["Article 1", "Scope", "It applies.", "Article 2", "Fees", "There are none."]),
        ["Article 1: Scope", "Article 2: Fees"]
    );
    assert_eq!(titles(&["Scope", "§ 1 It applies.", "Fees", "§ 2 There are none."]), ["§ 1: Scope", "§ 2: Fees"]);
    assert_eq!(act(&ACT).description(), "An act with 4 sections");
}

#[test]
fn a_change_is_told_of_the_smallest_unit_that_holds_it() {
    assert_eq!(amended(&[("60 EUR", "80 EUR")]), ["Amended 2(2)"]);
    assert_eq!(amended(&[("identity", "age"), ("a plan", "a photograph")]), ["Amended 2(1)"]);
    assert_eq!(
        amended(&[("identity", "age"), ("60 EUR", "80 EUR"), ("30 days", "14 days")]),
        ["Amended 2", "Amended 4"]
    );
    assert_eq!(amended(&[("Offences", "Crimes")]), ["Amended 3"]);
    assert_eq!(amended(&[("60 EUR.", "80 EUR.|Amended by the Fees Act 2026, s. 4.")]), ["Amended 2(2)"]);
    assert_eq!(
        amended(&[("60 EUR", "€60.00"), ("(a) proof", "(a)|proof"), ("# Section 4 Appeals", "# Section 4|# Appeals")]),
        [""; 0]
    );
}

#[test]
fn renumbering_is_part_of_the_insertion_or_repeal_that_caused_it() {
    assert_eq!(amended(&[("(2) The fee", "(2) A licence lasts a year.|(3) The fee")]), ["Inserted 2(2) 2(2)>2(3)"]);
    assert_eq!(amended(&[("(a) proof of identity;|(b)", "(a)")]), ["Repealed 2(1)(a) 2(1)(b)>2(1)(a)"]);
    assert_eq!(
        amended(&[(
            "# Section 3 Offences|A person who trades without a licence commits an offence.|# Section 4",
            "# Section 3"
        )]),
        ["Repealed 3 4>3"]
    );
    assert_eq!(
        amended(&[
            ("Section 4", "Section 5"),
            ("# Section 3", "# Section 3 Records|(1) Keep them.|(2) Show them.|# Section 4"),
            ("30 days", "14 days")
        ]),
        ["Inserted 3 3>4 4>5", "Amended 5"]
    );
    assert_eq!(amended(&[("Section 4", "Section 5")]), ["Renumbered 5 4>5"]);
    assert_eq!(
        amended(&[(
            "(a) proof of identity;|(b) a plan of the premises.",
            "(a) a plan of the premises.|(b) proof of identity;"
        )]),
        ["Renumbered 2(1) 2(1)(b)>2(1)(a) 2(1)(a)>2(1)(b)"]
    );
}

#[test]
fn text_that_passes_to_another_provision_is_a_change_of_both() {
    let sentence = "The tribunal may award costs.";
    let with = |place: usize| act(&[&ACT[..place], &[sentence], &ACT[place..]].concat());
    assert_eq!(between(&with(9), &with(10)), ["Amended 3", "Amended 4"]);
}

#[test]
fn a_section_that_gains_subsections_is_one_change() {
    let told = amended(&[(
        "An appeal lies to the tribunal within 30 days.",
        "(1) An appeal lies to the tribunal within 30 days.|(2) It is free.",
    )]);
    assert_eq!(told, ["Inserted 4(2)"]);
}

#[test]
fn a_repealed_section_is_told_once_however_it_is_marked() {
    let parts = ACT[3..7].join("|");
    let struck = ACT[3..7].iter().map(|line| format!("<p><del>{line}</del></p>")).collect::<String>();
    for mark in ["[Repealed, 2026, c. 4, s. 2]", "(weggefallen)", "(Kumottu)", "(Zrušený)", ". . . . . .", &struck] {
        assert_eq!(amended(&[(&parts, mark)]), ["Repealed 2"], "{mark}");
    }
    assert_eq!(amended(&[("Licences", "Licences (repealed)")]), ["Repealed 2"]);
    assert_eq!(amended(&[(&ACT[2..8].join("|"), ACT[7])]), ["Repealed 2"]);
    assert_eq!(amended(&[("The fee is 60 EUR.", "(Repealed)")]), ["Repealed 2(2)"]);
}

#[test]
fn a_provision_commences_when_its_mark_goes() {
    let pending = ACT.map(|line| line.replace("Offences", "Offences [not in force until 1 May 2027]"));
    let pending = act(&pending.each_ref().map(String::as_str));
    let third = &pending.tree().provisions()[2];
    assert_eq!((third.status, third.date.as_deref()), (Status::NotYetInForce, Some("2027-05-01")));
    assert_eq!(between(&pending, &act(&ACT)), ["Commenced 3"]);
}

#[test]
fn a_banner_repeals_the_whole_text() {
    for banner in
        ["<h3>[Norma derogada]</h3>", "<p>Status: Repealed</p>", "<p>This Act was repealed on 1 May 2026.</p>"]
    {
        let repealed = act(&[&[banner], &ACT[..]].concat());
        assert_eq!(between(&act(&ACT), &repealed), ["Repealed all"], "{banner}");
        assert_eq!(repealed.tree().provisions()[0].status, Status::Repealed);
    }
    assert_eq!(act(&[&["Section 9 was repealed."], &ACT[..]].concat()).status, Status::InForce);
}

#[test]
fn what_is_said_about_an_act_is_no_change_but_what_it_lays_down_is() {
    let with = |line: &str, day: &str| act(&[&[&*line.replace("{}", day)], &ACT[..]].concat());
    for (line, alerts) in [
        ("Act current to {} and last amended on 2024-01-01.", false),
        ("It is up to date with all changes known to be in force on or before {}.", false),
        ("This Act comes into force on {}.", true),
        ("The hearing is on {}.", true),
    ] {
        assert_eq!(!between(&with(line, "2026-05-01"), &with(line, "2026-06-02")).is_empty(), alerts, "{line}");
    }
}

#[test]
fn a_name_in_a_provisions_list_is_listed_or_delisted() {
    let names = ["Alder", "Birch", "Cedar", "Damson", "Elm", "Fir", "Ginkgo", "Hazel", "Ivy", "Juniper"];
    let listing = |names: &[&str]| {
        let items: String =
            names.iter().map(|name| format!("<li>{name} Group (also known as the {name}s)</li>")).collect();
        act(&[&ACT[..], &["# Schedule", &format!("<ol>{items}</ol>")]].concat())
    };
    let (before, after) = (listing(&names[..9]), listing(&names[1..]));
    assert_eq!(between(&before, &after), ["Delisted Alder Group", "Listed Juniper Group"]);
    assert_eq!(compare(&before, &after, &Churn::default()).units[1].unit.citation.as_deref(), Some("Schedule"));
}

#[test]
fn a_redline_shows_the_whole_section_and_no_other() {
    let after = act(&[&ACT[..4], &["(a) a plan of the premises."], &ACT[6..]].concat());
    let side = |spans: &[lwd_compare::DiffSpan]| spans.iter().map(|span| span.text.as_str()).collect::<String>();
    let rows: Vec<_> = redline(&act(&ACT), &after, "2(1)(a)")
        .iter()
        .map(|row| (side(&row.before), side(&row.after), row.changed))
        .collect();
    let same = |line: &str| (line.to_owned(), line.to_owned(), false);
    let expected = [
        same("Section 2 Licences"),
        same(ACT[3]),
        (ACT[4].to_owned(), String::new(), true),
        (ACT[5].to_owned(), "(a) a plan of the premises.".to_owned(), true),
        same(ACT[6]),
    ];
    assert_eq!(rows, expected);
}

#[test]
fn sentences_full_of_capitals_are_no_names() {
    let line = |n: u8| {
        format!("({n}) Händler ist ein Kaufmann, dessen Geschäft den Verkauf von Waren der Klasse {n} umfasst.")
    };
    let lines: Vec<_> = std::iter::once("# § 1 Begriffe".to_owned()).chain((1..=9).map(line)).collect();
    assert!(citations(&act(&lines.iter().map(String::as_str).collect::<Vec<_>>())).ends_with("1(8) 1(9)"));
}

#[test]
fn each_provision_has_its_own_citation_where_numbering_starts_again() {
    let chapters = |fee: &str| {
        let (one, two) = (["# § 1 Scope", "It applies."], ["# § 2 Term", "(1) It lasts.", "(2) It ends."]);
        act(&[&["# Chapter 1"], &one[..], &two, &["# Chapter 2", "# § 1 Fees", fee, "# § 2 Fines", "None."]].concat())
    };
    let law = chapters("It is free.");
    assert_eq!(citations(&law), "1:1 1:2 1:2(1) 1:2(2) 2:1 2:2");
    assert_eq!(law.tree().text(law.provision("Chapter 2, § 1").unwrap()), "§ 1 Fees\nIt is free.");
    assert_eq!(between(&law, &chapters("It is dear.")), ["Amended 2:1"]);

    let lists = |leads: &[&str]| {
        let lines = leads.iter().flat_map(|lead| [lead.to_string(), "(a) a firm; or".into(), "(b) a person.".into()]);
        let lines: Vec<String> = std::iter::once("# Section 1 Terms".to_owned()).chain(lines).collect();
        act(&lines.iter().map(String::as_str).collect::<Vec<_>>())
    };
    let (agent, trader) = ("“agent” means:", "“trader” means:");
    assert_eq!(citations(&lists(&[agent, trader])), "1 1(agent)(a) 1(agent)(b) 1(trader)(a) 1(trader)(b)");
    assert_eq!(between(&lists(&[agent, trader]), &lists(&[agent, "“broker” means:", trader])), ["Amended 1"]);
    assert_eq!(citations(&lists(&["It binds:", "It protects:"])), "1 1(a) 1(b) 1(a)[2] 1(b)[2]");
}

#[test]
fn numbers_that_a_style_sheet_counts_are_those_that_a_browser_shows() {
    let sections = "<style>main { counter-reset: s 6 } h2 { counter-increment: s; counter-reset: p }
        h2::before { content: 'Section ' counter(s) '. ' } ol { list-style: none } ol ol { counter-reset: i }
        main > ol > li::before { counter-increment: p; content: '(' counter(p) ') ' }
        li li:before { counter-increment: i; content: '(' counter(i, lower-alpha) ') ' }</style>
        <h2>Scope</h2><ol><li>It applies to:<ol><li>banks;<li>brokers.</ol></ol><p>But:</p><ol><li>It ends.</ol>
        <h2>Fees</h2><ol><li>There are none.</ol>";
    assert_eq!(citations(&act(&[sections])), "7 7(1) 7(1)(a) 7(1)(b) 7(2) 8 8(1)");
    let decimals = "<style>ol { counter-reset: n } li { display: block; counter-increment: n }
        li::before { content: counters(n, '.') ' ' }</style>
        <ol><li>Terms<ol><li>They bind you.<li>We may change them.</ol><li>Payment<ol><li>You pay monthly.</ol></ol>";
    assert_eq!(citations(&act(&[decimals])), "1 1.1 1.2 2 2.1");
}
