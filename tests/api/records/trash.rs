use lwd_tests::{
    Source,
    assistant::{Base, GUIDE, Visitor},
    each, eventually, fee_page,
    matters::Matter,
    reviews::{Opinion, Review},
    text,
};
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

#[tokio::test]
async fn reviews_and_opinions_go_to_the_trash_and_stay_behind_their_matters_wall() {
    let (deployment, team, site) = start().await;
    let (editor, admin) = (team.colleague(&deployment, "editor").await, team.colleague(&deployment, "admin").await);
    let matter = Matter::open(&team).await;
    let review = Review::start(&matter).await;
    let opinion = Opinion::start(&matter, json!({ "title": "On the fraud" })).await;
    let source = team.watch(json!({ "url": site.url("/fees") })).await;
    let (subject, facts) = (json!({ "kind": "opinion", "opinion_id": opinion.id }), source.revisions().await);
    let reliance = json!({ "subject": subject, "source_id": source.id, "fact_name": facts[0]["facts"][0]["name"] });
    team.create("/reliances", reliance.clone()).await;
    review.post("/notes", json!({ "text": "Ask the bank" })).await.is(201);
    opinion.write(json!([{ "runs": [{ "text": "The title is good." }] }])).await.is(200);
    opinion.issue(&admin).await;
    let pdf = opinion.pdf().await;

    editor.delete(&opinion.path("")).await.is(403);
    editor.delete(&review.path("")).await.is(204);
    assert_eq!(opinion.read().await["review_id"], json!(null));
    team.delete(&opinion.path("")).await.is(204);
    for path in [review.path(""), review.path("/workspace"), opinion.path(""), opinion.path("/pdf")] {
        team.get(&path).await.is(404);
    }
    team.post("/reliances", reliance).await.is(404);
    assert!(team.list(&matter.path("/reviews")).await.is_empty());
    assert!(team.list(&format!("/reliances?source_id={}", source.id)).await.is_empty());
    site.serve("/fees", fee_page(80));
    source.expect("changed").await;

    team.hold("opinion", Some(&opinion.id.to_uppercase())).await;
    team.delete(&matter.path("")).await.is(204);
    let trash = team.list("/trash").await;
    assert_eq!(each(&trash, "kind"), ["matter", "opinion", "review"]);
    assert_eq!(trash.iter().map(|it| it["held"] == true).collect::<Vec<_>>(), [true, true, false]);
    team.restore(&review.id).await.is(409);
    team.restore(&matter.id).await.is(204);

    matter.edit(json!({ "restricted_to": [team.user_id().await] })).await.is(200);
    assert!(admin.list("/trash").await.is_empty());
    assert!(!json!(admin.list("/legal-holds").await).to_string().contains("fraud"));
    admin.post(&format!("/trash/{}/restore", text(&trash[2]["id"])), json!({})).await.is(404);
    admin.post("/legal-holds", json!({ "kind": "review", "subject_id": review.id, "reason": "Order" })).await.is(404);

    team.restore(&review.id).await.is(204);
    team.restore(&opinion.id).await.is(204);
    assert_eq!(review.settled().await["notes"][0]["text"], "Ask the bank");
    assert!(opinion.pdf().await == pdf);
    let is_flagged = async || (opinion.read().await["needs_reexamination"] == true).then_some(());
    eventually("what changed while it was in the trash", is_flagged).await;
}

#[tokio::test]
async fn a_bot_and_a_knowledge_base_leave_the_air_in_the_trash_and_come_back_whole() {
    let (deployment, team, _site) = start().await;
    let base = Base::with_file(&team, "guide.html", GUIDE.as_bytes()).await;
    base.publish().await;
    let bot = team.create("/chatbots", json!({ "name": "Desk", "knowledge_base_ids": [base.id] })).await;
    let mut visitor = Visitor::of(&team, &bot, json!({})).await;
    let mut knows = async || visitor.say("When must an appeal be lodged?").await.to_string().contains("30 days");
    assert!(knows().await);
    team.delete(&base.path("")).await.is(204);
    assert!(!knows().await);
    team.delete(&format!("/bots/{bot}")).await.is(204);
    team.get(&format!("/bots/{bot}/conversations")).await.is(404);

    team.hold("chatbot", Some(&bot)).await;
    team.post("/legal-holds", json!({ "kind": "chatflow", "subject_id": bot, "reason": "Order" })).await.is(404);
    let trash = team.list("/trash").await;
    let listed: Vec<_> = trash.iter().map(|it| json!([it["kind"], it["name"], it["held"]])).collect();
    assert_eq!(listed, [json!(["chatbot", "Desk", true]), json!(["knowledge_base", "Guides", false])]);
    let editor = team.colleague(&deployment, "editor").await;
    for id in [&bot, &base.id] {
        editor.restore(id).await.is(403);
        team.restore(id).await.is(204);
    }
    assert!(knows().await);
    assert_eq!(team.list(&format!("/bots/{bot}/conversations")).await[0]["turns"], 3);
}
