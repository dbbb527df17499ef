//! The days that a report covers, and the counters for them.

use std::collections::BTreeMap;

use jiff::{Span, ToSpan, civil::Date};
use lwd_monitor::overview::{PlaceId, place_names};
use lwd_platform::{Error, Platform, ProjectId, Result, access::Caller, http::Paging};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use crate::tally::{Figures, Tally};

const USUAL_DAYS: u16 = 30;
const MOST_DAYS: u16 = 731;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Wanted {
    /// How many days, ending with `to`: 30 unless told, and at most 731.
    days: Option<u16>,
    /// The last day, as `YYYY-MM-DD`. Today unless told.
    #[param(value_type = Option<String>)]
    to: Option<Date>,
    pub project_id: Option<ProjectId>,
}

#[derive(Clone, Copy, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = ReportStep)]
enum Step {
    Day,
    Week,
    Month,
}

/// Days are those of the organisation's time zone.
#[derive(Serialize, ToSchema)]
#[schema(as = ReportPeriod)]
pub(crate) struct Period {
    #[schema(value_type = String)]
    from: Date,
    #[schema(value_type = String)]
    to: Date,
    step: Step,
    /// The first day of each step, which every series follows. Weeks start on Monday, and the first step may be short.
    #[schema(value_type = Vec<String>)]
    pub starts: Vec<Date>,
}

impl Period {
    fn new(wanted: &Wanted, today: Date) -> Result<Self> {
        let (days, to) = (wanted.days.unwrap_or(USUAL_DAYS), wanted.to.unwrap_or(today));
        if !(1..=MOST_DAYS).contains(&days) {
            return Err(Error::invalid("days", format!("A report covers from 1 to {MOST_DAYS} days.")));
        }
        if !(2000..3000).contains(&to.year()) {
            return Err(Error::invalid("to", "This must be a day in the years 2000 to 2999."));
        }
        let from = to.saturating_sub(Span::new().days(days - 1));
        let (step, first, length) = match days {
            ..=45 => (Step::Day, from, 1.day()),
            46..=200 => (Step::Week, from.saturating_sub(from.weekday().to_monday_zero_offset().days()), 1.week()),
            _ => (Step::Month, from.first_of_month(), 1.month()),
        };
        let starts = first.series(length).take_while(|start| *start <= to).map(|start| start.max(from)).collect();
        Ok(Self { from, to, step, starts })
    }

    fn index_of(&self, day: Date) -> Option<usize> {
        self.starts.partition_point(|start| *start <= day).checked_sub(1).filter(|_| day <= self.to)
    }

    /// The first and the last day of a step.
    pub(crate) fn days_of(&self, index: usize) -> [String; 2] {
        let last = self.starts.get(index + 1).map_or(self.to, |next| next.saturating_sub(1.day()));
        [self.starts[index], last].map(|day| day.to_string())
    }

    pub(crate) fn file_name(&self, report: &str) -> String {
        format!("{report}-{}-to-{}.csv", self.from, self.to)
    }
}

/// What happened in one place, step by step.
#[derive(Clone)]
pub(crate) struct Series {
    pub project_id: ProjectId,
    pub project_name: String,
    /// From the root down. Empty for a whole project, and for the sources directly in one.
    pub jurisdictions: Vec<String>,
    pub steps: Vec<Figures>,
}

impl Series {
    pub(crate) fn total(&self) -> Figures {
        Figures::sum(self.steps.iter().copied())
    }
}

pub(crate) struct Counted {
    pub period: Period,
    /// In the order of their names.
    pub places: Vec<Series>,
}

impl Counted {
    pub(crate) async fn read(platform: &Platform, caller: &Caller, wanted: &Wanted) -> Result<Self> {
        let today = platform.organisation(caller).await?.zone().to_datetime(platform.now().timestamp()).date();
        let period = Period::new(wanted, today)?;
        let mut found: BTreeMap<PlaceId, (Vec<String>, Vec<Figures>)> = BTreeMap::new();
        let (tallies, mut paging) = (Tally::between(platform, caller, period.from, period.to), Some(Paging::largest()));
        while let Some(current) = paging {
            let page =
                tallies.page_where(&current, |tally| wanted.project_id.is_none_or(|id| id == tally.place.0)).await?;
            for tally in &page.items {
                let (names, steps) = found.entry(tally.place.clone()).or_default();
                names.clone_from(&tally.names);
                steps.resize(period.starts.len(), Figures::default());
                for (index, figures) in tally.days.iter().filter_map(|(day, it)| Some((period.index_of(*day)?, it))) {
                    steps[index] = steps[index].plus(*figures);
                }
            }
            paging = current.after(&page);
        }

        let ids = found.keys().flat_map(|id| [id.clone(), (id.0, None)]).collect();
        let current = place_names(platform, caller, ids).await?;
        let series = |(id, (kept, steps)): (PlaceId, (Vec<String>, _))| Series {
            project_id: id.0,
            project_name: current.get(&(id.0, None)).unwrap_or(&kept).first().cloned().unwrap_or_default(),
            jurisdictions: current.get(&id).unwrap_or(&kept).iter().skip(1).cloned().collect(),
            steps,
        };
        let mut places: Vec<_> = found.into_iter().map(series).collect();
        places.sort_by_cached_key(|it| (it.project_name.clone(), it.project_id, it.jurisdictions.clone()));
        Ok(Self { period, places })
    }

    fn added_up(&self, places: &[Series]) -> Vec<Figures> {
        (0..self.period.starts.len()).map(|index| Figures::sum(places.iter().map(|place| place.steps[index]))).collect()
    }

    /// Of all places together.
    pub(crate) fn steps(&self) -> Vec<Figures> {
        self.added_up(&self.places)
    }

    pub(crate) fn projects(&self) -> Vec<Series> {
        let whole = |own: &[Series]| Series { jurisdictions: Vec::new(), steps: self.added_up(own), ..own[0].clone() };
        self.places.chunk_by(|a, b| a.project_id == b.project_id).map(whole).collect()
    }

    /// Each step of each place: its two days, the project and the jurisdiction, with its figures.
    pub(crate) fn rows(&self) -> impl Iterator<Item = ([String; 4], Figures)> {
        (0..self.period.starts.len()).flat_map(move |index| {
            self.places.iter().map(move |place| {
                let [from, to] = self.period.days_of(index);
                ([from, to, place.project_name.clone(), place.jurisdictions.join(" > ")], place.steps[index])
            })
        })
    }
}
