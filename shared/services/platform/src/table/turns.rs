//! Taking turns at something outside, such as a web site, across all workers and tenants.

use std::{sync::Arc, time::Duration};

use anyhow::Context;
use aws_sdk_dynamodb::{operation::update_item::builders::UpdateItemFluentBuilder, types::ReturnValue};

use super::{
    Key, Table, failure,
    record::{number, number_in},
    schema::{EXPIRES_AT, Item, PRIMARY},
    sending::Request,
};
use crate::{
    Error, Result, Time,
    access::{Deployment, Scope},
    retry_on_conflict,
};

/// Beyond this a spacing is set aside: more turns are wanted than it allows, and the line would grow for ever.
const LONGEST_SPACED_LINE: Duration = Duration::from_hours(6);
const FORGOTTEN_AFTER: Duration = Duration::from_hours(30 * 24);

fn key(name: &str) -> Key {
    Key::new(format!("TURNS#{name}"), "TURNS")
}

fn time_in(item: &Item, name: &str) -> Time {
    Time::from_millis(number_in(item, name).unwrap_or(0))
}

fn spacing_in(item: &Item) -> Duration {
    Duration::from_millis(number_in(item, "spacing").unwrap_or(0))
}

impl Table {
    async fn turns(&self, name: &str) -> Result<Arc<Item>> {
        Ok(self.item(&Deployment.prefix(), &key(name)).await?.unwrap_or_default())
    }

    fn set_turns(&self, name: &str, assignment: &str, condition: &str, at: Time) -> UpdateItemFluentBuilder {
        (self.client.update_item().table_name(&self.name))
            .set_key(Some(key(name).attributes(&Deployment.prefix(), PRIMARY)))
            .update_expression(format!("SET {assignment}, {EXPIRES_AT} = :expiry"))
            .condition_expression(condition)
            .expression_attribute_values(":at", number(at.millis()))
            .expression_attribute_values(":expiry", number((at + FORGOTTEN_AFTER).seconds()))
            .return_values(ReturnValue::AllNew)
    }

    /// Reserves the next free moment, at least `interval`, and its own spacing, from every other that was reserved.
    pub async fn take_turn(&self, name: &str, interval: Duration) -> Result<Time> {
        retry_on_conflict(|| async {
            let item = self.turns(name).await?;
            let start = self.clock.now().max(time_in(&item, "held_until"));
            let is_crowded = time_in(&item, "next_free").since(start) > LONGEST_SPACED_LINE;
            let interval = if is_crowded { interval } else { interval.max(spacing_in(&item)) };
            if interval.is_zero() {
                return Ok(start);
            }
            let request = if time_in(&item, "next_free") <= start {
                self.set_turns(name, "next_free = :next", "attribute_not_exists(next_free) OR next_free <= :at", start)
                    .expression_attribute_values(":next", number((start + interval).millis()))
            } else {
                self.set_turns(name, "next_free = next_free + :interval", "next_free > :at", start)
                    .expression_attribute_values(":interval", number(interval.as_millis()))
            };
            let item = send(request).await?.ok_or_else(Error::raced)?;
            Ok(time_in(&item, "next_free") - interval)
        })
        .await
    }

    /// The wait for a turn that was reserved now, and the spacing of the turns.
    pub async fn line_for_turns(&self, name: &str) -> Result<(Duration, Duration)> {
        let item = self.turns(name).await?;
        Ok((time_in(&item, "next_free").since(self.clock.now()), spacing_in(&item)))
    }

    /// Keeps turns at least this far apart from now on, and the next as far from now. Zero ends that.
    pub async fn space_turns(&self, name: &str, spacing: Duration) -> Result<()> {
        if spacing_in(&*self.turns(name).await?).as_millis() == spacing.as_millis() {
            return Ok(());
        }
        let next = self.clock.now() + spacing;
        let set = |assignment, condition| {
            let request = self.set_turns(name, assignment, condition, next);
            send(request.expression_attribute_values(":spacing", number(spacing.as_millis())))
        };
        if set("spacing = :spacing, next_free = :at", "attribute_not_exists(next_free) OR next_free < :at")
            .await?
            .is_none()
        {
            set("spacing = :spacing", "next_free >= :at").await?;
        }
        Ok(())
    }

    /// Gives out no turn before `until`.
    pub async fn hold_turns(&self, name: &str, until: Time) -> Result<()> {
        let condition = "attribute_not_exists(held_until) OR held_until < :at";
        send(self.set_turns(name, "held_until = :at", condition, until)).await.map(drop)
    }

    /// The end of the latest hold, which may have begun after a turn was reserved.
    pub async fn turns_held_until(&self, name: &str) -> Result<Time> {
        Ok(time_in(&*self.turns(name).await?, "held_until"))
    }
}

/// The new item, or `None` if the condition did not hold.
async fn send(request: UpdateItemFluentBuilder) -> Result<Option<Item>> {
    match request.sent().await {
        Ok(answer) => Ok(Some(answer.attributes.context("an update gave no item back")?)),
        Err(error) if error.as_service_error().is_some_and(|e| e.is_conditional_check_failed_exception()) => Ok(None),
        Err(error) => Err(failure(error)),
    }
}
