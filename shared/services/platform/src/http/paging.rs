//! Lists page by cursor.

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD as BASE64};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::bounded::size_as_sent;
use crate::{Error, Result};

const USUAL_LIMIT: usize = 50;
const LARGEST_LIMIT: usize = 200;
const MOST_EMPTY_PAGES: usize = 20;
/// The bytes of JSON at which a response is cut short. One can hold two such lists.
const RESPONSE_BUDGET: usize = 2 << 20;

#[derive(Debug, Clone, Default, Serialize, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The `next_cursor` of the page before.
    cursor: Option<String>,
    /// How many items to give at most: 50 unless told, and never more than 200.
    limit: Option<usize>,
}

impl Paging {
    /// A first page of `limit` items.
    pub fn of(limit: usize) -> Self {
        Self { cursor: None, limit: Some(limit) }
    }

    pub fn largest() -> Self {
        Self::of(LARGEST_LIMIT)
    }

    /// For lists whose items are costly to load.
    pub fn at_most(self, most: usize) -> Self {
        Self { limit: Some(self.limit.unwrap_or(USUAL_LIMIT).min(most)), ..self }
    }

    /// The request for what follows `page`, if anything does.
    pub fn after<T>(&self, page: &Page<T>) -> Option<Self> {
        page.next_cursor.clone().map(|cursor| Self { cursor: Some(cursor), limit: self.limit })
    }

    /// For lists that are filtered after they are read: goes past empty pages, within reason.
    pub async fn past_empty_pages<T, F>(self, read: impl Fn(Paging) -> F) -> Result<Page<T>>
    where
        F: Future<Output = Result<Page<T>>>,
    {
        let mut page = read(self.clone()).await?;
        for _ in 0..MOST_EMPTY_PAGES {
            let Some(next) = self.after(&page).filter(|_| page.items.is_empty()) else { break };
            page = read(next).await?;
        }
        Ok(page)
    }

    pub fn limit(&self) -> Result<usize> {
        match self.limit.unwrap_or(USUAL_LIMIT) {
            0 => Err(Error::invalid("limit", "This must be at least 1.")),
            limit => Ok(limit.min(LARGEST_LIMIT)),
        }
    }

    /// The cursor of whatever follows a position, or will.
    pub fn cursor_at(position: &str) -> String {
        BASE64.encode(position)
    }

    /// The position that [`Page::new`] put in the cursor.
    pub fn position(&self) -> Result<Option<String>> {
        let decode = |cursor| String::from_utf8(BASE64.decode(cursor).ok()?).ok().filter(|text| text.len() <= 1024);
        let position = self.cursor.as_ref().map(decode);
        position.map(|found| found.ok_or_else(|| Error::invalid("cursor", "This is not a cursor."))).transpose()
    }

    /// The position, for a list that counts its items.
    pub fn number(&self) -> Result<Option<usize>> {
        self.position()?.map(|position| position.parse().map_err(|_| Self::foreign_cursor())).transpose()
    }

    /// A page of a short list that is at hand. Without a limit, it is the whole list.
    pub fn cut<T>(&self, all: impl IntoIterator<Item = T>) -> Result<Page<T>> {
        let (first, most) = (self.number()?.unwrap_or(0), self.limit.map_or(Ok(usize::MAX), |_| self.limit())?);
        let mut rest = all.into_iter().skip(first);
        let items: Vec<_> = rest.by_ref().take(most).collect();
        let next = rest.next().map(|_| (first + items.len()).to_string());
        Ok(Page::new(items, next.as_deref()))
    }

    pub fn foreign_cursor() -> Error {
        Error::invalid("cursor", "This cursor belongs to another list.")
    }
}

/// A page can be short, or empty, and still have a next one.
#[derive(Debug, Serialize, ToSchema)]
pub struct Page<T> {
    pub items: Vec<T>,
    /// Null at the end of the list.
    #[schema(required)]
    pub next_cursor: Option<String>,
}

impl<T> Page<T> {
    /// `position` is where the next page takes up, if there is one.
    pub fn new(items: Vec<T>, position: Option<&str>) -> Self {
        Self { items, next_cursor: position.map(Paging::cursor_at) }
    }

    pub fn map<U>(self, convert: impl FnMut(T) -> U) -> Page<U> {
        Page { items: self.items.into_iter().map(convert).collect(), next_cursor: self.next_cursor }
    }

    /// The same place in the list, with other items.
    pub fn with<U>(&self, items: Vec<U>) -> Page<U> {
        Page { items, next_cursor: self.next_cursor.clone() }
    }

    /// Ends the page early where its items pass 2 MB. `sort_key` gives an item's in the listing.
    pub fn within_budget(mut self, sort_key: impl Fn(&T) -> String) -> Self
    where
        T: Serialize,
    {
        let all = self.items.len();
        self.items = as_many_as_fit(self.items);
        let Some(last) = self.items.last().filter(|_| self.items.len() < all) else { return self };
        let last = sort_key(last);
        Self::new(self.items, Some(&last))
    }
}

/// The first items whose JSON fits in 2 MB, and at least one.
pub fn as_many_as_fit<T: Serialize>(mut items: Vec<T>) -> Vec<T> {
    items.truncate(fitting(&items, RESPONSE_BUDGET).max(1));
    items
}

/// How many of the first items have at most `bytes` of JSON in all.
pub fn fitting<T: Serialize>(items: &[T], bytes: usize) -> usize {
    let mut size = 0;
    let fits = |item: &&T| {
        size += serde_json::to_vec(item).map_or(0, |json| size_as_sent(&json));
        size <= bytes
    };
    items.iter().take_while(fits).count()
}

/// A list's search box.
#[derive(Debug, Default, Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Search {
    /// Keeps the items that hold all of these words, in any letter case.
    q: Option<String>,
}

impl Search {
    pub fn matches<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> bool {
        let Some(query) = &self.q else { return true };
        let text = texts.into_iter().collect::<Vec<_>>().join("\n").to_lowercase();
        query.to_lowercase().split_whitespace().all(|word| text.contains(word))
    }
}
