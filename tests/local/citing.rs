//! Search, the assistant and evidence reports say which provision, entry or row they quote.

use lwd_tests::{Source, array, bundle::Bundle, text, tickets::Ticket, world::World};
use serde_json::{Value, json};

use crate::releases::{
    law::{LAWS, Law},
    verify,
};

async fn watch(world: &World, law: &Law) -> Source {
    world.team.watch(json!({ "url": law.serve(&world.site, "any", law.text()) })).await
}

#[tokio::test]
async fn search_and_the_assistant_cite_provisions_and_name_entries_and_rows() {
    let world = World::start().await;
    for law in &LAWS[1..] {
        watch(&world, law).await;
    }
    let team = &world.team;
    let unit = async |words: &str| team.search(words).await[0]["passages"][0]["unit"].clone();
    assert_eq!(unit("perishable").await["citation"], "4(2)");
    assert_eq!(unit("misleading").await["title"], "Medlar Cards is fined");
    assert_eq!(unit("Westmere").await["title"], "Dogwood Remit Ltd");
    assert_eq!(unit("returned refuse").await, Value::Null);

    let turn = team.ask("May perishable goods be sold?").await;
    let cited = &turn["citations"][0];
    let label = text(&cited["unit"]["label"]);
    assert_eq!(
        (text(&cited["unit"]["citation"]), text(&cited["title"])),
        ("4(2)", &*format!("Street Trading Act 2019, {label}"))
    );
    assert!(text(&turn["answer"]).contains(&format!("{label}: “")), "{turn}");
    let turn = team.ask("Who was fined for misleading charges?").await;
    assert!(text(&turn["citations"][0]["title"]).ends_with("“Medlar Cards is fined”"), "{turn}");

    let turn = team.ask("What does section 3(1) of the Street Trading Act say?").await;
    let cited = &turn["citations"][0];
    assert_eq!(cited["unit"]["citation"], "3(1)", "{turn}");
    assert!(text(&cited["quote"]).ends_with("within 21 days; or\n(b) with the leave of the court, later."), "{cited}");
}

#[tokio::test]
async fn an_evidence_bundle_cites_each_change_and_still_verifies() {
    let world = World::start().await;
    let (team, signer) = (&world.team, world.team.get("/evidence/key").await.is(200)["fingerprint"].take());
    let amended = [
        (&LAWS[0], ("28 days", "35 days"), "Appeals", "amended"),
        (&LAWS[0], (r#"eId="sec_4""#, r#"eId="sec_4" status="removed""#), "Offences", "repealed"),
        (&LAWS[2], ("45 days", "30 days"), "Larch Remit loses its licence", "corrected"),
        (&LAWS[3], ("PI-1005,Elder Money", "PI-1006,Fir Financial"), "Fir Financial Ltd", "listed"),
    ];
    for (law, (old, new), title, effect) in amended {
        let source = watch(&world, law).await;
        law.serve(&world.site, "any", law.text().replace(old, new));
        let ticket = Ticket::open(team, text(&source.expect("changed").await["revision_id"])).await;
        let bundle = Bundle::at(team, &ticket.path("/evidence")).await;
        verify(&bundle.zip, &signer);
        let (manifest, report) = (bundle.manifest(), bundle.report());
        let differences = array(&manifest["change"]["differences"]);
        let found = differences.iter().find(|it| it["unit"]["title"] == title && it["effect"] == effect);
        let unit = &found.unwrap_or_else(|| panic!("{differences:?}"))["unit"];
        let label = unit["citation"].as_str().map(|_| format!("{}, ", text(&unit["label"]))).unwrap_or_default();
        assert!(report.contains(&format!("{label}“{title}”: {effect}")), "{report}");
        if effect == "amended" {
            let turn = team.ask_about("What changed?", json!({ "source_id": source.id })).await;
            assert!(text(&turn["answer"]).contains("3(1) amended: 28 days → 35 days"), "{turn}");
        }
    }
}
