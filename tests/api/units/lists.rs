use lwd_tests::{Reply, array, each, text};
use serde_json::{Value, json};

use super::{OPERATORS, feed, register};
use crate::start;

const ASTER: (&str, &str, u32) = ("Aster Ferries is fined", "https://authority.example/notices/1", 2);
const BIRCH: (&str, &str, u32) = ("Birch Crossings is warned", "https://authority.example/notices/2", 9);
const CEDAR: (&str, &str, u32) = ("Cedar Lines loses its licence", "https://authority.example/notices/3", 16);

#[tokio::test]
async fn a_list_remembers_every_entry_and_one_that_comes_back_is_no_news() {
    let (_deployment, team, site) = start().await;
    let source = team.watch(json!({ "url": site.serve("/feed", feed(&[BIRCH, ASTER])) })).await;
    site.serve("/feed", feed(&[CEDAR, BIRCH]));
    assert!(text(&source.expect("changed").await["reason"]).contains(CEDAR.0));
    // New settings read the list again, and forget nothing.
    source.edit(json!({ "prompt": "Penalties" })).await.is(200);
    source.nth_check(3).await;
    site.serve("/feed", feed(&[ASTER, CEDAR, BIRCH]));
    source.expect("cosmetic").await;

    let entries = team.list(&source.path("/entries?limit=2")).await;
    assert_eq!(each(&entries, "title"), [CEDAR.0, BIRCH.0, ASTER.0]);
    assert_eq!((text(&entries[0]["url"]), text(&entries[0]["date"])), (CEDAR.1, "2026-03-16"));
    let found = team.get(&source.path("/entries?q=FINED+aster")).await.is(200);
    assert_eq!((each(array(&found["items"]), "title"), &found["total"]), (vec![ASTER.0], &json!(1)));
    assert_eq!(array(&team.export_all().await.records("baseline")[0]["memory"]["entries"]).len(), 1);
}

#[tokio::test]
async fn an_entry_older_than_all_others_is_news_unless_it_was_seen_or_only_slid_in() {
    let (_deployment, team, site) = start().await;
    let late = ("Dogwood Marine is fined", "https://authority.example/notices/4", 1);
    let source = team.watch(json!({ "url": site.serve("/feed", feed(&[CEDAR, BIRCH, ASTER])) })).await;
    site.serve("/feed", feed(&[CEDAR, BIRCH, ASTER, late]));
    assert!(text(&source.expect("changed").await["reason"]).contains(late.0));
    for entries in [&[CEDAR, BIRCH, ASTER][..], &[CEDAR, BIRCH, ASTER, late]] {
        site.serve("/feed", feed(entries));
        source.expect("cosmetic").await;
    }

    let newest = ("Elder Boats is warned", "https://authority.example/notices/5", 23);
    let source = team.watch(json!({ "url": site.serve("/other", feed(&[newest, CEDAR, BIRCH])) })).await;
    site.serve("/other", feed(&[CEDAR, BIRCH, ASTER]));
    let reason = source.expect("changed").await["reason"].take();
    assert!(text(&reason).contains(newest.0) && !text(&reason).contains(ASTER.0), "{reason}");
}

#[tokio::test]
async fn entries_that_read_alike_are_each_told_and_none_is_taken_for_a_flip() {
    let (_deployment, team, site) = start().await;
    let links: Vec<_> = (1..=5).map(|week| format!("https://authority.example/bulletins/{week}")).collect();
    let window = |newest: usize| feed(&[newest, newest - 1].map(|at| ("Weekly bulletin", &*links[at], at as u32 + 1)));
    let source = team.watch(json!({ "url": site.serve("/feed", window(1)) })).await;
    for newest in 2..5 {
        site.serve("/feed", window(newest));
        source.expect("changed").await;
    }
    assert_eq!(team.notifications(3).await.len(), 3);
    assert!(source.revisions().await.iter().all(|revision| revision["reverted"] == false));
    assert_eq!(team.list(&source.path("/entries")).await.len(), 5);
}

#[tokio::test]
async fn a_long_list_is_remembered_whole_and_in_order() {
    let (_deployment, team, site) = start().await;
    let all: Vec<_> =
        (0..1_300).map(|at| (format!("Notice {at}"), format!("https://authority.example/{at}"))).collect();
    let window = |range: std::ops::Range<usize>| {
        feed(&all[range].iter().rev().map(|(title, link)| (&**title, &**link, 2)).collect::<Vec<_>>())
    };
    let source = team.watch(json!({ "url": site.serve("/feed", window(0..700)) })).await;
    site.serve("/feed", window(600..1_300));
    source.expect("changed").await;
    let entries = team.list(&source.path("/entries?limit=200")).await;
    assert!(each(&entries, "title").into_iter().eq(all.iter().rev().map(|(title, _)| title)));
}

#[tokio::test]
async fn a_registers_rows_are_listed_and_its_identifying_columns_can_be_corrected() {
    let (_deployment, team, site) = start().await;
    let source = team.watch(json!({ "url": site.serve("/operators", register(&OPERATORS)) })).await;
    let shown = async || team.get(&source.path("/outline")).await.is(200)["registers"][0].take();
    let found = shown().await;
    assert_eq!((&found["columns"], &found["rows"]), (&json!(["Licence", "Name", "Port", "Status"]), &json!(4)));
    assert!(found["key_is_chosen"] == false && !array(&found["key_columns"]).is_empty(), "{found}");

    let rows = team.list(&source.path("/rows?limit=3")).await;
    assert_eq!((rows.len(), text(&rows[3]["title"])), (4, "Dogwood Marine Ltd"));
    assert_eq!(each(array(&rows[0]["cells"]), "text"), ["L-101", "Aster Ferries Ltd", "Dover", "Active"]);
    let of_dover = team.get(&source.path("/rows?q=dover&limit=1")).await.is(200);
    assert_eq!((array(&of_dover["items"]).len(), &of_dover["total"]), (1, &json!(2)));
    assert!(team.list(&source.path("/rows?register=1")).await.is_empty());
    assert!(team.list(&source.path("/entries")).await.is_empty());

    let keyed = |columns: Value| json!({ "source_id": source.id, "read_options": { "key_columns": columns } });
    let preview = async |columns| team.job("/previews", &team.post("/previews", keyed(columns)).await).await;
    let refused = preview(json!(["Flag"])).await;
    assert!(refused["status"] == "failed" && refused.to_string().contains("Flag"), "{refused}");
    let result = preview(json!(["Name", "Port"])).await["result"].take();
    assert_eq!(result["recognised"], "A register with 4 rows");
    assert_eq!(result["registers"][0]["key_columns"], json!(["Name", "Port"]));
    source.edit(keyed(json!(["Name", "Port"]))).await.is(200);
    assert_eq!(source.nth_check(2).await["outcome"], "baseline");
    assert_eq!(shown().await["key_is_chosen"], true);
}

#[tokio::test]
async fn a_rule_keeps_to_its_fact_when_the_extractor_would_no_longer_pick_it() {
    let (_deployment, team, site) = start().await;
    let mut rows: Vec<_> = (100..800).map(|at| format!("L-{at},Ferry {at} Ltd,Dover,{at}0 EUR")).collect();
    let serve = |rows: &[String]| {
        site.serve("/bonds", Reply::of("text/csv", format!("Licence,Name,Port,Bond\n{}\n", rows.join("\n"))))
    };
    let source = team.watch(json!({ "url": serve(&rows), "prompt": "The bond of Ferry 790" })).await;
    let name_of = async |value: &str| {
        let facts = source.revisions().await.pop().unwrap()["facts"].take();
        array(&facts).iter().find(|fact| fact["value"] == value).map(|fact| fact["name"].clone())
    };
    let rule = json!({ "kind": "facts", "names": [name_of("7900 EUR").await.unwrap()] });
    source.edit(json!({ "alert_rule": rule, "prompt": "Ports" })).await.is(200);
    assert_eq!(source.nth_check(2).await["outcome"], "baseline");
    assert_eq!(name_of("7890 EUR").await, None);

    let mut told = Vec::new();
    for (row, old, new, alerts) in [(3, "1030 EUR", "1 EUR", false), (690, "7900 EUR", "2 EUR", true)] {
        for (old, new) in [(old.to_owned(), format!("5{new}")), (format!("5{new}"), format!("6{new}"))] {
            rows[row] = rows[row].replace(&old, &new);
            serve(&rows);
            let revision = source.expect("changed").await["revision_id"].take();
            told.extend(alerts.then(|| format!("/changes/{}", text(&revision))));
            assert_eq!(source.read().await["alert_rule_unfound"], json!([]));
        }
    }
    assert_eq!(each(&team.notifications(2).await, "link"), told);
}
