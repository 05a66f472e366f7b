//! What one cell holds: a number under either decimal mark, a date or time, a mark for no value, or text.

use std::borrow::Cow;

use super::moment::Moment;
use crate::number::{Rational, decimal};

const MISSING_MARKS: [&str; 10] = [
    "na", "n/a", "nan", "null", "none", "inf", "-inf", "?", "#nv", "<na>",
];
/// These too stand for no value, but also for no unit, or draw a line.
const GAP_WORDS: [&str; 11] = [
    ".", "..", "...", "nat", "-nan", "n.a.", "n.d.", "nd", "nil", "missing", "\\n",
];
/// Stands for the result of a formula that was never computed.
pub const NO_RESULT: &str = "#UNCOMPUTED!";
const MINUS_SIGNS: [char; 4] = ['−', '–', '‐', '‑'];
/// These group thousands whatever the decimal mark is.
const GROUP_MARKS: [char; 6] = [' ', '\u{A0}', '\u{202F}', '\u{2009}', '\'', '’'];
const SHOWN_CHARACTERS: usize = 60;

/// The decimal mark. The other of the two may group thousands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub fn decimal(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }

    pub fn group(self) -> char {
        if self == Self::Point { ',' } else { '.' }
    }
}

/// A number respelled for [`decimal::parse`].
pub struct Number<'a> {
    numerator: Cow<'a, str>,
    denominator: Option<Cow<'a, str>>,
}

impl<'a> Number<'a> {
    pub fn under(mark: Mark, cell: &'a str) -> Option<Self> {
        if let Some(percentage) = cell.strip_suffix('%') {
            return Some(Self {
                numerator: respelled(percentage.trim_end(), mark)?,
                denominator: Some("100".into()),
            });
        }
        let Some((top, bottom)) = cell.split_once(['/', '⁄']) else {
            return Some(Self {
                numerator: respelled(cell, mark)?,
                denominator: None,
            });
        };
        // `1 100/200` may be a mixed number, so the parts of a fraction are never grouped.
        let part = |text: &'a str| {
            respelled(text, mark).filter(|_| !text.contains(|c| is_group_mark(c, mark)))
        };
        Some(Self {
            numerator: part(top.trim_end())?,
            denominator: Some(part(bottom.trim_start())?),
        })
    }

    /// The error completes a sentence about the cell.
    pub fn value(&self) -> Result<Rational, String> {
        let parse = |text: &str| decimal::parse(text).map_err(|error| format!("is {error}"));
        match self.denominator.as_deref().map(parse).transpose()? {
            None => parse(&self.numerator),
            Some(zero) if zero.is_zero() => Err("divides by zero".to_owned()),
            Some(denominator) => Ok(parse(&self.numerator)? / denominator),
        }
    }
}

pub fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn is_group_mark(c: char, mark: Mark) -> bool {
    c == mark.group() || GROUP_MARKS.contains(&c)
}

/// Digits in threes from the right, or in India's twos before the last three.
fn is_grouped(whole: &str, mark: Mark) -> bool {
    let mut groups = whole.split(|c| is_group_mark(c, mark));
    let (Some(first), Some(last)) = (groups.next(), groups.next_back()) else {
        return false;
    };
    let has_size = |size| {
        first.len() <= size
            && groups
                .clone()
                .all(|group| group.len() == size && is_digits(group))
    };
    first.starts_with(|c| matches!(c, '1'..='9'))
        && is_digits(first)
        && last.len() == 3
        && is_digits(last)
        && (has_size(3) || mark == Mark::Point && has_size(2))
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(|c| c == '-' || c == '+' || MINUS_SIGNS.contains(&c))
        .unwrap_or(text)
}

/// With a point, an ASCII minus and no grouping, if the text is a decimal number under this mark.
fn respelled(text: &str, mark: Mark) -> Option<Cow<'_, str>> {
    let magnitude = unsigned(text);
    let (mantissa, exponent) = magnitude
        .split_once(['e', 'E', 'd', 'D'])
        .unwrap_or((magnitude, "0"));
    let (whole, fraction) = mantissa
        .split_once(mark.decimal())
        .unwrap_or((mantissa, ""));
    let has_digits = match mark {
        Mark::Point => !whole.is_empty() || !fraction.is_empty(),
        // `5,` and `,5` are what a wrong delimiter leaves.
        Mark::Comma => !whole.is_empty() && !mantissa.ends_with(','),
    };
    let power = unsigned(exponent);
    if !(has_digits && is_digits(fraction) && !power.is_empty() && is_digits(power)) {
        return None;
    }
    let is_fortran = matches!(magnitude.as_bytes().get(mantissa.len()), Some(b'd' | b'D'));
    // `3D2` is more likely a name.
    if is_fortran && whole == mantissa && power == exponent {
        return None;
    }
    if is_digits(whole) && text.is_ascii() && !mantissa.contains(',') && !is_fortran {
        return Some(text.into());
    }
    let plain = |c| match c {
        _ if is_group_mark(c, mark) => None,
        _ if MINUS_SIGNS.contains(&c) => Some('-'),
        ',' => Some('.'),
        'd' | 'D' => Some('e'),
        _ => Some(c),
    };
    (is_digits(whole) || is_grouped(whole, mark)).then(|| text.chars().filter_map(plain).collect())
}

pub fn is_numeric(cell: &str) -> bool {
    Number::under(Mark::Point, cell).is_some() || Number::under(Mark::Comma, cell).is_some()
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Number,
    Percentage,
    /// A date, a time, or both.
    Moment,
    Text,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        match is_numeric(cell) {
            true if cell.ends_with('%') => Self::Percentage,
            true => Self::Number,
            false if Moment::parse(cell).is_some() => Self::Moment,
            false => Self::Text,
        }
    }

    /// The commonest kind of value, if at least half of the cells are values.
    pub fn usual<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        let mut counts = [0; 4];
        for cell in cells {
            counts[Self::of(cell) as usize] += 1;
        }
        let values: usize = counts[..Self::Text as usize].iter().sum();
        let commonest = [Self::Moment, Self::Percentage, Self::Number]
            .into_iter()
            .max_by_key(|&k| counts[k as usize]);
        commonest
            .filter(|_| values >= counts[Self::Text as usize])
            .unwrap_or(Self::Text)
    }

    /// Whether the cell is at home in a column of this kind.
    pub fn admits(self, cell: &str) -> bool {
        let kind = Self::of(cell);
        kind == self || self == Self::Percentage && kind == Self::Number
    }
}

pub fn is_value(cell: &str) -> bool {
    Kind::of(cell) != Kind::Text
}

pub fn is_word(cell: &str) -> bool {
    cell.starts_with(char::is_alphabetic) && !is_missing_mark(cell) && !is_value(cell)
}

/// Too long to be a unit or a slip of the finger.
pub fn is_long_word(text: &str) -> bool {
    text.chars().filter(|c| c.is_alphabetic()).count() > 3
}

/// True of a number and of most mistyped ones, but not of a word.
pub fn begins_like_number(cell: &str) -> bool {
    unsigned(cell.trim_start_matches(['"', '\'', '(']))
        .trim_start_matches('.')
        .starts_with(|c: char| c.is_ascii_digit())
}

/// What a spreadsheet shows for a failed formula or a narrow column: `#N/A`, `#ДЕЛ/0!`, `####`.
fn is_error_code(cell: &str) -> bool {
    let Some(code) = cell.strip_prefix('#') else {
        return false;
    };
    let is_named = code.starts_with(|c: char| c.is_uppercase() || c == '¡' || c == '¿')
        && !code.contains(|c: char| c.is_lowercase() || c.is_whitespace())
        && (code.ends_with(['!', '?']) || code.contains('/'));
    is_named || code.len() > 1 && code.chars().all(|c| c == '#')
}

/// Whether the cell stands where a program had no number to write.
pub fn is_missing_mark(cell: &str) -> bool {
    is_error_code(cell)
        || MISSING_MARKS
            .iter()
            .any(|mark| cell.eq_ignore_ascii_case(mark))
}

/// Whether the cell says that there was no reading. An infinity is a reading, and `####` hides one.
pub fn is_gap(cell: &str) -> bool {
    let is_dashes = cell
        .chars()
        .all(|c| c == '-' || c == '—' || MINUS_SIGNS.contains(&c));
    let is_reading =
        cell.starts_with("##") || cell == NO_RESULT || unsigned(cell).eq_ignore_ascii_case("inf");
    is_dashes
        || is_missing_mark(cell) && !is_reading
        || GAP_WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// Text from the file, made short and harmless for a message.
pub fn shown(text: &str) -> String {
    let visible = |c: char| match c {
        '"' | '\'' | '\\' => c.to_string(),
        '\t' => " ".to_owned(),
        _ => c.escape_debug().to_string(),
    };
    let mut characters = text.chars();
    let start: String = characters
        .by_ref()
        .take(SHOWN_CHARACTERS)
        .map(visible)
        .collect();
    if characters.next().is_some() {
        start + "…"
    } else {
        start
    }
}
