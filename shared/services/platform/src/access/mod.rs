//! Who is asking, for which tenant, and what they may do.

mod caller;
mod network;
mod permission;
mod person;
mod records;
mod tenant;
mod token;

pub use caller::*;
pub use network::network_of;
pub use permission::*;
pub use person::Person;
pub use records::*;
pub use tenant::{Acting, Actor, ActorKind, Deployment, Global, HasTenant, InOrganisation, InWorkspace, Scope, Tenant};
pub use token::ACCESS_TOKEN_LIFETIME;
