use base64::{Engine, prelude::BASE64_STANDARD};
use lwd_tests::{
    Deployment, Team, array, each, eventually,
    reviews::{Review, checklist},
    text,
};
use serde_json::{Value, json};

use super::{all, with_deed};

#[tokio::test]
async fn a_checklist_reads_the_same_however_it_was_saved() {
    let deployment = Deployment::start();
    let team = Team::on(&deployment).await;
    let read =
        async |bytes: &[u8]| team.post("/checklists/read", json!({ "content": BASE64_STANDARD.encode(bytes) })).await;
    let expected = json!([{ "id": "A1", "text": "Duty is paid, in €", "category": "Dues", "guidance": "" }]);
    let wide: Vec<u8> = "\u{feff}Ref\tRequirement\tSection\r\nA1\tDuty is paid, in €\tDues\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for file in [
        "id,text,category\nA1,\"Duty is paid, in €\",Dues\n".as_bytes(),
        b"Title checklist;;\r\n;;\r\nCATEGORY;ID;TEXT\r\n\r\nDues;A1;Duty is paid, in \x80\r\n",
        r#"{"items": [{"ID": "A1", "Question": "Duty is paid, in €", "category": "Dues"}]}"#.as_bytes(),
        "```json\n// Dues\n[{\"id\": \"A1\", \"text\": \"Duty is paid, in €\", \"category\": \"Dues\"}]\n```"
            .as_bytes(),
        &wide,
    ] {
        assert_eq!(read(file).await.is(200)["requirements"], expected, "{}", String::from_utf8_lossy(file));
    }
    for (file, cause) in
        [("id,text\n1,a\n1,b", "the id “1”"), ("id,category\n1,Title\n2,Risk", "No column"), ("[{", "not valid JSON")]
    {
        assert!(text(&read(file.as_bytes()).await.is(400)["detail"]).contains(cause), "{file}");
    }
    let workbook = read(include_bytes!("../../files/checklist.xlsx")).await.is(200)["requirements"].clone();
    assert_eq!((all(&workbook, "id"), all(&workbook, "guidance")), (vec!["1", "2"], vec!["See the deed", ""]));
    assert_eq!(all(&workbook, "text"), ["Stamp duty was paid.", "Flood insurance exists."]);
    let starters = team.list("/review-templates").await;
    assert_eq!(
        each(&starters, "name"),
        ["Property title scrutiny for a loan", "Non-disclosure agreement", "Carbon-project registration"]
    );
    team.post(
        &format!("/review-templates/{}/versions", text(&starters[0]["id"])),
        json!({ "requirements": checklist() }),
    )
    .await
    .is(409);
}

#[tokio::test]
async fn a_batch_carries_a_templates_documents_and_evidence_into_each_matter() {
    let (_deployment, team, matter, deed) = with_deed().await;
    let review = Review::start(&matter).await;
    review
        .post("/evidence", json!({ "document_id": deed.id, "quote": "EUR 7,750", "requirement_id": "R1" }))
        .await
        .is(201);
    let first = json!({ "name": "Harbour flats", "requirements": checklist(), "document_ids": [deed.id], "review_id": review.id });
    let path = format!("/review-templates/{}", team.create("/review-templates", first).await);
    let original = team.get(&format!("{path}/versions/1")).await.is(200);
    team.post(&format!("{path}/versions"), json!({ "requirements": [checklist()[0]] })).await.is(201);
    team.delete(&matter.path("")).await.is(204);
    assert_eq!(team.get(&format!("{path}/versions/1")).await.is(200), original);

    team.post(&format!("{path}/batches"), json!({ "titles": ["Flat 1"], "type": "divorce" })).await.refuses("type");
    let started =
        team.post(&format!("{path}/batches"), json!({ "titles": ["Flat 1", " ", "Flat 2"], "type": "loan" })).await;
    assert_eq!(team.job("/jobs", &started).await["status"], "done");
    let made = eventually("the matters", async || Some(team.list("/matters").await).filter(|all| all.len() == 2)).await;
    assert_eq!(each(&made, "title"), ["Flat 2", "Flat 1"]);
    for matter in made {
        let reviews = team.list(&format!("/matters/{}/reviews", text(&matter["id"]))).await;
        let seen = Review { client: team.client.clone(), id: each(&reviews, "id").concat() }.settled().await;
        assert_eq!(
            (&seen["review"]["template"]["version"], all(&seen["documents"], "file_name")),
            (&json!(2), vec!["deed.txt"])
        );
        let [line] = array(&seen["requirements"]) else { panic!("{seen}") };
        let [clip] = array(&line["evidence"]) else { panic!("{line}") };
        assert_eq!(
            (&clip["citation"]["document_id"], &clip["citation"]["standing"]),
            (&seen["documents"][0]["id"], &json!("healed"))
        );
        assert_eq!((&line["status"], &line["stale"]), (&json!("needs_review"), &Value::Null));
    }
}
