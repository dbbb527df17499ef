use lwd_tests::{Client, Reply, Site, StandInModel, Team, array, each, eventually, text, tickets::Ticket};
use serde_json::{Value, json};

use super::{Act, OPERATORS, feed, register, watch_act};
use crate::start;

const KINDS: [&str; 3] = ["webhook", "slack", "teams"];

async fn connect_all(team: &Team, site: &Site) {
    for kind in KINDS {
        let url = site.serve(&format!("/{kind}"), Reply::of("text/plain", "ok"));
        team.create("/integrations", json!({ "kind": kind, "name": kind, "url": url, "events": ["revision.changed"] }))
            .await;
    }
}

/// The first post to each of [`KINDS`].
async fn posts(site: &Site) -> [String; 3] {
    let first = |kind| site.visits(&format!("/{kind}")).first().map(|post| post.body.clone());
    eventually("posts", async || KINDS.iter().map(first).collect::<Option<Vec<_>>>()).await.try_into().unwrap()
}

async fn atom(team: &Team) -> String {
    let made = team.post(&format!("/subscriptions/{}/feed", team.project), json!({})).await.is(201);
    let (route, reader) = (text(&made["url"]).split_once("/api/v1").unwrap().1, Client::new(&team.address));
    let read = async || String::from_utf8(reader.get(route).await.bytes).ok().filter(|feed| feed.contains("<entry>"));
    eventually("the feed", read).await
}

#[tokio::test]
async fn an_amendment_is_told_in_the_same_words_everywhere_with_a_link_to_its_provision() {
    let (deployment, team, site) = start().await;
    let mut act = Act::first();
    let source = watch_act(&team, &site, &act).await;
    connect_all(&team, &site).await;
    act.reword(2, "60 EUR", "80 EUR");
    act.reword(4, "may board", "must board");
    let id = act.publish(&site, &source).await;
    let revision = team.get(&format!("/revisions/{id}")).await.is(200);
    let (summary, headlines) = (text(&revision["summary"]), each(array(&revision["changes"]), "headline"));
    assert!(headlines.len() == 2 && summary.contains("2(2) amended: 60 EUR → 80 EUR"), "{revision}");

    let page = source.path("/provisions/2%282%29?organisation=");
    let (mail, [webhook, slack, teams]) = (team.mail(&deployment, 1).await.remove(0), posts(&site).await);
    for told in [&mail.text, &mail.html, &webhook, &slack, &teams, &atom(&team).await] {
        for words in [summary, headlines[0], headlines[1], &page, "The fee for a licence is "] {
            assert!(told.contains(words), "{words} is not in {told}");
        }
    }
    assert!(mail.text.contains("Was: (1) An inspector may board") && mail.html.contains(">must</strong>"));
    let sent: Value = webhook.parse().unwrap();
    let fee = array(&sent["data"]["differences"]).iter().find(|it| it["citation"] == "2(2)").unwrap();
    let fields = ["unit", "effect", "label", "old", "new"].map(|field| text(&fee[field]));
    assert_eq!(fields, ["provision", "amended", "Section 2(2)", "60 EUR", "80 EUR"]);

    let key = team.post("/api-keys", json!({ "name": "Desk" })).await.is(201);
    let log = async || {
        let request = Client::new(&team.address).request(reqwest::Method::GET, "/external/changes");
        let body = lwd_tests::Answer::to(request.header("x-api-key", text(&key["key"]))).await.body;
        body["items"][0]["changes"].as_array().cloned()
    };
    assert_eq!(each(&eventually("the log", log).await, "headline"), headlines);
    let ticket = Ticket::open(&team, &id).await;
    assert_eq!(team.get(&ticket.path("")).await.is(200)["title"], summary);
    let seen = ticket.admit(|address| deployment.mail(address)).await.get("/guest/ticket").await.is(200);
    assert_eq!(each(array(&seen["changes"]), "headline"), headlines);
    assert!(seen["changes"][0]["unit"]["citation"].is_string() && seen["changes"][0].get("meaning").is_none());
}

#[tokio::test]
async fn an_entry_is_told_with_its_own_link_if_that_leads_to_the_web() {
    let (deployment, team, site) = start().await;
    let old = ("Annual report", "https://authority.example/report", 2);
    let source = team.watch(json!({ "url": site.serve("/feed", feed(&[old])) })).await;
    connect_all(&team, &site).await;
    let fined = ("Aster &amp; Sons is fined", "https://authority.example/notice?id=7&amp;lang=en", 9);
    site.serve("/feed", feed(&[fined, ("Birch is warned", "javascript:print()", 9), old]));
    source.expect("changed").await;

    let (mail, [webhook, slack, teams]) = (team.mail(&deployment, 1).await.remove(0), posts(&site).await);
    let (plain, escaped) = (fined.1.replace("&amp;", "&"), fined.1);
    let feed = atom(&team).await;
    let links = [&*plain, escaped, &plain, escaped, &plain, escaped];
    for (told, link) in [&mail.text, &mail.html, &webhook, &slack, &teams, &feed].into_iter().zip(links) {
        assert!(told.contains(link) && told.contains("Birch is warned") && !told.contains("javascript"), "{told}");
    }
    assert!(mail.text.contains("Published on 9 March 2026") && mail.html.contains("Aster &amp; Sons"), "{}", mail.text);
    let entries = team.list(&source.path("/entries?q=birch")).await;
    assert_eq!((entries.len(), &entries[0]["url"]), (1, &Value::Null));
}

#[tokio::test]
async fn a_registers_mail_names_who_was_listed_and_delisted_and_the_fields_that_moved() {
    let (deployment, team, site) = start().await;
    let source = team.watch(json!({ "url": site.serve("/operators", register(&OPERATORS)) })).await;
    let [aster, _, cedar, _] = OPERATORS;
    let (birch, elm) = ("L-102,Birch Crossings plc,Goole,Revoked", "L-105,Elm Shipping Ltd,Oban,Active");
    site.serve("/operators", register(&[elm, cedar, birch, aster]));
    source.expect("changed").await;
    let mail = team.mail(&deployment, 1).await.remove(0);
    for words in ["Elm Shipping Ltd", "Oban", "Dogwood Marine Ltd", "Port: Hull → Goole", "Status: Active → Revoked"]
    {
        assert!(mail.text.contains(words) && mail.html.contains(words), "{words} is not in {}", mail.text);
    }
    assert!(!mail.text.contains("Aster") && !mail.text.contains("Cedar"), "{}", mail.text);
}

#[tokio::test]
async fn a_huge_change_is_told_within_the_limits_of_items_events_and_chat() {
    let (deployment, team, site) = start().await;
    let table = |word: &str| {
        let row = |at: u32| (0..40).fold(format!("L-{at}"), |row, _| format!("{row},{}", word.repeat(90)));
        let header = (0..40).fold("Licence".to_owned(), |row, at| format!("{row},Condition {at}"));
        Reply::of("text/csv; charset=utf-8", (100..112).map(row).fold(header, |all, row| format!("{all}\n{row}")))
    };
    let source = team.watch(json!({ "url": site.serve("/operators", table("許可 ")) })).await;
    connect_all(&team, &site).await;
    site.serve("/operators", table("禁止 "));
    let id = source.expect("changed").await["revision_id"].take();

    let [webhook, slack, teams] = posts(&site).await;
    assert!(webhook.len() < 64 << 10 && teams.len() < 28 << 10, "{} and {}", webhook.len(), teams.len());
    let slack: Value = slack.parse().unwrap();
    let blocks = array(&slack["blocks"]);
    assert!(blocks.len() <= 50 && blocks.iter().all(|block| text(&block["text"]["text"]).chars().count() <= 3_000));
    assert!(team.mail(&deployment, 1).await[0].text.contains(" more."));
    let revision = team.get(&format!("/revisions/{}", text(&id))).await;
    assert!(revision.is(200)["change_count"] == 12 && revision.bytes.len() < 4 << 20);
}

#[tokio::test]
async fn what_a_model_makes_of_a_change_and_its_date_of_effect_are_told_with_it() {
    const MEANING: &str = "Each of our ferries costs more to license.";
    let (deployment, team, site) = start().await;
    let model = StandInModel::start().await;
    model.follow(|schema, question| {
        let ruling = |line: &str| {
            let change: Value = line.parse().ok()?;
            let (number, evidence) = (&change["change"], change["new_text"].as_array()?.iter().find(|it| text(it).contains("80 EUR"))?);
            Some(json!({ "change": number, "evidence": evidence, "facts": [], "is_relevant": true, "meaning": MEANING, "takes_effect": "2040-03-01" }))
        };
        match schema {
            "judgement" => json!({ "changes": question.lines().filter_map(ruling).collect::<Vec<_>>(), "summary": "" }),
            _ => json!({ "facts": [], "answer": "" }),
        }
    });
    team.put("/settings/model", json!({ "primary": model.endpoint("reader-1") })).await.is(200);
    let mut act = Act::first();
    let source = watch_act(&team, &site, &act).await;
    connect_all(&team, &site).await;
    act.reword(2, "60 EUR", "80 EUR with effect from 1 March 2040");
    act.publish(&site, &source).await;

    let (mail, [webhook, slack, teams]) = (team.mail(&deployment, 1).await.remove(0), posts(&site).await);
    for told in [&mail.text, &mail.html, &slack, &teams, &atom(&team).await] {
        assert!(told.contains(MEANING) && told.contains("Takes effect on 1 March 2040."), "{told}");
    }
    let sent = webhook.parse::<Value>().unwrap()["data"].take();
    assert_eq!((text(&sent["differences"][0]["meaning"]), text(&sent["effective_date"])), (MEANING, "2040-03-01"));
}
