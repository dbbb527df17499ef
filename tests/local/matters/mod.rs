mod drive;
mod purging;
mod repeating;
mod scans;
