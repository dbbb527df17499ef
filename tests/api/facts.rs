use lwd_tests::{Reply, array, each, fee_page, page, text};
use serde_json::json;

use crate::{start, watch_fees};

#[tokio::test]
async fn a_fact_has_a_history_of_numbers() {
    let (_deployment, team, site) = start().await;
    let source = watch_fees(&team, &site).await;
    for fee in [80, 1200] {
        site.serve("/fees", fee_page(fee));
        source.expect("changed").await;
    }
    let name = text(&source.revisions().await[0]["facts"][0]["name"]).replace(' ', "+");
    let points = team.list(&source.path(&format!("/fact-history?limit=2&name={name}"))).await;
    assert_eq!(points.iter().map(|point| point["number"].as_f64().unwrap()).collect::<Vec<_>>(), [1200.0, 80.0, 60.0]);
    team.get(&source.path("/fact-history")).await.refuses("name");
}

#[tokio::test]
async fn a_project_has_a_table_of_facts_that_exports_as_inert_csv() {
    let (_deployment, team, site) = start().await;
    let france = team.create("/jurisdictions", json!({ "project_id": team.project, "name": "Île-de-France" })).await;
    team.watch(json!({ "url": site.url("/fees"), "jurisdiction_id": france })).await;
    let notes = site.serve("/notes", Reply::of("text/plain", "The appeal fee is 1,200 EUR."));
    team.watch(json!({ "url": notes, "name": "=1+1" })).await;

    let facts = format!("/projects/{}/facts", team.project);
    let table = team.list(&format!("{facts}?limit=1")).await;
    assert_eq!(
        (&table[0]["jurisdiction_path"], &table[0]["facts"][0]["value"]),
        (&json!(["Île-de-France"]), &json!("60 EUR"))
    );
    let found = team.list(&format!("{facts}?q=appeal")).await;
    assert_eq!(
        (each(&found, "source_name"), each(array(&found[0]["facts"]), "value")),
        (vec!["=1+1"], vec!["1,200 EUR"])
    );
    assert!(team.list(&format!("{facts}?as_of=2020-01-01")).await.is_empty());
    team.get(&format!("{facts}?as_of=yesterday")).await.refuses("as_of");

    let job = team.job("/jobs", &team.post(&format!("{facts}/exports"), json!({})).await).await;
    let file = team.download(&job["download_url"]).await.bytes;
    assert!(file.starts_with("\u{feff}Jurisdiction,Source".as_bytes()));
    let rows: Vec<_> = csv::Reader::from_reader(&file[..]).records().map(Result::unwrap).collect();
    let row_with = |value: &str| rows.iter().find(|row| &row[4] == value).unwrap();
    assert_eq!(&row_with("1,200 EUR")[1], "'=1+1");
    assert_eq!((&row_with("60 EUR")[0], &row_with("60 EUR")[5]), ("Île-de-France", "The visa fee is 60 EUR."));
}

#[tokio::test]
async fn a_field_that_a_page_does_not_state_stays_empty() {
    let (_deployment, team, site) = start().await;
    let fields = json!([{ "name": "Visa fee", "kind": "money" }, { "name": "Processing time", "kind": "duration" }]);
    team.patch(&format!("/projects/{}", team.project), json!({ "fields": fields })).await.is(200);
    let source = watch_fees(&team, &site).await;
    let rules = |days: u32| {
        let text = format!(
            "<p>Overstaying a visa is punished by a fine of 500 EUR.</p><p>An appeal must be lodged within {days} days.</p>"
        );
        page(&text, "Ministry of the Interior")
    };
    site.serve("/fees", rules(30));
    source.expect("changed").await;
    site.serve("/fees", rules(14));
    let reason = source.expect("changed").await["reason"].to_string();
    assert!(reason.contains("30 days → 14 days") && !reason.contains("Processing time"), "{reason}");
    let table = team.get(&format!("/projects/{}/facts", team.project)).await.is(200)["items"][0]["facts"].to_string();
    assert!(table.contains("500 EUR") && !table.contains("Visa fee") && !table.contains("Processing time"), "{table}");
}

#[tokio::test]
async fn a_projects_typed_fields_name_the_facts() {
    let (_deployment, team, site) = start().await;
    let fields = json!([{ "name": "Application charge", "kind": "money", "description": "The visa fee" }]);
    team.patch(&format!("/projects/{}", team.project), json!({ "fields": fields })).await.is(200);
    let source = watch_fees(&team, &site).await;
    site.serve("/fees", fee_page(80));
    assert_eq!(source.expect("changed").await["reason"], "Application charge: 60 EUR → 80 EUR");
}
