mod drive;
mod purging;
mod scans;
