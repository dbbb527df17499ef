//! The tie between the law that is watched and the work that rests on it. It knows that work only as [`Subjects`].

mod adding;
mod dependents;
mod flag;
mod flagging;
mod following;
mod impacts;
mod reliance;
mod routes;
mod subjects;
mod successor;
mod wording;

use axum::Extension;
pub use flagging::upgrade;
pub use following::{Inherit, subscribers};
use lwd_platform::Platform;
pub use reliance::{Reliance, RelianceId, SubjectId};
pub use subjects::{Alarm, Subject, Subjects};
use utoipa_axum::router::OpenApiRouter;

pub fn routes(subjects: &'static dyn Subjects) -> OpenApiRouter<Platform> {
    routes::routes().merge(impacts::routes()).merge(dependents::routes()).layer(Extension(subjects))
}
