//! Logs, and the metrics that ride in them.

use std::io::IsTerminal;

use tracing_subscriber::EnvFilter;

/// The `tracing` target of metrics. On AWS, log metric filters turn these lines into CloudWatch metrics.
pub const METRICS: &str = "metrics";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LogFormat {
    Text,
    /// One object a line, with the event's fields at the top level.
    Json,
}

/// Logs to standard error, at the levels in `LWD_LOG` or else `default_filter`.
pub fn init(format: LogFormat, default_filter: &str) {
    let filter = EnvFilter::try_from_env("LWD_LOG").unwrap_or_else(|_| EnvFilter::new(default_filter));
    let logs = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr);
    match format {
        LogFormat::Text => logs.with_ansi(std::io::stderr().is_terminal()).init(),
        LogFormat::Json => logs.json().flatten_event(true).with_span_list(false).init(),
    }
}

/// Adds to a metric: `checks`, `failed_checks`, `changes` or `model_tokens`.
pub fn count(metric: &'static str, value: u64) {
    tracing::info!(target: METRICS, metric, value);
}
