//! The whole product in this process, on the real embedded table, with a clock and a table that a test can meddle with.

use std::{
    collections::BTreeMap,
    fs,
    path::PathBuf,
    sync::{
        Arc, Mutex, OnceLock,
        atomic::{AtomicU64, Ordering},
    },
    time::{Duration, SystemTime},
};

use lwd_analysis::Recogniser;
use lwd_context::{Context, Settings};
use lwd_local::{
    Activity, DataFolder, Local, MailSettings, Tesseract,
    table::{Answer, Database, through},
};
use lwd_platform::{Clock, SystemClock, Time, work::Worker};
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::net::TcpListener;

use crate::{Client, Site, Source, Team, token_of};

#[derive(Default)]
struct Ahead(AtomicU64, OnceLock<Time>);

impl Clock for Ahead {
    fn now(&self) -> Time {
        self.1.get().copied().unwrap_or_else(|| SystemClock.now())
            + Duration::from_millis(self.0.load(Ordering::SeqCst))
    }
}

/// Given the database, the operation and its request, it answers in the database's place, or lets the request through.
type Meddler = Box<dyn FnMut(&Database, &str, &Value) -> Option<Answer> + Send>;

type Wrap = fn(Arc<dyn Worker>) -> Arc<dyn Worker>;

/// Indexes included.
#[derive(Debug, Clone, Copy, Default)]
pub struct Units {
    pub read: f64,
    pub written: f64,
}

pub struct World {
    pub monitor: Context,
    pub team: Team,
    pub site: Site,
    pub data: TempDir,
    clock: Arc<Ahead>,
    work: Arc<Activity>,
    meddler: Arc<Mutex<Option<Meddler>>>,
}

impl World {
    pub async fn start() -> Self {
        Self::with_workers(|worker| worker).await
    }

    pub async fn with_workers(wrap: Wrap) -> Self {
        Self::new(wrap, Self::settings()).await
    }

    /// With turns at each host, as in production. They are a millisecond apart.
    pub async fn with_turns() -> Self {
        Self::with_settings(Settings { host_interval: Duration::from_millis(1), ..Self::settings() }).await
    }

    pub fn settings() -> Settings {
        Settings { allow_private_hosts: true, host_interval: Duration::ZERO, ..Settings::default() }
    }

    pub async fn with_settings(settings: Settings) -> Self {
        Self::new(|worker| worker, settings).await
    }

    /// On a data folder that has this owner, with the clock stopped `at` that time.
    pub async fn reopen(data: TempDir, at: Time, owner: &str, settings: Settings) -> Self {
        let clock = Arc::new(Ahead(AtomicU64::default(), at.into()));
        Self::on(data, clock, Some(owner), |worker| worker, settings, None).await
    }

    async fn new(wrap: Wrap, settings: Settings) -> Self {
        Self::on(TempDir::new().unwrap(), Arc::default(), None, wrap, settings, None).await
    }

    /// With another engine in Tesseract's place.
    pub async fn with_recogniser(engine: Arc<dyn Recogniser>) -> Self {
        Self::on(TempDir::new().unwrap(), Arc::default(), None, |worker| worker, Self::settings(), Some(engine)).await
    }

    async fn on(
        data: TempDir,
        clock: Arc<Ahead>,
        owner: Option<&str>,
        wrap: Wrap,
        settings: Settings,
        engine: Option<Arc<dyn Recogniser>>,
    ) -> Self {
        let folder = DataFolder::open(data.path()).unwrap();
        let meddler = Arc::new(Mutex::new(None::<Meddler>));
        let (database, meddling) = (Database::open(&folder).unwrap(), meddler.clone());
        let answer = move |operation: &str, body: &[u8]| {
            let mut meddler = meddling.lock().unwrap();
            let meddled = meddler
                .as_mut()
                .and_then(|meddle| meddle(&database, operation, &serde_json::from_slice(body).unwrap()));
            meddled.unwrap_or_else(|| database.answer(operation, body))
        };
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = format!("http://{}", listener.local_addr().unwrap());
        let local = Local::new(
            &folder,
            through(answer, clock.clone()).await.unwrap(),
            &address,
            &MailSettings::default(),
            settings.allow_private_hosts,
        )
        .unwrap();
        let monitor = Context::new(local.platform.clone(), settings)
            .with_recogniser(engine.unwrap_or_else(|| Arc::new(Tesseract::from_env())));
        tokio::spawn(axum::serve(listener, lwd_app::whole_api(&monitor).merge(local.file_routes())).into_future());
        let (workers, work) = (lwd_app::workers(&monitor).unwrap(), local.runner.activity());
        tokio::spawn(local.runner.retrying_after(Duration::from_millis(1)).run(move |queue| wrap(workers(queue))));

        let nobody = Client::new(&address);
        let team = match owner {
            Some(email) => Team::signing_in(&nobody, email).await,
            None => Team::found(&nobody, &token_of(&lwd_accounts::issue_setup_link(&monitor).await.unwrap())).await,
        };
        Self { monitor, team, site: Site::with_fees().await, data, clock, work, meddler }
    }

    /// Watches the site's fee, up to its baseline, and gives the source's id.
    pub async fn watch_fees(&self, schedule: Value) -> String {
        self.team.watch(json!({ "url": self.site.url("/fees"), "schedule": schedule })).await.id
    }

    pub fn source(&self, id: &str) -> Source {
        Source { client: self.team.client.clone(), id: id.to_owned() }
    }

    /// From now on, time passes only when the test says so.
    pub fn stop_the_clock(&self) {
        self.clock.1.get_or_init(|| SystemClock.now());
    }

    /// Moves the clock on, for delayed messages too, and leaves the team's token to expire.
    pub fn skip(&self, time: Duration) {
        self.clock.0.fetch_add(time.as_millis() as u64, Ordering::SeqCst);
        self.work.clock_moved();
    }

    /// Moves the clock on, and signs the team in again.
    pub async fn pass(&mut self, time: Duration) {
        self.skip(time);
        self.team.client = self.team.signed_in(&self.team.log_in().await.is(200));
    }

    /// One tick of the scheduler, which also fires the timers that are due: the number of checks queued.
    pub async fn tick(&self) -> usize {
        self.monitor.fire_timers().await.unwrap();
        lwd_monitor::enqueue_due(&self.monitor, Duration::from_mins(5)).await.unwrap()
    }

    /// Waits until no work is left.
    pub async fn quiet(&self) {
        let empty = async || self.work.is_idle() && self.monitor.sweep_outbox(Duration::ZERO).await.unwrap() == 0;
        crate::eventually("the outbox to empty", async || (empty().await && empty().await).then_some(())).await;
    }

    pub fn meddle(&self, meddler: impl FnMut(&Database, &str, &Value) -> Option<Answer> + Send + 'static) {
        *self.meddler.lock().unwrap() = Some(Box::new(meddler));
    }

    /// Makes each request to the table take this long by the clock, so that long work has to stop and go on.
    pub fn slow_the_table(&self, time: Duration) {
        let clock = self.clock.clone();
        self.meddle(move |_, _, _| {
            clock.0.fetch_add(time.as_millis() as u64, Ordering::SeqCst);
            None
        });
    }

    /// Counts what the table is asked for from now on, in the units that DynamoDB bills.
    pub fn meter(&self) -> Arc<Mutex<Units>> {
        let units = Arc::new(Mutex::new(Units::default()));
        let counted = units.clone();
        self.meddle(move |database, operation, request| {
            let mut request = request.clone();
            request["ReturnConsumedCapacity"] = json!("INDEXES");
            let answer = database.answer(operation, request.to_string().as_bytes());
            let consumed = serde_json::from_slice::<Value>(&answer.1).unwrap()["ConsumedCapacity"].take();
            let total = consumed.get(0).unwrap_or(&consumed)["CapacityUnits"].as_f64();
            let Units { read, written } = &mut *counted.lock().unwrap();
            // A write whose condition fails is billed, and reports nothing.
            *if operation.contains("Get") || operation == "Query" { read } else { written } += total.unwrap_or(1.0);
            Some(answer)
        });
        units
    }

    /// The blobs that are stored, each with the time of its last writing.
    pub fn blobs(&self) -> BTreeMap<PathBuf, SystemTime> {
        let (mut found, mut folders) = (BTreeMap::new(), vec![self.data.path().join("blobs")]);
        while let Some(folder) = folders.pop() {
            for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
                match entry.metadata().unwrap() {
                    file if file.is_file() => drop(found.insert(entry.path(), file.modified().unwrap())),
                    _ => folders.push(entry.path()),
                }
            }
        }
        found
    }

    /// No worker begins anything while the answer is held.
    pub async fn hold_the_workers(&self) -> impl Sized + '_ {
        self.work.drain().await
    }

    pub fn stop_meddling(&self) {
        *self.meddler.lock().unwrap() = None;
    }

    pub fn mail_count(&self) -> usize {
        crate::mail_in(self.data.path(), &self.team.email).len()
    }
}
