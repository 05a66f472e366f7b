//! From the author's tokens to the normal form that the grammar reads.

use super::conditionals::Conditionals;
use super::macros::Macros;
use super::tokens::{Stream, Token, spelled};
use super::{bars, numbers, packages, vocabulary};
use crate::limits;
use crate::syntax::import::Result;
use crate::syntax::{Span, SyntaxError, check_limit, superscript_digit};

/// A formula in normal form.
pub struct Normal {
    pub tokens: Vec<Token>,
    /// The formulas among its words, as in `\text{since $u = 2x$}`, as they are written.
    pub asides: Vec<Vec<Token>>,
    /// Why the first number that has two readings was not read. An unknown command stands for it, so
    /// that the other relations of a display are not lost.
    pub doubt: Option<SyntaxError>,
}

/// Definitions in the formula are added to `macros`.
pub fn normalised(written: Vec<Token>, macros: &mut Macros) -> Result<Normal> {
    let mut normaliser = Normaliser {
        macros,
        conditionals: Conditionals::in_formula(),

        depth: 0,
        brackets: 0,
        are_arrays: Vec::new(),
        asides: Vec::new(),
        doubt: None,
    };
    let mut tokens = normaliser.all(Stream::of(written))?;
    bars::pair(&mut tokens);
    Ok(Normal {
        tokens,
        asides: normaliser.asides,
        doubt: normaliser.doubt,
    })
}

struct Normaliser<'a> {
    macros: &'a mut Macros,
    conditionals: Conditionals,

    depth: u64,
    /// How many brackets and subscripts are open; a comma in them separates items.
    brackets: usize,
    /// For each open environment, whether it is part of the formula and not only its layout.
    are_arrays: Vec<bool>,
    asides: Vec<Vec<Token>>,
    doubt: Option<SyntaxError>,
}

/// Tokens between `\root` and `\of`.
const LONGEST_DEGREE: usize = 12;

fn word(name: &str, span: Span) -> Token {
    Token::new(format!("\\mathit{{{name}}}"), span)
}

fn braced(inner: Vec<Token>, span: Span) -> impl Iterator<Item = Token> {
    let opener = Token::new("{", span.opening());
    let closer = Token::new("}", Span::new(span.end, span.end));
    [opener].into_iter().chain(inner).chain([closer])
}

fn prose(inner: &[Token], span: Span) -> Token {
    let words = spelled(inner).replace(['{', '}'], "");
    Token::new(format!("\\text{{{}}}", words.trim()), span)
}

/// Whether it is a name with at most indices and primes.
fn is_one_symbol(tokens: &[Token]) -> bool {
    let mut depth = 0;
    let is_attached = |token: &Token| {
        depth += i32::from(token.is("{")) - i32::from(token.is("}"));
        depth > 0 || token.is_any(&["_", "}", "'"])
    };
    tokens
        .first()
        .is_some_and(|first| first.as_name().is_some())
        && tokens[1..].iter().all(is_attached)
}

fn is_one_bracket(tokens: &[Token]) -> bool {
    matches!(tokens, [first, .., last] if first.is("(") && last.is(")"))
        && tokens.iter().filter(|token| token.is("(")).count() == 1
}

impl Normaliser<'_> {
    fn deeper<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        check_limit(limits::NESTING, self.depth + 1, span)?;
        self.depth += 1;
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    fn all(&mut self, mut input: Stream) -> Result<Vec<Token>> {
        let mut out = Vec::new();
        while let Some(token) = input.take() {
            self.take(token, &mut input, &mut out)?;
        }
        // `a \over b` and `n \choose k` take their whole group.
        let Some(place) = out
            .iter()
            .position(|token| token.is_any(&["\\over", "\\choose"]))
        else {
            return Ok(out);
        };
        let span = out[0].span.to(out[out.len() - 1].span);
        let bottom = out.split_off(place + 1);
        let is_fraction = out.pop().is_some_and(|token| token.is("\\over"));
        let command = Token::new(
            if is_fraction { "\\frac" } else { "\\binom" },
            span.opening(),
        );
        let parts = braced(out, span).chain(braced(bottom, span));
        Ok([command].into_iter().chain(parts).collect())
    }

    fn expand(&mut self, command: &Token, input: &mut Stream) -> Result<Vec<Token>> {
        let expansion = self.macros.expand(command, input)?;
        self.macros.expanded += 1 + expansion.len();
        check_limit(limits::MACRO_EXPANSION, self.macros.expanded, command.span)?;
        Ok(expansion)
    }

    /// In normal form. Without braces it is one digit, or one command with its own arguments.
    fn argument(&mut self, command: &Token, input: &mut Stream) -> Result<(Vec<Token>, Span)> {
        // The `\dd` of `\frac\dd{\dd x}` does not take the denominator.
        let is_command = input
            .peek()
            .is_some_and(|next| next.text.starts_with('\\') && !packages::is_variable(next));
        let (inner, span) = input.argument(command)?;
        self.deeper(span, |own| match inner.first().filter(|_| is_command) {
            Some(first) if own.macros.expands(first) => {
                let expansion = own.expand(first, input)?;
                Ok((own.all(Stream::of(expansion))?, span))
            }
            Some(first) => {
                let mut out = Vec::new();
                own.take(first.clone(), input, &mut out)?;
                let end = out.last().map_or(span, |last| last.span);
                Ok((out, span.to(end)))
            }
            None => Ok((own.all(Stream::of(inner))?, span)),
        })
    }

    fn take(&mut self, token: Token, input: &mut Stream, out: &mut Vec<Token>) -> Result<()> {
        if self.macros.expands(&token) {
            let expansion = self.expand(&token, input)?;
            input.put_back(expansion);
            return Ok(());
        }
        let token = self.macros.unaliased(token);
        if self.macros.define(&token, input)? || self.conditionals.take(&token, input)? {
            return Ok(());
        }
        if let Some(meaning) = packages::meaning(&token, input)? {
            out.extend(self.deeper(token.span, |own| own.all(Stream::of(meaning)))?);
            return Ok(());
        }
        let is_operator = token.is("\\operatorname");
        let token = Token::new(vocabulary::normal(&token.text), token.span);
        let span = token.span;
        let starts_number = input.ahead(0).starts_with(|c: char| c.is_ascii_digit());
        match token.text.as_str() {
            "\\ " | "\\;" | "~" if matches!(input.ahead(0), "\\ " | "\\;" | "~") => {
                out.push(Token::new("\\quad", span));
            }
            text if vocabulary::is_layout(text) => {}
            text if vocabulary::is_transparent(text) => {
                let (inner, end) = self.argument(&token, input)?;
                let is_word = matches!(&inner[..], [only] if only.text.starts_with("\\mathit{"));
                match token.is("\\mathop") && is_word && has_bare_operand(input) {
                    true => out.push(Token::new("\\operatorname", span.to(end))),
                    false => out.extend(inner),
                }
            }
            "\\@ifstar" => {
                let [starred, plain] = [input.argument(&token)?.0, input.argument(&token)?.0];
                let branch = input.take_if("*").map_or(plain, |_| starred);
                input.put_back(branch);
            }
            // Plain TeX's `\root 3 \of x`.
            "\\root" if (1..LONGEST_DEGREE).any(|distance| input.ahead(distance) == "\\of") => {
                let (degree, _) = input.until(&token, "\\of")?;
                let [sqrt, opener, closer] =
                    ["\\sqrt", "[", "]"].map(|text| vec![Token::new(text, span)]);
                input.put_back([sqrt, opener, degree, closer].concat());
            }
            "\\overset" | "\\underset" | "\\stackrel" => self.overset(token, input, out)?,
            "\\eqno" => while input.take().is_some() {},
            text if vocabulary::opens_delimiter(text) || vocabulary::closes_delimiter(text) => {
                self.delimiter(&token, input, out)?;
            }
            "." if input.ahead(0) == "." => {
                while input.take_if(".").is_some() {}
                out.push(Token::new("\\dots", span));
            }
            text if token.is_number() || text == "." && starts_number => {
                let takes_commas =
                    self.brackets == 0 && !out.last().is_some_and(|last| last.is(","));
                out.push(
                    numbers::read(token, input, takes_commas).unwrap_or_else(|doubt| {
                        let whole = numbers::skip_rest(doubt.span, input);
                        self.doubt.get_or_insert(doubt);
                        Token::new("\\number", whole)
                    }),
                );
            }
            ":" if let Some(equals) = input.take_if("=") => {
                out.push(Token::new("=", span.to(equals.span)))
            }
            "=" if let Some(colon) = input.take_if(":") => {
                out.push(Token::new("=", span.to(colon.span)))
            }
            "\\not" if let Some(equals) = input.take_if("=") => {
                out.push(Token::new("\\ne", span.to(equals.span)))
            }
            "<" | ">" if let Some(equals) = input.take_if("=") => {
                let sign = if token.is("<") { "\\le" } else { "\\ge" };
                out.push(Token::new(sign, span.to(equals.span)));
            }
            "{" => self.group(&token, input, out)?,
            "}" => return Err(SyntaxError::new(span, "this `}` closes nothing")),
            "^" | "_" => self.script(token, input, out)?,
            text if let Some(digit) = text.chars().next().and_then(superscript_digit) => {
                out.push(Token::new("^", span.opening()));
                out.extend(braced(vec![Token::new(digit.to_string(), span)], span));
            }
            "\\frac" | "\\binom" | "\\sqrt" | "\\underbrace" => {
                self.construct(token, input, out)?
            }
            "\\text" | "\\mathrm" => self.upright(&token, is_operator, input, out)?,
            "\\intertext" => {
                let (inner, span) = input.argument(&token)?;
                self.set_aside(&inner);
                let row = Token::new("\\\\", span.opening());
                out.extend([row.clone(), prose(&inner, span), row]);
            }
            "\\rm" => {
                enclose_letters(span, input);
                self.upright(&Token::new("\\mathrm", span), false, input, out)?;
            }
            "\\dot" | "\\ddot" => self.dots(token, input, out)?,
            text if let Some(suffix) = vocabulary::suffix(text) => {
                self.accent(&token, suffix, input, out)?
            }
            "Δ" => increment(token, input, out),
            "\\begin" | "\\end" => input.join_name(&token)?,
            _ if let Some(name) = token.begins() => self.environment(name, &token, input, out)?,
            _ if token.ends().is_some() => {
                out.extend(
                    (self.are_arrays.pop() == Some(true)).then(|| Token::new("\\end", span)),
                );
            }
            "\\\\" => {
                input.take_adjacent("*");
                packages::skip_row_height(input)?;
                out.push(token);
            }
            _ => self.push(token, out),
        }
        Ok(())
    }

    /// Counts the brackets as they pass.
    fn push(&mut self, token: Token, out: &mut Vec<Token>) {
        self.brackets += usize::from(token.opens());
        self.brackets = self.brackets.saturating_sub(token.closes().into());
        out.push(token);
    }

    fn delimiter(&mut self, size: &Token, input: &mut Stream, out: &mut Vec<Token>) -> Result<()> {
        let opens = vocabulary::opens_delimiter(&size.text);
        let (mut delimiter, span) = input.argument(size)?;
        if let [only] = &delimiter[..]
            && self.macros.has(only)
        {
            delimiter = self.expand(only, input)?;
        }
        let text = match (vocabulary::normal(spelled(&delimiter).trim()), opens) {
            (".", true) => bars::INVISIBLE.to_owned(),
            (".", false) => return Ok(()),
            ("|", true) => "\\lvert".to_owned(),
            ("|", false) => "\\rvert".to_owned(),
            ("<", _) => "\\langle".to_owned(),
            (">", _) => "\\rangle".to_owned(),
            (other, _) => other.to_owned(),
        };
        self.push(Token::new(text, size.span.to(span)), out);
        Ok(())
    }

    /// Braces show nothing, so they group only under a script.
    fn group(&mut self, opener: &Token, input: &mut Stream, out: &mut Vec<Token>) -> Result<()> {
        let (inner, span) = input.until(opener, "}")?;
        let is_bold = inner.first().is_some_and(|first| first.is("\\bf"));
        if is_bold {
            input.put_back(braced(inner[1..].to_vec(), span).collect());
            return self.accent(opener, "vec", input, out);
        }
        let outer = self.macros.level();
        let inner = self.deeper(span, |own| own.all(Stream::of(inner)))?;
        self.macros.restore(outer);
        let has_script = input.peek().is_some_and(|next| next.is_any(&["^", "_"]));
        let is_argument = out
            .last()
            .is_some_and(|last| vocabulary::is_function(&last.text));
        let opens = inner.first().is_some_and(|first| first.is("("));
        if inner.len() > 1 && is_argument && !opens {
            out.push(Token::new("(", span.opening()));
            out.extend(inner);
            out.push(Token::new(")", Span::new(span.end, span.end)));
        } else if inner.len() > 1
            && has_script
            && !is_one_bracket(&inner)
            && !(is_argument && opens)
        {
            out.extend(braced(inner, span));
        } else {
            out.extend(inner);
        }
        Ok(())
    }

    fn script(&mut self, mark: Token, input: &mut Stream, out: &mut Vec<Token>) -> Result<()> {
        let outer = self.brackets;
        self.brackets += usize::from(mark.is("_"));
        let (inner, span) = self.argument(&mark, input)?;
        self.brackets = outer;
        if inner.iter().all(|token| token.is("'")) {
            out.extend(inner);
        } else {
            out.push(mark);
            out.extend(braced(inner, span));
        }
        Ok(())
    }

    fn construct(
        &mut self,
        command: Token,
        input: &mut Stream,
        out: &mut Vec<Token>,
    ) -> Result<()> {
        out.push(command.clone());
        if command.is("\\sqrt")
            && let Some(degree) = input.option()?
        {
            out.push(Token::new("[", command.span.opening()));
            out.extend(self.deeper(command.span, |own| own.all(Stream::of(degree)))?);
            out.push(Token::new("]", command.span.opening()));
        }
        for _ in 0..1 + usize::from(command.is_any(&["\\frac", "\\binom"])) {
            let (inner, span) = self.argument(&command, input)?;
            out.extend(braced(inner, span));
        }
        Ok(())
    }

    /// A remark over a sign is dropped. Over a letter it may make another one, and stays unread.
    fn overset(&mut self, command: Token, input: &mut Stream, out: &mut Vec<Token>) -> Result<()> {
        input.argument(&command)?;
        let (base, span) = self.argument(&command, input)?;
        // Under `\lim` or `\max` it is a subscript.
        if base.iter().any(|token| {
            token.as_name().is_some() || command.is("\\underset") && !token.is_relation()
        }) {
            out.push(command);
            out.extend(braced(base, span));
        } else {
            out.extend(base);
        }
        Ok(())
    }

    /// `\dot x` is `x'`.
    fn dots(&mut self, accent: Token, input: &mut Stream, out: &mut Vec<Token>) -> Result<()> {
        let (inner, span) = self.argument(&accent, input)?;
        let bracket = inner.iter().position(|token| token.is("("));
        let (name, rest) = inner.split_at(bracket.unwrap_or(inner.len()));
        let is_whole =
            (name.is_empty() || is_one_symbol(name)) && (rest.is_empty() || is_one_bracket(rest));
        if inner.is_empty() || !is_whole {
            out.push(accent);
            out.extend(braced(inner, span));
            return Ok(());
        }
        let unplaced = |own: Token| Token::new(own.text, accent.span.opening());
        out.extend(inner.into_iter().map(unplaced));
        let prime = Token::new("'", Span::new(span.end, span.end));
        let order = 1 + usize::from(accent.is("\\ddot"));
        out.extend(std::iter::repeat_n(prime, order));
        Ok(())
    }

    fn accent(
        &mut self,
        accent: &Token,
        suffix: &str,
        input: &mut Stream,
        out: &mut Vec<Token>,
    ) -> Result<()> {
        let (inner, span) = self.argument(accent, input)?;
        let whole = accent.span.to(span);
        // A font marks each letter, but the mean `\overline{x_i^2}` is no square.
        let is_of_first = is_one_symbol(&inner) || matches!(suffix, "vec" | "cal" | "bb");
        match inner.split_first() {
            Some((first, rest))
                if let Some(name) = first.as_name()
                    && is_of_first
                    && rest.first().is_none_or(|next| next.is("_"))
                    && rest.iter().filter(|token| token.is("_")).count() < 2 =>
            {
                out.push(word(&format!("{name}_{suffix}"), whole));
                out.extend(
                    rest.iter()
                        .map(|own| Token::new(&own.text, Span::new(whole.end, whole.end))),
                );
            }
            // Bold figures are figures.
            Some((first, _)) if suffix == "vec" && first.is_number() => out.extend(inner),
            _ => out.extend([accent.clone()].into_iter().chain(braced(inner, span))),
        }
        Ok(())
    }

    fn environment(
        &mut self,
        name: &str,
        command: &Token,
        input: &mut Stream,
        out: &mut Vec<Token>,
    ) -> Result<()> {
        let mut span = command.span;
        let name = name.trim_end_matches('*');
        input.peek();
        if let ["[", "t" | "b" | "c" | "l" | "r", "]"] = [0, 1, 2].map(|k| input.ahead(k)) {
            input.option()?;
        }
        if vocabulary::has_columns(name) {
            input.option()?;
            input.argument(command)?;
        }
        let before = out.last().map_or("", |last| &last.text);
        let kind = match name {
            _ if before == "\\{" => {
                span = out.pop().map_or(span, |brace| brace.span.to(span));
                self.brackets = self.brackets.saturating_sub(1);
                Some("cases")
            }
            "cases" | "dcases" => Some("cases"),
            "pmatrix" | "bmatrix" | "Bmatrix" | "psmallmatrix" | "bsmallmatrix" => Some("matrix"),
            "vmatrix" => Some("vmatrix"),
            "array" | "matrix" | "smallmatrix" if matches!(before, "(" | "[" | "\\lvert" | "|") => {
                Some("matrix")
            }
            _ if vocabulary::is_mathematics(name) || vocabulary::is_alignment(name) => None,
            _ => {
                // It stays as one unknown command.
                let (_, whole) = input.until(command, &command.text.replacen("begin", "end", 1))?;
                out.push(Token::new("\\begin", whole));
                return Ok(());
            }
        };
        self.are_arrays.push(kind.is_some());
        out.extend(kind.map(|kind| Token::new(format!("\\begin{{{kind}}}"), span)));
        Ok(())
    }

    fn set_aside(&mut self, words: &[Token]) {
        let formulas = runs(words).into_iter().skip(1).step_by(2);
        self.asides.extend(formulas.map(<[Token]>::to_vec));
    }

    /// `\text{…}` and `\mathrm{…}`: a function, a name or words.
    fn upright(
        &mut self,
        command: &Token,
        is_operator: bool,
        input: &mut Stream,
        out: &mut Vec<Token>,
    ) -> Result<()> {
        input.take_if("*");
        let (inner, span) = input.argument(command)?;
        let span = command.span.to(span);
        let runs = runs(&inner);
        let is_blank = |run: &[Token]| run.iter().all(|own| vocabulary::is_layout(&own.text));
        let has_words = !runs.iter().step_by(2).all(|run| is_blank(run));
        // The condition of a case belongs to the formula, and so does a box that holds nothing else.
        if runs.len() > 1 && (self.are_arrays.contains(&true) || !has_words) {
            for (place, run) in runs.into_iter().enumerate() {
                match place % 2 {
                    0 => out.extend((!is_blank(run)).then(|| prose(run, span))),
                    _ => out.extend(self.deeper(span, |own| own.all(Stream::of(run.to_vec())))?),
                }
            }
            return Ok(());
        }
        self.set_aside(&inner);
        let is_name = command.is("\\mathrm");
        let text = spelled(&inner).replace("\\_", "_");
        let text = if is_name { text.trim() } else { &text };
        let as_command = format!("\\{}", text.trim());
        let function = vocabulary::normal(&as_command);
        let is_word = text.starts_with(char::is_alphabetic)
            && text.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_name = is_word && (is_name || matches!(text, "d" | "e"));
        let is_differential = text.len() == 2
            && text.starts_with('d')
            && input.peek().is_none_or(|next| !next.is("\\left"));
        match text.trim() {
            "" => {}
            "." | "," | ";" => out.push(Token::new(text.trim(), span)),
            _ if is_word && vocabulary::is_function(function) => {
                out.push(Token::new(function, span))
            }
            _ if is_name && text.chars().count() == 1 => out.push(Token::new(text, span)),
            _ if is_name && is_differential => {
                out.extend(inner.into_iter().filter(Token::is_letter))
            }

            _ if is_name && is_operator && has_bare_operand(input) => {
                out.push(Token::new("\\operatorname", span))
            }
            _ if is_name => out.push(word(text, span)),
            _ if command.is("\\mathrm") && (text.starts_with("d^") || text.starts_with("e^")) => {
                out.extend(self.deeper(span, |own| own.all(Stream::of(inner)))?);
            }
            _ => out.push(prose(&inner, span)),
        }
        Ok(())
    }
}

/// Words and formulas in turn, with words first.
fn runs(words: &[Token]) -> Vec<&[Token]> {
    words
        .split(|token| token.is_any(&["$", "\\(", "\\)"]))
        .collect()
}

/// The letters after `\rm` are one word.
fn enclose_letters(span: Span, input: &mut Stream) {
    if input.peek().is_some_and(|next| next.is("{")) {
        return;
    }
    let is_letter = |&k: &usize| input.ahead(k).starts_with(char::is_alphabetic);
    let length = (0..).take_while(is_letter).count();
    let letters: Vec<_> = std::iter::from_fn(|| input.take()).take(length).collect();
    let whole = letters.last().map_or(span, |last| span.to(last.span));
    input.put_back(braced(letters, whole).collect());
}

/// Whether an operand without brackets comes next. After an operator it makes no product.
fn has_bare_operand(input: &mut Stream) -> bool {
    let next = input.peek().map(|next| vocabulary::normal(&next.text));
    next.is_some_and(|next| next.starts_with(char::is_alphanumeric) || next == "\\frac")
}

/// `\Delta x` and `\Delta^2 y` are one name each.
fn increment(delta: Token, input: &mut Stream, out: &mut Vec<Token>) {
    input.peek();
    let is_digit = |text: &str| text.len() == 1 && text.starts_with(|c: char| c.is_ascii_digit());
    let (length, order) = match [0, 1, 2, 3].map(|k| input.ahead(k)) {
        ["^", "{", digit, "}"] if is_digit(digit) => (4, digit.to_owned()),
        ["^", digit, ..] if is_digit(digit) => (2, digit.to_owned()),
        _ => (0, String::new()),
    };
    let length = length + usize::from(input.ahead(length) == " ");
    let is_braced = input.ahead(length) == "{" && input.ahead(length + 2) == "}";
    let letter = Token::new(
        vocabulary::normal(input.ahead(length + usize::from(is_braced))),
        delta.span,
    );
    let length = length + 2 * usize::from(is_braced);
    match letter
        .is_letter()
        .then(|| std::iter::from_fn(|| input.take()).nth(length))
    {
        Some(Some(last)) => out.push(word(
            &format!("Δ{order}{}", letter.text),
            delta.span.to(last.span),
        )),
        _ => out.push(delta),
    }
}
