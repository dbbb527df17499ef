//! What is sent to a register that answers only to a POST.

use lwd_platform::{Error, Result, validate};
use serde::{Deserialize, Serialize, de::IgnoredAny};
use url::form_urlencoded;
use utoipa::ToSchema;

const MOST_FIELDS: usize = 100;
const LARGEST: usize = 16 << 10;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
pub(crate) struct PostField {
    pub name: String,
    pub value: String,
}

/// Values and JSON are never shown again. They read `••••`, and sent back so they stay as they are.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[schema(as = SourcePost)]
pub(crate) enum Post {
    /// Sent as `application/x-www-form-urlencoded`, in this order.
    Form { fields: Vec<PostField> },
    /// JSON text, sent as it is written.
    Json { body: String },
}

impl Post {
    pub(crate) fn check(&self) -> Result<()> {
        let field = if matches!(self, Self::Form { .. }) { "post.fields" } else { "post.body" };
        if serde_json::to_vec(self)?.len() > LARGEST {
            return Err(Error::invalid(field, "What is sent can come to at most 16 KB."));
        }
        match self {
            Self::Form { fields } if fields.iter().any(|field| field.name.trim().is_empty()) => {
                return Err(Error::invalid(field, "Each field needs a name."));
            }
            Self::Form { fields } => validate::count(field, fields.len(), MOST_FIELDS)?,
            Self::Json { body } => {
                serde_json::from_str::<IgnoredAny>(body)
                    .map_err(|error| Error::invalid(field, format!("This is not valid JSON: {error}.")))?;
            }
        }
        Ok(())
    }

    pub(crate) fn encoded(&self) -> lwd_fetch::Post {
        let (content_type, body) = match self {
            Self::Form { fields } => {
                let pairs = fields.iter().map(|field| (&field.name, &field.value));
                let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish();
                ("application/x-www-form-urlencoded", body)
            }
            Self::Json { body } => ("application/json", body.clone()),
        };
        lwd_fetch::Post { content_type, body: body.into() }
    }
}
