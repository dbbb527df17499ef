//! The server commits transactions together, and keeps what it wrote. Each must still stand or fall by itself.

use std::sync::Arc;

use futures::future::join_all;
use lwd_local::{DataFolder, table::Database};
use lwd_platform::{
    ErrorKind, Platform, Result, Setup, SystemClock,
    access::{Deployment, Global},
    table::{Key, Record},
};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

#[derive(Serialize, Deserialize)]
struct Fee {
    id: u32,
    amount: u32,
}

impl Record for Fee {
    const KIND: &'static str = "fee";
    type Level = Global;
    type Id = u32;

    fn id(&self) -> u32 {
        self.id
    }

    fn key(id: &u32) -> Key {
        Key::new("FEES", id)
    }
}

/// The table as the server has it, and the same file with no cache.
struct Tables {
    server: Platform,
    disk: Platform,
    _data: TempDir,
}

impl Tables {
    async fn open() -> Self {
        let data = TempDir::new().unwrap();
        let open = || Database::open(&DataFolder::open(data.path()).unwrap()).unwrap();
        let on = async |database: Database| {
            Platform::new(Setup::new(database.table(Arc::new(SystemClock)).await.unwrap(), "http://127.0.0.1"))
        };
        Self { server: on(open().caching()).await, disk: on(open()).await, _data: data }
    }

    async fn create(&self, ids: impl IntoIterator<Item = u32>, amount: u32) -> Result<()> {
        let change = self.server.bookkeeping(&Deployment);
        ids.into_iter().fold(change, |change, id| change.create(&Fee { id, amount })).commit().await
    }

    async fn amount(&self, id: u32) -> Option<u32> {
        let read = async |from: &Platform| from.table().find::<Fee>(&Deployment, &id).await.unwrap();
        let (kept, stored) = (read(&self.server).await, read(&self.disk).await);
        let [kept, stored] = [kept, stored].map(|fee| fee.map(|fee| (fee.amount, fee.version())));
        assert_eq!(kept, stored, "fee {id}");
        stored.map(|(amount, _)| amount)
    }
}

#[tokio::test]
async fn a_refused_transaction_takes_no_other_with_it_and_leaves_nothing() {
    let tables = Tables::open().await;
    let is_taken = |id: &u32| id.is_multiple_of(7);
    tables.create((0..60).filter(is_taken), 1).await.unwrap();
    // So that the cache holds each, if only as absent.
    join_all((0..60).chain(100..160).map(|id| tables.amount(id))).await;

    let outcomes = join_all((0..60).map(|id| tables.create([100 + id, id], 2))).await;
    for (id, outcome) in (0..).zip(outcomes) {
        let found = (outcome.map_err(|error| error.kind()), tables.amount(id).await, tables.amount(100 + id).await);
        let expected = if is_taken(&id) { (Err(ErrorKind::Raced), Some(1), None) } else { (Ok(()), Some(2), Some(2)) };
        assert_eq!(found, expected, "fee {id}");
    }
}

#[tokio::test]
async fn transactions_that_are_too_large_to_go_together_all_go() {
    let tables = Tables::open().await;
    let sizes = [1, 100, 60, 40, 41, 1, 99];
    let ids = |place: u32| place * 100..place * 100 + sizes[place as usize];
    join_all((0..7).map(|place| tables.create(ids(place), 5))).await.into_iter().for_each(Result::unwrap);
    assert_eq!(join_all((0..7).flat_map(ids).map(|id| tables.amount(id))).await, [Some(5); 342]);
}

#[tokio::test(flavor = "multi_thread")]
async fn rivals_for_one_item_lose_no_update_whichever_way_they_write() {
    let tables = Arc::new(Tables::open().await);
    tables.create([0], 0).await.unwrap();
    let raise = async |tables: Arc<Tables>, in_a_transaction: bool| {
        let (server, mut raised) = (&tables.server, 0);
        while raised < 20 {
            let old = server.table().get::<Fee>(&Deployment, &0).await.unwrap();
            let new = Fee { id: 0, amount: old.amount + 1 };
            let outcome = match in_a_transaction {
                true => server.bookkeeping(&Deployment).update(&old, &new).commit().await,
                false => server.table().replace(&Deployment, &old, &new).await,
            };
            match outcome {
                Ok(()) => raised += 1,
                Err(error) => assert_eq!(error.kind(), ErrorKind::Raced),
            }
            let seen = server.table().get::<Fee>(&Deployment, &0).await.unwrap();
            assert!(seen.amount >= new.amount, "a read went back to before a write that had ended");
        }
    };
    let rivals = (0..6).map(|rival| tokio::spawn(raise(tables.clone(), rival < 4)));
    join_all(rivals).await.into_iter().for_each(|ended| ended.unwrap());
    assert_eq!(tables.amount(0).await, Some(120));
}
