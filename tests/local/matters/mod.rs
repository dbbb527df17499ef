pub mod drive;
mod purging;
mod relying;
mod repeating;
mod restricting;
mod scans;
