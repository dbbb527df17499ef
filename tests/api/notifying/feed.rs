use lwd_tests::{Team, eventually, text, tickets::change_fee};
use serde_json::json;

use super::{route_of, signed_out};
use crate::start;

#[tokio::test]
async fn a_feed_has_one_projects_changes_and_works_only_while_its_owner_may_read_them() {
    let (deployment, team, site) = start().await;
    let source = team.watch(json!({ "url": site.url("/fees"), "name": "Fees & <b>charges</b>" })).await;
    let changes = [change_fee(&source, &site, "/fees", 80).await, change_fee(&source, &site, "/fees", 95).await];
    let (viewer, reader) = (team.colleague(&deployment, "viewer").await, signed_out(&team));
    let make = async |project: &str| {
        let made = viewer.post(&format!("/subscriptions/{project}/feed"), json!({})).await.is(201);
        route_of(text(&made["url"])).to_owned()
    };
    let read = async |route: &str| {
        let answer = reader.get(route).await;
        answer.is(200);
        assert_eq!(answer.header("content-type"), "application/atom+xml; charset=utf-8");
        String::from_utf8(answer.bytes).unwrap()
    };

    let first = make(&team.project).await;
    let whole = async || Some(read(&first).await).filter(|feed| feed.matches("<entry>").count() == 2);
    let feed = eventually("both changes", whole).await;
    assert!(feed.find(&changes[1]).unwrap() < feed.find(&changes[0]).unwrap(), "{feed}");
    for part in ["<title>Changes in Immigration</title>", "Was: 80 EUR<br/>Now: 95 EUR", "Fees &amp; &lt;b&gt;charges"]
    {
        assert!(feed.contains(part), "{part} is not in {feed}");
    }
    let tax = team.create("/projects", json!({ "name": "Tax" })).await;
    let of_tax = make(&tax).await;
    assert!(!read(&of_tax).await.contains("<entry>"));
    reader.get(&of_tax.replace(&tax, &team.project)).await.is(404);
    reader.get("/feeds/atom").await.refuses("key");
    let stranger = Team::on(&deployment).await;
    stranger.post(&format!("/subscriptions/{tax}/feed"), json!({})).await.is(404);

    let second = make(&team.project).await;
    reader.get(&first).await.is(404);
    assert_eq!(read(&second).await.matches("<entry>").count(), 2);
    viewer.delete(&format!("/subscriptions/{}/feed", team.project)).await.is(204);
    reader.get(&second).await.is(404);
    team.post(&format!("/members/{}/deactivate", viewer.user_id().await), json!({})).await.is(200);
    reader.get(&of_tax).await.is(404);
}
