//! Reading and comparing, through the public API.

mod asides;
mod cases;
mod choosing;
mod comparing;
mod facts;
mod formats;
mod html;
mod ignoring;
mod keys;
mod lists;
mod main_text;
mod options;
mod pages;
mod properties;
mod provisions;
mod publishers;
mod sites;
mod snapshots;
mod surveying;
mod unreadable;
