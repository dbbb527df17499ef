//! JSON, XML and feeds.

use lwd_document::{Format, Input, UnreadableKind};
use lwd_readers::{ReadOptions, read, sniff};

use super::{assert_refused, lines, open, summary};

const FEES: &str =
    r#"{"valid_from":"2026-05-01","fees":[{"amount":60,"name":"Visa"},{"amount":90.5,"name":"Permit"}]}"#;

#[test]
fn json_reads_the_same_whatever_its_order_and_spacing() {
    let expected = ["valid from: 2026-05-01", "fees", "name: Visa | amount: 60", "name: Permit | amount: 90.5"];
    assert_eq!(lines("api", FEES), expected);
    let respelled = "\u{feff}{ \"fees\": [{\"name\": \"Visa\", \"amount\": 60.0},\n\
                     {\"name\": \"Permit\", \"amount\": 9.05e1}],\
                     \"valid_from\": \"2026-05-01\", \"note\": null }";
    assert_eq!(lines("api", respelled), expected);
}

#[test]
fn a_json_record_keeps_its_name_when_another_is_put_before_it() {
    let after = FEES.replace("60", "80").replace('[', r#"[{"amount":5,"name":"Stamp"},"#);
    assert_eq!(summary(&open("api", FEES), &open("api", after)), ["Visa amount: 60 → 80", "Stamp amount: none → 5"]);
}

#[test]
fn json_lines_and_html_inside_json_are_read() {
    assert_eq!(lines("a", "{\"name\":\"Visa\",\"days\":5}\n{\"name\":\"Permit\",\"days\":9}\n").len(), 2);
    assert_eq!(lines("a", r#"{"body":"<h2>Fees</h2><p>Pay <b>60 EUR</b>.</p>"}"#), ["Fees", "Pay 60 EUR."]);
}

#[test]
fn a_json_path_chooses_a_part_or_says_that_there_is_none() {
    let with = |path: &str| {
        let options = ReadOptions { json_path: Some(path.into()), ..ReadOptions::default() };
        read(&Input { bytes: FEES.as_bytes(), content_type: None, url: None }, &options)
    };
    assert_eq!(with("$.fees[?@.name == 'Permit']").unwrap().text(), "fees\nname: Permit | amount: 90.5");
    assert_eq!(with("$.fees[0].amount").unwrap().text(), "fees › amount: 60");
    assert_eq!(with("$.prices").unwrap_err().kind, UnreadableKind::NothingSelected);
}

#[test]
fn broken_json_and_xml_are_refused_with_the_cause() {
    assert_refused("api", &FEES[..40], UnreadableKind::Corrupt, "breaks off");
    assert_refused("api", "{\"fee\": 60,\n}", UnreadableKind::Corrupt, "trailing comma at line 2");
    assert_refused("fees.json", "upstream connect error", UnreadableKind::Corrupt, "not valid");
    assert_refused("a.xml", "<fees><fee>60</fee>", UnreadableKind::Corrupt, "breaks off");
    assert_refused("a.xml", "<fees>\n<fee>60</fees>", UnreadableKind::Corrupt, "line 2");
}

#[test]
fn nesting_has_a_limit() {
    let json = |depth| format!("{}1{}", "{\"a\":".repeat(depth), "}".repeat(depth));
    let xml = |depth| format!("{}1{}", "<part>".repeat(depth), "</part>".repeat(depth));
    for (name, make) in [("a.json", &json as &dyn Fn(usize) -> String), ("a.xml", &xml)] {
        assert!(open(name, make(100)).text().ends_with(": 1"));
        assert_refused(name, make(100_000), UnreadableKind::TooLarge, "100 levels");
    }
}

#[test]
fn xml_gives_values_under_their_paths_and_prose_as_paragraphs() {
    let xml = r#"<?xml version="1.0"?><act><heading>Fees</heading>
        <fee currency="EUR"><name>Visa</name><amount>60</amount></fee><rate code="USD" value="1.08"/>
        <p id="x81">Pay <b>within</b> 15&#160;days <del>by cheque</del> &amp; keep the&nbsp;receipt.</p></act>"#;
    let expected = [
        "Fees",
        "fee › currency: EUR",
        "fee › name: Visa",
        "fee › amount: 60",
        "rate › code: USD",
        "rate › value: 1.08",
        "Pay within 15 days [struck out: by cheque] & keep the receipt.",
    ];
    assert_eq!(lines("act", xml), expected);
}

#[test]
fn xml_entities_neither_multiply_nor_open_files() {
    let xml = r#"<?xml version="1.0"?><!DOCTYPE a [<!ENTITY fee "60 EUR"><!ENTITY twice "&fee; and &fee;">
        <!ENTITY secret SYSTEM "file:///etc/hostname">]><a><p>&fee;, &twice;, &secret;</p></a>"#;
    assert_eq!(lines("a", xml), ["60 EUR, &fee; and &fee;, &secret;"]);
    let large = format!("<!DOCTYPE a [<!ENTITY x \"{}\">]><a>{}</a>", "x".repeat(1 << 20), "&x;".repeat(300));
    assert_refused("a.xml", large, UnreadableKind::TooLarge, "200 MB");
}

#[test]
fn feeds_give_their_entries_and_ignore_time_stamps() {
    let rss = |stamp: &str| {
        format!(
            "<rss><channel><title>Gazette</title><lastBuildDate>{stamp}</lastBuildDate>\
             <item><title>Fees & charges</title>\
             <link>/order.pdf</link><pubDate>{stamp}</pubDate><description><![CDATA[<p>The fee is <b>60 EUR</b>.</p>]]>\
             </description></item></channel></rss>"
        )
    };
    let feed = open("https://gazette.example/feed", rss("Mon, 04 May 2026"));
    assert_eq!(feed.text(), "Gazette\nFees & charges\nThe fee is 60 EUR.");
    assert_eq!((feed.links[0].url.as_str(), feed.links[0].is_document), ("https://gazette.example/order.pdf", true));
    assert_eq!(feed.fingerprint(), open("feed", rss("Tue, 05 May 2026")).fingerprint());

    let atom = r#"<feed xmlns="http://www.w3.org/2005/Atom"><title>Gazette</title>
        <entry><title>Fees &amp; charges</title>
        <content type="xhtml"><div><p>The fee is <b>60 EUR</b>.</p></div></content></entry></feed>"#;
    assert_eq!(open("feed", atom).text(), feed.text());
}

#[test]
fn the_bytes_decide_the_format_and_labels_only_break_ties() {
    let cases: [(&[u8], &str, &str, Option<Format>); 14] = [
        (b"%PDF-1.7\n", "text/html", "a.html", Some(Format::Pdf)),
        (b"<!DOCTYPE html><p>Not found", "application/pdf", "a.pdf", Some(Format::Html)),
        (b"<?xml version='1.0'?><!-- x --><html xmlns='x'></html>", "text/xml", "a.xml", Some(Format::Html)),
        (b"<div>Sorry</div>", "text/csv", "a.csv", Some(Format::Html)),
        (b"Warning: slow\n<html><body>Fees", "text/plain", "a", Some(Format::Html)),
        (b" {\"fee\": 60}", "text/html", "a", Some(Format::Json)),
        (b"<rss version='2.0'></rss>", "text/html", "a", Some(Format::Feed)),
        (b"[1] See the order of 2026.", "text/plain", "a", Some(Format::Text)),
        (b"# Fees\n\nPay at the desk.", "text/plain", "a", Some(Format::Markdown)),
        (b"Pay [***] within [***] days.", "text/plain", "a", Some(Format::Text)),
        (b"<TYPE>Exhibit\n# of units: 5\n</TEXT>", "text/plain", "a.txt", Some(Format::Text)),
        (b"Visa", "text/plain", "a.csv?v=2", Some(Format::Csv)),
        (b"\x89PNG\r\n\x1a\n\0\0", "text/html", "a.html", None),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "application/msword", "a.doc", None),
    ];
    for (bytes, content_type, url, format) in cases {
        let input = Input { bytes, content_type: Some(content_type), url: Some(url) };
        assert_eq!(sniff(&input), format, "{}", String::from_utf8_lossy(bytes));
    }
}
