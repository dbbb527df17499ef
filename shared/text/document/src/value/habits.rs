//! Spellings that are in doubt alone ("1.200", "3/1/2026"), settled by how the rest of their document spells.

use super::Value;

/// The separator and the digits after it, for the last separator in the first figure of a spelling.
fn last_group(spelling: &str) -> Option<(&str, char, &str)> {
    let figure = spelling.trim_start_matches(|c: char| !c.is_ascii_digit());
    let figure = &figure[..figure.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',').unwrap_or(figure.len())];
    let (whole, rest) = figure.split_at(figure.rfind(['.', ','])?);
    Some((whole, rest.chars().next()?, &rest[1..])).filter(|(_, _, digits)| !digits.is_empty())
}

/// The separator of a figure such as "1.200", with its value if that is a decimal mark and if it groups thousands.
pub(super) fn readings(spelling: &str) -> Option<(char, [f64; 2])> {
    let (whole, separator, digits) = last_group(spelling)?;
    let is_doubtful = digits.len() == 3 && whole.len() <= 3 && !whole.starts_with('0');
    let both = [format!("{whole}.{digits}").parse().ok()?, format!("{whole}{digits}").parse().ok()?];
    is_doubtful.then_some((separator, both))
}

/// What the plain cases of one document show. Each count is for the first habit, less those against it.
#[derive(Default)]
pub struct Habits {
    decimal_comma: i64,
    month_first: i64,
}

impl Habits {
    pub fn learn(&mut self, spelling: &str, value: &Value) {
        match value {
            Value::Date { alternative: None, .. } => {
                let mut parts = spelling.split(['/', '-']).map(str::parse::<u8>);
                if let (Some(Ok(first)), Some(Ok(second))) = (parts.next(), parts.next()) {
                    self.month_first += i64::from(second > 12) - i64::from(first > 12);
                }
            }
            Value::Money { .. } | Value::Percentage { .. } | Value::Number { .. } => match last_group(spelling) {
                Some((_, _, digits)) if digits.len() == 3 => {}
                Some((_, separator, _)) => self.decimal_comma += if separator == ',' { 1 } else { -1 },
                None => {}
            },
            _ => {}
        }
    }

    pub fn settle(&self, spelling: &str, value: &mut Value) {
        match value {
            Value::Date { date, alternative: Some(month_first) } if self.month_first > 0 => {
                std::mem::swap(date, month_first)
            }
            // Amounts with three decimals are too rare to be inferred.
            Value::Number { value: number } if self.decimal_comma > 0 => {
                if let Some((separator, both)) = readings(spelling).filter(|(_, both)| both.contains(&number.abs())) {
                    *number = both[usize::from(separator == '.')].copysign(*number);
                }
            }
            _ => {}
        }
    }
}
