//! Pages that list publications, and pages that only look as if they did.

use lwd_document::{BlockKind, Document, Entry, UnitKind, UnreadableKind};
use lwd_readers::ReadOptions;

use crate::pages::{INTRO, MENU, document, framed, html, page, try_read};

const TITLES: [&str; 6] = [
    "Aster Bank is fined for late reports",
    "New guidance on outsourcing",
    "Consultation on crowdfunding opens",
    "Quince Insurance loses its licence",
    "Warning about cloned websites",
    "Borage Capital settles its case",
];
const DAYS: [u32; 6] = [28, 24, 21, 17, 15, 13];

/// Fills a template in for each of these publications.
fn each(template: &str, range: std::ops::Range<usize>) -> String {
    let one = |at: usize| {
        let text = template.replace("{title}", TITLES[at]).replace("{day}", &DAYS[at].to_string());
        text.replace("{n}", &(90 - at).to_string()).replace("{url}", &format!("/news/{}", 90 - at))
    };
    range.map(one).collect()
}

fn entries(document: &Document) -> Vec<Entry> {
    document.tree().entries().collect()
}

fn brief(document: &Document) -> Vec<String> {
    let line = |it: Entry| format!("{} | {} | {}", it.title, it.url.unwrap_or_default(), it.date.unwrap_or_default());
    entries(document).into_iter().map(line).collect()
}

fn expected(range: std::ops::Range<usize>) -> Vec<String> {
    each("{title} | https://permits.example{url} | 2026-03-{day}\n", range).lines().map(str::to_owned).collect()
}

/// The main text that is in no entry.
fn rest(document: &Document) -> Vec<&str> {
    let is_entry = |unit: u32| document.unit(unit).kind == UnitKind::Entry;
    let blocks = document.blocks.iter().filter(|block| block.main && !block.unit.is_some_and(is_entry));
    blocks.map(|block| block.text.as_str()).collect()
}

/// What goes before the records, one record, and what goes after them.
const LAYOUTS: [[&str; 3]; 22] = [
    ["<ul>", "<li><a href={url}>{title}</a> <span>{day} March 2026</span></li>", "</ul>"],
    ["<ol>", "<li>{day}.03.2026 – <a href={url}>{title}</a></li>", "</ol>"],
    ["<ul>", "<li><a href={url}>{day} mars 2026 : {title}</a></li>", "</ul>"],
    ["<ul>", "<li><a href={url}>{title}</a><span class=day>2026年3月{day}日</span></li>", "</ul>"],
    [
        "<table><tr><th>No.<th>Date<th>Title<th>Text",
        "<tr><td>{n}/26<td>03/{day}/2026<td>{title}<td><a href={url}>Read</a> <a href=/help>Help</a>",
        "</table>",
    ],
    [
        "<table><tr><td>Date<td>Title<td>Text",
        "<tr><td>{day}-03-26<td>{title}<td><a href={url}><img src=i.png></a>",
        "</table>",
    ],
    [
        "<table>",
        "<tr><td>Reference<td>C-{n}<tr><td>Subject<td>{title}<tr><td>Date<td>{day} de marzo de 2026\
         <tr><td>Text<td><a href={url}>Open</a>",
        "</table>",
    ],
    [
        "<table>",
        "<tr><td>{day} Mar 2026<td><a href={url}>{title}</a><tr><td colspan=2>What case {n} means.",
        "</table>",
    ],
    ["<dl>", "<dt>{day}. März 2026<dd><a href={url}>{title}</a>", "</dl>"],
    ["<dl>", "<dt><a href={url}>{title}</a><dd>{day} marzo 2026<dd>What case {n} means.", "</dl>"],
    ["", "<h2><a href={url}>{title}</a></h2><p>Published {day} March 2026</p><p>What case {n} means.</p>", ""],
    ["", "<h3>{title}</h3><p>March {day}, 2026</p><p>What case {n} means.</p><p><a href={url}>Read more</a></p>", ""],
    ["<div>", "Filed 3/{day}/2026, No. {n}<br><a href={url}>{title}</a><br>First chamber<br><br>", "</div>"],
    ["<div>", "Chamber {n}<br><a href={url}>{title}</a><br>Decided {day} March 2026<hr>", "</div>"],
    [
        "",
        "<article><header><h2><a href={url}>{title}</a></h2></header><p>What case {n} means.</p>\
         <footer><time datetime=2026-03-{day}T09:00Z>Last week</time> \
         <a href=/topics/banks>Banks</a></footer></article>",
        "",
    ],
    [
        "<div class=grid>",
        "<a class=card href={url}><div class=leaf><div>{day}</div><div>Mar</div><div>2026</div></div>\
         <h3>{title}</h3></a>",
        "</div>",
    ],
    [
        "<div>",
        "<div class=row><div class=date>{day}/03/2026</div><div class=kind><a href=/kinds/{n}>Press release</a></div>\
         <div class=title><a href={url}>{title}</a></div></div>",
        "</div>",
    ],
    [
        "<div>",
        "<div><h3><a href={url}>{title}</a></h3><p>{day} March 2026</p><ul><li><a href=/a{n}.pdf>Decision {n}</a>\
         <li><a href=/b{n}.pdf>Annex to decision {n}</a><li><a href=/c{n}.pdf>Opinion in case {n}</a></ul></div>",
        "</div>",
    ],
    ["<div>", "<div><p>{title}</p><p>{day} March 2026</p><a href={url}><img src=i.png></a></div>", "</div>"],
    ["<ol>", "<li>March {day}, 2026 <a href={url}>{title}</a></li>", "</ol>"],
    ["", "<p><b>{day} March 2026</b> – we published <a href={url}>{title}</a> today.</p>", ""],
    ["<h2>2026</h2><ul>", "<li>{day} March: <a href={url}>{title}</a></li>", "</ul>"],
];

fn listing([above, record, below]: [&str; 3], range: std::ops::Range<usize>) -> Document {
    let total = 47 - range.start;
    let count = format!("<p>Showing 1 to {} of {total} results</p>", range.len());
    document(&page(&format!("{above}{}{below}{count}<p>Ask the registry for older ones.</p>", each(record, range))))
}

#[test]
fn every_layout_gives_each_entry_its_title_link_and_date() {
    for layout in LAYOUTS {
        let list = listing(layout, 0..6);
        assert_eq!(brief(&list), expected(0..6), "{layout:?}");
        assert!(list.is_list);
    }
}

#[test]
fn a_list_that_rolls_on_changes_nothing_but_its_two_ends() {
    for layout in LAYOUTS {
        let (before, after) = (listing(layout, 1..6), listing(layout, 0..5));
        assert_eq!(entries(&before)[..4], entries(&after)[1..], "{layout:?}");
        assert_eq!(rest(&before), rest(&after), "{layout:?}");
        assert_eq!(rest(&after).last(), Some(&"Ask the registry for older ones."), "{layout:?}");
    }
}

#[test]
fn an_entry_has_all_its_links_and_owns_its_attachments() {
    let list = listing(LAYOUTS[17], 0..3);
    let files = ["a", "b", "c"].map(|name| format!("https://permits.example/{name}89.pdf"));
    assert_eq!(entries(&list)[1].links[1..], files);
    let attachments = list.tree().blocks(1).filter(|(_, block)| block.kind == BlockKind::Attachment).count();
    assert_eq!(attachments, 3);
}

#[test]
fn entries_inherit_the_date_of_their_group() {
    let item = |range| each("<li><a href={url}>{title}</a>", range);
    let layouts = [
        ["<h2>", "</h2><ul>", "</ul>"],
        ["<div><p><b>Issued on ", "</b></p><ul>", "</ul></div>"],
        ["<dl><dt>", "</dt><dd><ul>", "</ul></dd></dl>"],
    ];
    for [open, middle, close] in layouts {
        let group = |(day, range)| format!("{open}{day} March 2026{middle}{}{close}", item(range));
        let list = document(&page(&[(28, 0..1), (24, 1..3), (17, 3..4)].map(group).concat()));
        let dates: Vec<_> = entries(&list).into_iter().filter_map(|entry| entry.date).collect();
        assert_eq!(dates, ["2026-03-28", "2026-03-24", "2026-03-24", "2026-03-17"], "{open}");
        assert_eq!(entries(&list)[0].text, TITLES[0]);
        assert_eq!(rest(&list).len(), 3, "a new day's heading is no change of its own");
    }
}

#[test]
fn day_or_month_first_is_decided_for_the_whole_list() {
    let first_date = |dates: [&str; 3]| {
        let row = |at: usize| format!("<li><a href=/news/{at}>{}</a> {}", TITLES[at], dates[at]);
        entries(&document(&page(&format!("<ul>{}</ul>", [0, 1, 2].map(row).concat())))).remove(0).date.unwrap()
    };
    assert_eq!(first_date(["04/03/2026", "03/27/2026", "03/02/2026"]), "2026-04-03");
    assert_eq!(first_date(["04/03/2026", "27/02/2026", "03/02/2026"]), "2026-03-04");
    assert_eq!(first_date(["04/09/2026", "04/05/2026", "04/01/2026"]), "2026-04-09");
    assert_eq!(first_date(["09/04/2026", "05/04/2026", "01/04/2026"]), "2026-04-09");
}

#[test]
fn several_lists_and_a_pinned_item_are_all_entries() {
    let pinned = "<li class=pinned><a href=/about>How we enforce the rules</a></li>";
    let (news, decisions) = (each(LAYOUTS[0][1], 0..3), each(LAYOUTS[4][1], 3..6));
    let list = document(&page(&format!("<ul>{pinned}{news}</ul>{}{decisions}</table>", LAYOUTS[4][0])));
    assert_eq!(brief(&list)[0], "How we enforce the rules | https://permits.example/about | ");
    assert_eq!(brief(&list)[1..], expected(0..6));
}

#[test]
fn a_row_whose_file_is_not_up_yet_is_an_entry_too() {
    let [header, row, _] = LAYOUTS[4];
    let waiting = "<tr><td>91/26<td>03/30/2026<td>Dill Trust is wound up<td>";
    let list = document(&page(&format!("{header}{waiting}{}</table>", each(row, 0..4))));
    assert_eq!(brief(&list)[0], "Dill Trust is wound up |  | 2026-03-30");
}

#[test]
fn running_numbers_are_no_part_of_an_entry_but_a_day_is() {
    let row = |at: usize| {
        format!("<tr><td>{}{}", at + 1, each("<td>{day} March 2026<td><a href={url}>{title}</a>", at..at + 1))
    };
    let table = document(&page(&format!("<table><tr><th>No.<th>Date<th>Title{}</table>", [0, 1, 2].map(row).concat())));
    assert_eq!(entries(&table)[1].text, "Date: 24 March 2026 | Title: New guidance on outsourcing");
    let list = listing(["<ul>", "<li>{day}. März 2026 <a href={url}>{title}</a>", "</ul>"], 0..3);
    assert_eq!(entries(&list)[1].text, "24. März 2026 New guidance on outsourcing");
}

#[test]
fn a_list_can_have_one_entry_or_none() {
    for layout in [LAYOUTS[0], LAYOUTS[4], LAYOUTS[14]] {
        assert_eq!(brief(&listing(layout, 0..1)), expected(0..1), "{layout:?}");
    }
    let bare =
        |list: &str| document(&html(&format!("<script src=a.js></script>{MENU}<main><h1>Notices</h1>{list}</main>")));
    let [header, row, _] = LAYOUTS[4];
    let first = bare(&format!("{header}{}</table>", each(row, 0..1)));
    for empty in [format!("{header}</table>"), format!("{header}<tr><td colspan=4>Nichts vorhanden</table>")] {
        let empty = bare(&empty);
        assert_eq!((empty.description().as_str(), rest(&empty)), ("A list with 0 entries", rest(&first)));
    }
    for empty in ["<p>No results were found.</p>", "<div class=view-empty><p>Ingen saker.</p></div>"] {
        assert_eq!((bare(empty).is_list, bare(empty).text().as_str()), (true, "Notices"));
    }
}

#[test]
fn a_bare_title_on_a_whole_page_is_an_empty_list_unless_a_script_is_to_fill_it() {
    let menu = format!("<nav><ul>{}</ul></nav>", each("<li><a href={url}>Topic {n}</a>", 0..6).repeat(4));
    let read = |below: &str| {
        let body = format!("<script src=a.js></script>{menu}<main><h1>Pending bills</h1>{below}</main>");
        try_read(html(&body), &ReadOptions::default()).map(|it| it.is_list).map_err(|it| it.kind)
    };
    assert_eq!(read("<div class=list></div>"), Ok(true));
    for below in ["<div id=app></div>", "<bill-list></bill-list>", "<p>Loading…</p>"] {
        assert_eq!(read(below), Err(UnreadableKind::Shell), "{below}");
    }
}

#[test]
fn a_list_with_no_dates_must_be_most_of_its_page() {
    let links = format!("<ul>{}</ul>", each("<li><a href={url}>{title}</a>", 0..6));
    assert_eq!(entries(&document(&html(&format!("<main><h1>Circulars</h1>{links}</main>")))).len(), 6);
    assert_eq!(entries(&document(&page(&format!("<h2>See also</h2>{links}")))), []);
}

#[test]
fn entries_are_found_in_what_is_selected() {
    let aside = format!("<aside id=news><ul>{}</ul></aside>", each(LAYOUTS[0][1], 0..3));
    let source = framed("", "", &aside);
    assert_eq!(entries(&document(&source)), [], "a side box of teasers is not the page's list");
    for selector in ["#news", "#news li"] {
        let options = ReadOptions { select: vec![selector.into()], ..ReadOptions::default() };
        assert_eq!(brief(&try_read(&source, &options).unwrap()), expected(0..3));
    }
}

#[test]
fn texts_with_links_and_dates_are_no_lists() {
    let rule = "A holder must keep a record of each payment for five years, and must show it to an inspector who asks \
                for it during the hours of business.";
    let texts = [
        each(
            &format!(
                "<div><h2>§ {{n}} Records</h2><p>{rule}</p>\
                 <p>Amended by <a href={{url}}>Act {{n}}</a>, {{day}} March 2026</p></div>"
            ),
            0..6,
        ),
        each(
            &format!("<h2>Article {{n}}</h2><p>{rule}</p><p><a href={{url}}>Act {{n}} of {{day}} March 2026</a></p>"),
            0..6,
        ),
        each(&format!("<li>From {{day}} March 2026, you must follow the <a href={{url}}>{{title}}</a>. {rule}"), 0..6),
        format!(
            "{INTRO}{INTRO}<h2>Earlier versions</h2><ul>{}</ul>",
            each("<li><a href={url}>{day} March 2026</a>", 0..6)
        ),
        format!("<ol>{}</ol>", each("<li><a href=#part{n}>{title}</a> {day} March 2026", 0..6)),
    ];
    for text in texts {
        assert!(!document(&page(&text)).is_list, "{text}");
    }
}

#[test]
fn registers_and_fee_tables_with_links_and_dates_stay_rows() {
    let table = |rows: [[&str; 3]; 4]| {
        let row = |[name, link, rest]: [&str; 3]| format!("<tr><td><a href={link}>{name}</a><td>{rest}");
        document(&page(&format!("<table><tr><th>Name<th>Since<th>More{}</table>", rows.map(row).concat())))
    };
    let by_name = [
        ["Aster Ltd", "/firms/7", "3 May 2026<td>Active"],
        ["Borage plc", "/firms/2", "9 January 2026<td>Active"],
        ["Cedar LLP", "/firms/9", "1 June 2026<td>Suspended"],
        ["Dill SA", "/firms/4", "2 April 2026<td>Active"],
    ];
    let by_licence = [
        ["Dill SA", "/firms/1", "3 May 2011<td>Active"],
        ["Aster Ltd", "/firms/2", "9 January 2015<td>Active"],
        ["Cedar LLP", "/firms/3", "1 June 2019<td>Active"],
        ["Borage plc", "/firms/4", "2 April 2026<td>Active"],
    ];
    let with_websites = [
        ["Dill SA", "https://dill.example/", "3 May 2026<td>Active"],
        ["Aster Ltd", "https://aster.example/", "9 April 2026<td>Active"],
        ["Cedar LLP", "https://cedar.example/", "1 March 2026<td>Active"],
        ["Borage plc", "https://borage.example/", "2 January 2026<td>Active"],
    ];
    let fees = [
        ["Visa form", "/visa.pdf", "1 April 2026<td>60 EUR"],
        ["Permit form", "/permit.pdf", "1 April 2026<td>90 EUR"],
        ["Appeal form", "/appeal.pdf", "1 April 2026<td>120 EUR"],
        ["Renewal form", "/renewal.pdf", "1 April 2026<td>30 EUR"],
    ];
    for rows in [by_name, by_licence, with_websites, fees] {
        assert!(!table(rows).is_list, "{rows:?}");
    }
}

#[test]
fn a_notice_above_a_list_stays_main_text() {
    for notice in
        ["Applications close on 30 April 2026", "Next sitting: 30 April 2026", "The fee is 6 EUR for up to 20 pages"]
    {
        let list = document(&page(&format!("<p>{notice}</p><ul>{}</ul>", each(LAYOUTS[0][1], 0..6))));
        assert_eq!((rest(&list).last(), entries(&list).len()), (Some(&notice), 6));
    }
}
