use lwd_tests::{
    StandInModel, array,
    reviews::{Opinion, Review},
    text,
};
use serde_json::json;

use super::{all, with_deed};

#[tokio::test]
async fn a_models_finding_and_its_draft_count_only_as_far_as_the_quotes_go() {
    let (_deployment, team, matter, _) = with_deed().await;
    let model = StandInModel::start().await;
    model.follow(|schema, question| match schema {
        "finding" => {
            let quote = if question.contains("requirement: Stamp duty") { "Stamp duty of EUR 7,750 was paid" } else { "The buyer is a king" };
            json!({ "quotes": [{ "passage": 1, "quote": quote }], "reason": "It says so.", "status": "covered", "confidence": 0.9 })
        }
        _ => json!({ "recommendation": "conditional", "sections": [{ "number": 3, "statements": [
            { "text": "Duty of EUR 7,750 has been paid.", "evidence": [1] },
            { "text": "Duty of EUR 9,000 has been paid.", "evidence": [1] },
            { "text": "The title is perfect.", "evidence": [7] },
        ] }] }),
    });
    team.put("/settings/model", json!({ "primary": model.endpoint("reader") })).await.is(200);
    let seen = Review::start(&matter).await.settled().await;
    assert_eq!(all(&seen["requirements"], "status"), ["covered", "needs_review", "missing"]);
    let found = &seen["requirements"][0]["machine"];
    assert_eq!(
        (&found["evidence"][0]["anchor"]["quote"], &found["confidence"]),
        (&json!("Stamp duty of EUR 7,750 was paid"), &json!(0.9))
    );

    assert_eq!(found["reason"], "It says so.", "the model was shown the whole deed");

    let draft = Opinion::start(&matter, json!({})).await.read().await;
    assert!(text(&draft["versions"][0]["drafted_by"]).contains("reader") && draft["recommendation"] == "conditional");
    let flagged: Vec<_> = array(&draft["flags"])
        .iter()
        .filter(|it| it["section"] == 2)
        .map(|it| json!([it["paragraph"], it["kind"]]))
        .collect();
    assert_eq!(json!(flagged), json!([[1, "not_borne_out"], [2, "unsupported"], [3, "gap"]]));

    model.refuse_keys();
    let plain = Opinion::start(&matter, json!({})).await.read().await;
    assert!(text(&plain["notice"]).contains("without the model") && plain["versions"][0]["drafted_by"] == "template");
}
