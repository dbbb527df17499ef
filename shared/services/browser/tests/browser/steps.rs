use axum::Router;
use axum::extract::RawQuery;
use axum::response::Html;
use axum::routing::get;
use lwd_browser::{Step, check_steps};
use lwd_fetch::FailureKind;

use crate::site::{Site, html, impatient, page, render, wait_for};

const FORM: &str = "<form action=/result>
      <input name=who value=old><select name=land><option value=fr>France<option value=ci>Côte d'Ivoire</select>
      <input type=hidden name=heard id=heard><button id=go disabled>Show</button><button id=never disabled>No</button>
    </form><p id=secret hidden>Hidden</p>
    <script>document.forms[0].onchange = (event) => { heard.value += event.target.name; setTimeout(() => go.disabled = false, 1200) }</script>";

async fn site() -> Site {
    let result = get(async |RawQuery(query): RawQuery| Html(format!("<p id=result>{}</p>", query.unwrap())));
    Site::serve(Router::new().route("/form", page(FORM)).route("/result", result)).await
}

fn fill(selector: &str, value: &str) -> Step {
    Step::Fill { selector: selector.into(), value: value.into() }
}

fn choose(selector: &str, value: &str) -> Step {
    Step::Choose { selector: selector.into(), value: value.into() }
}

fn click(selector: &str) -> Step {
    Step::Click { selector: selector.into() }
}

#[tokio::test]
async fn steps_fill_in_a_form_and_follow_it() {
    let steps = [fill("[name=who]", "a\"b"), choose("select", "côte d'ivoire"), click("#go"), wait_for("#result")];
    let rendered = render(&site().await, "/form", &steps).await.unwrap();
    assert!(html(&rendered).contains("who=a%22b&amp;land=ci&amp;heard=wholand"), "{}", html(&rendered));
    assert_eq!(rendered.page.final_url.path(), "/result");
}

#[tokio::test]
async fn a_step_that_fails_says_which_and_why() {
    let site = site().await;
    for (step, why) in [
        (wait_for("#absent"), "Step 2 (wait for “#absent”) failed: nothing on the page matches it."),
        (click("#secret"), "not shown"),
        (click("#never"), "disabled"),
        (click("p >> a"), "not a valid CSS selector"),
        (fill("select", "hunter2"), "not a text field"),
        (choose("select", "Spain"), "no option “Spain”"),
    ] {
        let failure = impatient().render(&site.visit("/form"), &[wait_for("form"), step]).await.unwrap_err();
        assert_eq!((failure.kind, failure.is_passing()), (FailureKind::Step, false));
        assert!(failure.reason.contains(why) && !failure.reason.contains("hunter2"), "{failure}");
    }
}

#[test]
fn steps_are_checked_and_stored_without_a_browser() {
    assert!(check_steps(&vec![click("a"); 20]).is_ok());
    for steps in [vec![click("a"); 21], vec![click(" ")], vec![fill("a", &"x".repeat(1001))]] {
        assert_eq!(check_steps(&steps).unwrap_err().kind, FailureKind::Step);
    }
    assert_eq!(serde_json::json!(wait_for("#fees")), serde_json::json!({"action": "wait_for", "selector": "#fees"}));
}
