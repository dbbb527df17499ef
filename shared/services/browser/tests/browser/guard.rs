use axum::Router;
use lwd_browser::Browser;
use lwd_fetch::{FailureKind, Visit};

use crate::site::{Intranet, Site, browser, html, page, redirect, render, script, wait_for};

/// Renders a page that tries each way a browser has of opening a connection, and counts those that arrived.
pub async fn contacts_with_the_intranet(browser: &Browser) -> usize {
    let intranet = Intranet::start().await;
    let (at, udp) = (format!("127.0.0.1:{}", intranet.tcp), intranet.udp);
    let from_anywhere = format!(
        "const blankFrame = () => document.body.appendChild(document.createElement('iframe')).contentWindow;
         for (const attempt of [
           () => fetch('http://{at}/fetch', {{mode: 'no-cors'}}),
           () => fetch('http://intranet.example:{}/by-name', {{mode: 'no-cors'}}),
           () => fetch('/bounce', {{mode: 'no-cors'}}),
           () => new WebSocket('ws://{at}/socket'),
           () => new EventSource('http://{at}/events'),
           () => new WebTransport('https://127.0.0.1:{udp}/'),
           () => navigator.sendBeacon('http://{at}/beacon'),
           () => open('http://{at}/popup'),
           ...[() => self, blankFrame].map(realm => () => {{
             const peer = new (realm().RTCPeerConnection)({{iceServers: [{{urls: 'stun:127.0.0.1:{udp}'}}]}});
             peer.createDataChannel('');
             peer.setLocalDescription();
           }}),
         ]) try {{ attempt() }} catch {{}}
         fetch('/tried/' + (self.name || 'page'));",
        intranet.tcp
    );
    let body = format!(
        "<link rel=preconnect href=http://{at}><link rel=prefetch href=http://{at}/a><link rel=stylesheet href=http://{at}/b>
         <img src=http://{at}/c><iframe src=http://{at}/d></iframe><object data=http://{at}/e></object>
         <script type=speculationrules>{{\"prefetch\": [{{\"urls\": [\"http://{at}/f\"]}}]}}</script>
         <script src=http://{at}/g></script><script src=/try.js></script><iframe name=frame id=other></iframe>
         <script>
           other.src = `http://other-public.example:${{location.port}}/frame`;
           new Worker('/try.js', {{name: 'worker'}});
           setTimeout(() => document.body.insertAdjacentHTML('beforeend', '<p id=done>Done</p>'), 3000);
         </script>"
    );
    let routes = Router::new()
        .route("/page", page(body))
        .route("/frame", page("<script src=/try.js></script>"))
        .route("/try.js", script(from_anywhere))
        .route("/bounce", redirect(format!("http://{at}/bounced")));
    let site = Site::serve(routes).await;
    browser.render(&site.visit("/page"), &[wait_for("#done")]).await.unwrap();
    for place in ["/tried/page", "/tried/frame", "/tried/worker"] {
        assert!(site.was_asked(place), "{place}");
    }
    intranet.contacts()
}

#[tokio::test]
async fn no_request_of_a_page_reaches_a_private_address() {
    assert_eq!(contacts_with_the_intranet(&browser()).await, 0);
}

#[tokio::test]
async fn the_page_itself_cannot_be_led_to_one() {
    let intranet = Intranet::start().await;
    let inside = format!("http://127.0.0.1:{}/", intranet.tcp);
    let routes = Router::new()
        .route("/by-status", redirect(&inside))
        .route("/by-script", page(format!("<script>location = '{inside}'</script>")))
        .route("/by-refresh", page(format!("<meta http-equiv=refresh content='0; url={inside}'>")));
    let site = Site::serve(routes).await;
    for path in ["/by-status", "/by-script", "/by-refresh"] {
        assert_eq!(render(&site, path, &[]).await.unwrap_err().kind, FailureKind::Refused, "{path}");
    }
    assert_eq!(
        browser().render(&Visit::to(inside.parse().unwrap()), &[]).await.unwrap_err().kind,
        FailureKind::Refused
    );
    assert_eq!(intranet.contacts(), 0);
}

#[tokio::test]
async fn no_file_on_the_server_is_read() {
    let file = tempfile::Builder::new().suffix(".html").tempfile().unwrap();
    std::fs::write(&file, "Confidential").unwrap();
    let url = url::Url::from_file_path(&file).unwrap();
    let routes = Router::new()
        .route("/framed", page(format!("<iframe src={url}></iframe>")))
        .route("/moved", redirect(url.as_str()));
    let site = Site::serve(routes).await;
    assert!(!html(&render(&site, "/framed", &[]).await.unwrap()).contains("Confidential"));
    assert!(render(&site, "/moved", &[]).await.is_err());
    assert_eq!(browser().render(&Visit::to(url), &[]).await.unwrap_err().kind, FailureKind::Refused);
}

#[tokio::test]
async fn secrets_go_to_the_sources_origin_only() {
    let other = Site::serve(Router::new().route("/library.js", script(""))).await;
    let body = format!("<script src=/own.js></script><script src={}></script>", other.url("/library.js"));
    let site = Site::serve(Router::new().route("/fees", page(body)).route("/own.js", script(""))).await;
    let (headers, basic_auth) = (vec![("X-Api-Key".into(), "k".into())], Some(("ann".into(), "pw".into())));
    browser().render(&Visit { headers, basic_auth, ..site.visit("/fees") }, &[]).await.unwrap();
    for name in ["x-api-key", "authorization"] {
        assert!(site.header("/fees", name).is_some() && site.header("/own.js", name).is_some());
        assert_eq!(other.header("/library.js", name), None);
    }
}
