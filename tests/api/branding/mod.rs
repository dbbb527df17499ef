//! An organisation's name, look and settings, and where they show.

use std::io::{Cursor, Read};

use base64::prelude::{BASE64_STANDARD, Engine};
use futures::future::join_all;
use lwd_tests::{
    Answer, Client, Deployment, Site, Team, text,
    tickets::{Ticket, changed_fee},
};
use serde_json::{Value, json};

const LOGO: &[u8] = include_bytes!("logo.png");
const ICON: &[u8] = include_bytes!("icon.jpg");
/// 4,097 pixels.
const WIDE: &[u8] = include_bytes!("wide.png");

fn new_code() -> String {
    format!("firm-{}", uuid::Uuid::new_v4().simple())
}

async fn look(anyone: &Client, code: &str) -> Answer {
    anyone.get(&format!("/tenants/config?code={code}")).await
}

/// A picture's address names the public host, which in an emulated stack does not exist.
fn route_of(url: &Value) -> &str {
    text(url).split_once("/api/v1").unwrap().1
}

#[tokio::test]
async fn the_login_page_mail_and_pdfs_get_the_look_and_strangers_nothing_more() {
    let deployment = Deployment::start();
    let (team, anyone) = (Team::on(&deployment).await, deployment.client());
    let first = team.get("/organisation").await.is(200);
    assert!(text(&first["code"]).starts_with("example-llp"), "{first}");
    assert_eq!((&first["time_zone"], &first["logo_url"]), (&json!("UTC"), &Value::Null));

    let code = new_code();
    let edit = json!({
        "name": "Halden & <Roe>", "code": code.to_uppercase(), "time_zone": "europe/oslo",
        "logo": format!("data:image/gif;base64,{}", BASE64_STANDARD.encode(LOGO)), "favicon": BASE64_STANDARD.encode(ICON),
        "primary_colour": "7A1F3D", "accent_colour": "#ca2",
        "contact_email": "Help@halden.example", "contact_phone": "+47 22 00 00 00", "contact_address": "Storgata 1\nOslo",
    });
    let saved = team.patch("/organisation", edit).await.is(200);
    assert_eq!(saved["time_zone"], "Europe/Oslo");
    let public = json!({
        "id": first["id"], "name": "Halden & <Roe>", "code": code, "contact_email": "help@halden.example",
        "logo_url": saved["logo_url"], "favicon_url": saved["favicon_url"],
        "primary_colour": "#7a1f3d", "accent_colour": "#ccaa22",
    });
    for name in [&code, &code.to_uppercase(), text(&first["id"])] {
        assert_eq!(look(&anyone, name).await.is(200), public);
    }
    for name in [text(&first["code"]), "", "a%23b", &"x".repeat(3000)] {
        assert_ne!(look(&anyone, name).await.body["id"], first["id"]);
    }
    look(&anyone, &new_code()).await.is(404);
    for (field, bytes, media_type) in [("logo_url", LOGO, "image/png"), ("favicon_url", ICON, "image/jpeg")] {
        let picture = anyone.get(route_of(&public[field])).await;
        assert_eq!((picture.bytes.as_slice(), picture.header("content-type")), (bytes, media_type));
    }

    let colleague = team.colleague(&deployment, "manager").await;
    let mail = colleague.mail(&deployment, 1).await.remove(0);
    for part in ["#7a1f3d", "#ccaa22", text(&public["logo_url"]), "Halden &amp; &lt;Roe&gt;", "Storgata 1"] {
        assert!(mail.html.contains(part), "{part} is not in {}", mail.html);
    }
    assert!(mail.text.contains("+47 22 00 00 00"), "{}", mail.text);
    assert_eq!(colleague.get("/organisation").await.is(200), saved);
    colleague.patch("/organisation", json!({ "name": "Mine" })).await.is(403);

    let ticket = Ticket::open(&team, &changed_fee(&team, &Site::with_fees().await).await).await;
    let bundle = anyone.download(&team.get(&ticket.path("/evidence")).await.is(200)["url"]).await;
    let mut pdf = Vec::new();
    zip::ZipArchive::new(Cursor::new(bundle.bytes))
        .unwrap()
        .by_name("report.pdf")
        .unwrap()
        .read_to_end(&mut pdf)
        .unwrap();
    assert!(String::from_utf8_lossy(&pdf).contains("/Width 48"), "the report lacks the logo");

    // That mail shows a new logo, and none once it is taken away. What an edit leaves out stays.
    team.patch("/organisation", json!({ "logo": BASE64_STANDARD.encode(ICON) })).await.is(200);
    assert_eq!(anyone.get(route_of(&public["logo_url"])).await.bytes, ICON);
    let cleared = team.patch("/organisation", json!({ "logo": null, "primary_colour": "" })).await.is(200);
    assert!(cleared["logo_url"].is_null() && cleared["primary_colour"].is_null());
    assert_eq!((&cleared["accent_colour"], &cleared["favicon_url"]), (&saved["accent_colour"], &saved["favicon_url"]));
    anyone.get(route_of(&public["logo_url"])).await.is(404);
    team.patch("/organisation", json!({ "name": "Late", "version": saved["version"] })).await.is(409);
}

#[tokio::test]
async fn a_bad_setting_is_refused_by_its_field_and_saves_nothing() {
    let deployment = Deployment::start();
    let team = Team::on(&deployment).await;
    let before = team.get("/organisation").await.is(200);
    let encoded = |bytes: &[u8]| BASE64_STANDARD.encode(bytes);
    for (field, value, words) in [
        ("name", " ", "empty"),
        ("code", "two words", "letters"),
        ("code", "-edge", "hyphen"),
        ("code", "WWW", "reserved"),
        ("code", text(&before["id"]), "reserved"),
        ("primary_colour", "red; display: none", "like #"),
        ("accent_colour", "#12345", "like #"),
        ("contact_email", "nobody", "address"),
        ("contact_phone", &"1".repeat(51), "at most"),
        ("contact_address", &"a".repeat(501), "at most"),
        ("time_zone", "Mars/Olympus", "IANA"),
        ("logo", "not base64!", "base64"),
        ("logo", &encoded(br#"<svg xmlns="http://www.w3.org/2000/svg"/>"#), "PNG or JPEG"),
        ("logo", &encoded(&LOGO[..LOGO.len() - 14]), "damaged"),
        ("logo", &encoded(&ICON[..ICON.len() - 2]), "damaged"),
        ("logo", &encoded(WIDE), "pixels"),
        ("logo", &encoded(&[LOGO, &vec![0; 500_000]].concat()), "500 KB"),
        ("favicon", &encoded(&[LOGO, &vec![0; 100_000]].concat()), "100 KB"),
    ] {
        let mut edit = json!({ "name": "Renamed" });
        edit[field] = json!(value);
        let answer = team.patch("/organisation", edit).await;
        answer.refuses(field);
        assert!(text(&answer.body["detail"]).contains(words), "{}", answer.body);
    }
    assert_eq!(team.get("/organisation").await.is(200), before);

    let padded = |size| encoded(&[LOGO, &vec![0; size - LOGO.len()]].concat());
    team.patch("/organisation", json!({ "logo": padded(500_000), "favicon": padded(100_000) })).await.is(200);
}

#[tokio::test]
async fn a_code_is_one_organisations_until_it_takes_another() {
    let deployment = Deployment::start();
    let teams = [Team::on(&deployment).await, Team::on(&deployment).await];
    let firsts = join_all(teams.iter().map(|team| team.get("/organisation"))).await;
    assert_ne!(text(&firsts[0].is(200)["code"]), text(&firsts[1].is(200)["code"]));

    let code = new_code();
    let racing = join_all(teams.iter().map(|team| team.patch("/organisation", json!({ "code": code })))).await;
    let winner = racing.iter().position(|answer| answer.status == 200).unwrap();
    assert_eq!(racing[1 - winner].is(409)["errors"][0]["field"], "code");
    assert_eq!(look(&teams[0], &code).await.is(200)["id"], firsts[winner].body["id"]);

    teams[winner].patch("/organisation", json!({ "code": new_code() })).await.is(200);
    look(&teams[0], &code).await.is(404);
    teams[1 - winner].patch("/organisation", json!({ "code": code })).await.is(200);
    assert_eq!(look(&teams[0], &code).await.is(200)["id"], firsts[1 - winner].body["id"]);
}
