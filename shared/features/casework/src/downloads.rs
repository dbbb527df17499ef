//! Whether the reader of a matter's file may still have it.

use lwd_platform::{
    Platform, Result,
    downloads::{Address, Ground, refused},
};

use crate::{
    matters::{OpinionId, ReviewId, documents::Document},
    opinions::Opinion,
    reviews::{MatterGuest, Review},
};

pub async fn admit_download(platform: &Platform, address: &Address) -> Result<()> {
    let review = |id: &String| ReviewId::try_from(id.clone()).map_err(|_| refused());
    if address.is_a_guests() {
        let party = address.guest::<MatterGuest>(platform).await?;
        return match address.ground() {
            Ground::Document(id) => platform.table().get::<Document>(&party, id).await.map(drop),
            Ground::Review(id) => platform.table().get::<Review>(&party, &review(id)?).await.map(drop),
            _ => Err(refused()),
        };
    }
    let caller = address.member(platform).await?;
    match address.ground() {
        Ground::Document(id) => Document::get(platform, &caller, *id).await.map(drop),
        Ground::Review(id) => Review::get(platform, &caller, review(id)?).await.map(drop),
        Ground::Opinion(id) => {
            Opinion::get(platform, &caller, OpinionId::try_from(id.clone()).map_err(|_| refused())?).await.map(drop)
        }
        _ => Err(refused()),
    }
}
