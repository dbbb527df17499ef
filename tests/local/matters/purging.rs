use std::time::Duration;

use lwd_tests::{each, matters::Matter, world::World};
use serde_json::json;

use crate::records::store::Store;

#[tokio::test]
async fn a_purged_matter_leaves_no_file_and_no_word_in_the_index_unless_a_document_is_held() {
    let mut world = World::start().await;
    let (matter, other) = (Matter::open(&world.team).await, Matter::open(&world.team).await);
    let memo = matter.add("memo.txt", b"The xylophone is pledged.").await;
    other.add("other.txt", b"The piano is pledged.").await;
    world.team.create(&memo.path("/clips"), json!({ "quote": "is pledged" })).await;
    assert_eq!(world.team.search("pledged").await.len(), 2);
    let hold = world.team.hold("document", Some(&memo.id)).await;
    world.team.delete(&matter.path("")).await.is(204);

    let store = Store::open(world.data.path());
    for (days, is_kept) in [(91, true), (2, false)] {
        world.pass(Duration::from_hours(days * 24)).await;
        world.tick().await;
        world.quiet().await;
        assert_eq!(store.keeps_a_blob_with("xylophon"), is_kept);
        world.team.delete(&hold).await;
    }
    assert_eq!(each(&world.team.search("pledged").await, "title"), ["other.txt"]);
    let left: Vec<_> = [&memo.id, &matter.id].into_iter().flat_map(|id| store.traces(id)).collect();
    assert!(left.iter().all(|trace| trace.starts_with("audit")), "{left:?}");
}
