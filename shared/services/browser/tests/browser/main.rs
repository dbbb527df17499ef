//! Real Chromium against servers on loopback.

mod guard;
mod pages;
mod process;
mod remote;
mod site;
mod steps;
