//! A document's formulas in reading order, through the files that it inputs.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use super::markup::{Finder, Markup, Passage, blank_quote_marks};
use super::outline::Boundary;
use crate::effort;
use crate::lang::{Error, Source};
use crate::limits;
use crate::syntax::Span;
use crate::syntax::import::latex::{self, Macros, Token};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Files {
    /// `\input` is followed inside the document's folder.
    InFolder,
    None,
}

/// One file.
pub struct Page {
    pub source: Arc<Source>,
    line_starts: Vec<usize>,
}

#[derive(Clone)]
pub struct Place {
    pub source: Arc<Source>,
    pub span: Span,
    pub line: usize,
}

impl Page {
    fn new(source: Arc<Source>) -> Rc<Self> {
        let breaks = source.text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = [0].into_iter().chain(breaks).collect();
        Rc::new(Self {
            source,
            line_starts,
        })
    }

    pub fn place(&self, span: Span) -> Place {
        Place {
            source: self.source.clone(),
            span,
            line: self
                .line_starts
                .partition_point(|&start| start <= span.start),
        }
    }

    pub fn text(&self) -> &str {
        &self.source.text
    }
}

impl Place {
    /// Its line, with the file if `reader` is in another.
    pub fn label(&self, reader: &Place) -> String {
        match Arc::ptr_eq(&self.source, &reader.source) {
            true => self.line.to_string(),
            false => format!("{}:{}", self.source.name, self.line),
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

struct Reader {
    files: Files,
    folder: PathBuf,
    /// Each file is read once.
    seen: BTreeSet<PathBuf>,
    macros: Macros,
    entries: Vec<(Rc<Page>, Content)>,
}

/// It is an error if the file is in a format that is not read.
pub fn read(source: &Arc<Source>, files: Files) -> Result<Vec<(Rc<Page>, Content)>, Error> {
    let mut reader = Reader {
        files,
        folder: source.folder.clone(),
        seen: std::fs::canonicalize(&source.name)
            .into_iter()
            .filter(|_| files == Files::InFolder)
            .collect(),
        macros: Macros::default(),
        entries: Vec::new(),
    };
    let markup = Markup::of(&source.name, &source.text);
    reader.page(&Page::new(source.clone()), markup, 0);
    Ok(reader.entries)
}

impl Reader {
    fn page(&mut self, page: &Rc<Page>, markup: Markup, depth: u64) {
        let mut finder = Finder::new(page.text(), markup);
        let mut unquoted = Cow::Borrowed(page.text());
        while let Some(passage) = finder.next(&mut self.macros) {
            effort::spend(1);
            let entry = match passage {
                Passage::Display(inside, span) | Passage::Inline(inside @ span) => {
                    if markup != Markup::Latex {
                        blank_quote_marks(&mut unquoted, inside);
                    }
                    Content::Formula(Formula {
                        tokens: self.tokens(page, &unquoted, inside),
                        span,
                        is_display: matches!(passage, Passage::Display(..)),
                    })
                }
                Passage::Input(name) => match self.input(name.of(page.text()), depth) {
                    Ok(()) => continue,
                    Err(error) => Content::Unreadable(name, error),
                },
                Passage::Unclosed(opener) => {
                    Content::Unreadable(opener, Error::new("this formula is never closed"))
                }
                Passage::Statement(span) => Content::Statement(span),
                Passage::Boundary(boundary) => Content::Boundary(boundary),
            };
            self.entries.push((page.clone(), entry));
        }
    }

    fn tokens(&mut self, page: &Rc<Page>, text: &str, span: Span) -> Vec<Token> {
        latex::tokens(text, span, &mut self.macros).unwrap_or_else(|error| {
            let may_state = ["=", "<", ">", "\\le", "\\ge", "\\approx"]
                .iter()
                .any(|sign| span.of(text).contains(sign));
            self.entries
                .extend(may_state.then(|| (page.clone(), Content::Unreadable(span, error.into()))));
            Vec::new()
        })
    }

    fn input(&mut self, name: &str, depth: u64) -> Result<(), Error> {
        if self.files == Files::None {
            return Err(Error::new("no file is read for a text"));
        }
        if !limits::NESTING.allows(depth) {
            return Err(Error::new(limits::NESTING.to_string()));
        }
        let names = [format!("{}.tex", name.trim()), name.trim().to_owned()];
        let path = names
            .iter()
            .map(|name| self.folder.join(name))
            .find(|path| path.is_file());
        let path =
            path.ok_or_else(|| Error::new("there is no such file in the document's folder"))?;
        let real = path.canonicalize().ok();
        let folder = self.folder.join(".").canonicalize().ok();
        let inside = real
            .zip(folder)
            .filter(|(real, folder)| real.starts_with(folder));
        let (real, _) =
            inside.ok_or_else(|| Error::new("this file is outside the document's folder"))?;
        if !self.seen.insert(real) {
            return Err(Error::new("this file has been read already"));
        }
        let source = Source::open(&path).map_err(|error| Error::in_file(name, error))?;
        self.page(&Page::new(source), Markup::Latex, depth + 1);
        Ok(())
    }
}
