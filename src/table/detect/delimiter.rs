//! Finding out what separates the cells.

use itertools::Itertools;

use crate::table::cells::cell::{Kind, is_value};
use crate::table::cells::clock::digits;
use crate::table::grid::{self, BLANKS};
use crate::table::{Result, TableError};

/// In order of preference.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', BLANKS];
/// From each end of the file, since a long preamble may fill the start.
const SAMPLED_LINES: usize = 100;

/// The delimiter that a first line such as `sep=;` names.
pub fn declared(text: &str) -> Option<u8> {
    let (key, value) = text
        .lines()
        .next()?
        .trim_start_matches('"')
        .split_once('=')?;
    value
        .bytes()
        .next()
        .filter(|byte| key.eq_ignore_ascii_case("sep") && byte.is_ascii() && *byte != b'"')
}

/// `15 Mai 2024,17`: a date in another language, whose year is no part of a decimal.
fn ends_foreign_date(line: &str) -> bool {
    let Some((date, _)) = line.split_once(',') else {
        return false;
    };
    let words = date.split_whitespace().collect_vec();
    let [before @ .., year] = &words[..] else {
        return false;
    };
    let is_day =
        |word: &&str| digits(word.trim_end_matches('.'), 1..=2).is_some_and(|day| day <= 31);
    let is_month = |word: &&str| word.chars().take_while(|c| c.is_alphabetic()).count() >= 3;
    digits(year, 4..=4).is_some_and(|year| (1900..2100).contains(&year))
        && before.iter().any(is_day)
        && before.iter().any(is_month)
}

/// 2 if the line splits into numbers cleanly, 1 if pieces of other numbers seem to be left over.
/// A whole date at its start earns more, since the pieces of `15 Jan 2024` are numbers too.
fn score(line: &str, delimiter: u8) -> usize {
    if delimiter == BLANKS && ends_foreign_date(line) {
        return 0;
    }
    let rows = grid::rows(line, 1, delimiter);
    let Some(row) = rows.first().filter(|row| !row.is_comment) else {
        return 0;
    };
    let is_dated = Kind::of(row.cell(0)) == Kind::Moment;
    if !row.has_numbers(if is_dated { 1 } else { 2 }) {
        return 0;
    }
    // Between blanks, `-0500,21` is a time zone and what follows it.
    let is_zone = |cell: &str| {
        is_dated && cell.get(5..6) == Some(",") && ["+0", "-0"].iter().any(|s| cell.starts_with(s))
    };
    let is_debris = |cell: &str| {
        cell == ","
            || is_zone(cell)
            || !is_value(cell) && cell.contains(|c: char| c.is_ascii_digit())
    };
    if row.filled().any(is_debris) {
        1
    } else {
        2 + usize::from(is_dated)
    }
}

pub fn detect(text: &str) -> Result<u8> {
    let mut lines = text
        .lines()
        .filter(|line| line.contains(|c: char| c.is_ascii_digit()));
    let mut sample = lines.by_ref().take(SAMPLED_LINES).collect_vec();
    sample.extend(lines.rev().take(SAMPLED_LINES));
    let scores = DELIMITERS.map(|delimiter| {
        sample
            .iter()
            .map(|line| score(line, delimiter))
            .sum::<usize>()
    });
    let best = scores.into_iter().max().unwrap_or(0);
    if best == 0 {
        let occurs = |delimiter: &u8| {
            sample
                .iter()
                .any(|line| line.contains(char::from(*delimiter)))
        };
        return Ok(DELIMITERS.into_iter().find(occurs).unwrap_or(b','));
    }
    // A tab, a semicolon or a bar between numbers is never part of one, so half the best score is enough.
    let is_candidate = |&(delimiter, score): &(u8, usize)| {
        score == best || score * 2 >= best && matches!(delimiter, b'\t' | b';' | b'|')
    };
    let mut candidates = DELIMITERS
        .into_iter()
        .zip(scores)
        .filter(is_candidate)
        .map(|(delimiter, _)| delimiter);
    match (candidates.next(), candidates.next()) {
        (Some(b','), Some(BLANKS)) => Err(TableError::new(
            "the columns could be separated by commas or by spaces",
        )
        .help("say which with `delimiter = \",\"` or `delimiter = \" \"`")),
        (first, _) => Ok(first.unwrap_or(b',')),
    }
}
