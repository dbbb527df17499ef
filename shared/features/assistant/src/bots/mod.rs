//! Chatbots, which are filled in, and chatflows, which are drawn. Both talk to outsiders through the widget.

mod bot;
mod flow;
mod limits;
mod look;
mod replying;
mod routes;
mod speaker;
mod talk;

pub(crate) use bot::{Bot, BotId};
pub(crate) use routes::routes;
pub(crate) use talk::{Talk, Turn};
