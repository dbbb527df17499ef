//! Revisions that af50a38 stored have no units, and can be cited and compared all the same.

use lwd_context::Settings;
use lwd_tests::{array, text};
use serde_json::{Value, json};

use super::{answers_of, law::LAWS, releases, reopen};

fn changed_rows(diff: &Value) -> Vec<String> {
    array(&diff["items"]).iter().filter(|row| row["changed"] == true).map(Value::to_string).collect()
}

#[tokio::test]
async fn an_act_that_was_read_without_units_has_provisions_and_compares_with_a_later_reading() {
    let release = releases().join("af50a38");
    let world = reopen(&release, &answers_of(&release)["law"]["email"], Settings::default()).await;
    let (team, sources) = (&world.team, world.team.list("/sources").await);
    let named = |name: &str| world.source(text(&sources.iter().find(|source| source["name"] == name).unwrap()["id"]));
    let diff =
        async |to: &Value, query: &str| team.get(&format!("/revisions/{}/diff?{query}", text(&to["id"]))).await.is(200);

    let act = named("any/act.xml");
    let revisions = act.revisions().await;
    let outline = team.get(&act.path("/outline")).await.is(200);
    let mut fees = Vec::new();
    for section in array(&outline["provisions"]).iter().map(|section| text(&section["citation"])) {
        let now = team.get(&act.path(&format!("/provisions/{section}"))).await.is(200);
        fees.extend(text(&now["text"]).contains("£450").then_some(section));
    }
    let [fees] = fees[..] else { panic!("{outline}") };
    let then = act.path(&format!("/provisions/{fees}?as_of={}", text(&revisions[0]["created_at"])));
    assert!(text(&team.get(&then).await.is(200)["text"]).contains("£400"));
    let rows = changed_rows(&diff(&revisions[1], &format!("citation={fees}")).await);
    assert!(rows.len() == 1 && rows[0].contains("400") && rows[0].contains("450"), "{rows:?}");
    let history = async |citation: &str| team.list(&act.path(&format!("/provisions/{citation}/history"))).await;
    let [raised] = &history("2(1)").await[..] else { panic!("2(1) was amended once") };
    assert_eq!((&raised["revision_id"], text(&raised["effect"])), (&revisions[1]["id"], "amended"));
    assert!(text(&raised["headline"]).contains("£400 → £450"), "{raised}");
    assert_eq!((history("2").await.len(), history("2(2)").await.len()), (1, 0));
    assert!(!team.list(&named("any/news.rss").path("/entries")).await.is_empty());

    let (uploaded, law) = (named("uploaded/act.html"), &LAWS[1]);
    let file = team.upload(law.file, law.text().replace(law.ruled, "22 days").as_bytes()).await;
    uploaded.result_of(&team.put(&uploaded.path("/file"), json!({ "upload_id": file })).await).await;
    let revisions = uploaded.revisions().await;
    let [.., old, read_again, new] = &revisions[..] else { panic!("{revisions:?}") };
    assert_eq!(changed_rows(&diff(read_again, "").await), [""; 0]);
    let across = diff(new, &format!("from={}", text(&old["id"]))).await;
    assert_eq!((changed_rows(&across).len(), array(&across["changes"]).len()), (1, 1), "{across}");
    assert_eq!(across["changes"][0]["unit"]["citation"], "3(1)(a)");
}
