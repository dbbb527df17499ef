use lwd_platform::crypto::sha256;
use lwd_tests::{array, each, text};
use serde_json::{Value, json};

use super::{
    in_many_shifts,
    store::{Store, kind, record, with_record},
};
use crate::world::World;

struct Trail {
    world: World,
    store: Store,
    /// The items of the entries and the heads, as they were written.
    genuine: Vec<Value>,
}

fn of_trail(item: &Value) -> bool {
    matches!(kind(item), "audit link" | "audit head")
}

fn edited(item: &Value, with_its_hash: bool) -> Value {
    let mut link = record(item);
    let forged = text(&link["text"]).replace("owner-", "other-");
    if with_its_hash {
        link["hash"] = sha256(&forged).into();
    }
    link["text"] = forged.into();
    with_record(item, &link)
}

impl Trail {
    async fn of_fifty_entries() -> Self {
        let world = World::start().await;
        for number in 0..48 {
            world.team.create("/projects", json!({ "name": format!("Matter {number}") })).await;
        }
        let store = Store::open(world.data.path());
        let mut genuine: Vec<_> = store.items().into_iter().filter(of_trail).collect();
        genuine.sort_by_key(|item| item["sk"].to_string());
        Self { world, store, genuine }
    }

    /// Oldest first.
    fn links(&self) -> Vec<&Value> {
        self.genuine.iter().filter(|item| kind(item) == "audit link").collect()
    }

    /// The head and the entries of the longest lane that does not hold the newest entry.
    fn lane(&self) -> (&Value, Vec<&Value>) {
        let heads = self.genuine.iter().filter(|item| kind(item) == "audit head");
        let others = heads.filter(|head| head["pk"] != self.links().last().unwrap()["pk"]);
        let lanes = others
            .map(|head| (head, self.links().into_iter().filter(|link| link["pk"] == head["pk"]).collect::<Vec<_>>()));
        lanes.max_by_key(|(_, links)| links.len()).unwrap()
    }

    /// Removes an entry that is the last of its lane, and sets the head to the one before.
    fn cut_back(&self, last: &Value) {
        let of_lane = |item: &&Value| item["pk"] == last["pk"];
        let before: Vec<_> = self.links().into_iter().filter(of_lane).take_while(|link| *link != last).collect();
        let item = self.genuine.iter().rfind(of_lane).unwrap();
        let mut head = record(item);
        head["sequence"] = before.len().into();
        for name in ["hash", "position"] {
            head[name] = before.last().map_or(json!(""), |link| record(link)[name].take());
        }
        self.store.remove(last);
        self.store.put(&with_record(item, &head));
    }

    /// Gives the findings' words, and then puts the trail back as it was.
    async fn findings(&self, request: Value) -> String {
        let result = self.world.team.verify(request).await;
        assert_eq!(result["intact"], array(&result["findings"]).is_empty());
        self.store.items().iter().filter(|item| of_trail(item)).for_each(|item| self.store.remove(item));
        self.genuine.iter().for_each(|item| self.store.put(item));
        each(array(&result["findings"]), "detail").join(" ")
    }
}

#[tokio::test]
async fn each_way_of_tampering_is_found_and_named_once() {
    const ALTERED: &str = "An entry was altered after it was written.";
    const MISSING: &str = "An entry is missing.";
    let trail = Trail::of_fifty_entries().await;
    let (store, (head, lane), findings) = (&trail.store, trail.lane(), async || trail.findings(json!({})).await);
    let (middle, last) = (lane[2], *lane.last().unwrap());
    assert_eq!(findings().await, "");

    for (link, with_its_hash) in [(middle, false), (middle, true), (last, true)] {
        store.put(&edited(link, with_its_hash));
        assert_eq!(findings().await, ALTERED);
    }
    let mut garbled = middle.clone();
    garbled["data"] = json!({ "S": "nothing" });
    store.put(&garbled);
    assert_eq!(trail.world.team.list("/audit").await.len(), 49, "the rest can still be read");
    assert_eq!(findings().await, ALTERED);

    store.remove(middle);
    assert_eq!(findings().await, MISSING);
    lane[lane.len() - 3..].iter().for_each(|link| store.remove(link));
    assert_eq!(findings().await, "3 entries are missing.");
    store.remove(head);
    assert!(findings().await.contains("ends is missing"));
    trail.genuine.iter().for_each(|item| store.remove(item));
    assert!(findings().await.contains("The start of the trail is missing"));

    // Later entries fill the place of one that was cut off, and the next lane's entry still names it.
    trail.cut_back(last);
    for number in 0..30 {
        trail.world.team.create("/projects", json!({ "name": format!("Later {number}") })).await;
    }
    assert_eq!(findings().await, MISSING);

    // Nothing inside the table vouches for the very last entry. A fingerprint that was kept outside does.
    let newest = *trail.links().last().unwrap();
    let fingerprint = json!({ "fingerprint": record(newest)["hash"] });
    assert_eq!(trail.findings(fingerprint.clone()).await, "");
    trail.cut_back(newest);
    assert!(trail.findings(fingerprint).await.contains("rewritten or cut back"));
}

#[tokio::test]
async fn a_verification_that_takes_many_shifts_reads_every_entry() {
    let mut trail = Trail::of_fifty_entries().await;
    trail.store.remove(trail.lane().1[2]);
    in_many_shifts(&trail.world, trail.world.team.post("/audit/verifications", json!({}))).await.is(202);
    trail.world.pass(std::time::Duration::ZERO).await;
    let result = trail.world.team.list("/audit/verifications").await.remove(0);
    assert_eq!((&result["entries"], each(array(&result["findings"]), "kind")), (&json!(49), vec!["missing"]));
    assert_eq!(result["findings"][0]["place"]["first"], 3);
}
