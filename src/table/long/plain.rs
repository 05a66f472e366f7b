//! Lines that hold nothing but plain decimal numbers and dates, read straight into columns on all cores.

use smallvec::SmallVec;

use crate::effort;
use crate::number::{Rational, decimal};
use crate::table::cells::cell::{Mark, Number};
use crate::table::detect::doubts::is_sentinel;
use crate::table::grid::BLANKS;
use crate::table::values::{Column, FREE_BITS};

/// The text that one core takes at a time.
const CHUNK_BYTES: usize = if cfg!(test) { 1 << 10 } else { 1 << 17 };
/// The chunks whose numbers are held twice, until they have joined the columns.
const CHUNKS_AT_ONCE: usize = 16;

/// What every line must be like.
pub struct Pattern {
    pub delimiter: u8,
    pub width: usize,
    /// The places in a line of each coordinate.
    pub chosen: Vec<Column>,
    pub mark: Mark,
    /// Whether `1.234` has decimals whatever the other cells hold.
    pub is_point_settled: bool,
}

impl Pattern {
    /// A column for each coordinate, unless some line deviates or calls for a note.
    pub fn read(&self, text: &str, lines: usize) -> Option<Vec<Vec<Rational>>> {
        let mut columns = self.empty_columns(lines);
        for batch in chunks(text).chunks(CHUNKS_AT_ONCE) {
            for part in effort::map(batch, true, |chunk| self.read_chunk(chunk)) {
                for (column, mut numbers) in columns.iter_mut().zip(part?) {
                    column.append(&mut numbers);
                }
            }
        }
        Some(columns)
    }

    fn empty_columns(&self, capacity: usize) -> Vec<Vec<Rational>> {
        let column = |_| Vec::with_capacity(capacity);
        self.chosen.iter().map(column).collect()
    }

    fn read_chunk(&self, chunk: &str) -> Option<Vec<Vec<Rational>>> {
        let mut columns = self.empty_columns(count_lines(chunk));
        let mut cells: SmallVec<&str, 8> = SmallVec::new();
        let mut buffer = String::new();
        let is_chosen = |place: &usize| self.chosen.iter().any(|own| own.series.contains(place));
        let others: Vec<_> = (0..self.width).filter(|place| !is_chosen(place)).collect();
        for line in chunk.split_terminator('\n') {
            effort::spend(1 + self.chosen.len());
            cells.clear();
            self.split(line, &mut cells);
            if cells.len() != self.width {
                return None;
            }
            for &place in &others {
                self.number(cells[place], &mut buffer)?;
            }
            for (axis, column) in columns.iter_mut().enumerate() {
                column.push(self.coordinate(axis, &cells, &mut buffer)?);
            }
        }
        Some(columns)
    }

    /// It stops after one cell too many.
    fn split<'a>(&self, line: &'a str, cells: &mut SmallVec<&'a str, 8>) {
        let most = self.width + 1;
        if self.delimiter == BLANKS {
            let words = line.split([' ', '\t']).filter(|cell| !cell.is_empty());
            cells.extend(words.take(most));
        } else {
            let padded = line.split([char::from(self.delimiter)]).take(most);
            cells.extend(padded.map(|cell| cell.trim_matches(' ')));
        }
    }

    fn coordinate(&self, axis: usize, cells: &[&str], buffer: &mut String) -> Option<Rational> {
        let Column { series, calendar } = &self.chosen[axis];
        if let Some(calendar) = calendar {
            let parts = &cells[series.clone()];
            let is_plain = parts.iter().copied().all(is_plain_date);
            return is_plain.then(|| calendar.settled_value(&parts.join(" ")))?;
        }
        let cell = cells[series.start];
        if axis > 0 && is_sentinel(cell) || !self.is_point_settled && is_ambiguous(cell) {
            return None;
        }
        self.number(cell, buffer)
    }

    fn number(&self, cell: &str, buffer: &mut String) -> Option<Rational> {
        let text = match self.mark {
            Mark::Point => cell,
            Mark::Comma => with_point(cell, buffer)?,
        };
        let number = decimal::parse(text).ok()?;
        (number.bits() <= FREE_BITS).then_some(number)
    }
}

/// A cell with a point for its decimal comma, which must stand between digits.
fn with_point<'a>(cell: &'a str, buffer: &'a mut String) -> Option<&'a str> {
    if cell.contains('.') {
        return None;
    }
    let Some((whole, fraction)) = cell.split_once(',') else {
        return Some(cell);
    };
    let is_digit = |c: char| c.is_ascii_digit();
    buffer.clear();
    buffer.extend([whole, ".", fraction]);
    (whole.ends_with(is_digit) && fraction.starts_with(is_digit)).then_some(buffer)
}

/// Whether this part of a date is sure to hold no comment, quote or gap.
fn is_plain_date(cell: &str) -> bool {
    let is_usual = |byte: u8| byte.is_ascii_alphanumeric() || b" :-/.+".contains(&byte);
    cell.starts_with(|c: char| c.is_ascii_alphanumeric())
        && !cell.contains("//")
        && cell.bytes().all(is_usual)
}

/// Whether the point in a number could also group thousands.
pub fn is_ambiguous(cell: &str) -> bool {
    cell.contains('.') && Number::under(Mark::Comma, cell).is_some()
}

pub fn count_lines(text: &str) -> usize {
    // Sums that fit a byte are taken many at a time.
    let ends_in = |block: &[u8]| {
        block
            .iter()
            .map(|&byte| u8::from(byte == b'\n'))
            .sum::<u8>()
    };
    let blocks = text.as_bytes().chunks(128);
    let ends: usize = blocks.map(|block| usize::from(ends_in(block))).sum();
    ends + usize::from(!text.is_empty() && !text.ends_with('\n'))
}

/// Runs of whole lines.
fn chunks(mut text: &str) -> Vec<&str> {
    let mut chunks = Vec::new();
    while !text.is_empty() {
        let beyond = text
            .bytes()
            .skip(CHUNK_BYTES)
            .position(|byte| byte == b'\n');
        let length = beyond.map_or(text.len(), |beyond| CHUNK_BYTES + beyond + 1);
        let (chunk, rest) = text.split_at(length);
        chunks.push(chunk);
        text = rest;
    }
    chunks
}
