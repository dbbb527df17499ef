use std::time::Duration;

use lwd_tests::wallet::Wallet;

use crate::{records::store::Store, world::World};

#[tokio::test]
async fn a_challenge_lasts_five_minutes() {
    let world = World::start().await;
    world.stop_the_clock();
    world.team.allow_wallets(true).await;
    let (team, wallet) = (&world.team, Wallet::of(&world.team).await);
    let (early, late) = (wallet.challenge(team).await, wallet.challenge(team).await);
    world.skip(Duration::from_secs(299));
    team.post("/auth/wallet/login", wallet.sign(&early)).await.is(200);
    world.skip(Duration::from_secs(1));
    team.post("/auth/wallet/login", wallet.sign(&late)).await.refuses("nonce");
}

#[tokio::test]
async fn an_account_has_ten_wallets_and_they_are_forgotten_with_it() {
    let world = World::start().await;
    let (team, store) = (&world.team, Store::open(world.data.path()));
    team.allow_wallets(true).await;
    let wallets = futures::future::join_all([(); 10].map(|()| Wallet::of(team))).await;
    Wallet::generate().link(team).await.is(409);
    assert!(store.traces(&wallets[0].address).iter().any(|trace| trace.starts_with("wallet at ")));

    world.quiet().await;
    team.delete_organisation().await;
    for wallet in wallets {
        assert_eq!(store.traces(&wallet.address), [""; 0]);
    }
}
