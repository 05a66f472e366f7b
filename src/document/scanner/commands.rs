//! The commands and environments that stand among prose.

use super::{Dialect, MOST_EXPANSIONS, Result, Scanner, TITLE, never_closed, past_allowance};
use crate::lang::Error;
use crate::syntax::Span;

use crate::document::Content;
use crate::document::outline::{Boundary, Part};
use crate::syntax::import::latex::{self, Token, spelled};

/// The environments that hold no prose.
const VERBATIM: &str = "verbatim Verbatim BVerbatim LVerbatim VerbatimEnvironment alltt lstlisting minted comment \
    filecontents sageblock sagesilent pycode luacode";
/// A label in a picture names a curve or a point, and is no premise.
const PICTURES: &str = "tikzpicture pspicture asy";
/// The environments that only arrange what is in them. A list's items are parts, but not the list.
const LAYOUT: &str = "center centering flushleft flushright figure subfigure wrapfigure table tabular tabularx \
    longtable minipage multicols columns column frame quote quotation small footnotesize scriptsize large \
    subequations samepage sloppypar spacing landscape adjustbox adjustwidth itemize enumerate description list \
    compactitem compactenum inparaenum tasks questions parts subparts choices";
/// The environments that MathJax takes for a formula even without delimiters around them.
const ARRAYS: &str = "aligned alignedat gathered split cases array matrix pmatrix bmatrix vmatrix";

fn is_among(name: &str, names: &str) -> bool {
    names
        .split_ascii_whitespace()
        .any(|own| own == name.trim_end_matches('*'))
}

fn title_level(command: &str) -> Option<u8> {
    Some(match command {
        "\\chapter" => 0,
        "\\section" => 1,
        "\\subsection" => 2,
        "\\subsubsection" => 3,
        "\\paragraph" | "\\frametitle" => 4,
        "\\subparagraph" => 5,
        _ => return None,
    })
}

impl Scanner<'_> {
    pub(super) fn command(&mut self, token: Token) -> Result<()> {
        if let Some(name) = token.begins() {
            return self.begin(name, &token);
        }
        let is_expanded = title_level(&token.text).is_none() && token.ends().is_none();
        if is_expanded && self.expand(&token) {
            return Ok(());
        }
        let token = self.reader.macros.unaliased(token);
        if self.declaration(&token)? {
            return Ok(());
        }
        match token.text.as_str() {
            "\\[" => self.delimited(token.span, &["\\[", "\\]"], true),
            "\\(" => self.delimited(token.span, &["\\(", "\\)"], false),
            "\\\\" if self.dialect == Dialect::Markdown => self.escaped_delimiter(&token),
            "\\ensuremath" => {
                let (inside, span) = self.input.argument(&token)?;
                self.formula(inside, token.span.to(span), false);
            }
            "\\begin" | "\\end" if self.is_tex() => self.input.join_name(&token)?,
            "\\end{document}" if self.is_tex() => self.input.seek(self.text.len()),
            _ if let Some(name) = token.ends() => self.close(name),
            "\\begingroup" | "\\bgroup" => self.open("{", None),
            "\\endgroup" | "\\egroup" => self.close_innermost("{"),
            "\\item" => self.item(Part::Item),
            "\\question" if self.block("questions").is_some() => self.item(Part::Example),
            "\\part" | "\\subpart" if self.block("parts").is_some() => self.item(Part::Item),
            "\\part" => self.section(0),
            name if let Some(level) = title_level(name) => self.section(level),
            "\\verb" | "\\Verb" | "\\lstinline" | "\\mintinline" | "\\mint" | "\\url"
            | "\\href" | "\\path" => {
                self.inline_code(&token)?;
            }
            "\\frac" | "\\dfrac" | "\\sqrt" | "\\int" | "\\sum" | "\\lim" | "\\cdot" => {
                self.stray(token.span)
            }
            _ => {}
        }
        Ok(())
    }

    /// Takes a command that a package may have too, and tells whether the token is one.
    pub(super) fn declaration(&mut self, token: &Token) -> Result<bool> {
        if self.reader.macros.define(token, &mut self.input)?
            || self.conditionals.take(token, &mut self.input)?
        {
            return Ok(true);
        }
        match token.text.as_str() {
            "\\newtheorem" | "\\newtcbtheorem" | "\\spnewtheorem" => {
                self.input.take_if("*");
                self.input.option()?;
                let name = self.input.word(token)?;
                self.input.option()?;
                let part = Part::of_title(&self.input.word(token)?);
                self.reader.theorems.insert(name, part);
            }
            "\\lstnewenvironment" | "\\DefineVerbatimEnvironment" | "\\excludecomment" => {
                self.reader.verbatim.insert(self.input.word(token)?);
            }
            // These look at the commands after them, which are not to be expanded.
            "\\ifx" | "\\ifdefined" | "\\string" | "\\noexpand" => {
                _ = self.input.argument(token)?
            }
            // The definitions in its argument are in no group.
            "\\AtBeginDocument" => _ = self.input.take_if("{"),
            _ => return Ok(self.is_tex() && self.file_command(token)?),
        }
        Ok(true)
    }

    /// Puts what a macro stands for in its place, and tells whether the token is such a macro. If that
    /// fails, its arguments are read as prose.
    pub(super) fn expand(&mut self, token: &Token) -> bool {
        let macros = &self.reader.macros;
        let found = macros
            .get(&token.text)
            .filter(|found| !found.is_opaque && !found.is_alias);
        let Some(length) = found.map(|found| found.body.len()) else {
            return false;
        };
        self.expansions += 1;
        if self.expansions > MOST_EXPANSIONS || !self.spend(length) {
            let call = Span::new(token.span.start.min(self.done), self.done);
            self.report(call, past_allowance());
            self.go_back();
            return true;
        }
        match self.reader.macros.expand(token, &mut self.input) {
            Ok(expansion) => {
                self.spend(expansion.len());
                let start = spelled(&expansion[..expansion.len().min(TITLE)]);
                if let Some(title) = Boundary::run_in(&start, false) {
                    self.emit(Content::Boundary(title));
                }
                self.input.put_back(expansion);
            }
            Err(_) => self.go_back(),
        }
        true
    }

    fn section(&mut self, level: u8) {
        let upcoming = self.upcoming();
        let title = upcoming.split('}').next().unwrap_or_default();
        self.title(level, Part::of_title(title));
    }

    fn item(&mut self, part: Part) {
        self.close_innermost("\\item");
        self.open("\\item", Some(part));
    }

    fn begin(&mut self, name: &str, token: &Token) -> Result<()> {
        let end = format!("\\end{{{name}}}");
        let macros = &self.reader.macros;
        let is_wrapper = macros.get(&end).is_some_and(|end| end.ends_formula);
        let start = macros.get(&token.text).map_or(&[][..], |start| &start.body);
        let start = &start[..start.len().min(TITLE)];
        let is_or_starts = |names| {
            let starts = |own: &Token| {
                own.text.starts_with('\\')
                    && is_among(own.begins().unwrap_or(&own.text[1..]), names)
            };
            is_among(name, names) || start.iter().any(starts)
        };
        let is_picture = is_or_starts(PICTURES);
        if is_picture || is_or_starts(VERBATIM) || self.reader.verbatim.contains(name) {
            return self.verbatim(&end, is_picture);
        }
        if latex::is_mathematics(name) || !self.is_tex() && is_among(name, ARRAYS) {
            // The environment stays around the formula, since it may have arguments.
            self.input.put_back(vec![token.clone()]);
            self.delimited(token.span, &[&token.text, &end], name != "math");
        } else if is_wrapper {
            self.expand(token);
        } else if name != "document" {
            let heading = Part::of_title(&spelled(start));
            let declared = self
                .reader
                .theorems
                .get(name)
                .copied()
                .unwrap_or(Part::Plain);
            let part = declared
                .or(Part::of_block(name))
                .or(heading)
                .or(self.captioned(name));
            let is_part = !is_among(name, LAYOUT) || name == "frame" && part != Part::Plain;
            self.open(name, is_part.then_some(part));
            self.expand(token);
        }
        Ok(())
    }

    /// The part that the argument names, as in `\begin{proof}[Solution]` and `\begin{block}{Example}`.
    fn captioned(&mut self, name: &str) -> Part {
        let upcoming = self.upcoming();
        let caption = upcoming
            .strip_prefix(['[', '{'])
            .and_then(|rest| rest.split([']', '}']).next());
        match caption.map_or(Part::Plain, Part::of_title) {
            // A proof of a theorem is no theorem.
            Part::Theorem if name == "proof" => Part::Plain,
            part => part,
        }
    }

    fn verbatim(&mut self, end: &str, is_picture: bool) -> Result<()> {
        // A macro may have given the whole environment.
        if std::iter::from_fn(|| self.input.take_pending()).any(|token| token.is(end)) {
            return Ok(());
        }
        let end = self
            .find(end, self.done)
            .ok_or_else(|| never_closed("environment"))?;
        if is_picture {
            self.pass_over(
                Span::new(self.done, end.start),
                "it is a label in a picture",
            );
        }
        self.skip_to(end.end);
        Ok(())
    }

    /// Passes over code or an address, between braces or between two of any character.
    fn inline_code(&mut self, command: &Token) -> Result<()> {
        if command.span.is_empty() {
            return Ok(());
        }
        let text = self.text;
        let mut start = command.span.end + usize::from(text[command.span.end..].starts_with('*'));
        let has_options = !command.is("\\verb");
        let has_language = command.text.starts_with("\\mint");
        for (opener, closer, is_taken) in [('[', "]", has_options), ('{', "}", has_language)] {
            if is_taken && text[start..].starts_with(opener) {
                start = self.find(closer, start).map_or(start, |closer| closer.end);
            }
        }
        let Some(opener) = text[start..].chars().next().filter(|c| !c.is_whitespace()) else {
            return Ok(());
        };
        let closer = if opener == '{' && has_options {
            '}'
        } else {
            opener
        };
        let inside = start + opener.len_utf8();
        let end = text[inside..]
            .find([closer, '\n'])
            .map_or(text.len(), |length| inside + length);
        if text[end..].starts_with(closer) {
            self.skip_to(end + closer.len_utf8());
        } else if !self.spend(end - inside) {
            self.skip_to(end);
        }
        Ok(())
    }

    /// Mathematics among prose has a delimiter that is defined elsewhere, or has lost one.
    fn stray(&mut self, command: Span) {
        if command.is_empty() || command.start < self.searched {
            return;
        }
        let start = self.text[..command.start]
            .rfind('\n')
            .map_or(0, |end| end + 1);
        let line = self.rest_of_line(start);
        self.searched = line.end;
        if line.of(self.text).contains('=') {
            self.report(
                line,
                Error::new("no known delimiter makes this a formula").at(command),
            );
        }
    }
}
