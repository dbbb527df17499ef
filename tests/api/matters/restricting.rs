use lwd_tests::{
    StandInModel, each,
    matters::Matter,
    reviews::{Opinion, Party, Review, SALE, checklist},
    text,
    tickets::mail_about,
};
use serde_json::json;

use crate::start;

#[tokio::test]
async fn an_owner_gets_in_only_by_an_act_that_tells_its_people_and_so_rescues_an_abandoned_matter() {
    let (deployment, owner, _site) = start().await;
    let admin = owner.colleague(&deployment, "admin").await;
    let fields = json!({ "title": "Project Heron", "restricted_to": [admin.user_id().await] });
    let (matter, binned) = (Matter::with(&admin, fields.clone()).await, Matter::with(&admin, fields).await);
    let hold = admin.hold("matter", Some(&binned.id)).await;
    admin.delete(&binned.path("")).await.is(204);
    let listed = lwd_tests::eventually("the index", async || {
        Some(owner.list("/restricted-matters?limit=1").await).filter(|all| all.len() == 2)
    })
    .await;
    assert_eq!(each(&listed, "reference"), ["M-0001", "M-0002"]);
    assert_eq!([&listed[0]["people"], &listed[1]["in_trash"]], [&json!(["The admin"]), &json!(true)]);

    let open = |matter: &Matter| format!("/restricted-matters/{}/open", matter.id);
    owner.post(&open(&matter), json!({ "reason": " " })).await.refuses("reason");
    owner.post(&open(&matter), json!({ "reason": "The regulator asks for the file" })).await.is(204);
    owner.post(&open(&matter), json!({ "reason": "Again" })).await.is(409);
    assert_eq!(owner.get(&matter.path("")).await.is(200)["title"], "Project Heron");
    let mail = mail_about(|address| deployment.mail(address), &admin.email, "let themselves into").await;
    assert!(mail.text.contains("The regulator asks for the file") && mail.text.contains("Project Heron"));
    assert_eq!(matter.story().await.pop().unwrap(), "let themselves in, as an owner: The regulator asks for the file");
    let entry = admin.list("/audit?action=matter.opened_by_owner&q=regulator").await.remove(0);
    assert_eq!(entry["actor"]["email"], owner.email);
    assert_eq!(each(&owner.export_all().await.records("matter"), "id"), [&matter.id]);

    owner.post(&format!("/members/{}/deactivate", admin.user_id().await), json!({})).await;
    assert_eq!(owner.list("/restricted-matters").await[0]["people"], json!([]));
    assert_eq!(owner.list("/legal-holds").await[0]["withheld"], true);
    owner.delete(&hold).await.is(409);
    owner.post(&open(&binned), json!({ "reason": "Its people have left" })).await.is(204);
    owner.get(&binned.path("")).await.is(404);
    owner.delete(&hold).await.is(204);
    owner.restore(&binned.id).await.is(204);
    owner.get(&binned.path("")).await.is(200);
}

#[tokio::test]
async fn a_restricted_matter_goes_to_no_model_until_one_of_its_people_allows_it_and_never_into_a_template() {
    let (deployment, team, _site) = start().await;
    let model = StandInModel::start().await;
    team.put("/settings/model", json!({ "primary": model.endpoint("reader") })).await.is(200);
    let only_me = json!([team.user_id().await]);
    let matter = Matter::with(&team, json!({ "title": "Loan", "restricted_to": only_me })).await;
    let party = Party::admit(&matter, |address| deployment.mail(address)).await;
    let work = async |file_name: &str| {
        let mut calls = vec![model.calls().len()];
        let document = matter.add(file_name, SALE.as_bytes()).await;
        assert_eq!(document.fields().await["buyer"]["value"], "Kari Lund");
        calls.push(model.calls().len());
        Review::start(&matter).await;
        calls.push(model.calls().len());
        Opinion::start(&matter, json!({})).await;
        calls.push(model.calls().len());
        party.client.post("/assistant/portal/messages", json!({ "message": "What is the status?" })).await.is(200);
        calls.push(model.calls().len());
        team.ask_about("Summarise this", json!({ "document_id": document.id })).await;
        calls.push(model.calls().len());
        let turn = team.ask("Was stamp duty paid?").await;
        calls.push(model.calls().len());
        (document, turn, calls)
    };

    let (document, turn, calls) = work("deed.txt").await;
    assert_eq!(calls, [0; 7]);
    assert!(text(&turn["answer"]).contains("7,750") && text(&turn["notice"]).contains("restricted"), "{turn}");
    let next = json!({ "message": "And the visa fee?", "conversation_id": turn["conversation_id"] });
    team.post("/assistant/messages", next).await.is(200);
    assert!(!model.calls().is_empty() && model.calls().iter().all(|call| !call.body.contains("7,750")));
    let template = json!({ "name": "Loans", "requirements": checklist(), "document_ids": [document.id] });
    team.post("/review-templates", template).await.refuses("document_ids");

    assert_eq!(matter.edit(json!({ "outside_services": true })).await.is(200)["outside_services"], true);
    assert!(matter.story().await.pop().unwrap().starts_with("allowed its text to go to models"));
    let (.., calls) = work("copy.txt").await;
    assert!(calls.is_sorted_by(|before, after| before < after), "{calls:?}");

    // A new restriction asks for a new permission.
    matter.edit(json!({ "restricted_to": [] })).await.is(200);
    assert_eq!(matter.edit(json!({ "restricted_to": only_me })).await.is(200)["outside_services"], false);
}
