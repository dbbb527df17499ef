//! Comments that af50a38 shared without being asked to.

use lwd_context::Settings;
use lwd_tests::{bundle::Bundle, each, mail_in, text, tickets::Ticket};
use serde_json::json;

use super::{answers_of, releases, reopen};

#[tokio::test]
async fn comments_that_were_shared_unasked_stay_with_their_readers_until_their_author_shares_them() {
    let release = releases().join("af50a38");
    let then = answers_of(&release);
    let world = reopen(&release, &then["email"], Settings::default()).await;
    let id = text(&then["answers"]["/tickets?status=resolved"]["items"][0]["id"]).to_owned();
    let (team, ticket) = (&world.team, Ticket { client: world.team.client.clone(), id });
    let mail_to = |to: &str| mail_in(world.data.path(), to);
    let newcomer = ticket.admit(mail_to).await;

    let address = "counsel@example.org";
    team.create(&ticket.path("/participants"), json!({ "email": address })).await;
    world.quiet().await;
    let mut counsel = None;
    for token in mail_to(address).iter().filter_map(lwd_tests::tickets::guest_token) {
        let answer = newcomer.show("session", &token).await;
        counsel = counsel.or((answer.status == 200).then(|| newcomer.signed_in(&answer.body)));
    }
    assert_eq!(each(&counsel.unwrap().list("/guest/comments").await, "body"), ["See the memo."]);

    let shown = async || {
        let bundle = Bundle::at(team, &ticket.path("/evidence?decision=true")).await.everything();
        let lists = [newcomer.list("/guest/comments").await, team.list(&ticket.path("/guest-view/comments")).await];
        (lists.map(|comments| comments.len()), bundle.contains("Advice to the client"))
    };
    assert_eq!(shown().await, ([0, 0], false));
    let comment = team.list(&ticket.path("/comments")).await.remove(0);
    let (path, file) = (format!("/comments/{}", text(&comment["id"])), text(&comment["attachments"][0]["id"]));
    newcomer.get(&format!("/guest{path}/attachments/{file}")).await.is(404);
    team.patch(&ticket.path(&path), json!({ "version": 1, "body": "See our memo." })).await.is(200);
    assert_eq!(shown().await, ([0, 0], false));
    team.patch(&ticket.path(&path), json!({ "version": 2, "internal": false })).await.is(200);
    assert_eq!(shown().await, ([1, 1], true));
}
