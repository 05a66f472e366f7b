//! What authors type in place of a command: `sin(x)` for `\sin(x)`, and `dy/dx` for the fraction.

use crate::syntax::Span;
use crate::syntax::import::latex::{Token, normal};

/// The longer ones come first. Those that are not understood are at least no products.
const FUNCTIONS: &str = "arcsin arccos arctan arctg sinh cosh tanh sin cos tan sec csc cot ctg exp log det sgn max min \
    Var Cov ln tg Re Im";

/// The command for the letters at the start, if they are typed as one word, and their number.
fn function(tokens: &[Token]) -> Option<(Vec<Token>, usize)> {
    FUNCTIONS.split(' ').find_map(|word| {
        let letters = tokens.get(..word.len())?;
        let is_word = letters
            .iter()
            .map(|letter| &*letter.text)
            .eq(word.matches(|_| true))
            && letters
                .array_windows()
                .all(|[first, next]| first.span.end == next.span.start);
        // Two letters may be a product or a pair of indices, and `x_{min}` has no argument.
        let span = letters[0].span.to(letters[word.len() - 1].span);
        let next = tokens.get(word.len()).filter(|_| is_word)?;
        let is_apart = (next.is_letter() || next.is_number()) && next.span.start > span.end;
        let has_argument = word.len() > 2 && !next.closes() || next.opens() || is_apart;
        let command = format!("\\{word}");
        has_argument.then(|| (vec![Token::new(normal(&command), span)], word.len()))
    })
}

/// The same for `dy/dx` and `d/dx`.
fn derivative(tokens: &[Token]) -> Option<(Vec<Token>, usize)> {
    let slash = tokens.iter().take(3).position(|token| token.is("/"))?;
    let (top, bottom) = (&tokens[..slash], tokens.get(slash + 1..slash + 3)?);
    let is_differential = |part: &[Token]| {
        part.first().is_some_and(|first| first.is("d")) && part.iter().all(Token::is_letter)
    };
    let has_script = tokens
        .get(slash + 3)
        .is_some_and(|next| next.is_any(&["_", "^"]));
    let start = tokens[0].span.opening();
    let end = Span::new(bottom[1].span.end, bottom[1].span.end);
    let mark = |text, span| [Token::new(text, span)];
    (is_differential(top) && is_differential(bottom) && !has_script).then(|| {
        let numerator = [&mark("{", start)[..], top, &mark("}", start)].concat();
        let denominator = [&mark("{", start)[..], bottom, &mark("}", end)].concat();
        (
            [&mark("\\frac", start)[..], &numerator, &denominator].concat(),
            slash + 3,
        )
    })
}

pub fn spelled_out(mut tokens: &[Token]) -> Vec<Token> {
    let mut out = Vec::new();
    while let Some(first) = tokens.first() {
        let found = first
            .is_letter()
            .then(|| function(tokens).or_else(|| derivative(tokens)));
        let (replacement, length) = found.flatten().unwrap_or_else(|| (vec![first.clone()], 1));
        out.extend(replacement);
        tokens = &tokens[length..];
    }
    out
}
