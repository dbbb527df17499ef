use lwd_tests::{array, reviews::Review, text};
use serde_json::{Value, json};

use super::{all, with_deed};

fn verdicts(workspace: &Value) -> Value {
    Value::Object(
        array(&workspace["checks"]).iter().map(|it| (text(&it["name"]).to_owned(), it["agreement"].clone())).collect(),
    )
}

#[tokio::test]
async fn a_spelling_is_told_from_a_conflict() {
    let (_deployment, _team, matter, _) = with_deed().await;
    let review = Review::start(&matter).await;
    let names = ["Owner", "Property address", "Survey number", "Area", "Amount", "Registration date"];
    for (values, expected) in [
        (
            [
                "Ms. KARI LUND",
                "12, Harbour Rd., Bergen",
                "18-02",
                "111.48 square metres",
                "310000.00 EUR",
                "2021-03-03",
            ],
            ["same"; 6],
        ),
        (
            ["Lund, K.", "12 Harbor Road", "18/2", "1200 sqft", "310,000", "3 March 2021"],
            ["similar", "similar", "same", "same", "similar", "same"],
        ),
        (
            ["Kari Moen", "21 Harbour Road, Bergen", "182", "1,201 sq ft", "USD 310,000", "4 March 2021"],
            ["conflict"; 6],
        ),
    ] {
        let lines: String = names.iter().zip(values).map(|(name, value)| format!("\n\n{name}: {value}")).collect();
        matter.revise("certificate.txt", format!("Encumbrance certificate{lines}").as_bytes()).await;
        let found = verdicts(&review.run().await);
        assert_eq!(json!(names.map(|name| &found[name])), json!(expected), "{values:?}: {found}");
    }
    let seen = review.settled().await;
    let owner = array(&seen["checks"]).iter().find(|it| it["name"] == "Owner").unwrap();
    let quotes: Vec<_> = array(&owner["values"]).iter().map(|it| text(&it["citation"]["anchor"]["quote"])).collect();
    assert_eq!(
        (quotes, all(&owner["values"], "file_name")),
        (vec!["Kari Lund", "Kari Moen"], vec!["deed.txt", "certificate.txt"])
    );
    review.post("/explanations", json!({ "check_id": owner["id"], "text": "She has married." })).await.is(201);
    let seen = review.run().await;
    assert_eq!(array(&seen["checks"]).iter().filter(|it| it["explanation"]["text"] == "She has married.").count(), 1);
}

#[tokio::test]
async fn an_earlier_deed_is_a_link_in_the_chain_and_no_conflict() {
    let (_deployment, _team, matter, _) = with_deed().await;
    matter.add("certificate.txt", b"Encumbrance certificate\n\nNo mortgage is registered on this property.").await;
    let review = Review::start(&matter).await;
    for (buyer, link) in [("Ola Berg", "same"), ("Nils Dahl", "conflict")] {
        let earlier = format!(
            "Sale deed\n\nSeller: Per Aas\n\nBuyer: {buyer}\n\nPrice: EUR 90,000\n\nRegistration date: 1 May 1999\n\nSurvey number: 18/2"
        );
        matter.add("earlier.txt", earlier.as_bytes()).await;
        assert_eq!(verdicts(&review.run().await), json!({ "Chain of ownership": link, "Survey number": "same" }));
    }
}
