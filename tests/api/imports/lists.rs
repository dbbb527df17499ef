use lwd_tests::{Source, Team, each, fee_page, text};
use serde_json::json;

use super::{Import, says, sources_of};
use crate::{start, watch_fees};

#[tokio::test]
async fn a_pasted_list_is_previewed_then_watched_and_a_second_time_adds_nothing() {
    let (_deployment, team, site) = start().await;
    let known = watch_fees(&team, &site).await;
    team.create("/jurisdictions", json!({ "project_id": team.project, "name": "Europe" })).await;
    let (permits, private) = (site.serve("/permits,2026", fee_page(90)), site.serve("/private", fee_page(10)));
    let with_password = private.replace("://", "://clerk:p%40ss-word@");
    let list = format!(
        "# From the old intranet\n{permits} europe/France, urgent\n\n- Members' page: <{with_password}>\n{}/\n\
         {permits}#top\nask the embassy\nftp://127.0.0.1/fees\n",
        site.url("/fees")
    );

    let preview = Import::of_text(&team, &list).await;
    assert_eq!(preview.fates(), ["new", "new", "existing", "repeated", "refused", "refused"]);
    assert_eq!(each(&preview.rows, "position"), ["Line 2", "Line 4", "Line 5", "Line 6", "Line 7", "Line 8"]);
    assert_eq!(preview.rows[0]["jurisdiction_path"], json!(["Europe", "France"]));
    says(&preview.rows[0]["notes"], &["left out: urgent"]);
    assert_eq!(preview.rows[2]["source_id"], known.id);
    assert_eq!(preview.view["preview"]["new_jurisdictions"], 1);
    assert!(!json!(preview.rows).to_string().contains("ss-word"));
    for (filter, positions) in [("fate=refused&limit=1", vec!["Line 7", "Line 8"]), ("with_notes=true", vec!["Line 2"])]
    {
        assert_eq!(each(&team.list(&format!("{}/rows?{filter}", preview.path)).await, "position"), positions);
    }
    assert_eq!(each(&team.list(&format!("{}/rows?q=MEMBERS", preview.path)).await, "name"), ["Members' page"]);
    sources_of(&team, &team.project, 1).await;
    assert!(site.visits("/private").is_empty());

    let done = preview.run(&team).await;
    assert_eq!(done.fates()[..3], ["added", "added", "existing"]);
    assert_eq!(team.get(&format!("/jobs/{}", text(&done.view["job_id"]))).await.is(200)["status"], "done");
    assert_eq!(done.source(&team, 0).await["jurisdiction_path"], json!(["Europe", "France"]));
    let source = Source { client: team.client.clone(), id: text(&done.rows[1]["source_id"]).to_owned() };
    assert_eq!(source.nth_check(1).await["outcome"], "baseline");
    assert_eq!(site.visits("/private")[0].headers["authorization"], "Basic Y2xlcms6cEBzcy13b3Jk");

    // A source that was edited since still stands for its row.
    source.edit(json!({ "read_options": { "select": ["main"] } })).await.is(200);
    done.run(&team).await;
    let again = Import::of_text(&team, &list).await.run(&team).await;
    assert_eq!(again.fates()[..3], ["existing"; 3]);
    sources_of(&team, &team.project, 3).await;
    assert_eq!(team.list("/imports").await.len(), 2);
}

#[tokio::test]
async fn imports_that_race_or_were_previewed_long_ago_make_each_source_once() {
    let (_deployment, team, site) = start().await;
    let rows = (0..300).map(|number| format!("{}\tRegion {}\tyes\n", site.url(&format!("/{number}")), number % 3));
    let list = format!("URL\tFolder\tPaused\n{}", rows.collect::<String>());
    let (one, other) = (Import::of_text(&team, &list).await, Import::of_text(&team, &list).await);
    team.add(json!({ "url": site.url("/299"), "paused": true })).await;
    sources_of(&team, &team.project, 1).await;

    let (one, same, other) = tokio::join!(one.run(&team), one.run(&team), other.run(&team));
    assert_eq!(one.view["job_id"], same.view["job_id"]);
    let added = |import: &Import| import.view["preview"]["counts"]["added"].as_u64().unwrap();
    assert_eq!(added(&one) + added(&other), 299);
    assert_eq!(each(&one.rows, "source_id"), each(&other.rows, "source_id"));
    sources_of(&team, &team.project, 300).await;
    assert_eq!(team.list("/jurisdictions").await.len(), 3);
}

#[tokio::test]
async fn what_cannot_be_imported_is_refused_with_its_cause() {
    let (deployment, team, site) = start().await;
    let import = |mut body: serde_json::Value| {
        body["project_id"] = json!(team.project);
        team.post("/imports", body)
    };
    let upload = team.upload("list.txt", site.url("/fees").as_bytes()).await;
    import(json!({ "text": " \n" })).await.refuses("text");
    import(json!({ "text": "a", "upload_id": upload })).await.refuses("text");
    import(json!({ "upload_id": upload, "encoding": "klingon" })).await.refuses("encoding");

    let too_many = format!("{}\n", site.url("/")).repeat(25_001);
    let files: [(&str, &[u8], &str); 7] = [
        ("notes.txt", b"Call the ministry on Monday.\nThe fee is 1.5 times as high, see fees.pdf", "No web address"),
        ("fees.pdf", b"%PDF-1.7\n", "cannot be read"),
        ("old.xls", b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as .xlsx"),
        ("backup.zip", b"PK\x03\x04cut short", "damaged"),
        ("service.json", b"{\n\"name\": \"A\",\n}", "line 3"),
        ("list.csv", b"url,name\nexample.org,\"Fees\nexample.com,Permits\n", "Row 2 opens a quotation mark"),
        ("long.txt", too_many.as_bytes(), "at most 25,000 rows"),
    ];
    for (name, bytes, cause) in files {
        let failed = Import::of_file(&team, name, bytes).await;
        assert!(failed.view["error"].as_str().is_some_and(|error| error.contains(cause)), "{}", failed.view);
        team.post(&format!("{}/start", failed.path), json!({})).await.is(409);
    }

    let (ours, rival) = (Import::of_text(&team, &site.url("/fees")).await, Team::on(&deployment).await);
    rival.get(&format!("{}/rows", ours.path)).await.is(404);
    rival.post(&format!("{}/start", ours.path), json!({})).await.is(404);
    rival.post("/imports", json!({ "project_id": team.project, "text": site.url("/fees") })).await.is(404);
    rival.post("/imports", json!({ "project_id": rival.project, "upload_id": upload })).await.is(404);
    team.delete(&format!("/projects/{}", team.project)).await.is(204);
    team.post(&format!("{}/start", ours.path), json!({})).await.is(404);
}
