//! Finding the mathematics in LaTeX, Markdown or plain text.

use std::borrow::Cow;

use super::outline::{Boundary, Part};
use crate::syntax::Span;
use crate::syntax::import::latex::Macros;

/// Bytes within which a formula must be closed, so that time stays linear.
const LONGEST_FORMULA: usize = 20_000;

const MATHEMATICS: [&str; 11] = [
    "equation",
    "align",
    "alignat",
    "flalign",
    "gather",
    "multline",
    "eqnarray",
    "displaymath",
    "math",
    "dmath",
    "IEEEeqnarray",
];
const VERBATIM: [&str; 6] = [
    "verbatim",
    "Verbatim",
    "lstlisting",
    "minted",
    "comment",
    "tikzpicture",
];
const HEADINGS: [&str; 6] = [
    "chapter",
    "section",
    "subsection",
    "subsubsection",
    "paragraph",
    "frametitle",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Markup {
    Latex,
    Markdown,
    Plain,
}

impl Markup {
    pub fn of(name: &str, text: &str) -> Self {
        let extension = name
            .rsplit_once('.')
            .map(|parts| parts.1.to_ascii_lowercase());
        match extension.as_deref() {
            Some("tex" | "ltx" | "latex") => Self::Latex,
            Some("md" | "markdown" | "mdx" | "qmd" | "rmd") => Self::Markdown,
            _ if text.contains("\\begin{document}") => Self::Latex,
            _ => Self::Plain,
        }
    }
}

pub enum Passage {
    Inline(Span),
    /// The formula, and the same with its delimiters.
    Display(Span, Span),
    /// The opening delimiter of a formula without an end.
    Unclosed(Span),
    /// The text after `batten:` in a comment.
    Statement(Span),
    /// The name of a file.
    Input(Span),
    Boundary(Boundary),
}

pub struct Finder<'a> {
    text: &'a str,
    markup: Markup,
    at: usize,
    /// Where the fence stands that closes a block of raw LaTeX in Markdown.
    closing_fence: Option<usize>,
}

impl<'a> Finder<'a> {
    pub fn new(text: &'a str, markup: Markup) -> Self {
        Self {
            text,
            markup,
            at: 0,
            closing_fence: None,
        }
    }

    /// Definitions on the way are added to `macros`.
    pub fn next(&mut self, macros: &mut Macros) -> Option<Passage> {
        loop {
            let start = self.at
                + self
                    .rest()
                    .find(['\\', '$', '%', '<', '`', '~', '#', '\n'])?;
            self.at = start + 1;
            let is_latex = self.markup == Markup::Latex;
            let passage = match self.text.as_bytes()[start] {
                b'\\' => self.command(start, macros),
                b'$' if self.eat("$") => self.display(start, "$$"),
                b'$' => self.inline(),
                b'%' => self.comment(),
                b'<' if !is_latex => self.tag(start),
                b'`' | b'~' if !is_latex => self.code(start),
                b'#' if !is_latex && self.starts_line(start) => Some(self.heading()),
                b'\n' => self.lead_in(),
                _ => None,
            };
            if passage.is_some() {
                return passage;
            }
        }
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn nearby(&self) -> &'a str {
        &self.rest()[..self.rest().floor_char_boundary(LONGEST_FORMULA)]
    }

    fn eat(&mut self, text: &str) -> bool {
        let is_there = self.rest().starts_with(text);
        self.at += if is_there { text.len() } else { 0 };
        is_there
    }

    fn starts_line(&self, place: usize) -> bool {
        let before = self.text[..place].trim_end_matches([' ', '\t', '>']);
        before.is_empty() || before.ends_with('\n')
    }

    /// Moves past `closer`, if it is near, and gives what stands before it.
    fn until(&mut self, closer: &str) -> Option<Span> {
        let inside = Span::new(self.at, self.at + self.nearby().find(closer)?);
        self.at = inside.end + closer.len();
        Some(inside)
    }

    /// Moves past `closer` or to the end of the text, and gives what stands before it.
    fn skip_past(&mut self, closer: &str) -> Span {
        let end = self
            .rest()
            .find(closer)
            .map_or(self.text.len(), |end| self.at + end);
        let inside = Span::new(self.at, end);
        self.at = (end + closer.len()).min(self.text.len());
        inside
    }

    fn display(&mut self, start: usize, closer: &str) -> Option<Passage> {
        match self.until(closer) {
            Some(inside) => Some(Passage::Display(inside, Span::new(start, self.at))),
            // Markdown writes a plain bracket as `\[` too.
            None if self.markup != Markup::Latex && closer.ends_with(']') => None,
            None => Some(Passage::Unclosed(Span::new(start, self.at))),
        }
    }

    /// After a single `$`, which outside LaTeX may belong to a price.
    fn inline(&mut self) -> Option<Passage> {
        if self.markup == Markup::Markdown && self.eat("`") {
            return self.until("`$").map(Passage::Inline);
        }
        let text = self.nearby();
        let mut depth = 0;
        let mut chars = text.char_indices();
        let end = loop {
            match chars.next()? {
                (_, '\\') => _ = chars.next(),
                (_, '{') => depth += 1,
                (_, '}') => depth -= 1,
                // `\text{if $x > 0$}`.
                (at, '$') if depth <= 0 || !text[..at].contains("\\text") => break at,
                (at, '\n')
                    if text[at + 1..]
                        .trim_start_matches([' ', '\t'])
                        .starts_with('\n') =>
                {
                    return None;
                }
                _ => {}
            }
        };
        let is_digit = |c: char| c.is_ascii_digit();
        let is_price = text[end + 1..].starts_with(is_digit)
            || text.starts_with(is_digit) && text[..end].ends_with(' ');
        if is_price && self.markup != Markup::Latex {
            return None;
        }
        let inside = Span::new(self.at, self.at + end);
        self.at = inside.end + 1;
        Some(Passage::Inline(inside))
    }

    fn heading(&mut self) -> Passage {
        while self.eat("#") {}
        let title = self
            .nearby()
            .trim_start_matches(|c: char| " *{.".contains(c) || c.is_ascii_digit());
        Passage::Boundary(Boundary::Title(1, Part::named(title)))
    }

    /// A line that starts like `Example 2.` or `**Exercise.**`.
    fn lead_in(&self) -> Option<Passage> {
        let line = self
            .rest()
            .trim_start_matches("\\noindent")
            .trim_start_matches([' ', '*', '_']);
        let title = line.trim_start_matches("\\textbf{");
        let after = title
            .trim_start_matches(char::is_alphabetic)
            .trim_start_matches(' ');
        let is_title = after.starts_with(|c: char| c.is_ascii_digit() || ".:*}".contains(c));
        Some(Part::named(title))
            .filter(|part| is_title && *part != Part::Plain)
            .map(|part| Passage::Boundary(Boundary::Title(Boundary::RUN_IN, part)))
    }

    fn statement(&self, comment: Span) -> Option<Passage> {
        let text = comment
            .of(self.text)
            .trim_start_matches(['%', ' ', '\t', '\n']);
        let code = text.strip_prefix("batten:")?;
        Some(Passage::Statement(Span::new(
            comment.end - code.len(),
            comment.end,
        )))
    }

    fn comment(&mut self) -> Option<Passage> {
        if self.markup != Markup::Latex
            && !self.rest().trim_start_matches(' ').starts_with("batten:")
        {
            return None;
        }
        let comment = self.skip_past("\n");
        self.statement(comment)
    }

    fn tag(&mut self, start: usize) -> Option<Passage> {
        if self.eat("!--") {
            let comment = self.until("-->")?;
            return self.statement(comment);
        }
        if self.eat("math>") {
            return self.display(start, "</math>");
        }
        let code = ["pre", "code", "script"]
            .into_iter()
            .find(|tag| self.eat(&format!("{tag}>")))?;
        self.until(&format!("</{code}>"));
        None
    }

    fn code(&mut self, start: usize) -> Option<Passage> {
        let mark = &self.text[start..self.at];
        while self.eat(mark) {}
        let fence = &self.text[start..self.at];
        if fence.len() >= 3 && self.starts_line(start) {
            if self.closing_fence.take() == Some(start) {
                return None;
            }
            let language = self.skip_past("\n").of(self.text).trim();
            let inside = self.skip_past(fence);
            if matches!(language, "{=latex}" | "{=tex}") {
                self.closing_fence = Some(inside.end);
                self.at = inside.start;
            }
            return matches!(language, "math" | "{math}")
                .then(|| Passage::Display(inside, Span::new(start, self.at)));
        }
        let end = self
            .nearby()
            .find(['\n', '`'])
            .filter(|_| self.markup == Markup::Markdown && mark == "`")?;
        if self.rest()[end..].starts_with(fence) {
            self.at += end + fence.len();
        }
        None
    }

    fn braced(&mut self) -> Option<Span> {
        self.eat("{").then(|| self.until("}"))?
    }

    fn command(&mut self, start: usize, macros: &mut Macros) -> Option<Passage> {
        let is_markdown = self.markup == Markup::Markdown;
        let letters = self
            .rest()
            .find(|c: char| !c.is_ascii_alphabetic())
            .unwrap_or(self.rest().len());
        self.at += letters.max(self.rest().chars().next()?.len_utf8());
        let command = &self.text[start..self.at];
        match &command[1..] {
            "[" => self.display(start, "\\]"),
            "(" => self.until("\\)").map(Passage::Inline),
            "\\" if is_markdown && self.eat("[") => self.display(start, "\\\\]"),
            "\\" if is_markdown && self.eat("(") => self.until("\\\\)").map(Passage::Inline),
            "begin" => self.environment(start),
            "end" if self.markup == Markup::Latex && self.eat("{document}") => {
                self.at = self.text.len();
                None
            }
            "input" | "include" | "subfile" if self.markup == Markup::Latex => {
                self.braced().map(Passage::Input)
            }
            "verb" => {
                self.eat("*");
                let delimiter = self.rest().chars().next()?.to_string();
                self.eat(&delimiter);
                self.until(&delimiter);
                None
            }
            "url" | "href" => self.braced().and(None),
            "iffalse" => self.until("\\fi").and(None),
            word if HEADINGS.contains(&word) => Some(self.heading()),
            "end" => {
                let part = Part::named(self.braced()?.of(self.text));
                (part != Part::Plain).then_some(Passage::Boundary(Boundary::Close))
            }
            _ if Macros::is_definer(command) => {
                self.at = macros.define_at(self.text, start)?;
                None
            }
            // `\be … \ee`, for an environment.
            _ => {
                let name = macros.text_of(command)?;
                let name = name
                    .trim()
                    .strip_prefix("\\begin{")
                    .filter(|name| is_mathematics(name))?;
                let closer = macros.with_text(&format!("\\end{{{name}"))?;
                self.display(start, closer)
            }
        }
    }

    fn environment(&mut self, start: usize) -> Option<Passage> {
        let name = self.braced()?.of(self.text);
        let closer = format!("\\end{{{name}}}");
        if is_mathematics(name) {
            if name.starts_with("alignat") || name.starts_with("IEEE") {
                self.braced();
            }
            return self.display(start, &closer);
        }
        if VERBATIM.contains(&name.trim_end_matches('*')) {
            self.skip_past(&closer);
        }
        Some(Part::named(name))
            .filter(|part| *part != Part::Plain)
            .map(|part| Passage::Boundary(Boundary::Open(part)))
    }
}

/// The `>` that begin a line, with the blanks among them.
fn quote_marks(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t', '>']).len()]
}

/// Where a formula starts in a quotation, the `>` that begin its other lines are no relations.
pub fn blank_quote_marks(text: &mut Cow<'_, str>, formula: Span) {
    let breaks = formula.of(text).match_indices('\n');
    let starts: Vec<_> = breaks.map(|(at, _)| formula.start + at + 1).collect();
    if starts.is_empty() {
        return;
    }
    let first_line = text[..formula.start]
        .rsplit('\n')
        .next()
        .unwrap_or_default();
    let depth = quote_marks(first_line).matches('>').count();
    for start in starts {
        let marks = quote_marks(&text[start..formula.end]);
        let blanked = marks.replacen('>', " ", depth);
        if blanked != marks {
            text.to_mut()
                .replace_range(start..start + blanked.len(), &blanked);
        }
    }
}

fn is_mathematics(environment: &str) -> bool {
    MATHEMATICS.contains(&environment.trim_end_matches(['*', '}']))
}
