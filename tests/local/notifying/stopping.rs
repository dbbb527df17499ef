use lwd_tests::{Deployment, Site, Team, eventually, mail_in, tickets::changed_fee};
use serde_json::{Value, json};
use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader},
    net::TcpListener,
    sync::mpsc,
};

use super::{DAY, change_fee, go_to, watching};
use crate::{OPEN, world::World};

async fn cause(team: &Team) -> Value {
    team.get("/notifications/mail").await.is(200)["stopped"]["cause"].clone()
}

fn bounce(kind: &str, address: &str) -> Value {
    json!({ "eventType": "Bounce", "bounce": { "bounceType": kind, "bouncedRecipients": [{ "emailAddress": address }] } })
}

#[tokio::test]
async fn a_bounce_stops_all_mail_for_a_month_and_a_complaint_until_its_maker_says_otherwise() {
    let (mut world, source) = watching(World::start().await).await;
    let (email, outsider) = (world.team.email.clone(), Team::new_address());
    let report = async |world: &World, event: Value| lwd_notify::take_ses_event(&world.monitor, &event).await.unwrap();
    for harmless in [bounce("Transient", &email), json!({ "eventType": "Delivery" }), json!("A greeting")] {
        report(&world, harmless).await;
    }
    change_fee(&world, &source, 70).await;
    assert_eq!((world.mail_count(), cause(&world.team).await), (1, Value::Null));

    report(&world, bounce("Permanent", &format!("Owner <{}>", email.to_uppercase()))).await;
    report(&world, bounce("Permanent", &outsider)).await;
    world.team.post("/invitations", json!({ "email": outsider, "role": "viewer" })).await.is(201);
    change_fee(&world, &source, 80).await;
    assert_eq!((world.mail_count(), cause(&world.team).await), (1, json!("bounce")));
    assert_eq!((world.team.list("/notifications").await.len(), mail_in(world.data.path(), &outsider).len()), (2, 0));
    let later = world.monitor.now() + 31 * DAY;
    go_to(&mut world, later).await;
    change_fee(&world, &source, 90).await;
    assert_eq!(world.mail_count(), 2);

    let complaint = json!({ "complaintFeedbackType": "abuse", "complainedRecipients": [{ "emailAddress": email }] });
    report(&world, json!({ "notificationType": "Complaint", "complaint": complaint })).await;
    report(&world, bounce("Permanent", &email)).await;
    go_to(&mut world, later + 400 * DAY).await;
    change_fee(&world, &source, 100).await;
    assert_eq!((world.mail_count(), cause(&world.team).await), (2, json!("complaint")));
    world.team.post("/notifications/mail/resume", json!({})).await.is(204);
    change_fee(&world, &source, 110).await;
    assert_eq!((world.mail_count(), cause(&world.team).await), (3, Value::Null));
}

/// A mail server that refuses the recipient of each connection with the next of these replies.
async fn refuse(listener: TcpListener, mut replies: mpsc::Receiver<&'static str>) {
    while let Ok((stream, _)) = listener.accept().await {
        let (reader, mut writer) = stream.into_split();
        let (mut lines, mut reply) = (BufReader::new(reader).lines(), "220 ready");
        while writer.write_all(format!("{reply}\r\n").as_bytes()).await.is_ok() {
            let Ok(Some(line)) = lines.next_line().await else { break };
            reply = if line.starts_with("RCPT") { replies.recv().await.unwrap() } else { "250 ok" };
        }
    }
}

#[tokio::test]
async fn a_mail_server_stops_an_address_by_not_knowing_it_and_not_by_refusing_the_sender() {
    let (listener, (replies, script)) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), mpsc::channel(1));
    let deployment =
        Deployment::binary(&OPEN, &[("LWD_SMTP_URL", &format!("smtp://{}", listener.local_addr().unwrap()))]);
    tokio::spawn(refuse(listener, script));
    let team = Team::on(&deployment).await;
    changed_fee(&team, &Site::with_fees().await).await;

    replies.send("550 5.7.1 Relaying denied for this user").await.unwrap();
    replies.send("550 5.1.1 No such user here").await.unwrap();
    let stopped = eventually("mail to stop", async || Some(cause(&team).await).filter(Value::is_string)).await;
    assert_eq!((stopped, replies.capacity()), (json!("bounce"), 1), "the first refusal should be tried again");
}
