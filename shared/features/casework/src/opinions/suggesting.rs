//! Suggesting other words, and accepting or rejecting them.

use std::ops::Range;

use axum::{extract::State, http::StatusCode};
use lwd_platform::{
    Error, Platform, Result,
    access::{Allowed, EditDocuments, EditMatters, Person},
    http::{Json, Path},
    retry_on_conflict, rules,
};
use serde::Deserialize;
use utoipa::ToSchema;
use utoipa_axum::{router::OpenApiRouter, routes};

use crate::{
    matters::OpinionId,
    opinions::{
        Opinion,
        body::{Body, Paragraph, Run},
        suggestion::{Suggestion, SuggestionId},
        view::OpinionView,
    },
};

const MOST_SUGGESTIONS: usize = 200;
const LONGEST: usize = 2_000;

/// The one place where some words stand, or why there is none.
fn place<'a>(body: &'a mut Body, quote: &str) -> Result<(&'a mut Paragraph, Range<usize>), &'static str> {
    let paragraphs = body.sections.iter_mut().flat_map(|section| &mut section.paragraphs);
    let mut holding = paragraphs.filter(|paragraph| !quote.is_empty() && paragraph.text().contains(quote));
    let paragraph = holding.next().ok_or("These words are not in any one paragraph of the opinion.")?;
    match paragraph.text().match_indices(quote).map(|(at, _)| at).collect::<Vec<_>>()[..] {
        [at] if holding.next().is_none() => Ok((paragraph, at..at + quote.len())),
        _ => Err("These words stand in more than one place. Take in more of the sentence."),
    }
}

/// The new words take the look of the first that they replace, and the citation if any of those had one.
fn replace(paragraph: &mut Paragraph, old: Range<usize>, new: &str) {
    let within = |range: Range<usize>| {
        let cut = |(span, run): (Range<usize>, &Run)| {
            let (from, to) = (range.start.max(span.start), range.end.min(span.end));
            (from < to).then(|| Run { text: run.text[from - span.start..to - span.start].to_owned(), ..run.clone() })
        };
        paragraph.spans().filter_map(cut).collect::<Vec<_>>()
    };
    let (before, replaced, after) = (within(0..old.start), within(old.clone()), within(old.end..usize::MAX));
    let citation = replaced.iter().find_map(|run| run.citation.clone());
    let first = replaced.into_iter().next().unwrap_or_default();
    paragraph.runs = [before, vec![Run { text: new.to_owned(), gap: false, citation, ..first }], after].concat();
}

pub(crate) fn routes() -> OpenApiRouter<Platform> {
    OpenApiRouter::new().routes(routes!(suggest_wording)).routes(routes!(settle_suggestion))
}

#[derive(Deserialize, ToSchema)]
struct NewSuggestion {
    /// The words to replace, exactly as they stand, once, within one paragraph.
    #[serde(with = "rules::Text::<LONGEST>")]
    quote: String,
    #[serde(with = "rules::Text::<LONGEST>")]
    replacement: String,
    #[serde(default, with = "rules::Text::<LONGEST>")]
    comment: String,
}

/// Suggest other words. This does not make you one of its writers.
#[utoipa::path(post, path = "/opinions/{id}/suggestions", responses((status = 201, body = Suggestion)))]
async fn suggest_wording(
    caller: Allowed<EditDocuments>,
    State(platform): State<Platform>,
    Path(id): Path<OpinionId>,
    Json(body): Json<NewSuggestion>,
) -> Result<(StatusCode, Json<Suggestion>)> {
    retry_on_conflict(|| async {
        let (opinion, _) = Opinion::get(&platform, &caller, id).await?;
        opinion.expect_unissued()?;
        let suggestion = Suggestion {
            id: SuggestionId::generate(),
            opinion_id: id,
            quote: body.quote.clone(),
            replacement: body.replacement.clone(),
            comment: body.comment.clone(),
            accepted: None,
            by: Person::from(&caller.member),
            at: platform.now(),
        };
        place(&mut opinion.words(&platform, &caller).await?, &suggestion.quote)
            .map_err(|why| Error::invalid("quote", why))?;
        if Suggestion::all(&platform, &caller, id).await?.len() >= MOST_SUGGESTIONS {
            return Err(Error::conflict(format!("An opinion can have at most {MOST_SUGGESTIONS} suggestions.")));
        }
        let change = platform.change(&caller, "opinion.suggestion_made", id).naming(&opinion.title).rely_on(&opinion);
        change.create(&suggestion).commit().await.map(|()| (StatusCode::CREATED, Json(suggestion)))
    })
    .await
}

#[derive(Deserialize, ToSchema)]
struct SuggestionVerdict {
    accepted: bool,
}

/// Accept a suggestion, which makes its change, or reject it.
#[utoipa::path(put, path = "/opinions/{id}/suggestions/{suggestion_id}", responses((status = 200, body = OpinionView)))]
async fn settle_suggestion(
    caller: Allowed<EditMatters>,
    State(platform): State<Platform>,
    Path(id): Path<(OpinionId, SuggestionId)>,
    Json(SuggestionVerdict { accepted }): Json<SuggestionVerdict>,
) -> Result<Json<OpinionView>> {
    retry_on_conflict(|| async {
        let (old, matter) = Opinion::get(&platform, &caller, id.0).await?;
        let (suggestion, mut new) = (platform.table().get::<Suggestion>(&caller, &id).await?, old.draft());
        old.expect_editable()?;
        if suggestion.accepted.is_some() {
            return Err(Error::conflict("This suggestion has been settled."));
        } else if accepted {
            let mut body = old.words(&platform, &caller).await?;
            let (paragraph, span) = place(&mut body, &suggestion.quote).map_err(Error::conflict)?;
            replace(paragraph, span, &suggestion.replacement);
            new = old
                .saying(&platform, &caller, &old.checked(&platform, &caller, body).await?, caller.member.user)
                .await?;
        }
        let change = platform.change(&caller, "opinion.suggestion_settled", id.0).update(&old, &new);
        change.update(&suggestion, &Suggestion { accepted: Some(accepted), ..suggestion.draft() }).commit().await?;
        OpinionView::of(&platform, &caller, new, &matter).await
    })
    .await
}
