use crate::support::*;

/// About 100 KB, with a fact at each end.
fn long_page() -> String {
    let filler = (0..1000).map(|number| {
        format!(
            "Clause c{number} describes the seating of the waiting room in more words than anyone would wish to read."
        )
    });
    format!("The visa fee is 60 EUR.\n{}\nThe visa decision takes 15 days.", filler.collect::<Vec<_>>().join("\n"))
}

#[tokio::test(flavor = "multi_thread")]
async fn every_line_is_read_once_and_later_only_the_passage_that_changed() {
    let (page, model) = (long_page(), Scripted::start("small", honest).await);
    let mut source = Source::baseline(&model.analyst(), &page, foreign_brief()).await;
    assert_eq!(facts(&source.reading), ["visa fee: 60 EUR", "visa decision: 15 days"]);
    let mut parts = model.texts();
    parts.sort_by_key(|part| page.find(part));
    assert!(parts.len() > 3 && parts.join("\n") == page);

    let verdict = source.check(&model.analyst(), &page.replace("15 days", "30 days")).await;
    assert_eq!(fact_changes(&verdict), ["visa decision: 15 days > 30 days"]);
    assert_eq!((model.requests().len(), source.reading.facts.len()), (parts.len() + 1, 2));
    assert!(!model.requests()[parts.len()].to_string().contains("seating"));
}

#[tokio::test]
async fn one_endless_block_is_split_too() {
    let (block, model) = ("申請".repeat(12_000), Scripted::start("small", honest).await);
    Source::baseline(&model.analyst(), &block, foreign_brief()).await;
    assert!(model.texts().len() > 2 && model.texts().concat().len() == block.len());
}

#[tokio::test]
async fn a_part_whose_answer_is_cut_off_is_halved() {
    let analyst = analyst(|text| if text.len() > 8000 { Says::CutOff } else { honest(text) }).await;
    let reading = Source::baseline(&analyst, &long_page(), foreign_brief()).await.reading;
    assert_eq!((reading.facts.len(), reading.fallback_reason), (2, None));
}

#[tokio::test]
async fn one_part_that_cannot_be_read_makes_the_whole_reading_fall_back() {
    let analyst = analyst(|text| if text.contains("c500 ") { Says::CutOff } else { honest(text) }).await;
    let reading = Source::baseline(&analyst, &long_page(), foreign_brief()).await.reading;
    assert!(reading.is_built_in() && reading.fallback_reason.unwrap().contains("cut off"));
}

#[tokio::test]
async fn a_document_that_the_budget_cannot_cover_is_not_begun() {
    let model = Scripted::start("small", honest).await;
    let reading =
        Source::baseline(&model.analyst().with_token_limit(15_000), &long_page(), foreign_brief()).await.reading;
    assert!(reading.is_built_in() && model.requests().is_empty());
}
