use lwd_tests::{Source, each, eventually, fee_page, text};
use serde_json::json;

use crate::start;

async fn comes_to_answer(source: &Source, status: u16) {
    let answers = async || (source.client.get(&source.path("")).await.status == status).then_some(());
    eventually("a followed document", answers).await;
}

#[tokio::test]
async fn what_is_restored_has_its_history_and_misses_no_change() {
    let (_deployment, team, site) = start().await;
    let spain = team.create("/jurisdictions", json!({ "project_id": team.project, "name": "Spain" })).await;
    let source =
        team.watch(json!({ "url": site.url("/fees"), "jurisdiction_id": spain, "name": "Consular fees" })).await;
    team.delete(&source.path("")).await.is(204);
    let emptied = async || (team.delete(&format!("/jurisdictions/{spain}")).await.status == 204).then_some(());
    eventually("the jurisdiction to be empty", emptied).await;
    team.delete(&format!("/projects/{}", team.project)).await.is(204);
    site.serve("/fees", fee_page(80));

    assert_eq!(each(&team.list("/trash").await, "name"), ["Immigration", "Spain", "Consular fees"]);
    let item = team.list("/trash?q=consular").await.remove(0);
    assert_eq!((text(&item["project_name"]), text(&item["deleted_by"])), ("Immigration", &*team.email));
    assert!(text(&team.restore(&source.id).await.is(409)["detail"]).contains("“Immigration”"));
    team.restore(&team.project).await.is(204);
    team.restore(&spain).await.is(204);
    let path = format!("/trash/{}/restore", text(&item["id"]));
    let (one, other) = tokio::join!(team.post(&path, json!({})), team.post(&path, json!({})));
    assert_eq!([one.status.min(other.status), one.status.max(other.status)], [204, 404]);

    assert!(team.list("/trash").await.is_empty());
    assert_eq!(source.read().await["jurisdiction_id"], spain);
    assert!(text(&source.expect("changed").await["reason"]).contains("60 EUR → 80 EUR"));
    assert_eq!(each(&team.list("/audit?action=source.restored").await, "subject_name"), ["Consular fees"]);
}

#[tokio::test]
async fn followed_documents_go_and_come_back_with_their_page_unless_deleted_by_hand() {
    let (deployment, team, site) = start().await;
    let (page, document) = team.follow_a_document(&site).await;
    team.delete(&page.path("")).await.is(204);
    comes_to_answer(&document, 404).await;
    assert_eq!(each(&team.list("/trash").await, "subject_id"), [&page.id]);
    let organisation = team.organisation_id().await;
    let limit = |sources: u64| {
        deployment.operate(json!({ "action": "limit", "organisation": organisation, "sources": sources }))
    };
    limit(1);
    assert!(text(&team.restore(&page.id).await.is(409)["detail"]).contains("more sources than it is allowed"));
    limit(10);
    team.restore(&page.id).await.is(204);
    comes_to_answer(&document, 200).await;
    assert_eq!(document.revisions().await.len(), 1);

    team.delete(&document.path("")).await.is(204);
    team.delete(&page.path("")).await.is(204);
    team.restore(&document.id).await.is(409);
    team.restore(&page.id).await.is(204);
    team.restore(&document.id).await.is(204);
}

#[tokio::test]
async fn a_hold_covers_what_it_names_what_is_in_that_and_what_that_is_in() {
    let (_deployment, team, site) = start().await;
    let (held, other) =
        (team.add(json!({ "url": site.url("/fees") })).await, team.add(json!({ "url": site.url("/b") })).await);
    for path in [held.path(""), other.path(""), format!("/projects/{}", team.project)] {
        team.delete(&path).await.is(204);
    }
    let covered = async || team.list("/trash").await.iter().map(|item| item["held"] == true).collect::<Vec<_>>();
    for (kind, id, expected) in [
        ("source", Some(&*held.id.to_uppercase()), [true, false, true]),
        ("project", Some(&*team.project), [true; 3]),
        ("organisation", None, [true; 3]),
    ] {
        let hold = team.hold(kind, id).await;
        assert_eq!(covered().await, expected, "{kind}");
        assert_eq!(each(&team.list("/legal-holds?q=halden").await, "kind"), [kind]);
        team.delete(&hold).await.is(204);
        assert_eq!(covered().await, [false; 3]);
    }
    assert_eq!(team.list("/audit?action=hold&q=halden").await.len(), 6);

    team.post("/legal-holds", json!({ "kind": "organisation", "reason": " " })).await.refuses("reason");
    team.post("/legal-holds", json!({ "kind": "source", "reason": "Order" })).await.refuses("subject_id");
    team.post("/legal-holds", json!({ "kind": "source", "subject_id": team.project, "reason": "Order" })).await.is(404);
}
