//! Identifiers of what belongs to a matter. Each holds its matter's, so the id alone finds the item in that partition.

use crate::{DocumentId, MatterId};

impl MatterId {
    /// All that is in this partition is purged with the matter.
    pub fn partition(self) -> String {
        format!("MATTER#{self}")
    }
}

impl DocumentId {
    /// All that is in this partition is purged with the document.
    pub fn partition(self) -> String {
        format!("DOCUMENT#{self}")
    }
}

/// Declares such an identifier.
#[macro_export]
macro_rules! id_within_matter {
    ($name:ident) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        #[serde(try_from = "String", into = "String")]
        pub struct $name {
            pub matter: $crate::MatterId,
            pub own: $crate::MessageId,
        }

        impl $name {
            pub fn generate(matter: $crate::MatterId) -> Self {
                Self { matter, own: $crate::MessageId::generate() }
            }

            /// The key of an item in its matter's partition. Those of one `kind` sort by age.
            pub fn key(&self, kind: &str, rest: impl std::fmt::Display) -> $crate::table::Key {
                $crate::table::Key::new(self.matter.partition(), format!("{}{rest}", self.prefix(kind)))
            }

            pub fn prefix(&self, kind: &str) -> String {
                format!("{kind}{}#", self.own)
            }
        }

        impl utoipa::PartialSchema for $name {
            fn schema() -> utoipa::openapi::RefOr<utoipa::openapi::schema::Schema> {
                String::schema()
            }
        }

        impl utoipa::ToSchema for $name {}

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}-{}", self.matter, self.own)
            }
        }

        impl TryFrom<String> for $name {
            type Error = &'static str;

            fn try_from(text: String) -> std::result::Result<Self, Self::Error> {
                let (matter, own) = text.split_once('-').ok_or("this is not an id")?;
                Ok(Self { matter: matter.parse()?, own: own.parse()? })
            }
        }

        impl From<$name> for String {
            fn from(id: $name) -> String {
                id.to_string()
            }
        }
    };
}
