//! A time of day or a duration as it is written.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::cell::is_digits;
use crate::number::{Rational, decimal};

#[derive(Debug, Clone, Copy)]
pub struct Clock<'a> {
    pub is_negative: bool,
    hours: u32,
    minutes: u32,
    seconds: u32,
    /// The digits after the decimal mark of the seconds.
    fraction: &'a str,
    /// True of `10:30`, which some write for minutes and seconds.
    pub is_short: bool,
    /// True of `10:30.5`. After a date, ISO 8601 would mean hours and minutes by it.
    pub is_stopwatch: bool,
    is_afternoon: Option<bool>,
    /// How many seconds the zone is ahead of UTC.
    pub offset: Option<i64>,
}

/// A whole number of so many digits.
pub fn digits(text: &str, lengths: RangeInclusive<usize>) -> Option<u32> {
    text.parse()
        .ok()
        .filter(|_| lengths.contains(&text.len()) && is_digits(text))
}

/// The seconds by which `Z`, `UTC`, `+01`, `-0500` or `GMT+05:30` is ahead of UTC.
fn zone_offset(text: &str) -> Option<i64> {
    let shift = ["z", "utc", "gmt"]
        .into_iter()
        .find_map(|name| text.strip_prefix(name))
        .unwrap_or(text);
    if shift.is_empty() {
        return Some(0);
    }
    let amount = shift.strip_prefix(['+', '-'])?;
    let (hours, minutes) = match amount.split_once(':') {
        Some(parts) => parts,
        None if amount.len() == 4 => amount.split_at_checked(2)?,
        None => (amount, "00"),
    };
    let hours = digits(hours, 1..=2).filter(|&hours| hours <= 14)?;
    let minutes = digits(minutes, 2..=2).filter(|minutes| [0, 30, 45].contains(minutes))?;
    let seconds = i64::from(3600 * hours + 60 * minutes);
    Some(if shift.starts_with('-') {
        -seconds
    } else {
        seconds
    })
}

impl<'a> Clock<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let end = text
            .find(|c: char| !c.is_ascii_digit() && !matches!(c, ':' | '.' | ','))
            .unwrap_or(text.len());
        let (figures, suffix) = text.split_at(end);
        let (whole, fraction) = figures.split_once(['.', ',']).unwrap_or((figures, "0"));
        if fraction.is_empty() || !is_digits(fraction) {
            return None;
        }
        let has_fraction = whole.len() < figures.len();
        let parts = whole.split(':').collect_vec();
        let [hours, minutes, seconds] = match parts[..] {
            [hours, minutes, seconds] if minutes.len() == 2 => [hours, minutes, seconds],
            // A stopwatch's `10:30.5`.
            [minutes, seconds] if has_fraction => ["0", minutes, seconds],
            [hours, minutes] if minutes.len() == 2 => [hours, minutes, "00"],
            [packed] if packed.len() == 6 => [&packed[..2], &packed[2..4], &packed[4..]],
            _ => return None,
        };
        let suffix = suffix.trim_start().to_lowercase().replace('.', "");
        let after_half = suffix.strip_prefix("am").or(suffix.strip_prefix("pm"));
        let zone = after_half.unwrap_or(&suffix).trim_start();
        Some(Self {
            is_negative: false,
            hours: digits(hours, 1..=6)?,
            minutes: digits(minutes, 1..=2)?,
            seconds: digits(seconds, 2..=2)?,
            fraction,
            is_short: parts.len() == 2 && !has_fraction && after_half.is_none(),
            is_stopwatch: parts.len() == 2 && has_fraction,
            is_afternoon: after_half.map(|_| suffix.starts_with('p')),
            offset: if zone.is_empty() {
                None
            } else {
                Some(zone_offset(zone)?)
            },
        })
    }

    /// Since midnight, in the clock's own zone.
    pub fn seconds(&self) -> Option<Rational> {
        let hours = match self.is_afternoon {
            None => self.hours,
            Some(is_afternoon) if self.hours <= 12 => {
                self.hours % 12 + 12 * u32::from(is_afternoon)
            }
            Some(_) => return None,
        };
        if self.minutes > 59 || self.seconds > 59 {
            return None;
        }
        let whole = 3600 * u64::from(hours) + u64::from(60 * self.minutes + self.seconds);
        let sign = if self.is_negative { "-" } else { "" };
        decimal::parse(&format!("{sign}{whole}.{}", self.fraction)).ok()
    }
}
