//! Seeded properties over made-up pages. A failure names its seed.

use fastrand::Rng;
use lwd_compare::{DiffRow, DiffSpan, side_by_side};
use lwd_readers::ReadOptions;

use crate::pages::*;

const SEEDS: u64 = 100;
const SUBJECTS: [&str; 6] =
    ["The applicant", "Your employer", "Each visitor", "A “carrier”", "The holder's agent", "Cookies"];
const VERBS: [&str; 5] = ["must pay", "may claim", "will receive", "should report", "can share"];
const UNITS: [&str; 8] = ["EUR", "days", "%", "copies", "views", "years ago", "working days", "comments"];

/// What a page says, apart from how it is marked up.
#[derive(Clone)]
enum Part {
    Heading(String),
    Paragraph(Vec<String>),
    List(&'static str, Vec<String>),
    Table(Vec<String>),
}

fn pick<T: Copy>(rng: &mut Rng, from: &[T]) -> T {
    from[rng.usize(..from.len())]
}

fn sentence(rng: &mut Rng) -> String {
    let number = pick(rng, &["7", "15", "60", "1,200.00", "2027", "4.10"]);
    format!(
        "{} {} {number} {} under rule {}.",
        pick(rng, &SUBJECTS),
        pick(rng, &VERBS),
        pick(rng, &UNITS),
        rng.u8(1..30)
    )
}

fn parts(rng: &mut Rng) -> Vec<Part> {
    let part = |_| {
        let sentences = (0..rng.usize(1..4)).map(|_| sentence(rng)).collect();
        match rng.u8(..6) {
            0 => Part::Heading(format!("Part {} of the rules", rng.u8(1..20))),
            1 => Part::List(pick(rng, &["ol", "ul"]), sentences),
            2 => Part::Table(sentences),
            _ => Part::Paragraph(sentences),
        }
    };
    (0..8).map(part).collect()
}

/// The words with random spacing, entities, typography and inline markup.
fn inline(rng: &mut Rng, text: &str) -> String {
    let word = |word: &str| {
        let word = match rng.u8(..12) {
            0 => format!(r#"<span class="c{}">{word}</span>"#, rng.u16(..)),
            1 => format!("<em>{word}</em><!-- {} -->", rng.u16(..)),
            2 => word.chars().map(|character| format!("&#{};", character as u32)).collect(),
            3 => word.chars().map(|character| format!("<b>{character}</b>")).collect(),
            4 => word.replace('\'', "’").replace(['“', '”'], "&quot;"),
            5 => format!(r#"<a href="/x?sid={}">{word}</a>"#, rng.u32(..)),
            _ => word.to_owned(),
        };
        word + pick(rng, &[" ", " ", "\n  ", "&nbsp;"])
    };
    text.split(' ').map(word).collect()
}

fn block(rng: &mut Rng, part: &Part) -> String {
    let markup = match part {
        Part::Heading(text) => format!("<{0}>{1}</{0}>", pick(rng, &["h2", "H2", "h3"]), inline(rng, text)),
        Part::Paragraph(sentences) => {
            let tag = pick(rng, &["p", "div"]);
            let cut = format!("</{tag}><{tag}>");
            let text: String =
                sentences.iter().map(|text| inline(rng, text) + pick(rng, &["", "", "<br>", &cut])).collect();
            format!("<{tag}>{text}</{tag}>")
        }
        Part::List(tag, items) => {
            let items: String =
                items.iter().map(|text| format!("<li>{}{}", pick(rng, &["", "<p>"]), inline(rng, text))).collect();
            format!("<{tag}>{items}</{tag}>")
        }
        Part::Table(rows) => {
            let rows: String = rows.iter().map(|text| format!("<tr><td>Work<td>{}", inline(rng, text))).collect();
            format!("<table>{}<tr><th>Permit<th>Rule<tbody>{rows}</table>", pick(rng, &["", "<thead>"]))
        }
    };
    match rng.u8(..6) {
        0 => format!(r#"<div class="css-{:x}" data-n="{}">{markup}</div>"#, rng.u32(..), rng.u8(..)),
        1 => format!("<section hidden>{markup}</section><script>n={}</script>", rng.u32(..)),
        _ => markup,
    }
}

fn render(rng: &mut Rng, parts: &[Part]) -> String {
    let content: String = parts.iter().map(|part| block(rng, part)).collect();
    let (open, close) =
        pick(rng, &[("<main>", "</main>"), ("<div><article>", "</article></div>"), ("<div>", "</div>"), ("", "")]);
    let footer = pick(rng, &["footer", "div"]);
    html(&format!(
        r#"{MENU}{open}<h1>Work permit</h1>{content}{close}<{footer} class="footer"><a href="/p">Privacy</a></{footer}>"#
    ))
}

/// Edits one piece of text, and checks that the edit is reported however the markup changes with it.
fn assert_always_caught(edit: fn(&mut Rng, &mut String)) {
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let before = parts(rng);
        let mut after = before.clone();
        let text = match &mut after[rng.usize(..before.len())] {
            Part::Heading(text) => text,
            Part::Paragraph(texts) | Part::List(_, texts) | Part::Table(texts) => rng.choice(texts.iter_mut()).unwrap(),
        };
        edit(rng, text);
        let edited = text.clone();
        assert!(!diff(&render(rng, &before), &render(rng, &after)).changes.is_empty(), "seed {seed}: {edited}");
    }
}

#[test]
fn rewriting_only_the_markup_never_makes_a_change() {
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let parts = parts(rng);
        assert_eq!(diff(&render(rng, &parts), &render(rng, &parts)).changes, [], "seed {seed}");
    }
}

#[test]
fn changing_a_digit_always_makes_a_change() {
    assert_always_caught(|rng, text| {
        let digits: Vec<_> = text.match_indices(|character: char| character.is_ascii_digit()).collect();
        let (at, digit) = pick(rng, &digits);
        let other = (digit.parse::<u8>().unwrap() + rng.u8(1..10)) % 10;
        text.replace_range(at..=at, &other.to_string());
    });
}

#[test]
fn adding_not_always_makes_a_change() {
    assert_always_caught(|rng, text| {
        let spaces: Vec<_> = text.match_indices(' ').map(|(at, _)| at).collect();
        text.insert_str(pick(rng, &spaces), " not");
    });
}

#[test]
fn side_by_side_shows_all_of_both_versions_in_the_order_of_the_later() {
    for seed in 0..SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let before = parts(rng);
        let mut after = [&before[2..], &parts(rng)[..2]].concat();
        rng.shuffle(&mut after[3..]);
        let [before, after] = [before, after].map(|parts| document(&render(rng, &parts)));
        let rows = side_by_side(&before, &after);
        let column = |side: fn(&DiffRow) -> &Vec<DiffSpan>| {
            let lines = rows.iter().map(|row| side(row).iter().map(|span| span.text.as_str()).collect::<String>());
            lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
        };
        assert_eq!(column(|row| &row.after), after.text(), "seed {seed}");
        // A table's row stands beside its counterpart. All else keeps its own order.
        let parted = |text: String| {
            let (mut rows, rest): (Vec<_>, Vec<_>) = text.lines().map(str::to_owned).partition(|it| it.contains(" | "));
            rows.sort();
            (rows, rest)
        };
        assert_eq!(parted(column(|row| &row.before)), parted(before.text()), "seed {seed}");
    }
}

#[test]
fn tangled_markup_is_read_or_refused_without_a_panic() {
    let tags = "table tr td th caption thead tbody ol li a b del p div main nav header footer h1 select option svg template \
        noscript button pre br sup details summary form frameset body dialog";
    let tags: Vec<_> = tags.split(' ').collect();
    let attributes = [
        "",
        "",
        " rowspan=0",
        " colspan=9999",
        " href=é.pdf",
        " href=#",
        " class='cookie footer'",
        " start=-9",
        " role=main",
    ];
    let mut read = 0;
    for seed in 0..5 * SEEDS {
        let rng = &mut Rng::with_seed(seed);
        let mut soup = || {
            let piece = |_| match rng.u8(..5) {
                0 | 1 => format!("<{}{}>", pick(rng, &tags), pick(rng, &attributes)),
                2 => format!("</{}>", pick(rng, &tags)),
                _ => pick(
                    rng,
                    &["é", " ", "© 2026 ", "(手数料", "1. ", "accept cookies", "Pay 60 EUR.", "\u{200B}", ":"],
                )
                .to_owned(),
            };
            try_read(html(&(0..60).map(piece).collect::<String>()), &ReadOptions::default())
        };
        if let (Ok(before), Ok(after)) = (soup(), soup()) {
            let churn = Default::default();
            assert_eq!(lwd_compare::compare(&before, &before, &churn), Default::default(), "seed {seed}");
            lwd_compare::suggest_ignore_rules(&lwd_compare::compare(&before, &after, &churn).changes);
            side_by_side(&before, &after);
            read += 1;
        }
    }
    assert!(read > SEEDS);
}
