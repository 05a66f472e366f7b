//! Messages that point into the source.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use codespan_reporting::diagnostic::{self as report, Label};
use codespan_reporting::files::{self, Files, SimpleFile};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::error::{Error, ErrorKind};
use crate::syntax::Span;

/// Characters of a long line that are shown on each side of the marked place, and within it.
const CONTEXT: usize = 70;
const LONGEST_MARK: usize = 300;
/// Columns for what stands before the prose of a line, such as `warning: `.
const MARGIN: usize = 10;

#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
    /// Relative paths in the script start from here.
    pub folder: PathBuf,
}

impl Source {
    /// Text that was typed, not read from a file.
    pub fn typed(name: &str, text: &str, folder: PathBuf) -> Arc<Self> {
        Arc::new(Self {
            name: name.to_owned(),
            text: text.replace("\r\n", "\n").replace('\r', "\n"),
            folder,
        })
    }

    pub fn open(path: &std::path::Path) -> Result<Arc<Self>, crate::table::TableError> {
        let text = crate::table::read_file(path)?;
        Ok(Arc::new(Self {
            name: path.display().to_string(),
            text,
            folder: path.parent().map(PathBuf::from).unwrap_or_default(),
        }))
    }

    /// The code in `span` on one line, without comments.
    pub fn flattened(&self, span: Span) -> String {
        let lines = span.of(&self.text).lines().map(|line| {
            let mut comments = line
                .match_indices('#')
                .filter(|(at, _)| line[..*at].matches('"').count() % 2 == 0);
            comments.next().map_or(line, |(at, _)| &line[..at]).trim()
        });
        lines
            .filter(|line| !line.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }
}

/// Where a statement stands.
#[derive(Clone)]
pub struct Origin {
    pub source: Arc<Source>,
    pub span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    Note,
    Help,
}

#[derive(Debug, Clone)]
pub struct Diagnostic {
    pub severity: Severity,
    /// Of an error.
    pub kind: ErrorKind,
    pub message: String,
    pub place: Option<(Arc<Source>, Span)>,
    /// Lines below the source.
    pub details: Vec<String>,
}

/// Keeps control characters in a script or a table from acting on the terminal.
fn visible(c: char) -> char {
    if c.is_control() && c != '\n' && c != '\t' {
        '?'
    } else {
        c
    }
}

/// The part of a source that is shown, with the line and column at which it starts.
struct Excerpt {
    file: SimpleFile<String, String>,
    first_line: usize,
    hidden_columns: usize,
    mark: Range<usize>,
}

impl Excerpt {
    fn new(source: &Source, span: Span) -> Self {
        let before = &source.text[..span.start];
        let marked = span.of(&source.text);
        let line = before.rsplit('\n').next().unwrap_or_default();
        let hidden_columns = line
            .chars()
            .count()
            .saturating_sub(2 * CONTEXT)
            .checked_sub(1)
            .map_or(0, |excess| excess + CONTEXT);
        let mut text: String = line.chars().skip(hidden_columns).map(visible).collect();
        if hidden_columns > 0 {
            text.replace_range(..text.chars().next().map_or(0, char::len_utf8), "…");
        }
        let start = text.len();
        text.extend(marked.chars().take(LONGEST_MARK).map(visible));
        let mark = start..text.len();
        let is_whole = marked.chars().nth(LONGEST_MARK).is_none();
        let after = source.text[span.end..]
            .lines()
            .next()
            .filter(|_| is_whole)
            .unwrap_or_default();
        text.extend(after.chars().take(2 * CONTEXT).map(visible));
        text.extend((!is_whole || after.chars().nth(2 * CONTEXT).is_some()).then_some('…'));
        Self {
            file: SimpleFile::new(source.name.replace(char::is_control, "?"), text),
            first_line: before.matches('\n').count() + 1,
            hidden_columns,
            mark,
        }
    }
}

impl<'a> Files<'a> for Excerpt {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(self.file.name())
    }

    fn source(&'a self, (): ()) -> Result<&'a str, files::Error> {
        Ok(self.file.source())
    }

    fn line_index(&'a self, (): (), byte: usize) -> Result<usize, files::Error> {
        self.file.line_index((), byte)
    }

    fn line_range(&'a self, (): (), line: usize) -> Result<Range<usize>, files::Error> {
        self.file.line_range((), line)
    }

    fn line_number(&'a self, (): (), line: usize) -> Result<usize, files::Error> {
        Ok(self.first_line + line)
    }

    fn column_number(&'a self, (): (), line: usize, byte: usize) -> Result<usize, files::Error> {
        Ok(self.file.column_number((), line, byte)?
            + if line == 0 { self.hidden_columns } else { 0 })
    }
}

impl Diagnostic {
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            kind: ErrorKind::default(),
            message: message.into(),
            place: None,
            details: Vec::new(),
        }
    }

    /// An error without a place of its own is marked at `statement`.
    pub fn of_error(error: &Error, source: &Arc<Source>, statement: Span) -> Self {
        let unplaced = Self {
            kind: error.kind,
            ..Self::new(Severity::Error, &error.message)
        };
        unplaced
            .at(source, error.span.unwrap_or(statement))
            .help(error.help.clone())
    }

    pub fn at(self, source: &Arc<Source>, span: Span) -> Self {
        Self {
            place: Some((source.clone(), span)),
            ..self
        }
    }

    pub fn help(mut self, help: Option<String>) -> Self {
        self.details
            .extend(help.map(|help| format!("help: {help}")));
        self
    }

    /// Line and column, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        let (source, span) = self.place.as_ref()?;
        let before = &source.text[..span.start];
        Some((
            before.matches('\n').count() + 1,
            before.rsplit('\n').next()?.chars().count() + 1,
        ))
    }

    pub fn render(&self, is_coloured: bool) -> String {
        self.render_within(is_coloured, None)
    }

    /// With its prose broken between words, for a screen of this width.
    pub fn render_within(&self, is_coloured: bool, width: Option<usize>) -> String {
        let broken = |text: String, indent: &str| match width {
            Some(width) => {
                let options = textwrap::Options::new(width.saturating_sub(MARGIN).max(MARGIN));
                let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
                textwrap::wrap(&text, options.break_words(false)).join(&format!("\n{indent}"))
            }
            None => text,
        };
        let severity = match self.severity {
            Severity::Error => report::Severity::Error,
            Severity::Warning => report::Severity::Warning,
            Severity::Note => report::Severity::Note,
            Severity::Help => report::Severity::Help,
        };
        let nowhere = Source {
            name: String::new(),
            text: String::new(),
            folder: PathBuf::new(),
        };
        let excerpt = self.place.as_ref().map_or_else(
            || Excerpt::new(&nowhere, Span::default()),
            |(source, span)| Excerpt::new(source, *span),
        );
        let labels = self
            .place
            .iter()
            .map(|_| Label::primary((), excerpt.mark.clone()))
            .collect();
        let message = broken(self.message.replace(char::is_control, "?"), "  ");
        let diagnostic = report::Diagnostic::new(severity)
            .with_message(message)
            .with_labels(labels)
            .with_notes(
                self.details
                    .iter()
                    .map(|detail| broken(detail.chars().map(visible).collect(), ""))
                    .collect(),
            );
        let mut buffer = if is_coloured {
            Buffer::ansi()
        } else {
            Buffer::no_color()
        };
        match term::emit_to_write_style(
            &mut buffer,
            &term::Config::default(),
            &excerpt,
            &diagnostic,
        ) {
            Ok(()) => format!(
                "{}\n",
                String::from_utf8_lossy(buffer.as_slice()).trim_end()
            ),
            Err(_) => format!("{}\n", self.message),
        }
    }
}
