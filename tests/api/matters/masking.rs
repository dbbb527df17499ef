//! Identity numbers in what search and the assistant show.

use lwd_tests::{
    StandInModel,
    assistant::{Base, calls},
    each, eventually,
    reviews::Review,
    text,
};
use serde_json::json;

use super::with_matter;

#[tokio::test]
async fn a_number_is_known_by_its_label_or_its_form_and_other_figures_stay() {
    let (_deployment, team, matter) = with_matter().await;
    // Each with a part that is hidden, and what is shown.
    let numbers = [
        ("Passport No. K4471902 was seen.", "K4471902", "No. ••••02 was"),
        ("She showed her driving licence, numbered MORGA753116SM9IJ.", "MORGA753116SM9IJ", "numbered ••••M9IJ."),
        ("Her card reads 4821 7730 9056.", "7730", "reads ••••9056."),
        ("He gave 078-05-1120 and ABCPE1234F.", "078", "gave ••••120 and ••••34F."),
        ("Numéro de sécurité sociale : 1 85 05 78 006 084 36", "084", ": ••••8436"),
        ("身份证号码11010519491231002X。", "11010519491231002X", "码••••002X。"),
        ("Again k 4471902, with no label.", "4471902", "Again ••••02, with"),
    ];
    let others = [
        "The passport fee is Rs 150000.",
        "The passport was issued on 12.03.2020.",
        "Parcel identification number 5512873.",
        "Taxes were paid for 2019 2020 2021.",
        "Registration number 7781/2019 of survey 448812.",
    ];
    let lines = numbers.iter().map(|it| it.0).chain(others).collect::<Vec<_>>();
    let marked: Vec<_> = lines.iter().zip('a'..).map(|(line, mark)| format!("Note{mark}{mark} {line}")).collect();
    let document = matter.add("notes.txt", marked.join("\n\n").as_bytes()).await;
    let shown = async |place: usize| {
        let found = team.search(marked[place].split(' ').next().unwrap()).await;
        found[0]["passages"][0].clone()
    };
    for (place, (_, hidden, masked)) in numbers.into_iter().enumerate() {
        let passage = shown(place).await;
        assert!(text(&passage["text"]).contains(masked), "{passage}");
        let words = ["prefix", "quote", "suffix"].map(|part| text(&passage["anchor"][part])).concat();
        assert!(!words.contains(hidden) && team.search(hidden).await.is_empty(), "{hidden}: {passage}");
    }
    for (place, line) in marked.iter().enumerate().skip(numbers.len()) {
        assert_eq!(shown(place).await["text"], *line);
    }
    // The document itself is whole, and a masked quote finds its place there.
    let anchor = team.post(&document.path("/anchors"), json!({ "quote": "No. ••••02 was seen" })).await.is(200);
    assert_eq!(anchor["quote"], "No. K4471902 was seen");

    matter
        .add("heirs.csv", b"Name,Town,Share,Passport number\nOla Berg,Bergen,1,30918274\nKari Lund,Oslo,2,30918275\n")
        .await;
    let heirs = json!(team.search("Kari").await).to_string();
    assert!(heirs.contains("••••75") && !heirs.contains("309182"), "{heirs}");
}

#[tokio::test]
async fn a_partys_number_leaves_the_index_once_it_is_entered_and_a_public_list_keeps_its_numbers() {
    let (_deployment, team, matter) = with_matter().await;
    matter.add("letter.txt", b"The borrower (55-88213) agrees.").await;
    assert_eq!(each(&team.search("88213").await, "title"), ["letter.txt"]);
    let borrower = json!({ "role": "Borrower", "name": "Anita Rao", "identity_number": "55 88213" });
    matter.edit(json!({ "parties": [borrower] })).await.is(200);
    eventually("the number to go", async || team.search("88213").await.is_empty().then_some(())).await;
    assert_eq!(team.search("agrees").await[0]["passages"][0]["text"], "The borrower (••••13) agrees.");

    let list = team.upload("sanctions.txt", b"Listed: Ivan Petrov, passport 7719023.").await;
    team.watch(json!({ "upload_id": list })).await;
    assert_eq!(each(&team.search("7719023").await, "kind"), ["source"]);
}

#[tokio::test]
async fn no_tool_of_the_assistant_shows_a_number_or_gives_it_to_a_model() {
    let (_deployment, team, matter) = with_matter().await;
    let deed =
        "Sale deed\n\nSeller: Ola Berg, passport K4471902\n\nThe seller, K4471902, has good title to the property.";
    let (document, review) = (matter.add("deed.txt", deed.as_bytes()).await, Review::start(&matter).await);
    let cited = json!({ "requirement_id": "R1", "document_id": document.id, "quote": "The seller, K4471902, has" });
    review.post("/evidence", cited).await.is(201);
    Base::with_file(&team, "staff.txt", b"The seller of the month has passport K4471902.").await.publish().await;
    team.search("seller").await;

    let plain = team.ask("Who is the seller?").await.to_string();
    assert!(plain.contains("••••02") && !plain.contains("K4471"), "{plain}");

    let model = StandInModel::start().await;
    team.put("/settings/model", json!({ "primary": model.endpoint("talker") })).await.is(200);
    let (document_id, review_id) = (document.id.clone(), review.id.clone());
    let link = json!({ "review_id": review_id, "requirement_id": "R2", "document_id": document_id, "quote": "passport ••••02" });
    let tools = calls(&[
        ("read_page", json!({ "document_id": document_id, "page": "1" })),
        ("explain_confidence", json!({ "document_id": document_id })),
        ("explain_requirement", json!({ "review_id": review_id, "requirement_id": "R1" })),
        ("link_evidence", link),
    ]);
    model.follow(move |schema, _| if schema == "tool_calls" { tools.clone() } else { json!("It is Ola Berg [1].") });
    let turn = team.ask("Who is the seller?").await;
    let seen = format!("{turn} {:?}", model.calls().into_iter().map(|call| call.body).collect::<Vec<_>>());
    assert!(seen.contains("The seller, ••••02, has") && !seen.contains("K4471"), "{seen}");
    team.decide(&turn, 0, "confirm").await.is(200);
    assert!(review.settled().await.to_string().contains(r#""quote":"passport K4471902""#));
}
