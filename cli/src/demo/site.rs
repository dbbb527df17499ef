//! The sample site: an invented country's immigration office, and the sample firm's own pages.

use std::sync::{
    Arc, OnceLock,
    atomic::{AtomicBool, AtomicU32, Ordering},
};

use axum::{Router, extract::State, response::Html, routing::get};
use tokio::net::TcpListener;

#[derive(Default)]
pub struct Site {
    fee_has_risen: AtomicBool,
    visitors: AtomicU32,
    /// The script tags of the chatbot and of the chatflow.
    widgets: OnceLock<[String; 2]>,
}

impl Site {
    /// Serves it on a free loopback port, and gives its address.
    pub async fn start(self: &Arc<Self>) -> anyhow::Result<String> {
        let listener = TcpListener::bind("127.0.0.1:0").await?;
        let address = format!("http://{}", listener.local_addr()?);
        let pages = Router::new().route("/visas/fees", get(fees)).route("/work/permits", get(permits));
        let pages = pages.route("/firm/questions", get(firm::<0>)).route("/firm/enquiries", get(firm::<1>));
        tokio::spawn(axum::serve(listener, pages.with_state(self.clone())).into_future());
        Ok(address)
    }

    pub fn show_widgets(&self, tags: [String; 2]) {
        self.widgets.get_or_init(|| tags);
    }

    pub fn raise_fee(&self) {
        self.fee_has_risen.store(true, Ordering::Relaxed);
    }

    /// The footer differs on every visit, as real ones do.
    fn page(&self, title: &str, main: &str) -> Html<String> {
        let visitor = (self.visitors.fetch_add(1, Ordering::Relaxed) + 48_210).to_string();
        Html(include_str!("page.html").replace("{title}", title).replace("{main}", main).replace("{visitor}", &visitor))
    }
}

async fn fees(State(site): State<Arc<Site>>) -> Html<String> {
    let (fee, notice) = match site.fee_has_risen.load(Ordering::Relaxed) {
        false => ("60", ""),
        true => ("80", "<p>The new fee applies to applications made from 1 March 2027.</p>"),
    };
    site.page("Visa fees", &include_str!("fees.html").replace("{fee}", fee).replace("{notice}", notice))
}

async fn permits(State(site): State<Arc<Site>>) -> Html<String> {
    site.page("Work permits", include_str!("permits.html"))
}

async fn firm<const WIDGET: usize>(State(site): State<Arc<Site>>) -> Html<String> {
    Html(include_str!("firm.html").replace("{widget}", site.widgets.get().map_or("", |tags| &tags[WIDGET])))
}
