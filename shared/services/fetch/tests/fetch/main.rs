//! The guard and the fetcher, against servers on loopback. No test dials anything else.

mod guard;
mod limits;
mod pages;
mod proxy;
mod redirects;
mod registers;
mod robots;
mod site;
mod tls;
