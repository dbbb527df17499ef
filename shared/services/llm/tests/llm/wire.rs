use axum::Json;
use axum::response::IntoResponse;
use lwd_llm::{ModelErrorKind, Provider, Reply, Request, Usage};
use serde_json::{Value, json};

use crate::server::{PROVIDERS, Server, ends, error, question, says};

const COST: Usage = Usage { input_tokens: 30, output_tokens: 12 };

fn schema() -> Value {
    json!({"type": "object", "properties": {"fee": {"type": "number"}}, "required": ["fee"], "additionalProperties": false})
}

#[tokio::test]
async fn each_provider_gets_the_schema_and_the_instructions_in_its_own_form() {
    for (provider, schema_at, system_at) in [
        (Provider::OpenAi, "/response_format/json_schema/schema", "/messages/0/content"),
        (Provider::Anthropic, "/output_config/format/schema", "/system"),
        (Provider::Gemini, "/generationConfig/responseJsonSchema", "/systemInstruction/parts/0/text"),
    ] {
        let server = Server::start(provider, [says(provider, r#"{"fee": 60}"#)]).await;
        let reply = server.model().ask(&question().with_schema("fee", schema())).await.unwrap();
        assert_eq!((reply.json::<Value>().unwrap(), reply.usage), (json!({"fee": 60}), COST));
        let body = &server.bodies()[0];
        assert_eq!((body.pointer(schema_at), body.pointer(system_at)), (Some(&schema()), Some(&json!("Be brief."))));
    }
}

#[tokio::test]
async fn a_question_is_answered_in_free_text() {
    for provider in PROVIDERS {
        let server = Server::start(provider, [says(provider, "30 EUR.")]).await;
        let request = Request::new("Be brief.", "And for a child?");
        assert_eq!(server.model().ask(&request).await.unwrap().text, "30 EUR.");
        assert!(server.bodies()[0].to_string().contains("And for a child?"));
    }
}

#[tokio::test]
async fn the_address_may_be_the_host_the_base_or_the_whole_path() {
    for (provider, paths) in [
        (Provider::OpenAi, ["/", "/v1/", "/v1/chat/completions"]),
        (Provider::Anthropic, ["/", "/v1", "/v1/messages"]),
        (Provider::Gemini, ["/", "/v1beta", "/v1beta/models/test-1:generateContent"]),
    ] {
        for path in paths {
            let mut server = Server::start(provider, [says(provider, "OK")]).await;
            server.endpoint.url.as_mut().unwrap().push_str(path);
            assert_eq!(server.model().probe().await, Ok(()), "{provider} {path}");
        }
    }
}

#[tokio::test]
async fn refusals_and_cut_answers_are_errors_that_still_count_their_tokens() {
    for (provider, ending, kind) in [
        (Provider::OpenAi, "length", ModelErrorKind::Truncated),
        (Provider::OpenAi, "content_filter", ModelErrorKind::Refused),
        (Provider::Anthropic, "max_tokens", ModelErrorKind::Truncated),
        (Provider::Anthropic, "model_context_window_exceeded", ModelErrorKind::Truncated),
        (Provider::Anthropic, "refusal", ModelErrorKind::Refused),
        (Provider::Gemini, "MAX_TOKENS", ModelErrorKind::Truncated),
        (Provider::Gemini, "SAFETY", ModelErrorKind::Refused),
        (Provider::Gemini, "RECITATION", ModelErrorKind::Refused),
    ] {
        let error = Server::start(provider, [ends(provider, "The fee is 6", ending)]).await.ask().await.unwrap_err();
        assert_eq!((error.kind, error.usage), (kind, COST), "{ending}");
    }
    for (provider, answer) in [
        (
            Provider::OpenAi,
            json!({"choices": [{"message": {"content": null, "refusal": "No."}, "finish_reason": "stop"}]}),
        ),
        (Provider::Gemini, json!({"promptFeedback": {"blockReason": "PROHIBITED_CONTENT"}})),
    ] {
        let server = Server::start(provider, [Json(answer).into_response()]).await;
        assert_eq!(server.ask().await.unwrap_err().kind, ModelErrorKind::Refused);
    }
}

#[tokio::test]
async fn a_parameter_that_the_server_rejects_is_replaced_or_left_out() {
    let rejects = |name: &str| error(400, json!({"message": "Unsupported parameter", "param": name}));
    let script = [rejects("max_tokens"), rejects("temperature"), says(Provider::OpenAi, "60"), rejects("messages")];
    let server = Server::start(Provider::OpenAi, script).await;
    assert_eq!(server.ask().await.unwrap().text, "60");
    let last = &server.bodies()[2];
    assert_eq!((&last["max_completion_tokens"], last.get("temperature")), (&json!(8192), None));
    assert_eq!(server.ask().await.unwrap_err().kind, ModelErrorKind::Rejected);
}

#[tokio::test]
async fn a_local_server_may_think_aloud_and_count_nothing() {
    let answer = json!({"choices": [{"message": {"content": "<think>{maybe}</think>\n60 EUR"}}]});
    let reply = Server::start(Provider::OpenAi, [Json(answer).into_response()]).await.ask().await.unwrap();
    assert_eq!((&*reply.text, reply.usage), ("60 EUR", Usage { input_tokens: 7, output_tokens: 2 }));
}

#[tokio::test]
async fn input_that_a_server_cut_to_its_context_is_noticed() {
    for context in [4096, 5000] {
        let answer = json!({"choices": [{"message": {"content": "60"}}], "usage": {"prompt_tokens": context}});
        let server = Server::start(Provider::OpenAi, [(); 2].map(|()| Json(&answer).into_response())).await;
        let of_length = |words: usize| Request::new("", "fee ".repeat(words));
        assert_eq!(server.model().ask(&of_length(6000)).await.unwrap_err().kind, ModelErrorKind::TooLong);
        assert!(server.model().ask(&of_length(4000)).await.is_ok());
    }
}

#[test]
fn json_is_found_inside_a_fence_but_not_made_out_of_prose() {
    let json = |text: &str| Reply { text: text.into(), usage: COST }.json::<Value>();
    assert_eq!(json("Here you are:\n```json\n{\"fee\": 60}\n```").unwrap(), json!({"fee": 60}));
    for text in ["The fee is 60.", "} {", "{\"fee\": 60"] {
        assert_eq!(json(text).map_err(|error| (error.kind, error.usage)), Err((ModelErrorKind::Malformed, COST)));
    }
}
