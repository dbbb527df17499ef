mod access;
mod designing;
mod publishing;
mod reading;
mod widget;

use utoipa_axum::router::OpenApiRouter;

use crate::Assistant;

pub(crate) fn routes() -> OpenApiRouter<Assistant> {
    let parts = [access::routes(), publishing::routes(), reading::routes(), widget::routes()];
    parts.into_iter().fold(designing::routes(), OpenApiRouter::merge)
}
