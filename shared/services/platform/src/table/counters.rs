//! An organisation's running totals, which many workers add to at once.

use super::{
    Key, Table, failure,
    record::{number, number_in},
    schema::{INVENTORY, PRIMARY},
    sending::Request,
    shards::inventory_keys,
};
use crate::{
    Result, Time,
    access::{InOrganisation, Scope},
};

fn key(counter: &str) -> Key {
    Key::new("COUNTERS", counter)
}

impl Table {
    /// Adds to the named totals of one counter, atomically.
    pub async fn count(
        &self,
        scope: &impl Scope<InOrganisation>,
        counter: &str,
        amounts: &[(&str, u64)],
    ) -> Result<()> {
        let terms: Vec<String> = (0..amounts.len()).map(|i| format!("#n{i} :n{i}")).collect();
        let (key, (_, names)) = (key(counter).attributes(&scope.prefix(), PRIMARY), INVENTORY);
        let listed = format!("{0} = :{0}, {1} = :{1}", names.partition, names.sort);
        let values = inventory_keys(&key, None).into_iter().map(|(name, value)| (format!(":{name}"), value));
        let mut request = (self.client.update_item().table_name(&self.name))
            .set_expression_attribute_values(Some(values.collect()))
            .set_key(Some(key))
            .update_expression(format!("SET #format = :format, {listed} ADD {}", terms.join(", ")))
            .expression_attribute_names("#format", "format")
            .expression_attribute_values(":format", number(1));
        for (i, (name, amount)) in amounts.iter().enumerate() {
            request = request.expression_attribute_names(format!("#n{i}"), *name);
            request = request.expression_attribute_values(format!(":n{i}"), number(amount));
        }
        request.sent().await.map_err(failure)?;
        Ok(())
    }

    /// Adds one to the total for the day of `now` in UTC, and gives that total. A month's days share one counter.
    pub async fn count_today(&self, scope: &impl Scope<InOrganisation>, what: &str, now: Time) -> Result<u64> {
        let day = now.timestamp().strftime("%F").to_string();
        let counter = format!("{what}#{}", &day[..7]);
        self.count(scope, &counter, &[(&day, 1)]).await?;
        Ok(self.counts(scope, &counter, [&day]).await?[0])
    }

    /// The named totals of one counter, zero where nothing was added.
    pub async fn counts<const N: usize>(
        &self,
        scope: &impl Scope<InOrganisation>,
        counter: &str,
        names: [&str; N],
    ) -> Result<[u64; N]> {
        let item = self.item(&scope.prefix(), &key(counter)).await?.unwrap_or_default();
        Ok(names.map(|name| number_in(&item, name).unwrap_or(0)))
    }
}
