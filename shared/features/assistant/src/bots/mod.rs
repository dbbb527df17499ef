//! Chatbots, which are filled in, and chatflows, which are drawn. Both talk to outsiders through the widget.

mod bot;
mod flow;
mod keeping;
mod limits;
mod look;
mod replying;
mod routes;
mod speaker;
mod talk;

pub(crate) use bot::Bot;
pub use keeping::KeepConversations;
pub(crate) use routes::routes;
