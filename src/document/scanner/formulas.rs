//! Finding where a formula ends, and bringing it to normal form.

use super::tags::Tag;
use super::{Dialect, Scanner, never_closed};
use crate::document::formats::Kind;
use crate::document::{Content, Formula};
use crate::lang::Error;
use crate::limits;
use crate::syntax::Span;
use crate::syntax::import::latex::{self, Stream, Token};

/// Tokens. Cutting a formula into statements takes more than linear time.
const LONGEST_FORMULA: usize = 20_000;
/// What may stand before a line's text: its indentation, and the marks of a quotation.
const MARGIN: [char; 3] = [' ', '\t', '>'];

fn has_relation(written: &[Token]) -> bool {
    let is_relation =
        |token: &Token| Token::new(latex::normal(&token.text), token.span).is_relation();
    written.iter().any(is_relation)
}

/// Joins the two tokens of a `\\{` or a `\\,`, of which Markdown makes one command.
fn unescape(first: &mut Token, next: &Token) -> bool {
    let is_escaped = first.is("\\\\") && next.is_any(&["{", "}", ",", ";", "!"]);
    if is_escaped {
        *first = Token::new(format!("\\{}", next.text), first.span.to(next.span));
    }
    is_escaped
}

/// Whether the argument of this command is prose, in which a `$` opens a formula and closes none.
fn is_box(command: &Token) -> bool {
    ["text", "box", "\\tag"]
        .iter()
        .any(|part| command.text.contains(part))
}

/// Whether a paragraph starts with a title, or with two words.
fn is_prose(paragraph: &str) -> bool {
    let is_word = |word: &&str| word.chars().all(|c| c.is_alphabetic() || ",.:".contains(c));
    let start = &paragraph[..paragraph.floor_char_boundary(60)];
    let words: Vec<_> = start.split_whitespace().take_while(is_word).collect();
    start.starts_with('#')
        || start.starts_with("\\section")
        || words.iter().any(|word| word.len() > 3)
}

impl Scanner<'_> {
    pub(super) fn dollar(&mut self, first: &Token) {
        match self.input.take_adjacent("$") {
            // A table's column can be declared as `>{$}c<{$}`.
            None if self.input.ahead(0) == "}" => {}
            Some(second) => self.delimited(first.span.to(second.span), &["$$", "$", "$"], true),
            None => self.delimited(first.span, &["$", "$"], false),
        }
    }

    /// After the `\\` that Markdown turns into the backslash of `\(` or `\[`.
    pub(super) fn escaped_delimiter(&mut self, backslash: &Token) {
        if let Some(bracket) = self.input.take_adjacent("(") {
            self.delimited(
                backslash.span.to(bracket.span),
                &["\\\\(", "\\\\", ")"],
                false,
            );
        } else if let Some(bracket) = self.input.take_adjacent("[") {
            self.delimited(
                backslash.span.to(bracket.span),
                &["\\\\[", "\\\\", "]"],
                true,
            );
        }
    }

    /// Takes the formula after an opener. The `delimiters` are that opener, and the closer's tokens.
    pub(super) fn delimited(&mut self, opener: Span, delimiters: &[&str], is_display: bool) {
        self.pass(opener.end);
        let mut inside = Vec::new();
        let closer = self.collect(&mut inside, delimiters, is_display);
        let is_price = |closer: &Token| delimiters[0] == "$" && self.is_price(opener, closer.span);
        match closer {
            Some(closer) if !is_price(&closer) => {
                let whole = opener.to(closer.span);
                inside.extend(closer.ends().is_some().then_some(closer));
                let inside = if self.is_tex() {
                    inside
                } else {
                    self.bare(inside, opener)
                };
                self.formula(inside, whole, is_display);
                self.skip_to(whole.end);
            }
            Some(_) => self.go_back(),
            None => {
                // Outside LaTeX a `$` may be a currency, and `\[` a plain bracket.
                let has = |sign: &str| inside.iter().any(|token| token.is(sign));
                let is_certain = delimiters[0] == "$$" || delimiters[0].starts_with("\\begin");
                if self.is_tex() || is_certain || has("=") && !has("\"") {
                    self.report(opener, never_closed("formula"));
                }
                self.searched = self.input.position();
                self.go_back();
            }
        }
    }

    /// Whether two dollar signs are those of `$5 or $6`, or of `US$ 5 for $n$ days`.
    fn is_price(&self, opener: Span, closer: Span) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        let inside = Span::new(opener.end, closer.start).of(self.text);
        let after = &self.text[closer.end..];
        let is_word = |word: &str| word.len() > 2 && word.chars().all(char::is_alphabetic);
        let has_word = || !inside.contains(['=', '\\']) && inside.split(' ').any(is_word);
        let opens = inside.ends_with([' ', '\n', '('])
            && after.starts_with(|c: char| !c.is_whitespace() && !".,;".contains(c));
        !self.is_tex()
            && (after.starts_with(is_digit)
                || opens && (inside.starts_with(is_digit) || has_word()))
    }

    /// Adds the tokens before the closer to `inside`, and gives the closer's last token.
    fn collect(
        &mut self,
        inside: &mut Vec<Token>,
        delimiters: &[&str],
        is_display: bool,
    ) -> Option<Token> {
        let (opener, closer) = (delimiters[0], &delimiters[1..]);
        // The depth of braces, that of the outermost box, and how often the opener has come again.
        let (mut depth, mut boxed, mut repeats) = (0usize, None, 0usize);
        let is_environment = opener.starts_with("\\begin");
        while let Some(token) = self.input.take() {
            if self.interrupts(&token, is_display) {
                return None;
            }
            let is_in_box = boxed.is_some_and(|outer| depth > outer);
            match token.text.as_str() {
                text if text == closer[0] && is_environment && repeats > 1 => repeats -= 1,
                text if text == closer[0] && !is_in_box => match closer.get(1) {
                    Some(last) if let Some(last) = self.input.take_adjacent(last) => {
                        return Some(last);
                    }
                    Some(_) => {}
                    None => return Some(token),
                },
                text if text == opener && !is_in_box => {
                    // An array can be in another, but a display cannot.
                    let nests = token
                        .begins()
                        .is_some_and(|name| repeats == 0 || !latex::is_mathematics(name));
                    repeats += nests.then_some(1)?;
                }
                "{" => depth += 1,
                "}" => {
                    depth = depth.saturating_sub(1);
                    boxed = boxed.filter(|&outer| depth >= outer);
                }
                "<" if let Some(tag) = Tag::at(self.text, token.span.start)
                    && !self.is_tex()
                    && (tag.name == "br" || tag.name.starts_with('/') || tag.name == "p") =>
                {
                    (is_display || tag.name == "br").then_some(())?;
                    self.input.skip_to(tag.span.end);
                    continue;
                }
                name if self
                    .reader
                    .macros
                    .get(name)
                    .is_some_and(|own| own.ends_formula) =>
                {
                    let expansion = self.reader.macros.expand(&token, &mut self.input).ok()?;
                    self.spend(1 + expansion.len())
                        .then(|| self.input.put_back(expansion))?;
                    continue;
                }
                _ if !is_in_box && (is_box(&token) || self.reader.macros.has(&token)) => {
                    boxed = Some(depth)
                }
                _ => {}
            }
            inside.push(token);
        }
        None
    }

    /// Whether a formula that has come as far as this token lacks its closer.
    fn interrupts(&self, token: &Token, is_display: bool) -> bool {
        let stops = |kind: &Kind| match kind {
            Kind::Title(..) | Kind::Open(..) | Kind::Close(_) | Kind::Unreadable(_) => false,
            Kind::Code => !is_display,
            _ => true,
        };
        // Only the marks at this token are new.
        let first = self
            .marks
            .partition_point(|mark| mark.span.start < token.span.start);
        let mut new = self
            .marks
            .range(first..)
            .take_while(|mark| mark.span.start < token.span.end);
        new.any(|mark| stops(&mark.kind))
            || token.is("\\end{document}")
            || self
                .next_paragraph(token)
                .is_some_and(|next| !is_display || is_prose(next))
    }

    /// The text after the blank line that the token starts, if it starts one.
    fn next_paragraph(&self, token: &Token) -> Option<&str> {
        let blanks = token.is(" ").then(|| token.span.of(self.text))?;
        let line = &self.text[token.span.start + blanks.find('\n')? + 1..];
        let rest = line.trim_start_matches(MARGIN).strip_prefix('\n')?;
        Some(rest.trim_start())
    }

    /// Without TeX's comments, and without the `>` that begin the lines of a quotation.
    fn bare(&self, mut tokens: Vec<Token>, opener: Span) -> Vec<Token> {
        let quotes = std::cell::LazyCell::new(|| {
            let line = self.text[..opener.start]
                .rsplit('\n')
                .next()
                .unwrap_or_default();
            let margin = line
                .chars()
                .take_while(|c| " \t>-*.".contains(*c) || c.is_ascii_digit());
            margin.filter(|c| *c == '>').count()
        });
        let (mut is_comment, mut unseen) = (false, 0);
        tokens.retain(|token| {
            if token.span.of(self.text).contains('\n') {
                (is_comment, unseen) = (false, *quotes);
            } else if token.is(">") && unseen > 0 && self.dialect == Dialect::Markdown {
                unseen -= 1;
                return false;
            } else if !token.is(" ") {
                unseen = 0;
                is_comment |= token.is("%");
            }
            !is_comment
        });
        if self.dialect == Dialect::Markdown {
            tokens.dedup_by(|next, first| unescape(first, next));
        }
        tokens
    }

    /// Takes a formula whose ends the markup has found.
    pub(super) fn marked_formula(&mut self, inside: Span, whole: Span, is_display: bool) {
        let mut tokens = Stream::lazy(self.text, inside, false).rest();
        if inside.start > whole.start && self.text[..inside.start].ends_with('\n') {
            // The first line has its marks of quotation too.
            tokens.insert(
                0,
                Token::new(" ", Span::new(inside.start - 1, inside.start)),
            );
        }
        if !tokens.iter().any(|token| token.begins().is_some()) {
            for token in &mut tokens {
                if self.next_paragraph(token).is_some() {
                    token.text = "\\\\".to_owned();
                }
            }
        }
        self.formula(self.bare(tokens, whole), whole, is_display);
    }

    /// Reports the relations in a part of the text that states nothing, such as a picture.
    pub(super) fn pass_over(&mut self, span: Span, reason: &'static str) {
        let mut tokens = Stream::lazy(self.text, span, self.is_tex()).rest();
        tokens.dedup_by(|next, first| next.is("$") && first.is("$"));
        let runs = tokens.split(|token| token.is_any(&["$", "\\(", "\\)", "\\[", "\\]"]));
        for formula in runs
            .skip(1)
            .step_by(2)
            .filter(|formula| has_relation(formula))
        {
            let whole = formula.iter().map(|token| token.span).reduce(Span::to);
            self.report(whole.unwrap_or(span), Error::new(reason));
        }
    }

    /// The formulas among its words follow it.
    pub(super) fn formula(&mut self, written: Vec<Token>, span: Span, is_display: bool) {
        for aside in self.normalise(written, span, is_display) {
            if has_relation(&aside) {
                let own = aside.iter().map(|token| token.span).reduce(Span::to);
                self.normalise(aside, own.unwrap_or(span), false);
            }
        }
    }

    /// Emits one formula, and gives those among its words.
    fn normalise(&mut self, written: Vec<Token>, span: Span, is_display: bool) -> Vec<Vec<Token>> {
        let may_state = has_relation(&written);
        let outer = self.reader.macros.level();
        // Near the end of its allowance, the document leaves less to the formula.
        let start = (limits::MACRO_EXPANSION.most as usize).saturating_sub(self.reader.allowance);
        self.reader.macros.expanded = start;
        let normal = match written.len() {
            LONGEST_FORMULA.. => Err(Error::new("this formula is too long")),
            _ => latex::normalised(written, &mut self.reader.macros).map_err(Error::from),
        };
        self.spend(self.reader.macros.expanded - start);
        // In TeX a formula is a group, but MathJax keeps what it defines.
        if self.is_tex() {
            self.reader.macros.restore(outer);
        }
        // The reason why a number is not read is worth more than a single relation.
        let normal = normal.and_then(|mut normal| {
            let is_single = normal
                .tokens
                .iter()
                .filter(|token| token.is_relation())
                .count()
                < 2;
            normal
                .doubt
                .take_if(|_| is_single)
                .map_or(Ok(normal), |doubt| Err(doubt.into()))
        });
        let (tokens, asides) = match normal {
            Ok(normal) => (normal.tokens, normal.asides),
            Err(error) => {
                if may_state {
                    self.report(span, error);
                }
                Default::default()
            }
        };
        self.emit(Content::Formula(Formula {
            tokens,
            span,
            is_display,
        }));
        asides
    }
}
