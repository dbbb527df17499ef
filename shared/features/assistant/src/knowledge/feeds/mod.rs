//! Where a knowledge base's texts come from.

mod crawl;
mod feed;
mod input;
mod notion;
mod reading;

pub(crate) use feed::{Feed, FeedId, Harvest, Leaf, MOST_TEXT, Origin, text_bytes, upload_name};
pub(crate) use input::NewFeed;
