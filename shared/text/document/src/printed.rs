//! Where text stands on a printed page.

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// A rectangle on a page as it is shown, in fractions of the page's width and height from its top left corner.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct Rect {
    /// The page, from 1.
    pub page: u32,
    pub x: f32,
    pub y: f32,
    pub width: f32,
    pub height: f32,
}

/// Where a part of a block's text is printed.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, ToSchema)]
pub struct PrintedLine {
    /// The byte of the block's text at which this line ends. It starts where the one before it ends.
    pub end: u32,
    /// Its place.
    pub rect: Rect,
}
