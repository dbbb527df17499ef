//! The outlines that opinions are drafted from, by type of matter and by client.

mod record;
mod routes;

pub(crate) use record::{Outline, Template, TemplateId};
pub(crate) use routes::routes;
