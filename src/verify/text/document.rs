//! A document's relations in reading order, through the files that it inputs.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use itertools::Itertools;

use super::markup::{Finder, Markup, Part, Passage, blank_quote_marks};
use super::pieces::{self, Piece};
use super::usage::COUNTERS;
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

/// Sides with a sign between each two.
pub struct Chain {
    pub sides: Vec<Vec<Token>>,
    pub signs: Vec<Token>,
    pub is_doubtful: bool,
    pub is_list: bool,
    pub is_conclusion: bool,
    /// The same for the chains of one formula.
    pub formula: usize,
}

pub enum Entry {
    Chain(Chain),
    Statement(Span),
    Heading(Part),
    ExampleEnd,
    Unreadable(Span, Error),
}

struct Reader {
    files: Files,
    folder: PathBuf,
    /// Each file is read once.
    seen: BTreeSet<PathBuf>,
    macros: Macros,
    entries: Vec<(Rc<Page>, Entry)>,
    formulas: usize,
}

pub fn read(source: &Arc<Source>, files: Files) -> Vec<(Rc<Page>, Entry)> {
    let mut reader = Reader {
        files,
        folder: source.folder.clone(),
        seen: std::fs::canonicalize(&source.name)
            .into_iter()
            .filter(|_| files == Files::InFolder)
            .collect(),
        macros: Macros::default(),
        entries: Vec::new(),
        formulas: 0,
    };
    let markup = Markup::of(&source.name, &source.text);
    reader.page(&Page::new(source.clone()), markup, 0);
    reader.entries
}

impl Chain {
    fn of(piece: Piece, formula: usize) -> Self {
        let mut sides = vec![Vec::new()];
        let mut signs = Vec::new();
        let depths = pieces::depths(&piece.tokens);
        for (token, depth) in piece.tokens.into_iter().zip(depths) {
            if depth == 0 && token.is_relation() {
                signs.push(token);
                sides.push(Vec::new());
            } else {
                sides[signs.len()].push(token);
            }
        }
        Self {
            sides,
            signs,
            is_doubtful: piece.is_doubtful,
            is_list: piece.is_list,
            is_conclusion: piece.is_conclusion,
            formula,
        }
    }

    /// `i = 1`, `0 \le j \le m` and `n = 1, 2, \dots` state nothing.
    fn is_range(&self) -> bool {
        let is_letter = |side: &[Token]| matches!(side, [only] if only.is_letter());
        let is_counter = |side: &Vec<Token>| is_letter(side) && side[0].is_any(&COUNTERS);
        // In `s = 1 + 2 + \dots + n` an operator comes before the dots.
        let has_dots = || {
            let mut tokens = self.sides[1].iter();
            let mark = tokens.find(|token| token.is_any(&["\\dots", "\\overline", "+", "\\cdot"]));
            mark.is_some_and(|mark| mark.is_any(&["\\dots", "\\overline"]))
        };
        let is_short = |side: &Vec<Token>| side.len() <= 3 || side[0].is("\\overline");
        let starts_with_number = self.sides[1]
            .first()
            .is_some_and(|first| first.is_number() || first.is("\\overline"));
        self.sides.iter().any(is_counter) && self.sides.iter().all(is_short)
            || is_letter(&self.sides[0])
                && starts_with_number
                && (self.is_list || self.sides[1].len() < 9 && has_dots())
    }
}

impl Reader {
    fn page(&mut self, page: &Rc<Page>, markup: Markup, depth: u64) {
        let mut finder = Finder::new(page.text(), markup);
        // The last display, which the next may go on with, and where it ends.
        let mut held: Option<(Vec<Token>, usize)> = None;
        let mut last_side = Vec::new();
        let mut unquoted = Cow::Borrowed(page.text());
        while let Some(passage) = finder.next(&mut self.macros) {
            effort::spend(1);
            let mut tokens = match passage {
                Passage::Display(span, _) | Passage::Inline(span) => {
                    if markup != Markup::Latex {
                        blank_quote_marks(&mut unquoted, span);
                    }
                    self.tokens(page, &unquoted, span)
                }
                _ => Vec::new(),
            };
            if let Some((mut earlier, end)) = held.take() {
                let is_next = matches!(passage, Passage::Display(_, whole) if page.text()[end..whole.start].trim().is_empty());
                let is_visible = |token: &&Token| !token.is_any(&["&", "\\\\", "\\quad"]);
                let goes_on = earlier
                    .iter()
                    .rfind(is_visible)
                    .is_some_and(pieces::is_dangling)
                    || tokens
                        .iter()
                        .find(is_visible)
                        .is_some_and(|first| first.is_relation() || first.is("+"));
                if is_next && goes_on {
                    earlier.push(Token::new("\\\\", Span::new(end, end)));
                    earlier.append(&mut tokens);
                    tokens = earlier;
                } else {
                    self.formula(page, &earlier, &mut last_side);
                }
            }
            let entry = match passage {
                Passage::Display(_, whole) => {
                    held = Some((tokens, whole.end));
                    continue;
                }
                Passage::Inline(_) => {
                    self.formula(page, &tokens, &mut Vec::new());
                    continue;
                }
                Passage::Input(name) => match self.input(name.of(page.text()), depth) {
                    Ok(()) => continue,
                    Err(error) => Entry::Unreadable(name, error),
                },
                Passage::Unclosed(opener) => {
                    Entry::Unreadable(opener, Error::new("this formula is never closed"))
                }
                Passage::Statement(span) => Entry::Statement(span),
                Passage::Heading(part) => Entry::Heading(part),
                Passage::ExampleEnd => Entry::ExampleEnd,
            };
            self.entries.push((page.clone(), entry));
        }
        if let Some((tokens, _)) = held {
            self.formula(page, &tokens, &mut last_side);
        }
    }

    fn tokens(&mut self, page: &Rc<Page>, text: &str, span: Span) -> Vec<Token> {
        latex::tokens(text, span, &mut self.macros).unwrap_or_else(|error| {
            let may_state = ["=", "<", ">", "\\le", "\\ge", "\\approx"]
                .iter()
                .any(|sign| span.of(text).contains(sign));
            self.entries
                .extend(may_state.then(|| (page.clone(), Entry::Unreadable(span, error.into()))));
            Vec::new()
        })
    }

    /// A display that starts with `=` goes on from the `last_side` of the one before.
    fn formula(&mut self, page: &Rc<Page>, tokens: &[Token], last_side: &mut Vec<Token>) {
        self.formulas += 1;
        let chains = pieces::pieces(tokens)
            .into_iter()
            .map(|piece| Chain::of(piece, self.formulas));
        let mut chains = chains.filter(|chain| !chain.is_range()).collect_vec();
        if let Some(first) = chains.first_mut().filter(|first| first.sides[0].is_empty()) {
            first.sides[0] = std::mem::take(last_side);
        }
        *last_side = match (chains.last(), tokens.iter().any(Token::is_relation)) {
            (Some(last), _) => last.sides[last.signs.len()].clone(),
            (None, false) => tokens.to_vec(),
            (None, true) => Vec::new(),
        };
        // `$> 0$` and `$x =$` belong to the sentence around them.
        chains.retain(|chain| chain.sides.iter().filter(|side| !side.is_empty()).count() > 1);
        self.entries.extend(
            chains
                .into_iter()
                .map(|chain| (page.clone(), Entry::Chain(chain))),
        );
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
