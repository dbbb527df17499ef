//! JSON that holds records: results, and registers.

use std::time::Instant;

use lwd_document::{Document, Input, UnitKind};
use lwd_readers::{ReadOptions, read};
use serde_json::{Value, json};

use super::{lines, open};

const URL: &str = "https://gazette.example/api";
const TITLE: &str = "Fees & charges order";

fn document(value: &Value) -> Document {
    open(URL, value.to_string())
}

/// One publication, as four kinds of service give it. Only what moves by itself depends on `visit`.
fn results(visit: u32) -> [Value; 4] {
    let (link, stamp) = ("https://gazette.example/order", format!("2026-06-0{visit}T08:00:00"));
    [
        json!({"count": visit, "total_pages": visit, "next_page_url": format!("{URL}?cursor={visit}"), "results": [
            {"title": TITLE, "document_number": "2026-7", "publication_date": "2026-05-04",
             "effective_on": "2026-07-01", "html_url": link, "pdf_url": "https://files.example/7.pdf",
             "agencies": [{"name": "Treasury"}]}]}),
        json!({"total": visit, "start": 0, "aggregates": {"format": {"options": [{"documents": visit}]}}, "results": [
            {"title": TITLE, "link": "/order", "public_timestamp": "2026-05-04T08:00:00Z", "es_score": visit}]}),
        json!([{"id": 7, "date": "2026-05-04T08:00:00", "modified": stamp, "link": link,
            "guid": {"rendered": "https://gazette.example/?p=7"}, "title": {"rendered": "Fees &#038; charges order"},
            "content": {"rendered": "<p>The fee is 60 EUR.</p>"}, "_links": {"self": [{"href": URL}]}}]),
        json!({"success": true, "result": {"count": visit, "results": [
            {"id": "7f", "name": "fees", "title": TITLE, "url": null, "metadata_created": "2026-05-04T08:00:00",
             "metadata_modified": stamp, "organization": {"title": "Treasury"}, "resources": [{"url": link}]}]}}),
    ]
}

#[test]
fn results_are_entries_and_their_stamps_are_not_watched() {
    for (before, after) in results(1).iter().zip(&results(2)) {
        let list = document(before);
        let entries: Vec<_> = list.tree().entries().map(|it| (it.title, it.url.unwrap(), it.date.unwrap())).collect();
        assert_eq!(entries, [(TITLE.into(), "https://gazette.example/order".into(), "2026-05-04".into())], "{before}");
        assert!(list.is_list);
        assert_eq!(list.text(), document(after).text());
    }
    let text = document(&results(1)[0]).text();
    assert!(text.contains("effective on: 2026-07-01") && text.contains("Linked file: /7.pdf"), "{text}");
}

#[test]
fn no_results_are_an_empty_list() {
    for empty in [json!([]), json!({"count": 0, "results": []}), json!({"count": 0, "description": "All orders"})] {
        assert!(document(&empty).is_list, "{empty}");
    }
    assert!(!document(&json!({"fee": 60, "exceptions": []})).is_list);
}

#[test]
fn a_record_is_one_row_whatever_it_holds_and_in_whatever_order() {
    let register = |aliases: [&str; 2]| {
        let person = json!({"id": 7, "name": "Ada Quince", "title": "Dr", "url": "https://quince.example/",
            "published": "2026-05-04", "address": {"city": "Oslo"},
            "aliases": aliases.map(|name| json!({"name": name}))});
        json!({"persons": [person], "ships": {"IMO1": {"flag": "NO"}, "IMO2": {"flag": "SE"}}}).to_string()
    };
    let expected = [
        "persons",
        "name: Ada Quince | address › city: Oslo | aliases: name: AQ; name: Quincy | id: 7 | published: 2026-05-04 \
         | title: Dr | url: https://quince.example/",
        "ships",
        "id: IMO1 | flag: NO",
        "id: IMO2 | flag: SE",
    ];
    assert_eq!(lines(URL, register(["AQ", "Quincy"])), expected);
    assert_eq!(lines(URL, register(["Quincy", "AQ"])), expected);
    assert_eq!(lines(URL, r#"{"data":[["Aster",7],["Borage",9]]}"#), ["data", "Aster | 7", "Borage | 9"]);
}

#[test]
fn beside_a_register_a_stamp_is_metadata_and_a_statement_is_not() {
    let register = document(&json!({"catalogVersion": "2026.05", "dateReleased": "2026-05-04T08:00:00Z", "count": 1,
        "cash_limit": 10000, "firm_count": 1, "max_file_size": 5, "staff_count": 50, "fee": 60, "start": "2026-07-01",
        "meta": {"notice": "Applies from July."}, "firms": [{"name": "Aster"}]}));
    let stamps = ["catalogVersion: 2026.05", "count: 1", "dateReleased: 2026-05-04T08:00:00Z", "firm count: 1"];
    assert_eq!(register.metadata().collect::<Vec<_>>(), stamps);
    let text = "cash limit: 10000\nfee: 60\nmax file size: 5\nmeta › notice: Applies from July.\nstaff count: 50\n\
                start: 2026-07-01\nfirms\nname: Aster";
    assert_eq!(register.text(), text);
    assert_eq!(lines(URL, r#"{"version":3,"fee":60}"#), ["fee: 60", "version: 3"]);
}

#[test]
fn a_record_that_only_wraps_a_register_is_opened() {
    let persons: Vec<_> = (0..60).map(|at| json!({"name": format!("Person {at}")})).collect();
    let read = lines(URL, json!([{"code": "IRN", "persons": persons}]).to_string());
    assert_eq!((read.len(), &read[1][..], &read[2][..]), (62, "IRN › persons", "name: Person 0"));
}

#[test]
fn a_json_path_can_choose_results() {
    let (bytes, json_path) = (results(1)[0].to_string(), Some("$.results[*]".into()));
    let input = Input { bytes: bytes.as_bytes(), content_type: None, url: None };
    assert_eq!(read(&input, &ReadOptions { json_path, ..ReadOptions::default() }).unwrap().count(UnitKind::Entry), 1);
}

#[test]
fn the_time_to_read_a_register_grows_with_its_size() {
    let seconds = |count: usize| {
        let firm = |at| json!({"id": at, "name": format!("Firm {at}"), "aliases": [{"name": format!("F{at}")}]});
        let source = Value::from_iter((0..count).map(firm)).to_string();
        let once = |_| {
            let started = Instant::now();
            assert_eq!(open(URL, &source).blocks.len(), count);
            started.elapsed().as_secs_f64()
        };
        (0..3).map(once).fold(f64::MAX, f64::min)
    };
    assert!(seconds(20_000) < 40.0 * seconds(2_000));
}
