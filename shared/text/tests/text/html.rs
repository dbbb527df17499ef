//! What is read from a web page.

use lwd_document::{BlockKind, Input, UnreadableKind};
use lwd_readers::{ReadOptions, read};

use crate::pages::*;

#[test]
fn rows_carry_their_headers_through_spans() {
    let table = r#"<table><caption>Fees</caption>
        <thead><tr><th rowspan="2">Permit</th><th colspan="2">Fee</th></tr><tr><th>Adult</th><th>Child</th></tr></thead>
        <tr><th rowspan="2">Work</th><td>60 EUR</td><td></td></tr>
        <tr><td colspan="2"><p>Free</p><p>on renewal</p></td></tr>
        <tr><td>Study</td><td><img alt="Waived"></td><td>10<sup>1</sup></td></tr></table>"#;
    let expected = [
        "Fees",
        "Permit | Fee",
        "Permit | Adult | Child",
        "Permit: Work | Fee / Adult: 60 EUR",
        "Permit: Work | Fee / Adult – Fee / Child: Free on renewal",
        "Permit: Study | Fee / Adult: Waived | Fee / Child: 10^1",
    ];
    assert_eq!(lines(table), expected);
}

#[test]
fn a_bold_first_row_is_a_header() {
    let table = "<table><tr><td><b>Permit</b><td><b>Fee</b><tr><td>Work<td>60 EUR</table>";
    assert_eq!(lines(table), ["Permit | Fee", "Permit: Work | Fee: 60 EUR"]);
}

#[test]
fn a_table_that_lays_out_the_page_is_read_as_text() {
    let source = html(&format!(r#"<table><tr><td><a href="/">Home</a><br><a href="/a">About</a><td>{INTRO}</table>"#));
    let document = document(&source);
    assert!(document.text().starts_with("Work permit\nYou need"), "{}", document.text());
}

#[test]
fn blocks_know_the_headings_above_them() {
    let document = document(&page("<h2>Fees</h2><h3>Adults</h3><p>Sixty.</p><h2>Appeals</h2><p>None.</p>"));
    let path =
        |text: &str| document.outline().path(document.blocks.iter().position(|block| block.text == text).unwrap());
    assert_eq!(path("Sixty."), ["Work permit", "Fees", "Adults"]);
    assert_eq!(path("None."), ["Work permit", "Appeals"]);
}

#[test]
fn numbered_lists_show_their_numbers() {
    let lists = r#"<ol start="4"><li><p>Pay.</p><ol type="a"><li>Cash</li><li>Card</li></ol></li><li value="9">Wait.</ol>
        <ol type="I" reversed><li>Last<li>First</ol><ul><li>Any</ul>"#;
    assert_eq!(lines(lists), ["4. Pay.", "a. Cash", "b. Card", "9. Wait.", "II. Last", "I. First", "Any"]);
}

#[test]
fn a_list_that_hides_its_numbers_gets_none() {
    let lists =
        r#"<ol><li>19.4 Interpretation<li>(b) Notices<li>4.10 EUR</ol><ol style="list-style-type: none"><li>Any</ol>"#;
    assert_eq!(lines(lists), ["19.4 Interpretation", "(b) Notices", "3. 4.10 EUR", "Any"]);
}

#[test]
fn struck_text_says_so() {
    let content = r#"<p>Pay <del>60 EUR</del> <ins>80 EUR</ins>.</p><div style="text-decoration: line-through"><p>Gone.</p></div>"#;
    assert_eq!(lines(content), ["Pay [struck out: 60 EUR] 80 EUR.", "[struck out: Gone.]"]);
}

#[test]
fn closed_panels_are_read_and_code_is_not() {
    let content = r#"<details><summary>Refunds</summary><p>Within 14 days.</p></details>
        <div role="tabpanel" aria-hidden="true" style="display:none">Children are exempt.</div>
        <script>var fee = 1</script><style>p{}</style><template><p>{{ fee }}</p></template><svg><text>x</text></svg>"#;
    assert_eq!(lines(content), ["Refunds", "Within 14 days.", "Children are exempt."]);
}

#[test]
fn a_script_ends_where_a_browser_ends_it() {
    let content = r#"<SCRIPT data-a="1>2">a = "</style><p>no"</Script ><p>One.</p>
        <script><!-- document.write("<script>no</script>"); no --></script><p>Two.</p>
        <script>b = "</scripts> no"</script><!-- <script> --><p title="<style>">Three.</p><style>p{}</style>"#;
    assert_eq!(lines(content), ["One.", "Two.", "Three."]);
}

#[test]
fn footnotes_are_marked() {
    let document = document(&framed("", "", r#"<footer><ol class="footnotes"><li>Not for pilots.</li></ol></footer>"#));
    let note = document.blocks.last().unwrap();
    assert_eq!((note.text.as_str(), note.kind, note.main), ("1. Not for pilots.", BlockKind::Footnote, true));
}

#[test]
fn a_disguised_address_is_read_as_a_browser_shows_it() {
    let masked = |key: u8| hex::encode([vec![key], b"a@b.example".map(|byte| byte ^ key).to_vec()].concat());
    let link = format!(r#"<p>Write to <span data-cfemail="{}">[email protected]</span>.</p>"#, masked(0x5c));
    assert_eq!(lines(&link), ["Write to a@b.example."]);
}

#[test]
fn links_are_absolute_and_files_are_marked() {
    let document = document(&page(
        r#"<p>See <a href="../fees.PDF?sig=1#p2">the <b>fees</b></a> or <a href="mailto:a@b.example">write</a>.</p>"#,
    ));
    let links: Vec<_> =
        document.links.iter().map(|link| (&*link.url, &*link.text, link.main, link.is_document)).collect();
    let expected = [
        ("https://permits.example/", "Home", false, false),
        ("https://permits.example/permits", "Permits", false, false),
        ("https://permits.example/fees.PDF?sig=1", "the fees", true, true),
    ];
    assert_eq!(links, expected);
}

#[test]
fn the_encoding_is_found_as_a_browser_finds_it() {
    let text = "Die Gebühr beträgt 60 € für Anträge, die später eingehen.";
    let source = |head: &str| format!("<html><head>{head}</head><body><p>{text}</p></body></html>");
    let latin = |head: &str| encoding_rs::WINDOWS_1252.encode(&source(head)).0.into_owned();
    let utf16: Vec<u8> = format!("\u{FEFF}{}", source("")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    let served = [
        (utf16, Some("text/html; charset=windows-1252"), None),
        (latin(r#"<meta charset="koi8-r">"#), Some("text/html; Charset=\"ISO-8859-1\""), None),
        (
            latin(
                r#"<!-- <meta charset="koi8-r"> --><meta http-equiv="Content-Type" content="text/html; charset=latin1">"#,
            ),
            None,
            None,
        ),
        (latin(""), None, None),
        (latin(r#"<meta charset="utf-8">"#), None, None),
        (source("").into_bytes(), Some("text/html; charset=iso-8859-1"), None),
        (latin(r#"<meta charset="koi8-r">"#), None, Some("windows-1252")),
    ];
    for (index, (bytes, content_type, forced)) in served.into_iter().enumerate() {
        let options = ReadOptions { encoding: forced.map(str::to_owned), ..Default::default() };
        assert_eq!(read(&Input { bytes: &bytes, content_type, url: None }, &options).unwrap().text(), text, "{index}");
    }
}

#[test]
fn deep_nesting_is_flattened_without_losing_text() {
    for open in ["<div>", "<b>", "<table><tr><td>", "<ul><li>"] {
        let source = page(&format!("{}<p>The fee is 60 EUR.</p><p>Pay it.</p>", open.repeat(3000)));
        let text = document(&source).text();
        assert!(text.contains("The fee is 60 EUR.") && text.ends_with("Pay it."), "{open}: {text}");
    }
}

#[test]
fn markup_that_multiplies_itself_is_refused() {
    let cell = format!(r#"<tr><td rowspan="0">{}</td><td>x</td></tr>"#, "long ".repeat(40_000));
    let spans = format!("<table><tr><th>A<th>B</tr>{cell}{}</table>", "<tr><td>x".repeat(2000));
    let attributes = format!("<p {}>", (0..50_000).map(|number| format!("a{number} ")).collect::<String>());
    for content in [spans, attributes] {
        assert_eq!(try_read(page(&content), &ReadOptions::default()).unwrap_err().kind, UnreadableKind::TooLarge);
    }
    let picture = format!(r#"<svg><path d="{}"/></svg><p>Read.</p>"#, "1 2 ".repeat(100_000));
    assert_eq!(lines(&picture), ["Read."]);
}
