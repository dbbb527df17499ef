//! The team's own work: matters and their documents, checklist reviews, and opinions.

pub mod drive;
pub mod matters;
pub mod opinions;
pub mod reviews;
