use lwd_platform::crypto::sha256;
use lwd_tests::{Answer, PASSWORD, Team, each, provider::Provider, text};
use reqwest::Method;
use serde_json::json;

use crate::start;

#[tokio::test]
async fn an_export_holds_every_feature_s_records_and_files_and_no_secret() {
    let (deployment, team, site) = start().await;
    let stranger = Team::on(&deployment).await;
    let mut secrets = team.use_every_feature(&site).await;
    let provider = Provider::start(&team).await;
    team.put("/settings/sso/draft", provider.details()).await.is(200);
    let annex = team.create("/workspaces", json!({ "name": "Annex" })).await;
    let there = team.signed_in(&team.log_in().await.is(200));
    let there = there.signed_in(&there.post("/auth/switch", json!({ "workspace_id": annex })).await.is(200));
    let tax = there.create("/projects", json!({ "name": "Tax" })).await;
    there.delete(&format!("/projects/{tax}")).await.is(204);

    let export = team.export_all().await;
    for kind in
        "organisation member invitation api-key sign-in-provider model-settings integration notification source \
        check revision ticket timeline-entry participant import audit-entry"
            .split_whitespace()
    {
        assert!(!export.records(kind).is_empty(), "no {kind} in {:?}", export.0.keys());
    }
    let projects = export.records("project");
    assert!(projects.len() == 2 && projects.iter().all(|it| it["deleted_at"].is_string() == (it["name"] == "Tax")));
    assert!(export.0.contains_key(&format!("records/{annex}/project.1.jsonl")));
    assert!(export.mention("Advice to the client").unwrap().contains("/attachments/"));
    for snapshot in export.records("check").iter().map(|check| text(&check["snapshot"]["sha256"])) {
        let file = export.0.iter().find(|(path, _)| path.ends_with(&format!("/snapshots/{snapshot}")));
        assert_eq!(sha256(file.unwrap().1), snapshot);
    }

    secrets.extend(secrets.iter().map(sha256).collect::<Vec<_>>());
    // A sealed value starts with its format.
    secrets.extend([Provider::SECRET, ":\"1.", "token_hash\":", &stranger.email, &stranger.project].map(str::to_owned));
    for secret in secrets {
        assert_eq!(export.mention(&secret), None, "{secret}");
    }
    let noted = team.list("/audit?action=organisation&q=export").await;
    assert_eq!(each(&noted, "action"), ["organisation.export_downloaded", "organisation.exported"]);
    team.get(&format!("/organisation-exports/{}/parts/0", text(&noted[0]["subject"]))).await.is(404);
}

#[tokio::test]
async fn a_deletion_takes_proof_and_no_holds_and_touches_no_other_organisation() {
    let (deployment, team, site) = start().await;
    let other = Team::on(&deployment).await;
    let kept = other.watch(json!({ "url": site.url("/fees") })).await;
    team.watch(json!({ "url": site.url("/fees") })).await;
    let key = team.post("/api-keys", json!({ "name": "Portal" })).await.is(201);
    let token = team.invite(&deployment, &other.email, "admin").await;
    let admin = team
        .signed_in(&team.post("/invitations/accept", json!({ "token": token, "password": PASSWORD })).await.is(200));

    let ask = |name: &str, password: &str| json!({ "name": name, "password": password });
    admin.post("/organisation-deletions", ask("Example LLP", PASSWORD)).await.is(403);
    team.post("/organisation-deletions", ask("Example", PASSWORD)).await.refuses("name");
    team.post("/organisation-deletions", ask("Example LLP", "Wrong-horse-43")).await.refuses("password");
    let hold = team.hold("project", Some(&team.project)).await;
    assert!(text(&team.ask_for_deletion().await.is(409)["detail"]).contains("legal hold"));
    team.delete(&hold).await.is(204);

    team.delete_organisation().await;
    team.get("/projects").await.is(401);
    admin.get("/projects").await.is(401);
    team.log_in().await.is(401);
    let by_key = deployment.client().request(Method::GET, "/external/sources").header("x-api-key", text(&key["key"]));
    Answer::to(by_key).await.is(401);
    let me = other.signed_in(&other.log_in().await.is(200)).get("/me").await.is(200);
    assert_eq!(me["organisations"], json!([{ "id": other.organisation_id().await, "name": "Example LLP" }]));
    site.serve("/fees", lwd_tests::fee_page(80));
    kept.expect("changed").await;
    assert_eq!(other.verify(json!({})).await["intact"], true);
}
