use lwd_tests::{Team, each};
use serde_json::{Value, json};

use super::{Import, says, sources_of};
use crate::start;

const SETTINGS: [&str; 13] = [
    "url",
    "name",
    "jurisdiction_path",
    "prompt",
    "compiled_prompt",
    "schedule",
    "paused",
    "read_options",
    "rendering",
    "post",
    "respect_robots",
    "follow_links",
    "alert_rule",
];

async fn export(team: &Team, project: &str) -> Vec<u8> {
    let job = team.job("/jobs", &team.post(&format!("/projects/{project}/sources/exports"), json!({})).await).await;
    team.download(&job["download_url"]).await.bytes
}

#[tokio::test]
async fn an_export_imports_again_with_every_setting_and_no_secret_or_formula() {
    let (_deployment, team, site) = start().await;
    let place = async |mut body: Value| {
        body["project_id"] = json!(team.project);
        team.create("/jurisdictions", body).await
    };
    let europe = place(json!({ "name": "EU/EEA", "prompt": "In euros;\n\"net\" of tax" })).await;
    let france = place(json!({ "name": "France > Paris", "parent_id": europe })).await;
    let empty = place(json!({ "name": "Empty" })).await;
    team.patch(&format!("/jurisdictions/{empty}"), json!({ "paused": true })).await.is(200);
    let zone = "America/Argentina/Buenos_Aires";
    let sources = [
        json!({ "name": "=1+1", "jurisdiction_id": france, "prompt": "- Fees,\n- and \"periods\"",
                "schedule": { "kind": "weekly", "weekday": "friday", "time": "09:30", "time_zone": zone },
                "read_options": { "select": ["main"], "remove": [".a, .b"], "ignore_patterns": [" \\d+ visits "] },
                "alert_rule": { "kind": "threshold", "fact": "Fee", "condition": "above", "value": 70.5 },
                "respect_robots": false, "follow_links": false, "headers": [{ "name": "X-Key", "value": "SECRET" }] }),
        json!({ "name": "Gebühren", "jurisdiction_id": europe, "schedule": "0 9 * * 1-5",
                "post": { "kind": "form", "fields": [{ "name": "q", "value": "" }] } }),
        json!({ "name": "The same page, elsewhere", "schedule": { "kind": "interval", "minutes": 1440 } }),
        json!({ "name": "N/A", "paused": true, "prompt": "-",
                "rendering": { "mode": "auto", "steps": [{ "action": "click", "selector": "#more" }] } }),
    ];
    for mut source in sources {
        source["url"] = json!(site.url("/fees"));
        team.add(source).await;
    }
    team.add(json!({ "upload_id": team.upload("fees.txt", b"The fee is 60 EUR.").await })).await;
    let before = sources_of(&team, &team.project, 5).await;

    let file = export(&team, &team.project).await;
    assert!(!String::from_utf8_lossy(&file).contains("SECRET"));
    for row in csv::Reader::from_reader(&file[..]).records() {
        assert!(row.unwrap().iter().all(|cell| !cell.starts_with(['=', '+', '-', '@'])));
    }
    let same = Import::of_file(&team, "sources.csv", &file).await;
    assert_eq!(same.fates(), ["existing", "existing", "existing", "existing", "refused"]);
    assert_eq!(each(&same.rows[..4], "source_id"), each(&before[..4], "id"));
    assert_eq!(same.view["preview"]["new_jurisdictions"], 0);

    let other = team.create("/projects", json!({ "name": "Copy", "prompt": "Visa fees" })).await;
    let input = json!({ "project_id": other, "upload_id": team.upload("sources.csv", &file).await });
    let copy = Import::preview(&team, input).await.run(&team).await;
    says(&copy.rows[0]["notes"], &["headers and password were not exported"]);
    for (old, new) in before.iter().zip(sources_of(&team, &other, 4).await) {
        assert_eq!(SETTINGS.map(|field| &new[field]), SETTINGS.map(|field| &old[field]));
    }
    let (first, second) = (String::from_utf8(file).unwrap(), String::from_utf8(export(&team, &other).await).unwrap());
    let jurisdictions = |file: &str| file[file.find("\n,,").unwrap()..].to_owned();
    assert_eq!(jurisdictions(&second), jurisdictions(&first));
    assert!(second.contains(",,Empty,,,yes,,jurisdiction"), "{second}");
}

#[tokio::test]
async fn what_is_typed_or_sent_is_not_exported_and_its_source_comes_back_paused() {
    let (_deployment, team, site) = start().await;
    for value in ["SECRET-1", "SECRET-2"] {
        let post = json!({ "kind": "json", "body": json!([value]).to_string() });
        team.add(json!({ "url": site.url("/fees"), "post": post })).await;
    }
    let steps = json!({ "steps": [{ "action": "fill", "selector": "#pin", "value": "SECRET-3" }] });
    team.add(json!({ "url": site.url("/fees"), "rendering": steps, "paused": true })).await;
    sources_of(&team, &team.project, 3).await;
    let file = export(&team, &team.project).await;
    assert!(!String::from_utf8_lossy(&file).contains("SECRET"));
    assert_eq!(Import::of_file(&team, "sources.csv", &file).await.fates(), ["existing"; 3]);

    let other = team.create("/projects", json!({ "name": "Copy" })).await;
    let input = json!({ "project_id": other, "upload_id": team.upload("sources.csv", &file).await });
    let copy = Import::preview(&team, input).await.run(&team).await;
    assert_eq!(copy.fates(), ["added"; 3]);
    for row in 0..3 {
        says(&copy.rows[row]["notes"], &["was not exported, so it is paused"]);
        assert_eq!(copy.source(&team, row).await["paused"], true);
    }
}
