//! Finds where each statement ends, and checks its brackets before the recursive parser sees them.

use super::{Span, SyntaxError, check_limit, mistakes};
use crate::limits;

const TRAILING_OPERATORS: &str = "+-−–*·×⋅∙∗/÷∕^=<>≠≤≥⩽⩾";

pub(super) fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')
}

/// Whether `code`, which ends in a token, still needs an operand.
fn needs_operand(code: &str) -> bool {
    let before_word = code.trim_end_matches(|c: char| c.is_ascii_lowercase());
    let is_keyword = matches!(&code[before_word.len()..], "and" | "or" | "not")
        && !before_word.ends_with(|c: char| c.is_alphanumeric() || c == '_');
    is_keyword || code.ends_with("..") || code.ends_with(|c| TRAILING_OPERATORS.contains(c))
}

fn ends_in_number(text: &str) -> bool {
    let before = text.trim_end_matches(|c: char| c.is_ascii_digit());
    before.len() < text.len() && !before.ends_with(|c: char| c.is_alphanumeric() || c == '_')
}

fn closer(opener: char) -> char {
    match opener {
        '(' => ')',
        '[' => ']',
        _ => '|',
    }
}

/// An opening bracket or bar, and where it is.
type Opener = (usize, char);

fn unclosed(source: &str, (start, opener): Opener) -> SyntaxError {
    match source[..start]
        .strip_suffix('|')
        .map(str::len)
        .or(source[start..].starts_with("||").then_some(start))
    {
        Some(first) if opener == '|' && !source[..first].trim_end().is_empty() => {
            SyntaxError::new(Span::new(first, first + 2), "these bars are never closed")
                .help("write `or` between conditions, or close each `|` of an absolute value")
        }
        _ => SyntaxError::new(
            Span::new(start, start + 1),
            format!("this `{opener}` is never closed"),
        )
        .help(format!("add the matching `{}`", closer(opener))),
    }
}

fn mismatch(source: &str, here: Span, opener: Option<Opener>) -> SyntaxError {
    let found = here.of(source);
    match opener {
        Some(bar @ (_, '|')) => unclosed(source, bar),
        Some((_, opener)) => SyntaxError::new(
            here,
            format!("this `{found}` does not match the open `{opener}`"),
        )
        .help(format!("close it with `{}`", closer(opener))),
        None => SyntaxError::new(here, format!("this `{found}` closes nothing"))
            .help("remove it, or add the opening bracket"),
    }
}

/// `code` is the statement up to the brace.
fn brace(here: Span, code: &str) -> SyntaxError {
    let help = match code {
        _ if code.ends_with(['^', '_']) || code.contains('\\') => {
            "put LaTeX between dollar signs, or write `x^(n + 1)`, `h[i]` and `1/2`"
        }
        _ => "write lists as `[1, 2]`, points as `(1, 2)` and calls as `spline(xs, ys)`",
    };
    SyntaxError::new(here, "braces are not used in Batten").help(help)
}

/// `code` is the statement up to the semicolon, and `opener` the bracket that is open there.
fn semicolon(source: &str, here: Span, code: &str, opener: Opener) -> SyntaxError {
    let after = source[here.end..]
        .split(['\n', '#'])
        .next()
        .unwrap_or_default();
    let depth = |text: &str| {
        text.matches(['(', '[']).count() as isize - text.matches([')', ']']).count() as isize
    };
    if depth(after) >= 0 {
        return unclosed(source, opener);
    }
    let is_decimal =
        |pair: &[u8]| pair[0].is_ascii_digit() && pair[1] == b',' && pair[2].is_ascii_digit();
    let help = match code.as_bytes().windows(3).any(is_decimal) {
        true => "separate items with `,` and write decimals with a point, as in `[0.5, 1.5]`",
        false => "separate items with `,`, and write rows as `[[1, 2], [3, 4]]`",
    };
    SyntaxError::new(here, "`;` ends a statement, but a bracket is still open").help(help)
}

/// The end of the text whose opening quote is at `quote`.
fn text_end(source: &str, quote: Span) -> Result<usize, SyntaxError> {
    let closing = if quote.of(source) == "\"" { '"' } else { '”' };
    let mut chars = source[quote.end..].char_indices().peekable();
    loop {
        match chars.next() {
            Some((_, '\\')) if closing == '"' => {
                _ = chars.next_if(|next| matches!(next.1, '"' | '\\'))
            }
            Some((end, c)) if c == closing => return Ok(quote.end + end + c.len_utf8()),
            Some((_, '\n')) | None => {
                return Err(SyntaxError::new(quote, "this text is never closed")
                    .help(format!("add `{closing}` before the end of the line")));
            }
            _ => {}
        }
    }
}

/// The end of the LaTeX whose first dollar sign is at `start`.
fn latex_end(source: &str, start: usize) -> Result<usize, SyntaxError> {
    let dollars = if source[start..].starts_with("$$") {
        "$$"
    } else {
        "$"
    };
    let opener = Span::new(start, start + dollars.len());
    let mut chars = source[opener.end..].char_indices();
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => _ = chars.next(),
            '$' if source[opener.end + at..].starts_with(dollars) => {
                return Ok(opener.end + at + dollars.len());
            }
            '$' => break,
            _ => {}
        }
    }
    let error = SyntaxError::new(opener, "this LaTeX formula is never closed");
    Err(SyntaxError {
        is_incomplete: chars.next().is_none(),
        ..error.help(format!("add the matching `{dollars}`"))
    })
}

/// The first statement at or after `from`, without the blanks and comments around it.
pub fn next_statement(source: &str, from: usize) -> Result<Option<Span>, SyntaxError> {
    let mut open: Vec<Opener> = Vec::new();
    let mut span: Option<Span> = None;
    let mut next = from;
    let mut bar_opened_last = false;
    while let Some(c) = source[next..].chars().next() {
        let mut here = Span::new(next, next + c.len_utf8());
        next = here.end;
        let code = span.map_or("", |span| span.of(source));
        let bracket = || open.iter().copied().rfind(|opener| opener.1 != '|');
        match c {
            '#' => {
                next = source[next..]
                    .find('\n')
                    .map_or(source.len(), |end| next + end);
                continue;
            }
            ';' | '\n' => match bracket() {
                Some(opener) if c == ';' => return Err(semicolon(source, here, code, opener)),
                None if span.is_some() && (c == ';' || !needs_operand(code)) => break,
                _ => continue,
            },
            _ if is_blank(c) => continue,
            '"' | '“' => {
                next = text_end(source, here)?;
                here.end = next;
            }
            // Maple's `x$2` is explained by the parser.
            '$' if !(code.ends_with(char::is_alphanumeric)
                && source[..here.start].ends_with(code)
                && source[next..].starts_with(|c: char| c.is_ascii_digit())) =>
            {
                next = latex_end(source, here.start)?;
                here.end = next;
            }
            '_' if ends_in_number(&source[from..here.start]) => {
                return Err(SyntaxError::new(here, "`_` does not group digits")
                    .help("leave it out, as in `1000`"));
            }
            '{' | '}' => return Err(brace(here, code)),
            '|' if open.last().is_some_and(|opener| opener.1 == '|')
                && !bar_opened_last
                && !needs_operand(code) =>
            {
                open.pop();
            }
            '(' | '[' | '|' => {
                open.push((here.start, c));
                check_limit(limits::NESTING, open.len(), here)?;
            }
            ')' | ']' => match open.pop() {
                Some((_, opener)) if closer(opener) == c => {}
                opener => return Err(mismatch(source, here, opener)),
            },
            _ => {}
        }
        bar_opened_last = open.last() == Some(&(here.start, '|'));
        span = Some(span.map_or(here, |span| span.to(here)));
    }
    let Some(span) = span else { return Ok(None) };
    if let Some(&opener) = open.iter().rfind(|opener| opener.1 != '|') {
        return Err(SyntaxError {
            is_incomplete: true,
            ..unclosed(source, opener)
        });
    }
    if needs_operand(span.of(source)) {
        let error = mistakes::cut_short(source, span);
        // After a `;`, more lines would not help.
        let is_closed = source[span.end..]
            .trim_start_matches(is_blank)
            .starts_with(';');
        return Err(SyntaxError {
            is_incomplete: error.is_incomplete && !is_closed,
            ..error
        });
    }
    match open.last() {
        Some(&bar) => Err(unclosed(source, bar)),
        None => mistakes::foreign_line(source, span).map_or(Ok(Some(span)), Err),
    }
}
