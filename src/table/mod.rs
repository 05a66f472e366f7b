//! Data files: reading tables as people save them, and writing files without risk to the old one.

mod cells;
mod columns;
mod detect;
mod files;
mod formats;
mod grid;
mod layout;
mod long;
mod replace;
mod sheet;
mod values;
mod write;

use std::path::Path;

pub use cells::cell::Mark;
pub use cells::dates::days;
pub use cells::moment::Order;
pub use columns::Choice;
pub use files::{describe, read_file, read_text};
pub use replace::replace_atomically;
pub use values::Gaps;
pub use write::{Field, spelled, to_csv};

use self::detect::{delimiter, sideways, upright};
use self::formats::{jcamp, json, workbook};
use self::grid::Row;
use self::layout::{Layout, Origin};
use self::sheet::Sheet;
use crate::number::Rational;

const JSON_EXTENSIONS: [&str; 3] = ["json", "jsonl", "ndjson"];

/// What is wrong with a file, and the way out where there is one.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct TableError {
    pub message: String,
    pub help: Option<String>,
}

impl TableError {
    fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: None,
        }
    }

    fn help(self, help: impl Into<String>) -> Self {
        Self {
            help: Some(help.into()),
            ..self
        }
    }
}

type Result<T> = std::result::Result<T, TableError>;

/// Whatever is `None` is worked out from the file.
#[derive(Debug, Clone, Default)]
pub struct Options {
    /// The columns for x, y and perhaps z.
    pub columns: [Option<Choice>; 3],
    /// A space stands for any run of blanks.
    pub delimiter: Option<u8>,
    pub mark: Option<Mark>,
    /// How many lines at the top of the file are not looked at.
    pub skip: usize,
    pub order: Option<Order>,
    pub sheet: Option<Choice>,
    /// Without it, a gap is an error.
    pub missing: Option<Gaps>,
    /// The points, counted from 0, that a message wants to quote.
    pub cited: Vec<usize>,
}

impl Options {
    /// The heading that x (axis 0) or y (axis 1) is looked for under, unless it is chosen by number.
    fn wanted_heading(&self, axis: usize) -> Option<&str> {
        match &self.columns[axis] {
            None => Some(columns::AXES[axis]),
            Some(Choice::Heading(heading)) => Some(heading),
            Some(Choice::Number(_)) => None,
        }
    }

    fn has_column_number(&self) -> bool {
        let mut choices = self.columns.iter().flatten();
        choices.any(|choice| matches!(choice, Choice::Number(_)))
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Table {
    /// One for each coordinate, equally long and not empty.
    pub columns: Vec<Vec<Rational>>,
    /// What was left out or converted, so that nothing happens silently.
    pub notes: Vec<String>,
    /// Where the cited points stand in the file, with their cells.
    pub citations: Vec<String>,
}

/// The points in a table file. Its content tells its format.
pub fn read(path: &Path, options: &Options) -> Result<Table> {
    let bytes = files::read_file_bytes(path)?;
    if workbook::is_workbook(&bytes) {
        return from_workbook(&bytes, options);
    }
    if options.sheet.is_some() {
        return Err(TableError::new("this is no workbook, so it has no sheets")
            .help("leave out the option `sheet`"));
    }
    let text = files::decode(bytes)?;
    let is_named_json = path
        .extension()
        .is_some_and(|own| JSON_EXTENSIONS.iter().any(|e| own.eq_ignore_ascii_case(e)));
    if let Some(sheet) = json::read(after_lines(&text, options.skip), is_named_json, options)? {
        return from_records(&sheet, options);
    }
    match jcamp::read(&text)? {
        Some(sheet) => from_records(&sheet, options),
        None => from_text(&text, options),
    }
}

fn after_lines(text: &str, count: usize) -> &str {
    &text[text.split_inclusive('\n').take(count).map(str::len).sum()..]
}

fn from_text(text: &str, options: &Options) -> Result<Table> {
    let declared = delimiter::declared(text);
    let skip = options.skip.max(usize::from(declared.is_some()));
    let text = after_lines(text, skip);
    let delimiter = options
        .delimiter
        .or(declared)
        .map_or_else(|| delimiter::detect(text), Ok)?;
    let line = skip.saturating_add(1);
    if let Some(table) = long::read(text, line, delimiter, options) {
        return Ok(table);
    }
    let rows = grid::rows(text, line, delimiter);
    from_rows(&rows, Origin::Text { text, delimiter }, options)
}

fn from_workbook(bytes: &[u8], options: &Options) -> Result<Table> {
    let sheet = workbook::read(bytes, options.sheet.as_ref())?;
    let rows: Vec<_> = sheet.rows().filter(|row| row.line > options.skip).collect();
    from_rows(&rows, Origin::Sheet(&sheet), options)
        .map_err(|error| workbook::uncomputed(&sheet).unwrap_or(error))
}

fn from_records(sheet: &Sheet, options: &Options) -> Result<Table> {
    let rows: Vec<_> = sheet.rows().collect();
    if rows.is_empty() {
        return Err(TableError::new("the file has no rows of numbers"));
    }
    from_layout(sheet.records(&rows), options)
}

fn from_rows<'a>(rows: &'a [Row<'a>], origin: Origin<'a>, options: &Options) -> Result<Table> {
    let layout = match sideways::find(rows, origin, options)? {
        Some(layout) => layout,
        None => upright::find(rows, origin, options)?,
    };
    from_layout(layout, options)
}

fn from_layout(mut layout: Layout<'_>, options: &Options) -> Result<Table> {
    if let Origin::Sheet(sheet) = layout.origin {
        layout.notes.splice(..0, sheet.notes.iter().cloned());
    }
    let chosen = columns::choose(&mut layout, options)?;
    values::read(&layout, chosen, options)
}
