//! Telling the server's cache of each write, from its own process or from another.

use std::{collections::HashMap, fs::File, io::Write, sync::Arc};

use aws_sdk_dynamodb::types::AttributeValue as SdkValue;
use dynoxide::{
    actions::transact_write_items::TransactWriteItem,
    types::{AttributeValue, Item},
};
use lwd_platform::table::{ItemCache, ItemKey, Writing, schema::PRIMARY};

/// Who is told of writes.
#[derive(Clone)]
pub(super) enum Announcing {
    Nobody,
    Cache(Arc<ItemCache>),
    /// The cache of a server that may be running.
    Server(Arc<File>),
}

/// What a request says of an item.
#[derive(Clone, Copy)]
pub(super) enum Touched<'a> {
    /// All that it will be.
    Item(&'a Item),
    Key(&'a Item),
}

impl<'a> Touched<'a> {
    /// `None` for a check of a condition.
    pub(super) fn written_by(action: &'a TransactWriteItem) -> Option<Self> {
        let key = action.update.as_ref().map(|it| &it.key).or(action.delete.as_ref().map(|it| &it.key));
        action.put.as_ref().map(|it| Self::Item(&it.item)).or(key.map(Self::Key))
    }

    pub(super) fn key(self) -> ItemKey {
        let (Self::Item(item) | Self::Key(item)) = self;
        let part = |name| if let Some(AttributeValue::S(text)) = item.get(name) { text.clone() } else { String::new() };
        (part(PRIMARY.partition), part(PRIMARY.sort))
    }

    /// The item as a read will give it, if it has only strings and whole numbers, as records do.
    fn as_read(self) -> Option<HashMap<String, SdkValue>> {
        let Self::Item(item) = self else { return None };
        let same = |value: &AttributeValue| match value {
            AttributeValue::S(text) => Some(SdkValue::S(text.clone())),
            AttributeValue::N(number) => number.parse::<i64>().ok().map(|whole| SdkValue::N(whole.to_string())),
            _ => None,
        };
        item.iter().map(|(name, value)| Some((name.clone(), same(value)?))).collect()
    }
}

/// A write under way.
pub(super) struct Announced<'a>(&'a Announcing, Option<Writing<'a>>);

impl Announcing {
    pub(super) fn begin<'b>(&self, written: impl IntoIterator<Item = Touched<'b>>) -> Announced<'_> {
        let Self::Cache(cache) = self else { return Announced(self, None) };
        let written: Vec<_> = written.into_iter().collect();
        let mut writing = cache.writing(&written.iter().map(|item| item.key()).collect::<Vec<_>>());
        written.iter().enumerate().for_each(|(place, item)| writing.offer(place, || item.as_read()));
        Announced(self, Some(writing))
    }
}

impl Announced<'_> {
    pub(super) fn end<T, E>(self, outcome: Result<T, E>) -> Result<T, E> {
        if let Some(writing) = self.1.filter(|_| outcome.is_ok()) {
            writing.succeed();
        }
        if let Announcing::Server(stamp) = self.0
            && let Err(error) = (&**stamp).write_all(b".")
        {
            tracing::warn!(%error, "a running server may take some seconds to see this write");
        }
        outcome
    }
}
