//! Where an item stands in its organisation's inventory.

use aws_sdk_dynamodb::types::AttributeValue;

use super::schema::{INVENTORY, Item, PRIMARY, text_in};
use crate::{
    OrganisationId,
    access::{InOrganisation, Scope, Tenant},
};

/// Can be raised, never lowered.
pub(super) const SHARDS: u8 = 8;

pub(super) fn prefix_of(organisation: OrganisationId) -> String {
    Scope::<InOrganisation>::prefix(&Tenant::whole(organisation))
}

pub(super) fn shard(organisation: OrganisationId, number: u8) -> String {
    format!("{}ITEMS#{number}", prefix_of(organisation))
}

/// The inventory's keys for the item with `key`. A tenant's item stands for its whole partition. A global one, which
/// has an `owner`, stands for itself.
pub(super) fn inventory_keys(key: &Item, owner: Option<OrganisationId>) -> Item {
    let partition = text_in(key, PRIMARY.partition).unwrap_or_default();
    let tenant = partition.strip_prefix("O#").and_then(|rest| rest.split('#').next()?.parse().ok());
    let (organisation, entry) = match (tenant, owner) {
        (Some(organisation), _) => (organisation, partition.to_owned()),
        (None, Some(owner)) => (owner, format!("{partition}#{}", text_in(key, PRIMARY.sort).unwrap_or_default())),
        (None, None) => return Item::new(),
    };
    let number = entry.bytes().fold(0, u8::wrapping_add) % SHARDS;
    Item::from([
        (INVENTORY.1.partition.to_owned(), AttributeValue::S(shard(organisation, number))),
        (INVENTORY.1.sort.to_owned(), AttributeValue::S(entry)),
    ])
}
