//! What a moved clock, a proxy or a look into the table shows of getting in.

mod expiry;
mod limit;
mod stored;
mod wallets;
