//! From the author's tokens to the normal form that the grammar reads.

mod accents;
mod groups;
mod words;

use super::conditionals::Conditionals;
use super::macros::Macros;
use super::tokens::{Stream, Token};
use super::{bars, numbers, packages, vocabulary};
use crate::limits;
use crate::syntax::import::Result;
use crate::syntax::{Span, SyntaxError, check_limit, superscript_digit};
use accents::increment;
use words::{enclose_letters, has_bare_operand, prose};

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

fn word(name: &str, span: Span) -> Token {
    Token::new(format!("\\mathit{{{name}}}"), span)
}

fn braced(inner: Vec<Token>, span: Span) -> impl Iterator<Item = Token> {
    let opener = Token::new("{", span.opening());
    let closer = Token::new("}", Span::new(span.end, span.end));
    [opener].into_iter().chain(inner).chain([closer])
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
        // `\partial_x` is an operator, which `d_x` is not.
        if token.is_any(&["\\partial", "∂"]) && input.peek().is_some_and(|next| next.is("_")) {
            out.push(Token::new("\\partial", token.span));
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
}
