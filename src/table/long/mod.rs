//! A short cut through a long table of plain numbers and dates.
//!
//! The general reader settles the layout and the notes from the two ends of the text, and `plain`
//! reads the numbers. Wherever the general reader could make something else of the whole text, the
//! short cut gives up, so it changes no result, note or error.

mod plain;

use std::ops::Range;

use self::plain::{Pattern, count_lines, is_ambiguous};
use super::cells::cell::{Mark, Number, is_numeric};
use super::cells::dates::Calendar;
use super::columns::{self, folded};
use super::detect::{margins, sideways, upright};
use super::grid::{self, BLANKS, Row};
use super::layout::{Layout, Origin, SAMPLE};
use super::values::Column;
use super::{Options, Table, values};
use crate::limits;

/// The lines at each end that the general reader sees: its sample, and room for text around the data.
const END_LINES: usize = SAMPLE + 300;

/// The table in a text that begins at `line` of its file; `None` leaves it to the general reader.
pub fn read(text: &str, line: usize, delimiter: u8, options: &Options) -> Option<Table> {
    let lines = count_lines(text);
    // Whether bars frame the table depends on all of its rows.
    if lines <= 2 * END_LINES || delimiter == b'|' || concerns_every_row(options) {
        return None;
    }
    let omitted = lines - 2 * END_LINES;
    let pieces = || text.split_inclusive('\n').map(str::len);
    let head = &text[..pieces().take(END_LINES).sum()];
    let tail = &text[text.len() - pieces().rev().take(END_LINES).sum::<usize>()..];
    let tail_line = line + END_LINES + omitted;
    let mut rows = grid::rows(head, line, delimiter);
    rows.extend(grid::rows(tail, tail_line, delimiter));

    let origin = Origin::Text { text, delimiter };
    if sideways::find(&rows, origin, options).ok()?.is_some() {
        return None;
    }
    let mut layout = upright::find(&rows, origin, options).ok()?;
    let (first, last) = (*layout.rows.first()?, *layout.rows.last()?);
    let points = last.line - first.line + 1;
    let in_head = layout.rows.partition_point(|row| row.line < tail_line);
    let has_whole_samples = in_head.min(layout.points - in_head) > SAMPLE;
    let is_unbroken = points == layout.points + omitted;
    if !has_whole_samples
        || !is_unbroken
        || may_count_points(&rows, &layout, points)
        || !is_within_limits(&rows, omitted, first.width())
    {
        return None;
    }

    let chosen = columns::choose(&mut layout, options).ok()?;
    let pattern = pattern(&layout, &chosen, first.width(), options)?;
    let start = pieces().take(first.line - line).sum();
    let below: usize = pieces().rev().take(line + lines - 1 - last.line).sum();
    let columns = pattern.read(&text[start..text.len() - below], points)?;
    let notes = values::read(&layout, chosen, options).ok()?.notes;
    Some(Table {
        columns,
        notes,
        citations: Vec::new(),
    })
}

/// What the lines between the two ends must be like.
fn pattern(
    layout: &Layout<'_>,
    chosen: &[Range<usize>],
    width: usize,
    options: &Options,
) -> Option<Pattern> {
    let column = |(axis, series): (usize, &Range<usize>)| {
        Column::new(layout, series.clone(), axis == 0, options.order)
    };
    let chosen: Vec<_> = chosen.iter().enumerate().map(column).collect();
    // Any time of day may be the one that calls for a note on midnight.
    let is_of_times = |own: &Column| own.calendar.as_ref().is_some_and(Calendar::is_of_times);
    if chosen
        .iter()
        .any(|own| own.series.end > width || is_of_times(own))
    {
        return None;
    }
    let numeric = chosen.iter().filter(|own| own.calendar.is_none());
    let cells: Vec<_> = numeric
        .flat_map(|own| layout.cells(own.series.start))
        .collect();
    // Among plain numbers nothing speaks for the other mark, so one cell can prove its own.
    let proves_comma =
        |cell: &&str| cell.contains(',') && Number::under(Mark::Point, cell).is_none();
    let proves_point = |cell: &&str| cell.contains('.') && !is_ambiguous(cell);
    let mark = options
        .mark
        .unwrap_or(match cells.iter().any(proves_comma) {
            true => Mark::Comma,
            false => Mark::Point,
        });
    let delimiter = layout.origin.delimiter()?;
    let is_point_settled = options.mark.is_some()
        || matches!(delimiter, b',' | BLANKS)
        || cells.iter().any(proves_point);
    Some(Pattern {
        delimiter,
        width,
        chosen,
        mark,
        is_point_settled,
    })
}

/// Whether the options can give a plain row another meaning, or ask for one to be quoted.
fn concerns_every_row(options: &Options) -> bool {
    let gaps = options.missing.as_ref();
    let has_marks = gaps.is_some_and(|gaps| !gaps.numbers.is_empty() || !gaps.words.is_empty());
    let is_number = |heading| is_numeric(&folded(heading));
    let seeks_numbers = (0..2).all(|axis| options.wanted_heading(axis).is_some_and(is_number));
    has_marks || seeks_numbers || !options.cited.is_empty()
}

/// Whether a row at the top could be taken for a count of the points, with or without the middle.
fn may_count_points(rows: &[Row<'_>], layout: &Layout<'_>, points: usize) -> bool {
    let totals = [layout.points, layout.points - 1, points, points - 1];
    let mut top = rows
        .iter()
        .take_while(|row| row.line <= layout.rows[0].line);
    top.any(|row| totals.iter().any(|&total| margins::may_count(row, total)))
}

fn is_within_limits(rows: &[Row<'_>], omitted: usize, width: usize) -> bool {
    let cells = rows.iter().map(|row| row.fields).sum::<usize>();
    limits::LIST_LENGTH.allows(rows.len() + omitted)
        && limits::CELLS.allows(omitted.saturating_mul(width).saturating_add(cells))
}

#[cfg(test)]
mod tests;
