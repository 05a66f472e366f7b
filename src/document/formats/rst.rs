//! The structure of reStructuredText, in which indentation makes the blocks.

use super::directives::{Directive, is_option, not_included, without_options};
use super::{Kind, Mark, span_in};
use crate::document::outline::Part;
use crate::syntax::Span;

struct Outline<'a> {
    text: &'a str,
    lines: Vec<&'a str>,
    /// The number of the next line to read.
    next: usize,
    /// The indentation and the start of each open block.
    open: Vec<(usize, usize)>,
    /// The character and overline of each level of titles, in the order of their first use.
    styles: Vec<(char, bool)>,
    marks: Vec<Mark>,
}

pub fn marks(text: &str) -> Vec<Mark> {
    let mut outline = Outline {
        text,
        lines: text.lines().map(str::trim_end).collect(),
        next: 0,
        open: Vec::new(),
        styles: Vec::new(),
        marks: Vec::new(),
    };
    while let Some(&line) = outline.lines.get(outline.next) {
        outline.next += 1;
        if !line.is_empty() {
            outline.line(line);
        }
    }
    outline.close(0, text.len());
    let is_math_default = text.contains(".. default-role:: math");
    for lines in outline.lines.split(|line| line.is_empty()) {
        let paragraph = lines
            .iter()
            .map(|line| span_in(text, line))
            .reduce(Span::to);
        let roles = roles(text, paragraph.unwrap_or_default(), is_math_default);
        outline.marks.extend(roles);
    }
    outline.marks
}

fn indentation(line: &str) -> usize {
    let blanks = line.chars().take_while(|c| c.is_whitespace());
    blanks.fold(0, |column, c| {
        if c == '\t' {
            column / 8 * 8 + 8
        } else {
            column + 1
        }
    })
}

/// The character that the line repeats, if it can underline a title.
fn adornment(line: &str) -> Option<char> {
    let first = line.chars().next().filter(char::is_ascii_punctuation)?;
    (line.len() >= 3 && line.chars().all(|c| c == first)).then_some(first)
}

/// What follows the bullet or the number that the line starts with.
fn item(line: &str) -> Option<&str> {
    let (label, rest) = line.split_once(' ')?;
    let is_counter = |counter: &str| {
        counter.chars().count() == 1
            || counter.parse::<u16>().is_ok()
            || counter.chars().all(|c| "ivx".contains(c))
    };
    let counter = label.trim_start_matches('(').strip_suffix(['.', ')']);
    let is_item =
        matches!(label, "-" | "*" | "+" | "•") || label != ".." && counter.is_some_and(is_counter);
    is_item.then(|| rest.trim_start())
}

impl<'a> Outline<'a> {
    fn open(&mut self, column: usize, start: usize, part: Part) {
        self.open.push((column, start));
        self.marks.push(Mark::at(Kind::Open(start, part), start));
    }

    fn close(&mut self, column: usize, place: usize) {
        while let Some((_, start)) = self.open.pop_if(|block| block.0 >= column) {
            self.marks.push(Mark::at(Kind::Close(start), place));
        }
    }

    /// Takes the coming lines while they pass, and gives the text from the `first` part to their end.
    fn block(&mut self, first: &str, belongs: impl Fn(&str) -> bool) -> Span {
        let lines = self.lines[self.next..]
            .iter()
            .take_while(|line| belongs(line));
        let spans = lines.map(|line| span_in(self.text, line));
        let spans = spans
            .inspect(|_| self.next += 1)
            .filter(|span| !span.is_empty());
        spans.fold(span_in(self.text, first), Span::to)
    }

    fn indented(&mut self, first: &str, column: usize) -> Span {
        self.block(first, |line| line.is_empty() || indentation(line) > column)
    }

    fn line(&mut self, line: &'a str) {
        let mut column = indentation(line);
        let mut content = line.trim_start();
        let start = span_in(self.text, content).start;
        self.close(column, start);
        let below = self.lines.get(self.next).copied();
        if let Some(underline) = below.and_then(adornment) {
            return self.title(content, underline);
        }
        if let Some(rest) = item(content) {
            self.open(column, start, Part::Item);
            column += content.len() - rest.len();
            content = rest;
        }
        if content == ".." || content.starts_with(".. ") {
            self.explicit(content, column);
        } else if content.starts_with(">>>") {
            let session = self.block(content, |line| !line.is_empty());
            self.marks.push(Mark::over(Kind::Ignored, session));
        } else if content.ends_with("::") && below == Some("") {
            let literal = self.indented(&content[content.len()..], column);
            self.marks.push(Mark::over(Kind::Ignored, literal));
        }
    }

    fn title(&mut self, title: &str, underline: char) {
        let above = self
            .next
            .checked_sub(2)
            .and_then(|above| adornment(self.lines[above]));
        let style = (underline, above.is_some());
        if !self.styles.contains(&style) {
            self.styles.push(style);
        }
        let higher = self.styles.iter().take_while(|own| **own != style).count();
        let kind = Kind::Title(1 + higher as u8, Part::of_title(title));
        self.marks
            .push(Mark::at(kind, span_in(self.text, title).start));
        self.next += 1;
    }

    /// A line that starts with two dots: a directive, a footnote, a substitution or a comment.
    fn explicit(&mut self, line: &'a str, column: usize) {
        let span = span_in(self.text, line);
        let rest = line[2..].trim_start();
        if rest.starts_with(['[', '|', '_']) {
            return;
        }
        let directive = rest
            .split_once("::")
            .filter(|parts| !parts.0.trim_end().contains(' '));
        let Some((name, argument)) = directive else {
            // Two dots before a blank line only end the block above.
            let is_empty = rest.is_empty() && self.lines.get(self.next) == Some(&"");
            let comment = if is_empty {
                span
            } else {
                self.indented(rest, column)
            };
            return self
                .marks
                .push(Mark::new(Kind::Comment, span.to(comment), comment));
        };
        match Directive::new(name.trim_end(), argument) {
            Directive::Leaf(kind) => {
                let body = self.indented(&argument[argument.len()..], column);
                // A formula may start on the directive's own line, and then the options follow it.
                let has_head = !argument.is_empty() && matches!(kind, Kind::Display);
                let rest = match has_head {
                    true => self.head(span, argument, body),
                    false => body,
                };
                let whole = if has_head { rest } else { span.to(body) };
                let inside = without_options(self.text, rest);
                self.marks
                    .extend((!inside.is_empty()).then(|| Mark::new(kind, whole, inside)));
            }
            Directive::Container(Some(part)) => self.open(column, span.start, part),
            Directive::Container(None) => {}
            Directive::Include => self.marks.push(not_included(span)),
        }
    }

    /// Marks the formula that starts as the `argument`, and gives the rest of the body.
    fn head(&mut self, line: Span, argument: &str, body: Span) -> Span {
        let mut lines = body.of(self.text).lines().map(str::trim_start);
        let option = lines.find(|line| is_option(line));
        let end = option.map_or(body.end, |option| span_in(self.text, option).start);
        let inside = Span::new(span_in(self.text, argument).start, end);
        self.marks
            .push(Mark::new(Kind::Display, line.to(inside), inside));
        Span::new(end, body.end)
    }
}

/// The literals and the roles of a paragraph.
fn roles(text: &str, paragraph: Span, is_math_default: bool) -> Vec<Mark> {
    let mut marks = Vec::new();
    let mut rest = paragraph.of(text);
    while let Some(start) = rest.find('`') {
        let (before, opened) = rest.split_at(start);
        let quote = if opened.starts_with("``") { "``" } else { "`" };
        let is_named = before.ends_with(":math:");
        let Some((inside, after)) = opened[quote.len()..].split_once(quote) else {
            let opener = span_in(
                text,
                &rest[start.saturating_sub(":math:".len() * usize::from(is_named))..=start],
            );
            marks
                .extend(is_named.then(|| Mark::unreadable("this formula is never closed", opener)));
            break;
        };
        let has_role = before.ends_with(':') || after.starts_with([':', '_']);
        let is_formula = is_named || after.starts_with(":math:") || is_math_default && !has_role;
        let kind = if is_formula && quote == "`" {
            Kind::Inline
        } else {
            Kind::Code
        };
        let span = span_in(text, &opened[..opened.len() - after.len()]);
        marks.push(Mark::new(kind, span, span_in(text, inside)));
        rest = after;
    }
    marks
}
