//! A document's formulas in reading order, through the files that it inputs.

mod folder;
mod formats;
mod outline;
mod scanner;

use std::rc::Rc;
use std::sync::Arc;

use self::folder::Folder;
pub use self::formats::open;
use self::formats::{Format, html, markdown, notebook, rst};
pub use self::outline::{Boundary, Part};
use self::scanner::{Dialect, Reader};
use crate::lang::{Error, Source};
use crate::syntax::Span;
use crate::syntax::import::latex::Token;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Files {
    /// `\input` is followed inside the document's folder.
    InFolder,
    None,
}

/// One file, or one cell of a notebook.
pub struct Page {
    /// It has the file's name. Its text is decoded, if the format has escapes.
    pub source: Arc<Source>,
    /// The places in the text at which a line of the file starts, with that line's number.
    lines: Vec<(usize, usize)>,
    cell: Option<usize>,
}

#[derive(Clone)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
    /// In the file.
    pub line: usize,
    cell: Option<usize>,
}

impl Page {
    pub fn new(source: Arc<Source>) -> Rc<Self> {
        let breaks = source.text.match_indices('\n').map(|(at, _)| at + 1);
        let lines = [0].into_iter().chain(breaks).zip(1..).collect();
        Rc::new(Self {
            source,
            lines,
            cell: None,
        })
    }

    pub fn place(&self, span: Span) -> Place {
        let begun = self.lines.partition_point(|line| line.0 <= span.start);
        Place {
            source: self.source.clone(),
            span,
            line: self.lines[..begun].last().map_or(1, |line| line.1),
            cell: self.cell,
        }
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }
}

impl Place {
    /// Its line, with the file if `reader` is in another.
    pub fn label(&self, reader: &Place) -> String {
        match self.source.name == reader.source.name {
            true => self.line.to_string(),
            false => format!("{}:{}", self.source.name, self.line),
        }
    }

    /// The source that an excerpt is cut from. In a notebook its name tells the cell.
    pub fn excerpted(&self) -> Arc<Source> {
        match self.cell {
            Some(cell) => {
                let name = format!("{}, cell {cell}", self.source.name);
                Source::typed(&name, &self.source.text, self.source.folder.clone())
            }
            None => self.source.clone(),
        }
    }
}

/// One formula, with the document's macros expanded.
pub struct Formula {
    pub tokens: Vec<Token>,
    /// With its delimiters.
    pub span: Span,
    pub is_display: bool,
}

/// What a document holds besides prose.
pub enum Content {
    Formula(Formula),
    /// The text after `batten:` in a comment.
    Statement(Span),
    Boundary(Boundary),
    Unreadable(Span, Error),
}

/// It is an error if the file is in a format that is not read.
pub fn read(source: &Arc<Source>, files: Files) -> Result<Vec<(Rc<Page>, Content)>, Error> {
    let mut reader = Reader::new((files == Files::InFolder).then(|| Folder::of(source)));
    let with_text = |text| {
        Arc::new(Source {
            name: source.name.clone(),
            text,
            folder: source.folder.clone(),
        })
    };
    let file = Page::new(source.clone());
    let text = file.text();
    match Format::of(&source.name, text)? {
        Format::Latex => {
            // A chapter has no preamble to name its book's packages.
            if !text.contains("\\documentclass") && !text.contains("\\usepackage") {
                reader.load_all_packages(&file);
            }
            reader.read(&file, Dialect::Latex, Vec::new());
        }
        Format::Markdown => reader.read(&file, Dialect::Markdown, markdown::marks(text)),
        Format::Rst => reader.read(&file, Dialect::Plain, rst::marks(text)),
        Format::Plain => reader.read(&file, Dialect::Plain, Vec::new()),
        Format::Html => {
            let decoded = Page::new(with_text(html::decoded(text)));
            reader.read(&decoded, Dialect::Plain, Vec::new());
        }
        Format::Notebook => {
            for cell in notebook::cells(text)? {
                let line = |(start, in_file)| (start, file.place(Span::new(in_file, in_file)).line);
                let page = Rc::new(Page {
                    source: with_text(cell.text),
                    lines: cell.strings.into_iter().map(line).collect(),
                    cell: Some(cell.number),
                });
                let title = Boundary::Title(Boundary::RUN_IN, Part::Cell);
                reader
                    .contents
                    .push((page.clone(), Content::Boundary(title)));
                match cell.is_markdown {
                    true => reader.read(&page, Dialect::Markdown, markdown::marks(page.text())),
                    false => reader.read(&page, Dialect::Plain, Vec::new()),
                }
            }
        }
    }
    Ok(reader.contents)
}
