//! Tests of the single binary itself, and of what only a moved clock or a faulty table can show.

mod access_keys;
mod clock;
mod commands;
mod faults;
mod imports;
mod notifying;
mod operating;
mod people;
mod proof;
mod records;
mod rendering;
mod reports;
mod server;
mod sso;
mod tickets;
mod world;

const OPEN: [&str; 3] = ["--allow-private-hosts", "--host-interval-ms", "0"];
