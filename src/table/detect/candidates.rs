//! Which of the columns that nobody chose are passed over: labels, remarks and an index.

use itertools::Itertools;

use crate::table::cells::cell::{Kind, is_gap, is_missing_mark, is_numeric, shown};
use crate::table::cells::moment::is_calendar_word;
use crate::table::columns::{folded, listing};
use crate::table::layout::Layout;
use crate::table::{Result, TableError};

const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₽'];
const INDEX_HEADINGS: [&str; 9] = ["index", "idx", "id", "i", "no", "no.", "row", "#", "№"];
/// Whatever stands below one of these is meant as a place on an axis.
const TIME_HEADINGS: [&str; 24] = [
    "date",
    "time",
    "datetime",
    "timestamp",
    "day",
    "week",
    "month",
    "quarter",
    "season",
    "year",
    "period",
    "datum",
    "zeit",
    "tag",
    "monat",
    "jour",
    "mois",
    "fecha",
    "mes",
    "дата",
    "время",
    "день",
    "месяц",
    "год",
];

fn is_index(layout: &Layout<'_>, series: usize) -> bool {
    let Some(heading) = layout.heading(series).map(folded) else {
        return false;
    };
    let numbers = || layout.sample(series).map(|cell| cell.parse::<u64>().ok());
    let counts_up = || {
        numbers()
            .tuple_windows()
            .all(|(a, b)| a.is_some() && a.and_then(|a| a.checked_add(1)) == b)
    };
    let is_unnamed = heading.is_empty() || heading.starts_with("unnamed: ");
    is_unnamed && numbers().all(|number| number.is_some())
        || INDEX_HEADINGS.contains(&heading.as_str()) && counts_up()
}

/// `A`, `P12` and `New York` name a point. `5 kg`, `$5`, `Jan`, `Q1` and `week 3` may be its x.
fn is_name(cell: &str) -> bool {
    let lower = cell.to_lowercase();
    let mut words = lower.split(|c: char| !c.is_alphabetic());
    let is_of_time = words.any(|word| is_calendar_word(word) || TIME_HEADINGS.contains(&word));
    let figures = cell
        .split(|c: char| !c.is_ascii_digit())
        .filter(|figures| !figures.is_empty())
        .collect_vec();
    let is_numbered = match figures[..] {
        [] => true,
        [only] => {
            let is_year = only.len() == 4 && (only.starts_with("19") || only.starts_with("20"));
            cell.starts_with(|c: char| c.is_alphabetic() || c == '#')
                && !is_year
                && !lower.starts_with('q')
        }
        _ => false,
    };
    is_numbered && !is_of_time && !is_missing_mark(cell)
}

/// A column of text before the data may be their x in a notation that is not known here.
fn require_names(layout: &Layout<'_>, series: usize) -> Result<()> {
    let heading = layout.heading(series).unwrap_or_default().to_lowercase();
    let is_axis = heading
        .split(|c: char| !c.is_alphabetic())
        .any(|word| TIME_HEADINGS.contains(&word));
    let filled = layout
        .sample(series)
        .enumerate()
        .filter(|(_, cell)| !is_gap(cell))
        .collect_vec();
    // A few people are called May.
    let doubtful = filled
        .iter()
        .filter(|(_, cell)| is_axis || !is_name(cell))
        .collect_vec();
    let Some((point, cell)) = doubtful
        .first()
        .filter(|_| 2 * doubtful.len() >= filled.len())
    else {
        return Ok(());
    };
    let place = layout.describe(series, *point);
    let noun = layout.noun();
    let problem = format!(
        "{place}: `{}` may be an x, but is no number or date",
        shown(cell)
    );
    let remedy = format!("write the {noun} as numbers or as dates such as `2024-01-15`");
    Err(TableError::new(problem).help(format!("{remedy}, or {}", advice_to_choose(layout))))
}

fn advice_to_choose(layout: &Layout<'_>) -> String {
    let all = listing(layout, 0..layout.series);
    format!("choose `x` and `y` among the {}s {all}", layout.noun())
}

/// `2.5 kg`, `$5`, `20°C`: a reading with its unit.
fn is_quantity(cell: &str) -> bool {
    let number = cell
        .trim_start_matches(CURRENCIES)
        .trim_end_matches(|c: char| !c.is_ascii_digit());
    is_numeric(number) && (cell.contains([' ', '.', '°']) || cell.contains(CURRENCIES))
}

/// A column of text among the data may be readings that were meant instead of a later column.
fn refuse_quantities(layout: &Layout<'_>, series: usize) -> Result<()> {
    if !layout.sample(series).all(is_quantity) {
        return Ok(());
    }
    let problem = format!(
        "{}: `{}` is not a number",
        layout.describe(series, 0),
        shown(layout.cell(series, 0))
    );
    let others = advice_to_choose(layout);
    Err(TableError::new(problem).help(format!("move the unit to the heading, or {others}")))
}

fn kind(layout: &Layout<'_>, series: usize) -> Kind {
    if layout.stamps.iter().any(|stamp| stamp.start == series) {
        Kind::Moment
    } else {
        layout.kind(series)
    }
}

/// The columns of plain numbers, if the dates and percentages beside them can only be remarks.
fn without_remarks(layout: &Layout<'_>, series: &[usize], lacks_x: bool) -> Option<Vec<usize>> {
    let numbers = series
        .iter()
        .copied()
        .filter(|&series| kind(layout, series) == Kind::Number)
        .collect_vec();
    let first = *numbers.first()?;
    let last = *numbers.last()?;
    let counts_rows = layout.headings.is_none()
        && layout
            .sample(first)
            .zip(0..)
            .all(|(cell, k)| cell == k.to_string());
    let has_own_x =
        !lacks_x || !is_index(layout, first) && !counts_rows && layout.sample(first).all_unique();
    let is_remark = |&series: &usize| match kind(layout, series) {
        Kind::Moment => series > last || has_own_x && (series > first || !lacks_x),
        Kind::Percentage => series > last,
        Kind::Number | Kind::Text => true,
    };
    series.iter().all(is_remark).then_some(numbers)
}

/// Narrows the series down towards `wanted` of them.
pub fn narrow(
    layout: &Layout<'_>,
    mut series: Vec<usize>,
    wanted: usize,
    lacks_x: bool,
) -> Result<Vec<usize>> {
    let mut labels = Vec::new();
    for place in (0..series.len()).rev() {
        if series.len() > wanted && kind(layout, series[place]) == Kind::Text {
            labels.push(series.remove(place));
        }
    }
    let settled = |series: &[usize]| match series.len() {
        count if count <= wanted => Some(series.to_vec()),
        _ => without_remarks(layout, series, lacks_x).filter(|rest| rest.len() == wanted),
    };
    let series = match settled(&series) {
        Some(settled) => settled,
        None if is_index(layout, series[0]) => {
            settled(&series[1..]).unwrap_or_else(|| series[1..].to_vec())
        }
        None => series,
    };
    if lacks_x && series.len() == wanted {
        let first_data = series
            .iter()
            .copied()
            .find(|&series| !is_index(layout, series))
            .unwrap_or(series[0]);
        for &label in labels.iter().rev().filter(|&&label| label < first_data) {
            require_names(layout, label)?;
        }
        for &label in labels.iter().filter(|&label| Some(label) < series.last()) {
            refuse_quantities(layout, label)?;
        }
    }
    Ok(series)
}
