//! Dates and times as they are written, and their exact values.

use chrono::{Month, NaiveDate, Weekday};
use itertools::Itertools;

use super::clock::{Clock, digits};
use crate::number::Rational;

const SECONDS_A_DAY: i64 = 86_400;
const LONGEST_TEXT: usize = 80;
/// As in POSIX, a year of two digits lies between 1969 and 2068.
const FIRST_SHORT_YEAR: u32 = 69;

/// The order of day, month and year in a date such as `01/02/2024`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    DayMonthYear,
    MonthDayYear,
    YearMonthDay,
}

impl Order {
    /// Each with its word for the option `dates`.
    pub const WORDS: [(&'static str, Self); 3] = [
        ("dmy", Self::DayMonthYear),
        ("mdy", Self::MonthDayYear),
        ("ymd", Self::YearMonthDay),
    ];
}

#[derive(Debug, Clone, Copy)]
struct Date {
    /// As written, from left to right.
    fields: [u32; 3],
    /// The orders that the spelling allows.
    orders: &'static [Order],
    has_short_year: bool,
    /// False of `2024-01`, which stands for the first of the month.
    has_day: bool,
}

/// Moments of different forms cannot be put on one scale.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Date,
    ZonedDate,
    Time,
    ShortTime,
}

/// Text in the shape of a date, a time or both. It may still be no moment, as `2024-02-30` is not.
#[derive(Debug, Clone, Copy)]
pub struct Moment<'a> {
    date: Option<Date>,
    clock: Option<Clock<'a>>,
}

fn month(word: &str) -> Option<u32> {
    let word = if word.eq_ignore_ascii_case("sept") {
        "sep"
    } else {
        word
    };
    word.parse::<Month>()
        .ok()
        .map(|month| month.number_from_month())
}

fn is_weekday(word: &str) -> bool {
    word.parse::<Weekday>().is_ok()
}

/// Whether the word names a month or a day of the week.
pub fn is_calendar_word(word: &str) -> bool {
    month(word).is_some() || is_weekday(word)
}

/// Also `15th`.
fn day(word: &str) -> Option<u32> {
    let number = ["st", "nd", "rd", "th"]
        .into_iter()
        .find_map(|ending| word.strip_suffix(ending));
    digits(number.unwrap_or(word), 1..=2)
}

impl Date {
    fn known(year: u32, month: u32, day: u32) -> Self {
        Self {
            fields: [year, month, day],
            orders: &[Order::YearMonthDay],
            has_short_year: false,
            has_day: true,
        }
    }

    fn parse(text: &str) -> Option<Self> {
        if text.contains(char::is_alphabetic) {
            Self::in_words(text)
        } else {
            Self::in_figures(text)
        }
    }

    /// `20240115`.
    fn compact(text: &str) -> Option<Self> {
        let number = digits(text, 8..=8)?;
        Some(Self::known(
            number / 10_000,
            number / 100 % 100,
            number % 100,
        ))
    }

    fn in_figures(text: &str) -> Option<Self> {
        let separator = text.chars().find(|c| matches!(c, '-' | '/' | '.'))?;
        let parts = text
            .strip_suffix('.')
            .unwrap_or(text)
            .split(separator)
            .map(str::trim_start)
            .collect_vec();
        if let [year, month] = parts[..] {
            let first = Self::known(digits(year, 4..=4)?, digits(month, 2..=2)?, 1);
            return (separator == '-').then_some(Self {
                has_day: false,
                ..first
            });
        }
        let [first, second, third] = parts[..] else {
            return None;
        };
        let orders: &[Order] = match (first.len(), third.len()) {
            (4, 1 | 2) => &[Order::YearMonthDay],
            (2, 2) if separator != '.' && second.len() == 2 => &[
                Order::DayMonthYear,
                Order::MonthDayYear,
                Order::YearMonthDay,
            ],
            (1 | 2, 2 | 4) => &[Order::DayMonthYear, Order::MonthDayYear],
            _ => return None,
        };
        let fields = [
            digits(first, 1..=4)?,
            digits(second, 1..=2)?,
            digits(third, 1..=4)?,
        ];
        Some(Self {
            fields,
            orders,
            has_short_year: first.len() < 4 && third.len() < 4,
            has_day: true,
        })
    }

    fn in_words(text: &str) -> Option<Self> {
        let words = text
            .split([' ', '-', '/', '.', ','])
            .filter(|word| !word.is_empty());
        let year = |word| digits(word, 4..=4);
        match words.skip_while(|word| is_weekday(word)).collect_vec()[..] {
            [name, last] => Some(Self {
                has_day: false,
                ..Self::known(year(last)?, month(name)?, 1)
            }),
            [name, middle, last] if month(name).is_some() => {
                Some(Self::known(year(last)?, month(name)?, day(middle)?))
            }
            [first, name, last] if year(first).is_some() => {
                Some(Self::known(year(first)?, month(name)?, day(last)?))
            }
            // In `15 Jan 24` the last number could be a reading.
            [first, name, last] if last.len() == 2 && !text.contains(' ') => {
                let date = Self::known(digits(last, 2..=2)?, month(name)?, day(first)?);
                Some(Self {
                    has_short_year: true,
                    ..date
                })
            }
            [first, name, last] => Some(Self::known(year(last)?, month(name)?, day(first)?)),
            _ => None,
        }
    }

    /// Since 1970-01-01. The order counts only if the spelling leaves it open.
    fn days(&self, order: Order) -> Option<i64> {
        let order = match self.orders {
            [only] => *only,
            _ if order == Order::YearMonthDay && !self.has_short_year => return None,
            _ => order,
        };
        let [first, second, third] = self.fields;
        let [year, month, day] = match order {
            Order::DayMonthYear => [third, second, first],
            Order::MonthDayYear => [third, first, second],
            Order::YearMonthDay => [first, second, third],
        };
        let century = match year {
            _ if !self.has_short_year => 0,
            FIRST_SHORT_YEAR.. => 1900,
            _ => 2000,
        };
        let date = NaiveDate::from_ymd_opt(i32::try_from(century + year).ok()?, month, day)?;
        Some(date.to_epoch_days().into())
    }
}

impl<'a> Moment<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        if text.len() > LONGEST_TEXT || !text.contains(|c: char| c.is_ascii_digit()) {
            return None;
        }
        if let Some((date, clock)) = text.split_once('T')
            && let Some(date) = Date::compact(date)
        {
            return Some(Self {
                date: Some(date),
                clock: Some(Clock::parse(clock)?),
            });
        }
        let Some((before_colon, _)) = text.split_once(':') else {
            return Some(Self {
                date: Some(Date::parse(text)?),
                clock: None,
            });
        };
        let date = before_colon.trim_end_matches(|c: char| c.is_ascii_digit());
        // C's `Mon Jan 15 10:30:00 2024` has the year last.
        if let Some((clock, year)) = text[date.len()..].rsplit_once(' ')
            && date.split(' ').next().is_some_and(is_weekday)
            && digits(year, 4..=4).is_some()
        {
            return Some(Self {
                date: Some(Date::in_words(&format!("{date}{year}"))?),
                clock: Some(Clock::parse(clock)?),
            });
        }
        let mut clock = Clock::parse(&text[date.len()..])?;
        if date.is_empty() || date == "-" {
            clock.is_negative = date == "-";
            return Some(Self {
                date: None,
                clock: Some(clock),
            });
        }
        let date = Date::parse(
            date.strip_suffix(['T', ' ', '_'])?
                .trim_end_matches([' ', ',']),
        )?;
        Some(Self {
            date: Some(date),
            clock: Some(clock),
        })
    }

    /// `20240115`, which [`parse`](Self::parse) leaves to be a number.
    pub fn compact(text: &str) -> Option<Self> {
        Some(Self {
            date: Some(Date::compact(text)?),
            clock: None,
        })
    }

    pub fn form(&self) -> Form {
        match (self.date, self.clock) {
            (
                Some(_),
                Some(Clock {
                    offset: Some(_), ..
                }),
            ) => Form::ZonedDate,
            (Some(_), _) => Form::Date,
            (None, Some(Clock { is_short: true, .. })) => Form::ShortTime,
            (None, _) => Form::Time,
        }
    }

    pub fn has_date(&self) -> bool {
        self.date.is_some()
    }

    pub fn is_whole_month(&self) -> bool {
        self.date.is_some_and(|date| !date.has_day)
    }

    pub fn has_short_year(&self) -> bool {
        self.date.is_some_and(|date| date.has_short_year)
    }

    /// The orders that the date could be in, if its spelling does not settle that.
    pub fn open_orders(&self) -> Option<&'static [Order]> {
        self.date
            .map(|date| date.orders)
            .filter(|orders| orders.len() > 1)
    }

    /// Days since 1970-01-01, or seconds for a time alone. `None` if no calendar or clock shows it.
    pub fn value(&self, order: Order) -> Option<Rational> {
        let Some(clock) = self.clock else {
            return self.date?.days(order).map(Rational::from);
        };
        let local = clock.seconds()?;
        let seconds = &local - &Rational::from(clock.offset.unwrap_or(0));
        let Some(date) = self.date else {
            return Some(seconds);
        };
        let day = Rational::from(SECONDS_A_DAY);
        let days = Rational::from(date.days(order)?);
        (local <= day && !clock.is_stopwatch).then(|| &days + &(&seconds / &day))
    }
}
