use axum::{Json, routing::post};
use lwd_llm::{ModelErrorKind, Provider};
use serde_json::{Value, json};

use crate::server::serving;

#[tokio::test]
async fn gemini_embeds_a_batch() {
    let answer = async |Json(body): Json<Value>| {
        assert_eq!(body["requests"][1], json!({"model": "models/test-1", "content": {"parts": [{"text": "duty"}]}}));
        Json(json!({"embeddings": [{"values": [1.0, 0.0]}, {"values": [0.0, 0.5]}]}))
    };
    let model = serving(Provider::Gemini, "/v1beta/models/test-1:batchEmbedContents", post(answer)).await;
    let (vectors, usage) = model.embed(&["fees", "duty"]).await.unwrap();
    assert_eq!((vectors, usage.total()), (vec![vec![1.0, 0.0], vec![0.0, 0.5]], 2));
}

#[tokio::test]
async fn too_few_vectors_or_uneven_ones_are_refused() {
    for data in [json!([{"embedding": [1.0]}]), json!([{"embedding": [1.0]}, {"embedding": [1.0, 2.0]}]), json!(null)] {
        let model = serving(Provider::OpenAi, "/v1/embeddings", post(Json(json!({ "data": data })))).await;
        assert_eq!(model.embed(&["fees", "duty"]).await.unwrap_err().kind, ModelErrorKind::Malformed);
    }
}
