//! What a copy for outsiders keeps from them.

use lwd_tests::{
    Reply,
    bundle::Bundle,
    page, text,
    tickets::{Ticket, changed_fee},
};
use serde_json::json;

use crate::start;

#[tokio::test]
async fn the_outside_copy_holds_what_a_participant_sees_and_the_decision_only_when_it_is_asked_for() {
    let (deployment, team, site) = start().await;
    team.patch(&format!("/projects/{}", team.project), json!({ "name": "Zanzibar" })).await.is(200);
    let fields = json!({ "revision_id": changed_fee(&team, &site).await, "labels": ["Quixote"], "priority": "urgent" });
    let ticket = Ticket::with(&team, fields).await;
    let comment = ticket.comment(json!({ "body": "They blundered", "internal": false })).await;
    let edit = json!({ "body": format!("Ask @{}, please", team.email), "version": 1 });
    team.patch(&ticket.path(&format!("/comments/{}", text(&comment["id"]))), edit).await.is(200);
    let guest = ticket.admit(|to| deployment.mail(to)).await;
    guest.post("/guest/comments", json!({ "body": "The consulate agrees" })).await.is(201);
    ticket.resolve("We absorb the rise").await;

    let words = ["consulate", "absorb", "Zanzibar", "Quixote", "urgent", &team.email, &guest.email, "blundered"];
    for (query, shown) in [("", 1), ("?decision=true", 7), ("?internal=true", 8)] {
        let bundle = Bundle::at(&team, &ticket.path(&format!("/evidence{query}"))).await;
        let everything = bundle.everything();
        assert_eq!(Vec::from_iter(words.into_iter().filter(|word| everything.contains(word))), words[..shown]);
        assert_eq!(bundle.report().contains("leaves out the team's decision"), query.is_empty());
    }
}

#[tokio::test]
async fn no_parameter_of_any_address_is_in_an_outside_copy_however_the_site_repeats_it() {
    let (deployment, team, site) = start().await;
    let publish = |fee: u32| {
        let links = "<a href='/fees?year=2027&amp;apikey=hush%2F1st'>Reload</a><iframe src='/table?c=hush2'></iframe>";
        let own = page(&format!("<p>In 2027, hush/1st pays a visa fee of {fee} EUR.</p>{links}"), "");
        site.serve("/table", page("<p>A late application costs 30 EUR.</p>", ""));
        site.serve("/fees", own);
        let feed: String = [80, 60]
            .into_iter()
            .filter(|it| *it <= fee)
            .map(|it| {
                format!("<item><title>Circular {it}</title><link>{}?t=hush3</link></item>", site.url(&format!("/{it}")))
            })
            .collect();
        let feed = Reply::of("application/rss+xml", format!("<rss version='2.0'><channel>{feed}</channel></rss>"));
        site.serve("/feed", feed.header("link", "</feed?c=hush4>; rel=self"));
        site.serve(&format!("/{fee}"), page(&format!("<p>The visa fee is {fee} EUR.</p>"), ""));
    };
    publish(60);
    site.serve("/old", Reply::status(302).header("location", "/fees?year=2027"));
    let mut sources = Vec::new();
    for path in ["/old?apikey=hush%2F1st", "/feed?c=hush4"] {
        sources.push(team.watch(json!({ "url": site.url(path) })).await);
    }
    publish(80);

    for (source, kept) in sources.iter().zip(["In 2027, ******** pays a visa fee of 80 EUR", "The visa fee is 80 EUR"])
    {
        let ticket = Ticket::open(&team, text(&source.expect("changed").await["revision_id"])).await;
        for query in ["", "?decision=true"] {
            let bundle = Bundle::at(&team, &ticket.path(&format!("/evidence{query}"))).await;
            let everything = bundle.everything();
            assert!(!everything.contains("hush") && everything.contains(kept), "{everything}");
            let found = lwd_tickets::proof::verify(std::io::Cursor::new(&bundle.zip), None).await.unwrap();
            assert!(found.is_whole() && found.quotes > 0 && bundle.manifest()["after"]["masked"] == true, "{found:?}");
            assert!(found.notes.iter().all(|note| !note.contains("found only in")), "{found:?}");
        }
        let own = Bundle::at(&team, &ticket.path("/evidence?internal=true")).await;
        assert!(own.text("snapshots/after.warc").contains("hush") && own.manifest()["after"]["masked"] == false);
        let seen = ticket.admit(|to| deployment.mail(to)).await.get("/guest/ticket").await.is(200).to_string();
        assert!(!seen.contains("hush"), "{seen}");
    }

    let today = jiff::Timestamp::now().strftime("%Y-%m-%d").to_string();
    let period = json!({ "project_id": team.project, "from": today, "to": today });
    let job = team.job("/jobs", &team.post("/reports/coverage", period).await).await;
    let coverage = Bundle::of(team.download(&job["download_url"]).await.bytes).everything();
    assert!(coverage.contains(&site.url("/feed")) && !coverage.contains("hush"), "{coverage}");
}
