//! The textbook layout: a row of x above a row of y, perhaps each after its name.

use itertools::Itertools;

use super::headings::is_frame_heading;
use crate::table::cells::cell::{Kind, begins_like_number, is_missing_mark, shown};
use crate::table::cells::moment::is_calendar_word;
use crate::table::columns::{AXES, names};
use crate::table::grid::Row;
use crate::table::layout::{Direction, Layout, Origin, SAMPLE, note_left_out};
use crate::table::{Options, Result, TableError};

fn label<'a>(row: &Row<'a>) -> Option<&'a str> {
    row.filled()
        .next()
        .filter(|cell| !begins_like_number(cell) && !is_missing_mark(cell) && !is_moment(cell))
}

fn is_moment(cell: &str) -> bool {
    Kind::of(cell) == Kind::Moment
}

/// Whether the row could be all the x or all the y.
fn is_series(row: &Row<'_>) -> bool {
    row.has_numbers(2) || row.width() > 2 && row.cells[1..].iter().all(|cell| is_moment(cell))
}

/// A named row of dates or percentages.
fn is_remark(row: &Row<'_>) -> bool {
    label(row).is_some() && row.filled().all(|cell| Kind::of(cell) != Kind::Number)
}

/// A point with a gap, in a table that stands upright.
fn is_partial(row: &Row<'_>) -> bool {
    let has_one_value = row.has_numbers(1) || row.fields > 1 && row.has_values(1);
    has_one_value && !is_series(row) && label(row).is_none()
}

/// Such as `Run 3 of 12`: several words, and not as wide as the row of numbers below it.
fn is_title(row: &Row<'_>, below: &Row<'_>) -> bool {
    let words = row
        .filled()
        .filter(|cell| cell.starts_with(char::is_alphabetic) && !is_missing_mark(cell));
    label(row).is_some() && words.count() > 1 && row.width() != below.width()
}

fn has_wanted_labels(numeric: &[&Row<'_>], options: &Options) -> bool {
    (0..2).all(|axis| {
        let wanted = options.wanted_heading(axis).unwrap_or(AXES[axis]);
        numeric
            .iter()
            .any(|row| label(row).is_some_and(|label| names(label, wanted)))
    })
}

/// Whether two rows of numbers that nothing names are x and y, rather than two points.
fn is_pair_of_series(
    pair: [&Row<'_>; 2],
    above: Option<&Row<'_>>,
    options: &Options,
) -> Result<bool> {
    let is_heading = |row: &Row<'_>| {
        row.filled().count() > 1
            && !row.has_numbers(2)
            && (row.width() + 1 >= pair[0].width() || row.filled().any(|cell| names(cell, "x")))
    };
    let is_dated = pair.iter().all(|row| {
        row.filled()
            .any(|cell| is_moment(cell) || is_calendar_word(cell))
    });
    if above.is_some_and(is_heading) || options.has_column_number() || is_dated {
        return Ok(false);
    }
    match pair.map(|row| label(row).map(shown)) {
        _ if pair.iter().any(|row| row.has_numbers(3)) => Ok(true),
        [Some(x), Some(y)] => {
            let problem = "the two rows could be two points, or a row of x and a row of y";
            let by_name = format!("name the rows with `x = \"{x}\", y = \"{y}\"`");
            let help = format!("{by_name}, or number the columns with `x = 2, y = 3`");
            Err(TableError::new(problem).help(help))
        }
        _ => Ok(false),
    }
}

/// `None` if the table stands upright.
pub fn find<'a>(
    rows: &'a [Row<'a>],
    origin: Origin<'a>,
    options: &Options,
) -> Result<Option<Layout<'a>>> {
    let uncommented = || rows.iter().filter(|row| !row.is_comment);
    let numeric = uncommented()
        .filter(|row| is_series(row))
        .take(SAMPLE)
        .collect_vec();
    let titles = numeric
        .iter()
        .tuple_windows()
        .take_while(|(row, below)| is_title(row, below))
        .count();
    let numeric = &numeric[titles..];
    let Some(top) = numeric.first() else {
        return Ok(None);
    };
    let above = || uncommented().take_while(|row| row.line < top.line);
    let is_labelled = has_wanted_labels(numeric, options);

    let has_partial_rows = || {
        uncommented()
            .skip_while(|row| row.line < top.line)
            .any(is_partial)
    };
    let is_sideways = match numeric[..] {
        _ if is_labelled => true,
        [x, y, ref rest @ ..] if rest.iter().all(|row| is_remark(row)) && !has_partial_rows() => {
            !is_frame_heading(x, &[y]) && is_pair_of_series([x, y], above().last(), options)?
        }
        _ => false,
    };
    if !is_sideways {
        return Ok(None);
    }
    let data = uncommented()
        .skip_while(|row| row.line < top.line)
        .collect_vec();
    let has_labels = is_labelled || numeric.iter().all(|row| label(row).is_some());
    let margin = numeric
        .iter()
        .filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty()))
        .min()
        .unwrap_or(0);
    let first = margin + usize::from(has_labels);
    let mut notes = Vec::from_iter(note_left_out(above(), "a title"));
    if !is_labelled {
        notes
            .push("the table is read as lying on its side, with a point in each column".to_owned());
    }
    Ok(Some(Layout {
        origin,
        direction: Direction::Sideways { first },
        stamps: Vec::new(),
        headings: has_labels.then(|| data.iter().map(|row| row.cell(margin).to_owned()).collect()),
        series: data.len(),
        points: data
            .iter()
            .map(|row| row.width())
            .max()
            .unwrap_or(0)
            .saturating_sub(first),
        rows: data,
        notes,
    }))
}
