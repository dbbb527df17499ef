use std::collections::BTreeSet;

use lwd_tests::{Deployment, Site, Team, each, eventually, mail_in, matters::Matter, text, tickets::changed_fee};
use serde_json::{Value, json};
use tokio::{
    io::{AsyncBufReadExt, AsyncWriteExt, BufReader},
    net::TcpListener,
    sync::mpsc,
};

use super::{DAY, change_fee, choose, go_to, news, watching};
use crate::{OPEN, faults::thrice, world::World};

async fn cause(team: &Team) -> Value {
    team.get("/notifications/mail").await.is(200)["stopped"]["cause"].clone()
}

fn bounce(kind: &str, address: &str) -> Value {
    json!({ "eventType": "Bounce", "bounce": { "bounceType": kind, "bouncedRecipients": [{ "emailAddress": address }] } })
}

#[tokio::test]
async fn a_bounce_stops_news_for_a_month_and_a_complaint_until_its_maker_says_otherwise() {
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
    assert_eq!((world.team.list("/notifications").await.len(), mail_in(world.data.path(), &outsider).len()), (2, 1));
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

/// Reports as SES does of a mail that the team's organisation sent.
async fn report_of(world: &World, mut event: Value) {
    let me = world.team.get("/me").await.is(200);
    let tags = json!({ "organisation": [me["organisation"]["id"]], "workspace": [me["workspace"]["id"]] });
    event["mail"] = json!({ "tags": tags });
    lwd_notify::take_ses_event(&world.monitor, &event).await.unwrap();
    world.quiet().await;
}

#[tokio::test]
async fn a_bounce_stops_only_one_organisations_news_and_its_admins_are_told() {
    let (world, source) = watching(World::with_workers(thrice).await).await;
    let (team, data) = (&world.team, world.data.path());
    let watcher = team.colleague(data, "viewer").await;
    choose(&watcher, "at_once").await;
    let token = lwd_tests::token_of(&lwd_accounts::issue_setup_link(&world.monitor).await.unwrap());
    let other = Team::found(team, &token).await;
    for address in [&watcher.email, &other.email, &watcher.email] {
        report_of(&world, bounce("Permanent", address)).await;
    }
    let told = format!("{} is not getting mail", watcher.email);
    assert_eq!((each(&team.notifications(2).await, "title")[0], world.mail_count()), (&*told, 2));
    assert!(mail_in(data, &team.email).iter().any(|mail| mail.subject == told && mail.text.contains("refused")));

    changed_fee(&other, &world.site).await;
    change_fee(&world, &source, 70).await;
    assert_eq!([&watcher, &other].map(|person| news(&world, &person.email).len()), [0, 1]);
    assert!(other.list("/notifications/mail/stopped").await.is_empty());
    let stopped = team.list("/notifications/mail/stopped?q=viewer").await;
    assert_eq!(each(&stopped, "email"), [&watcher.email]);
    let stop = format!("/notifications/mail/stopped/{}", text(&stopped[0]["id"]));
    other.delete(&stop).await.is(404);
    team.delete(&stop).await.is(204);
    change_fee(&world, &source, 80).await;
    assert_eq!(news(&world, &watcher.email).len(), 1);

    // What a person asks for is sent whatever is stopped. It ends a bounce, and not a complaint.
    let complained = json!({ "complainedRecipients": [{ "emailAddress": watcher.email }] });
    let complaint = json!({ "eventType": "Complaint", "complaint": complained });
    for (event, left) in [(bounce("Permanent", &watcher.email), Value::Null), (complaint, json!("complaint"))] {
        report_of(&world, event).await;
        let before = mail_in(data, &watcher.email).len();
        team.post("/auth/forgot-password", json!({ "email": watcher.email })).await.is(202);
        world.quiet().await;
        assert_eq!((mail_in(data, &watcher.email).len(), cause(&watcher).await), (before + 1, left));
    }
    team.delete(&stop).await.is(409);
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

/// A mail server that knows nobody named `gone`. It takes any other mail, gives its `Message-ID`, and never answers.
async fn swallow(listener: TcpListener, ids: mpsc::UnboundedSender<String>) {
    while let Ok((stream, _)) = listener.accept().await {
        let ids = ids.clone();
        tokio::spawn(async move {
            let (reader, mut writer) = stream.into_split();
            let (mut lines, mut reply) = (BufReader::new(reader).lines(), "220 ready");
            while writer.write_all(format!("{reply}\r\n").as_bytes()).await.is_ok() && reply != "354 go on" {
                let Ok(Some(line)) = lines.next_line().await else { return };
                reply = match line.as_str() {
                    "DATA" => "354 go on",
                    _ if line.starts_with("RCPT TO:<gone") => "550 5.1.1 No such user here",
                    _ => "250 ok",
                };
            }
            while let Ok(Some(line)) = lines.next_line().await {
                line.strip_prefix("Message-ID:").into_iter().for_each(|id| drop(ids.send(id.trim().to_owned())));
            }
        });
    }
}

async fn swallowing() -> (Deployment, Team, mpsc::UnboundedReceiver<String>) {
    let (listener, (sender, ids)) = (TcpListener::bind("127.0.0.1:0").await.unwrap(), mpsc::unbounded_channel());
    let deployment =
        Deployment::binary(&OPEN, &[("LWD_SMTP_URL", &format!("smtp://{}", listener.local_addr().unwrap()))]);
    tokio::spawn(swallow(listener, sender));
    let team = Team::on(&deployment).await;
    (deployment, team, ids)
}

#[tokio::test]
async fn a_mail_that_is_sent_again_after_a_crash_keeps_its_message_id() {
    let (mut deployment, team, mut ids) = swallowing().await;
    changed_fee(&team, &Site::with_fees().await).await;
    team.post("/invitations", json!({ "email": "new@example.com", "role": "viewer" })).await.is(201);
    let mut both = async || BTreeSet::from([ids.recv().await.unwrap(), ids.recv().await.unwrap()]);
    let first = both().await;
    deployment.restart();
    assert_eq!((first.len(), both().await), (2, first));
}

#[tokio::test]
async fn an_invitation_that_bounces_is_told_and_a_matters_guest_is_not_named() {
    let (_deployment, team, _ids) = swallowing().await;
    team.post("/invitations", json!({ "email": "gone@example.com", "role": "viewer" })).await.is(201);
    assert_eq!(team.notifications(1).await[0]["title"], "gone@example.com is not getting mail");
    let matter = Matter::open(&team).await;
    team.post(&matter.path("/guests"), json!({ "email": "gone.borrower@example.com" })).await.is(201);
    let told = team.notifications(2).await.remove(1);
    assert!(told["link"] == matter.path("") && !told.to_string().contains("borrower"), "{told}");
    assert_eq!(each(&team.list("/notifications/mail/stopped").await, "email"), ["gone@example.com"]);
}
