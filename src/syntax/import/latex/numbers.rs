//! Numbers as different countries print them.

use super::tokens::{Stream, Token};
use crate::syntax::import::Result;
use crate::syntax::{Span, SyntaxError};

fn is_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}

fn digits_at(input: &Stream, distance: usize) -> usize {
    (distance..)
        .take_while(|&k| is_digit(input.ahead(k)))
        .count()
}

/// Whether the comma at this distance goes on to a further item of a list.
fn is_list(input: &Stream, distance: usize) -> bool {
    let next = input.ahead(distance + 1 + usize::from(input.ahead(distance + 1) == " "));
    input.ahead(distance) == "," && (is_digit(next) || next.contains("dots") || next == ".")
}

/// Whether the digits that repeat stand here, as in `0.\overline{3}` and `0,(3)`.
fn is_period(input: &Stream, distance: usize) -> bool {
    let digits = digits_at(input, distance + 1);
    match input.ahead(distance) {
        "(" => digits > 0 && input.ahead(distance + 1 + digits) == ")",
        "\\overline" | "\\bar" | "\\dot" => digits > 0 || is_digit(input.ahead(distance + 2)),
        _ => false,
    }
}

/// The number that starts with `first`. `takes_commas` is false where a comma separates items.
pub fn read(first: Token, input: &mut Stream, takes_commas: bool) -> Result<Token> {
    let mut number = first;
    if number.is(".") {
        number.text = "0.".to_owned();
    }
    let mut is_grouped = false;
    loop {
        let is_whole = !number.text.contains('.');
        // How many tokens the mark has, and how it is written in the number.
        let (length, mut mark) = match [0, 1, 2].map(|k| input.ahead(k)) {
            [digit, ..] if is_digit(digit) => (0, ""),
            [".", digit, _] if is_digit(digit) && is_whole => (1, "."),
            ["\\," | "\\ " | "~", ..] if digits_at(input, 1) == 3 => (1, ""),
            ["{", ",", "}"] if digits_at(input, 3) > 0 && is_whole => (3, ","),
            [",", digit, _] if is_digit(digit) && is_whole && takes_commas => {
                // `333,833,500` may be one number, and so is no list to cut a formula at.
                let is_thousands =
                    |comma| input.ahead(comma) == "," && digits_at(input, comma + 1) == 3;
                if is_list(input, 1 + digits_at(input, 1))
                    && !(number.text.len() <= 3
                        && !number.is("0")
                        && is_thousands(0)
                        && is_thousands(4))
                {
                    break;
                }
                (1, ",")
            }
            _ => break,
        };
        if mark == "," {
            let may_group = digits_at(input, length) == 3 && !number.text.starts_with('0');
            is_grouped |=
                may_group && input.ahead(length + 3) == "{" && input.ahead(length + 4) == ",";
            if may_group && !is_grouped && number.text.len() <= 3 {
                let message = "the comma in this number can mark decimals or thousands";
                return Err(SyntaxError::new(number.span, message));
            }
            mark = if is_grouped { "" } else { "." };
        }
        number.text += mark;
        let Some(digit) = std::iter::from_fn(|| input.take()).nth(length) else {
            break;
        };
        number.text += &digit.text;
        number.span = number.span.to(digit.span);
    }
    let mark = match [0, 1, 2].map(|k| input.ahead(k)) {
        [".", ..] => Some(1),
        [",", ..] if takes_commas => Some(1),
        ["{", ",", "}"] => Some(3),
        _ => None,
    };
    if !number.text.contains('.') && mark.is_some_and(|length| is_period(input, length)) {
        let error = SyntaxError::new(number.span, "a repeating decimal is not understood");
        return Err(error.help("write it as a fraction"));
    }
    let exponent = 1 + usize::from(matches!(input.ahead(1), "-" | "+"));
    if matches!(input.ahead(0), "e" | "E") && is_digit(input.ahead(exponent)) {
        let error = SyntaxError::new(
            number.span,
            "the `e` after this number can be read in two ways",
        );
        return Err(error.help("write a power of ten as `2 \\cdot 10^{-3}`"));
    }
    Ok(number)
}

/// Takes the figures and marks that are left of a number that was not read, and gives its whole span.
pub fn skip_rest(mut span: Span, input: &mut Stream) -> Span {
    loop {
        let length = match [0, 1, 2].map(|k| input.ahead(k)) {
            ["{", ",", "}"] => 3,
            ["." | ",", next, _] if !matches!(next, " " | "") => 1,
            [digit, ..] if is_digit(digit) => 1,
            _ => return span,
        };
        let taken = std::iter::from_fn(|| input.take()).take(length);
        span = taken.map(|token| token.span).fold(span, Span::to);
    }
}
