//! Vectors for texts.

use serde::Deserialize;
use serde_json::{Value, json};

use super::Model;
use crate::{ModelError, ModelErrorKind, Provider, Usage, usage::estimate_tokens};

const MOST_DIMENSIONS: usize = 4_096;

impl Model {
    /// The most texts for one call. Their vectors then fit the limit on a reply.
    pub const EMBEDDED_AT_ONCE: usize = 32;

    /// A vector for each text, in order and all of one length.
    pub async fn embed(&self, texts: &[&str]) -> Result<(Vec<Vec<f32>>, Usage), ModelError> {
        let (mut url, name) = (self.url.clone(), self.endpoint.model.as_str());
        let (body, list, field) = if self.endpoint.provider == Provider::Gemini {
            url.set_path(&self.url.path().replace(":generateContent", ":batchEmbedContents"));
            let model = format!("models/{}", name.trim_start_matches("models/"));
            let requests = texts.iter().map(|text| json!({"model": model, "content": {"parts": [{"text": text}]}}));
            (json!({"requests": requests.collect::<Value>()}), "embeddings", "values")
        } else {
            let base = self.url.path().trim_end_matches("/chat/completions").trim_end_matches("/embeddings");
            url.set_path(&format!("{base}/embeddings"));
            (json!({"model": name, "input": texts}), "data", "embedding")
        };
        let answer = self.call(&url, body, None).await?;
        let mut items: Vec<_> = answer[list].as_array().into_iter().flatten().collect();
        items.sort_by_key(|item| item["index"].as_u64());
        let vectors: Vec<Vec<f32>> = items.iter().filter_map(|item| Vec::deserialize(&item[field]).ok()).collect();
        let is_sound =
            |vector: &Vec<f32>| (1..=MOST_DIMENSIONS).contains(&vector.len()) && vector.len() == vectors[0].len();
        if vectors.len() != texts.len() || !vectors.iter().all(is_sound) {
            let reason = "The server did not answer with a vector for each text. Check that it is an embedding model.";
            return Err(ModelError::new(ModelErrorKind::Malformed, reason));
        }
        let counted = answer["usage"]["prompt_tokens"].as_u64().filter(|tokens| *tokens > 0);
        let input_tokens = counted.unwrap_or_else(|| estimate_tokens(texts.iter().map(|text| text.len()).sum()));
        Ok((vectors, Usage { input_tokens, output_tokens: 0 }))
    }
}
