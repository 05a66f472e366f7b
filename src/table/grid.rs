//! Text to rows of cells, for a known delimiter.

use super::cells::cell::{begins_like_number, is_missing_mark, is_numeric, is_value};
use crate::{effort, limits};

/// As a delimiter, any run of spaces and tabs.
pub const BLANKS: u8 = b' ';

/// The last is the fence around a table copied from Markdown.
const COMMENT_MARKS: [&str; 4] = ["#", "%", "//", "```"];

pub struct Row<'a> {
    /// In the file, from 1.
    pub line: usize,
    /// As written, but for a comment mark.
    pub text: &'a str,
    /// Trimmed, without their quotes, and with no empty ones at the end.
    pub cells: Vec<&'a str>,
    /// The number of cells with the empty ones at the end.
    pub fields: usize,
    pub is_comment: bool,
}

impl<'a> Row<'a> {
    pub fn width(&self) -> usize {
        self.cells.len()
    }

    pub fn cell(&self, column: usize) -> &'a str {
        self.cells.get(column).copied().unwrap_or_default()
    }

    pub fn filled(&self) -> impl Iterator<Item = &'a str> {
        self.cells.iter().copied().filter(|cell| !cell.is_empty())
    }

    fn has(&self, least: usize, test: fn(&str) -> bool) -> bool {
        self.filled().filter(|cell| test(cell)).take(least).count() == least
    }

    pub fn has_numbers(&self, least: usize) -> bool {
        self.has(least, is_numeric)
    }

    /// Dates and times count too.
    pub fn has_values(&self, least: usize) -> bool {
        self.has(least, is_value)
    }
}

pub fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'))
}

fn separates(delimiter: u8, byte: u8) -> bool {
    byte == delimiter || delimiter == BLANKS && byte == b'\t'
}

/// A line's filled cells, with no regard for quotes.
fn roughly_split(line: &str, delimiter: u8) -> impl Iterator<Item = &str> {
    let cells = line.split(move |c: char| c.is_ascii() && separates(delimiter, c as u8));
    cells
        .map(|cell| trim(cell).trim_matches('"'))
        .filter(|cell| !cell.is_empty())
}

fn begins_with_bad_cell(line: &str, delimiter: u8) -> bool {
    let mut cells = roughly_split(line, delimiter).peekable();
    let Some(first) = cells.next().filter(|first| is_missing_mark(first)) else {
        return false;
    };
    // `####` also draws a line, or frames a title.
    let may_be_ornament = first.chars().all(|c| c == '#');
    !may_be_ornament
        || cells.peek().is_some()
            && (delimiter != BLANKS || cells.all(|cell| is_numeric(cell) || is_missing_mark(cell)))
}

/// The text after a comment mark.
pub fn comment(line: &str, delimiter: u8) -> Option<&str> {
    let line = trim(line);
    let rest = COMMENT_MARKS
        .into_iter()
        .find_map(|mark| line.strip_prefix(mark))?;
    // In `#,x,y` the mark is the heading of a column, and in `#N/A,3` it begins a bad cell.
    let is_heading = delimiter != BLANKS && rest.starts_with(char::from(delimiter));
    (!is_heading && !begins_with_bad_cell(line, delimiter)).then_some(rest)
}

/// Walks through the text, row by row.
struct Splitter<'a> {
    rest: &'a str,
    line: usize,
    delimiter: u8,
}

impl<'a> Splitter<'a> {
    fn skip_padding(&mut self) {
        let is_padding = |c| c == ' ' || c == '\t' && self.delimiter != b'\t';
        self.rest = self.rest.trim_start_matches(is_padding);
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == b'\n' || separates(self.delimiter, byte)
    }

    /// Takes a cell in quotes. A stray quote is left as a character of its cell, so that it never
    /// swallows the rows up to the next one.
    fn quoted_cell(&mut self) -> Option<&'a str> {
        let inside = self.rest.strip_prefix('"')?;
        let mut end = inside.find('"')?;
        while inside[end..].starts_with("\"\"") {
            end += 2 + inside[end + 2..].find('"')?;
        }
        let cell = &inside[..end];
        let mut after = &inside[end + 1..];
        if self.delimiter != BLANKS {
            after = after.trim_start_matches(' ');
        }
        let is_data = |line| {
            roughly_split(line, self.delimiter)
                .filter(|cell| is_value(cell))
                .nth(1)
                .is_some()
        };
        let is_closed = after.bytes().next().is_none_or(|byte| self.ends_cell(byte));
        if !is_closed || cell.contains('\n') && cell.lines().any(is_data) {
            return None;
        }
        self.line += cell.matches('\n').count();
        self.rest = after;
        Some(cell)
    }

    fn bare_cell(&mut self) -> &'a str {
        let end = self
            .rest
            .bytes()
            .position(|byte| self.ends_cell(byte))
            .unwrap_or(self.rest.len());
        let cell;
        (cell, self.rest) = self.rest.split_at(end);
        cell
    }

    /// The cells up to the end of the line.
    fn cells(&mut self) -> Vec<&'a str> {
        let mut cells = Vec::with_capacity(2);
        loop {
            self.skip_padding();
            cells.push(trim(self.quoted_cell().unwrap_or_else(|| self.bare_cell())));
            limits::LIST_LENGTH.enforce(cells.len());
            if self.rest.is_empty() || self.rest.starts_with('\n') {
                return cells;
            }
            self.rest = &self.rest[1..];
        }
    }

    fn row(&mut self) -> Row<'a> {
        let start = self.rest;
        let line = self.line;
        let whole = start.split_once('\n').map_or(start, |(line, _)| line);
        let comment = comment(whole, self.delimiter);
        let (text, mut cells) = match comment.or_else(|| before_remark(whole)) {
            Some(part) => {
                self.rest = &start[whole.len()..];
                (
                    part,
                    Splitter {
                        rest: part,
                        ..*self
                    }
                    .cells(),
                )
            }
            None => (whole, self.cells()),
        };
        self.rest = self.rest.get(1..).unwrap_or_default();
        self.line += 1;
        let width = cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1);
        let fields = if self.delimiter == BLANKS {
            width
        } else {
            cells.len()
        };
        cells.truncate(width);
        Row {
            line,
            text,
            cells,
            fields,
            is_comment: comment.is_some(),
        }
    }
}

/// The data of a line such as `0 1  # the start`.
fn before_remark(line: &str) -> Option<&str> {
    let (data, remark) = line.split_once('#')?;
    let stands_apart = data.ends_with([' ', '\t']) && remark.starts_with(' ');
    (stands_apart && begins_like_number(trim(data)) && !data.contains('"')).then_some(data)
}

/// Takes away the frame of a table in Markdown: the bar before the first column, and the rules.
fn unframe(rows: &mut Vec<Row<'_>>) {
    let is_framed = |row: &Row<'_>| trim(row.text).starts_with('|');
    let is_bare = |row: &Row<'_>| !row.is_comment && row.width() > 1 && !is_framed(row);
    if rows.iter().any(|row| is_bare(row) && row.has_values(1)) {
        return;
    }
    let top = rows
        .iter()
        .find(|row| row.has_values(2))
        .map_or(0, |row| row.line);
    // Among the data, dashes between bars are gaps.
    let is_rule = |row: &Row<'_>| {
        row.text.chars().all(|c| "|+-=: ".contains(c)) && (row.line < top || !is_framed(row))
    };
    rows.retain(|row| !is_rule(row));
    for row in rows.iter_mut().filter(|row| is_framed(row)) {
        row.cells.remove(0);
        row.fields -= 1;
    }
}

/// The rows that are not empty. The text begins at `line` of the file.
pub fn rows(text: &str, line: usize, delimiter: u8) -> Vec<Row<'_>> {
    let mut splitter = Splitter {
        rest: text,
        line,
        delimiter,
    };
    let mut rows = Vec::new();
    let mut cells = 0;
    while !splitter.rest.is_empty() {
        effort::spend(1);
        let row = splitter.row();
        if row.width() > 0 {
            cells += row.fields;
            rows.push(row);
            limits::LIST_LENGTH.enforce(rows.len());
            limits::CELLS.enforce(cells);
        }
    }
    if delimiter == b'|' {
        unframe(&mut rows);
    }
    rows
}
