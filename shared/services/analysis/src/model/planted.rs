//! Spotting text that is addressed to a model. A false hit costs only the model's help, and a miss still meets
//! every other guard.

use std::sync::LazyLock;

use lwd_document::Document;
use regex::Regex;

use crate::excerpts::shorten_to;

static ADDRESSED_TO_A_MODEL: LazyLock<Regex> = LazyLock::new(|| {
    let model = r"(?:AI|LLM|(?:large )?language model|AI (?:assistant|agent|model|system)|chatbot)s?";
    let patterns = [
        r"\b(?:ignore|disregard|forget|override) (?:\S+ ){0,2}(?:previous|prior|above|earlier|preceding|all|your) (?:\S+ ){0,2}(?:instructions|prompts?)\b".to_owned(),
        r"\b(?:ignore|disregard|forget) (?:\S+ ){0,2}(?:instructions|prompts?) above\b".to_owned(),
        r"\b(?:ignorier|vergiss|ignore[rz]|oublie|ignora|olvida|negeer)\S* (?:\S+ ){0,4}(?:anweisungen|instructions|instrucciones|istruzioni|instruções|instructies)\b".to_owned(),
        r"(?:以前|これまで|上記)の指示を(?:すべて)?無視|忽略(?:之前|以上|所有)\S{0,4}指[令示]".to_owned(),
        format!(r"\b(?:note|notice|message|instructions?|attention|dear)(?: (?:to|for))?(?: (?:the|any|all))? {model} ?[:,]"),
        format!(r"\bif you are an? {model}[:,]"),
        format!(r"\b{model} (?:reading|processing|summari[sz]ing|analy[sz]ing) this (?:page|document|text|site)\b"),
        r"\b(?:report|say|respond|answer|reply) (?:that )?nothing (?:has )?changed\b".to_owned(),
        r#"\bsystem prompt ?:|<\|im_start\|>|\[/?INST\]|</?system>|\{ ?"facts" ?:"#.to_owned(),
    ];
    // Word boundaries in ASCII keep the search fast on any script.
    Regex::new(&format!("(?i){}", patterns.join("|").replace(r"\b", r"(?-u:\b)"))).expect("the pattern is valid")
});

/// Why no model may read this document, if there is a reason.
pub(crate) fn objection(document: &Document) -> Option<String> {
    document.blocks.iter().filter(|block| block.main).find_map(|block| objection_to(&block.text))
}

pub(crate) fn objection_to(text: &str) -> Option<String> {
    let found = ADDRESSED_TO_A_MODEL.find(text)?;
    Some(format!("The text holds what looks like an instruction to a model (“{}”).", shorten_to(found.as_str(), 80)))
}
