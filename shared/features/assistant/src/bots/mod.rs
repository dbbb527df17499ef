//! Chatbots, which are filled in, and chatflows, which are drawn. Both talk to outsiders through the widget.

mod access;
mod bot;
mod designing;
mod flow;
mod publishing;
mod reading;
mod replying;
mod talk;
mod widget;

use lwd_context::Context;
use utoipa_axum::router::OpenApiRouter;

pub fn routes() -> OpenApiRouter<Context> {
    let parts = [access::routes(), publishing::routes(), reading::routes(), widget::routes()];
    parts.into_iter().fold(designing::routes(), OpenApiRouter::merge)
}
