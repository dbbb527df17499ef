//! Matters themselves: their details, their parties, their tickets, and who may see them.

use futures::future::join_all;
use lwd_tests::{
    each,
    matters::Matter,
    text,
    tickets::{Ticket, changed_fee, mail_about},
};
use serde_json::json;

use super::with_matter;
use crate::start;

#[tokio::test]
async fn references_run_without_gaps_and_lists_search_and_filter() {
    let (_deployment, team, first) = with_matter().await;
    join_all((0..3).map(|_| Matter::open(&team))).await;
    assert_eq!(each(&team.list("/matters?limit=3").await, "reference"), ["M-0004", "M-0003", "M-0002", "M-0001"]);

    first.edit(json!({ "type": "lease" })).await.refuses("type");
    first.edit(json!({ "fields": { "amount": "5 EUR" } })).await.refuses("fields.amount");
    first.edit(json!({ "type": "loan", "fields": { "amount": "plenty" } })).await.refuses("fields.amount");
    let fields = json!({ "amount": "Rs. 45,00,000", "property": "14 Lake View Road" });
    let edit =
        json!({ "type": "Loan", "fields": fields, "priority": "urgent", "due_date": "2020-01-01", "version": 1 });
    assert_eq!(first.edit(edit.clone()).await.is(200)["fields"], fields);
    first.edit(edit).await.is(409);
    for filter in ["q=lake+view", "q=m-0001", "type=loan", "priority=urgent", "overdue=true"] {
        assert_eq!(each(&team.list(&format!("/matters?{filter}")).await, "id"), [&first.id], "{filter}");
    }
    assert_eq!(first.edit(json!({ "status": "closed" })).await.is(200)["overdue"], false);
    assert_eq!(team.list("/matters?status=active&assignee=none").await.len(), 3);
    assert_eq!(first.story().await.last().unwrap(), "marked it as closed");
}

#[tokio::test]
async fn an_identity_number_is_masked_everywhere_and_each_look_at_it_is_recorded() {
    let (deployment, team, matter) = with_matter().await;
    let editor = team.colleague(&deployment, "editor").await;
    let borrower = json!({ "role": "Borrower", "name": "Anita Rao", "identity_number": "4821 7730 9914" });
    let mut parties = matter.edit(json!({ "parties": [borrower] })).await.is(200)["parties"].take();
    assert_eq!(parties[0]["identity_number"], "••••9914");
    parties[0]["name"] = json!("Anita K. Rao");
    editor.patch(&matter.path(""), json!({ "parties": parties })).await.is(200);

    let reveal = matter.path(&format!("/parties/{}/reveal", text(&parties[0]["id"])));
    editor.post(&reveal, json!({})).await.is(403);
    assert_eq!(team.post(&reveal, json!({})).await.is(200)["identity_number"], "4821 7730 9914");
    let trail = team.list("/audit").await;
    assert_eq!(
        (&trail[0]["action"], &trail[0]["actor"]["email"]),
        (&json!("matter.identity_revealed"), &json!(team.email))
    );
    assert!(!format!("{trail:?}").contains("4821 7730"));
    assert_eq!(matter.story().await.last().unwrap(), "looked at the identity number of Anita K. Rao");
}

#[tokio::test]
async fn an_assignment_and_a_near_due_date_reach_the_assignee() {
    let (deployment, team, matter) = with_matter().await;
    let editor = team.colleague(&deployment, "editor").await;
    let today = jiff::Timestamp::now().strftime("%F").to_string();
    matter.edit(json!({ "assignee_id": editor.user_id().await, "due_date": today })).await.is(200);
    assert_eq!(each(&editor.notifications(2).await, "link"), [matter.path(""), matter.path("")]);
    let mail = mail_about(|to| deployment.mail(to), &editor.email, "assigned you a matter").await;
    assert!(mail.text.lines().any(|line| line == "Matter:  M-0001 Home loan for Anita Rao"), "{}", mail.text);
    mail_about(|to| deployment.mail(to), &editor.email, "A matter is due").await;

    let key = mail.header("List-Unsubscribe").unwrap().split_once("key=").unwrap().1.trim_end_matches('>');
    let left = editor.post(&format!("/unsubscribe?key={key}"), json!({})).await.is(200);
    assert_eq!((&left["projects"], &left["subscribed"]), (&json!(["Matters"]), &json!(false)));
}

#[tokio::test]
async fn a_ticket_opens_one_matter_and_joins_another() {
    let (_deployment, team, site) = start().await;
    let ticket = Ticket::open(&team, &changed_fee(&team, &site).await).await;
    let opened = Matter::with(&team, json!({ "title": "Advise on the fee", "ticket_id": ticket.id })).await;
    let (joined, link) = (Matter::open(&team).await, format!("/tickets/{}", ticket.id));
    for _ in 0..2 {
        team.put(&joined.path(&link), json!({})).await.is(204);
    }
    let of_ticket = format!("/matters?ticket_id={}", ticket.id);
    assert_eq!(each(&team.list(&of_ticket).await, "id"), [&joined.id, &opened.id]);
    assert_eq!(each(&team.list(&joined.path("/tickets")).await, "id"), [&ticket.id]);
    team.delete(&joined.path(&link)).await.is(204);
    assert_eq!(each(&team.list(&of_ticket).await, "id"), [&opened.id]);
}

#[tokio::test]
async fn a_restricted_matter_is_absent_for_everyone_else_even_the_owner() {
    let (deployment, owner, site) = start().await;
    let editor = owner.colleague(&deployment, "editor").await;
    let (me, ticket) = (editor.user_id().await, Ticket::open(&owner, &changed_fee(&owner, &site).await).await);
    let matter = Matter::with(&editor, json!({ "title": "Project Heron", "ticket_id": ticket.id })).await;
    let (memo, old) =
        (matter.add("memo.txt", b"Heron buys Kestrel.").await, matter.add("heron.txt", b"A draft.").await);
    editor.delete(&old.path("")).await.is(204);
    assert_eq!(owner.search("heron").await.len(), 2);
    let deletion = owner.list("/trash").await.remove(0);

    matter.edit(json!({ "restricted_to": [owner.user_id().await] })).await.refuses("restricted_to");
    matter.edit(json!({ "restricted_to": [me] })).await.is(200);
    matter.edit(json!({ "assignee_id": owner.user_id().await })).await.refuses("restricted_to");
    for list in ["/matters", &format!("/matters?ticket_id={}", ticket.id), "/trash"] {
        assert_eq!((owner.list(list).await.len(), editor.list(list).await.len()), (0, 1), "{list}");
    }
    assert_eq!((owner.search("heron").await.len(), editor.search("heron").await.len()), (0, 2));
    let of_matter = ["", "/documents", "/activity", "/tickets", "/drive"].map(|rest| matter.path(rest));
    for path in of_matter
        .into_iter()
        .chain(["", "/download", "/text", "/fields", "/clips", "/versions"].map(|rest| memo.path(rest)))
    {
        owner.get(&path).await.is(404);
        editor.get(&path).await.is(200);
    }
    owner.post("/documents", json!({ "matter_id": matter.id, "file_name": "a", "size": 1 })).await.is(404);
    owner.post(&format!("/trash/{}/restore", text(&deletion["id"])), json!({})).await.is(404);
    owner.patch(&matter.path(""), json!({ "restricted_to": [] })).await.is(404);
}

#[tokio::test]
async fn a_deleted_matter_takes_its_documents_along_and_brings_them_back() {
    let (_deployment, team, matter) = with_matter().await;
    let (kept, binned) = (matter.add("a.txt", b"An easement.").await, matter.add("b.txt", b"Another easement.").await);
    team.delete(&binned.path("")).await.is(204);
    team.delete(&matter.path("")).await.is(204);
    team.get(&kept.path("")).await.is(404);
    assert!(team.search("easement").await.is_empty());
    team.restore(&binned.id).await.is(409);
    team.restore(&matter.id).await.is(204);
    assert_eq!(each(&team.search("easement").await, "id"), [&kept.id]);
    team.restore(&binned.id).await.is(204);
    assert_eq!(binned.original("").await.bytes, b"Another easement.");
}
