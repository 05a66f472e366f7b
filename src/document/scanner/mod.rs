//! One pass through a text's tokens, as TeX makes it: macros are expanded, groups end their
//! definitions, and formulas are taken out. In other formats than LaTeX it follows their marks.

mod blocks;
mod commands;
mod formulas;
mod inputs;
mod tags;

use std::collections::{HashMap, HashSet, VecDeque};
use std::rc::Rc;

use super::folder::Folder;
use super::formats::{Kind, Mark};
use super::outline::{Boundary, Part};
use super::{Content, Page};
use crate::effort;
use crate::lang::Error;
use crate::syntax::Span;
use crate::syntax::import::latex::{Conditionals, Macros, Stream, Token, spelled};
use blocks::Block;

type Result<T> = std::result::Result<T, Error>;

/// The tokens that may be read again or come from macros: at first, and for each byte of the text.
/// This keeps the time linear, whatever is left unclosed and however macros nest.
const FIRST_ALLOWANCE: usize = 500_000;
const ALLOWANCE_PER_BYTE: usize = 16;
/// More expansions than this, with no text read between them, are taken for an endless recursion.
const MOST_EXPANSIONS: usize = 500;
/// Bytes or tokens of a title that are looked at.
const TITLE: usize = 80;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Latex,
    /// LaTeX of which only the definitions count.
    Package,
    /// Like plain text, but the backslash of a delimiter may be doubled.
    Markdown,
    /// A `$` may belong to a price, a `%` starts no comment, and there may be HTML.
    Plain,
}

/// What lasts from one page of a document to the next.
#[derive(Default)]
pub struct Reader {
    pub contents: Vec<(Rc<Page>, Content)>,
    /// `None` if no file may be read.
    folder: Option<Folder>,
    macros: Macros,
    blocks: Vec<Block>,
    /// The environments that `\newtheorem` has made.
    theorems: HashMap<String, Part>,
    /// The document's own environments for code and comments.
    verbatim: HashSet<String>,
    allowance: usize,
    /// How many files are being read.
    depth: u64,
}

impl Reader {
    pub fn new(folder: Option<Folder>) -> Self {
        Self {
            folder,
            allowance: FIRST_ALLOWANCE,
            ..Self::default()
        }
    }

    /// Every block that the page opens is closed at its end.
    pub fn read(&mut self, page: &Rc<Page>, dialect: Dialect, mut marks: Vec<Mark>) {
        marks.sort_by_key(|mark| mark.span.start);
        let mut scanner = Scanner::new(self, page, Span::new(0, page.text().len()), dialect);
        scanner.marks = marks.into();
        scanner.run();
        scanner.close_from(0);
    }
}

struct Scanner<'a> {
    reader: &'a mut Reader,
    page: &'a Rc<Page>,
    /// Up to the end of the part that is scanned.
    text: &'a str,
    dialect: Dialect,
    input: Stream<'a>,
    marks: VecDeque<Mark>,
    conditionals: Conditionals,
    /// The end of the text that has been dealt with. After a mistake, reading goes on from here.
    done: usize,
    /// How many macros have been expanded since `done` moved.
    expansions: usize,
    /// The end of the last line that was searched for a formula without delimiters.
    searched: usize,
}

impl<'a> Scanner<'a> {
    fn new(reader: &'a mut Reader, page: &'a Rc<Page>, span: Span, dialect: Dialect) -> Self {
        reader.allowance += ALLOWANCE_PER_BYTE * span.of(page.text()).len();
        let has_comments = matches!(dialect, Dialect::Latex | Dialect::Package);
        Self {
            reader,
            page,
            text: &page.text()[..span.end],
            dialect,
            input: Stream::lazy(page.text(), span, has_comments),
            marks: VecDeque::new(),
            conditionals: Conditionals::default(),
            done: span.start,
            expansions: 0,
            searched: 0,
        }
    }

    fn is_tex(&self) -> bool {
        matches!(self.dialect, Dialect::Latex | Dialect::Package)
    }

    fn run(&mut self) {
        while let Some(token) = self.input.take() {
            effort::spend(1);
            if let Some(mark) = self
                .marks
                .pop_front_if(|mark| mark.span.start <= token.span.start)
            {
                self.input.put_back(vec![token]);
                self.follow(mark);
                continue;
            }
            let span = token.span;
            self.pass(span.end);
            if let Err(error) = self.take(token) {
                self.report(span, error.unplaced());
                self.go_back();
            }
        }
        while let Some(mark) = self.marks.pop_front() {
            self.follow(mark);
        }
    }

    fn take(&mut self, token: Token) -> Result<()> {
        if self.dialect == Dialect::Package {
            return self
                .declaration(&self.reader.macros.unaliased(token))
                .map(drop);
        }
        self.run_in_title(&token);
        match token.text.as_str() {
            " " if token.span.of(self.text).starts_with('%') => self.comment(token.span),
            "%" if self.text[token.span.end..]
                .trim_start_matches(' ')
                .starts_with("batten:") =>
            {
                let line = self.rest_of_line(token.span.start);
                self.comment(line);
                self.skip_to(line.end);
            }
            "$" => self.dollar(&token),
            "<" if !self.is_tex() => self.tag(token.span.start),
            "{" if self.is_tex() => self.open("{", None),
            "}" if self.is_tex() => self.close_innermost("{"),
            text if text.starts_with('\\') => self.command(token)?,
            _ => {}
        }
        Ok(())
    }

    fn emit(&mut self, content: Content) {
        if self.dialect != Dialect::Package {
            self.reader.contents.push((self.page.clone(), content));
        }
    }

    fn report(&mut self, span: Span, error: Error) {
        self.emit(Content::Unreadable(span, error));
    }

    fn title(&mut self, level: u8, part: Part) {
        self.emit(Content::Boundary(Boundary::Title(level, part)));
    }

    /// Whether so many tokens are still allowed. They are then used up.
    fn spend(&mut self, tokens: usize) -> bool {
        self.reader.allowance = self.reader.allowance.saturating_sub(tokens);
        self.reader.allowance > 0
    }

    /// Reads again what was taken in vain, or else says that it is lost.
    fn go_back(&mut self) {
        let taken = Span::new(self.done, self.input.position().max(self.done));
        let is_allowed = self.spend(taken.end - taken.start) || taken.is_empty();
        if !is_allowed {
            self.report(taken, past_allowance());
        }
        self.input
            .seek(if is_allowed { taken.start } else { taken.end });
    }

    /// Counts the text before this place as dealt with.
    fn pass(&mut self, place: usize) {
        if place > self.done {
            self.done = place;
            self.expansions = 0;
        }
    }

    /// Passes over the text before this place. The marks in it are void, but blocks still end.
    fn skip_to(&mut self, place: usize) {
        self.input.skip_to(place);
        self.pass(place);
        while let Some(mark) = self.marks.pop_front_if(|mark| mark.span.start < place) {
            if let Kind::Close(number) = mark.kind {
                self.close(&number.to_string());
            }
        }
    }

    /// Where the `closer` next stands in the text, from `start` on.
    fn find(&mut self, closer: &str, start: usize) -> Option<Span> {
        let rest = self.text.get(start..).filter(|_| self.spend(0))?;
        let length = rest.find(closer);
        self.spend(length.unwrap_or(rest.len()));
        length.map(|length| Span::new(start + length, start + length + closer.len()))
    }

    fn rest_of_line(&self, start: usize) -> Span {
        let length = self.text[start..].find('\n');
        Span::new(
            start,
            length.map_or(self.text.len(), |length| start + length),
        )
    }

    /// The start of the text from this place on, as far as a title may reach on its line.
    fn title_at(&self, start: usize) -> &'a str {
        let rest = &self.text[start..];
        rest[..rest.floor_char_boundary(TITLE)]
            .lines()
            .next()
            .unwrap_or_default()
    }

    /// The text of the coming tokens, as far as a title may reach. They are not taken.
    fn upcoming(&mut self) -> String {
        let tokens: Vec<_> = std::iter::from_fn(|| self.input.take())
            .take(TITLE)
            .collect();
        let text = spelled(&tokens);
        self.input.put_back(tokens);
        text
    }

    fn run_in_title(&mut self, token: &Token) {
        if token.span.is_empty() || token.is_any(&[" ", ">"]) {
            return;
        }
        let margin = [' ', '\t', '>'];
        let before = self.text[..token.span.start].trim_end_matches(margin);
        let Some(above) = before
            .strip_suffix('\n')
            .or(before.is_empty().then_some(""))
        else {
            return;
        };
        let above = above.trim_end_matches([' ', '\t']);
        let starts_sentence = above.is_empty()
            || above.ends_with(['\n', '.', ':', ';', '?', '$', '\\', '}', ']', '>']);
        if let Some(title) = Boundary::run_in(self.title_at(token.span.start), starts_sentence) {
            self.emit(Content::Boundary(title));
        }
    }

    fn comment(&mut self, inside: Span) {
        let text = inside
            .of(self.text)
            .trim_start_matches(['%', ' ', '\t', '\n']);
        if let Some(code) = text.strip_prefix("batten:") {
            self.emit(Content::Statement(Span::new(
                inside.end - code.len(),
                inside.end,
            )));
        }
    }

    fn follow(&mut self, mark: Mark) {
        match mark.kind {
            Kind::Code | Kind::Ignored => {}
            Kind::Inline => self.marked_formula(mark.inside, mark.span, false),
            Kind::Display => self.marked_formula(mark.inside, mark.span, true),
            Kind::Latex => Scanner::new(self.reader, self.page, mark.inside, Dialect::Latex).run(),
            Kind::Settings => self.settings(mark.inside),
            Kind::Comment => self.comment(mark.inside),
            Kind::Unreadable(reason) => self.report(mark.inside, Error::new(reason)),
            Kind::Title(level, part) => self.title(level, part),
            Kind::Open(number, part) => self.open(&number.to_string(), Some(part)),
            Kind::Close(number) => self.close(&number.to_string()),
        }
        if !mark.span.is_empty() {
            self.skip_to(mark.span.end);
        }
    }

    /// Takes the macros of front matter: LaTeX's definitions, and MyST's lines like `'\R': 'x'`.
    fn settings(&mut self, span: Span) {
        Scanner::new(self.reader, self.page, span, Dialect::Package).run();
        self.pass_over(span, "it is in the front matter");
        let unquoted = |text: &str| {
            let text = text.trim();
            serde_json::from_str(text).unwrap_or_else(|_| text.trim_matches(['\'', '"']).to_owned())
        };
        for (name, body) in span
            .of(self.text)
            .lines()
            .filter_map(|line| line.split_once(": "))
        {
            self.reader
                .macros
                .configure(&unquoted(name), &unquoted(body));
        }
    }
}

fn never_closed(what: &str) -> Error {
    Error::new(format!("this {what} is never closed"))
}

fn past_allowance() -> Error {
    Error::new("up to here, too many macros are expanded or too much is left unclosed")
}
