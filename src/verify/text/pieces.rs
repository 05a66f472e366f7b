//! Cutting a displayed formula into its statements: rows, lists and systems.

use std::collections::BTreeMap;

use crate::syntax::import::latex::Token;

/// One chain of relations.
#[derive(Default, Clone)]
pub struct Piece {
    pub tokens: Vec<Token>,
    /// Whether what stands beside it could change its meaning, as a unit or a condition does.
    pub is_doubtful: bool,
    /// Whether further values follow, as in `x = 1, 2`.
    pub is_list: bool,
    /// Whether a comma and dots follow, as in `i = 1, \dots, n`.
    pub goes_on: bool,
    /// Whether an arrow leads to it.
    pub is_conclusion: bool,
    /// Whether dots at the end of a row were left out of it.
    pub had_dots: bool,
    /// The range of a letter that follows it, as in `f(x) = x, x > 0`.
    pub domain: Vec<Token>,
}

/// What stands between two segments.
#[derive(Default, Clone, Copy)]
struct Gap {
    row: bool,
    cells: usize,
    space: bool,
    comma: bool,
    stop: bool,
    words: bool,
    arrow: bool,
    /// The number of the `&` in its row at which the segment's first relation is aligned.
    column: Option<usize>,
}

impl Gap {
    /// Whether the token belongs in a gap.
    fn take(&mut self, token: &Token, segment: &[Token]) -> bool {
        match token.text.as_str() {
            "\\\\" => {
                *self = Self {
                    row: true,
                    arrow: self.arrow,
                    ..Self::default()
                }
            }
            "&" => self.cells += 1,
            "\\quad" => self.space = true,
            "," | ";" => self.comma = true,
            "." | "\\forall" | "\\land" | "\\lor" | "?" => self.stop = true,
            "\\implies" | "\\to" => self.arrow = true,
            // `i = 1: …`; a division has no relation before it.
            ":" if segment.iter().any(Token::is_relation)
                || segment.last().is_none_or(|last| last.is(")")) =>
            {
                self.stop = true
            }
            // A note in the margin: `a = b | \cdot 2`.
            "|" if segment.iter().any(Token::is_relation) => self.stop = true,
            // A label: `1)`.
            ")" if segment.len() == 1 => self.stop = true,
            _ if token.is_prose() => self.words = true,
            _ => return false,
        }
        true
    }

    fn is_soft(self) -> bool {
        !(self.comma || self.stop || self.words || self.arrow)
    }
}

/// For each token, how many brackets are open around it. One without a partner opens nothing.
pub fn depths(tokens: &[Token]) -> Vec<usize> {
    let mut steps = vec![0isize; tokens.len() + 1];
    let mut open = Vec::new();
    for (place, token) in tokens.iter().enumerate() {
        if token.opens() {
            open.push(place);
        } else if token.closes()
            && let Some(start) = open.pop()
        {
            steps[start] += 1;
            steps[place + 1] -= 1;
        }
    }
    let sums = steps.iter().scan(0, |depth, step| {
        *depth += step;
        Some(*depth as usize)
    });
    sums.take(tokens.len()).collect()
}

fn has_relation(tokens: &[Token]) -> bool {
    let mut outer = tokens.iter().zip(depths(tokens)).filter(|pair| pair.1 == 0);
    outer.any(|pair| pair.0.is_relation())
}

/// Like `0 < x < 1` or `x \in [a, b]`.
pub fn is_range(tokens: &[Token]) -> bool {
    let has = |signs: &[&str]| tokens.iter().any(|token| token.is_any(signs));
    has(&["<", ">", "\\le", "\\ge", "\\in"]) && !has(&["="])
}

fn is_operator(token: &Token) -> bool {
    token.is_any(&["+", "-", "\\cdot", "/", "\\pm", "\\mp"])
}

pub fn is_dangling(token: &Token) -> bool {
    is_operator(token) || token.is_relation()
}

/// Without the brace around a system, and without line breaks inside brackets.
fn unwrapped(tokens: &[Token]) -> Vec<Token> {
    let depths = depths(tokens);
    let mut out: Vec<Token> = Vec::new();
    // For each open array, whether it is a system.
    let mut arrays = Vec::new();
    for (token, depth) in tokens.iter().zip(depths) {
        let stands_alone = || out.last().is_none_or(|last| Gap::default().take(last, &[]));
        let systems = arrays.iter().filter(|is_system| **is_system).count();
        let is_brace = match token.text.as_str() {
            text if text.starts_with("\\begin{") => {
                arrays.push(token.is("\\begin{cases}") && depth == systems + 1 && stands_alone());
                arrays.last() == Some(&true)
            }
            "\\end" => arrays.pop() == Some(true),
            "\\{" | "\\}" => depth == 0,
            "\\\\" | "&" if depth > systems && systems == arrays.len() => continue,
            _ => false,
        };
        out.push(if is_brace {
            Token::new(".", token.span)
        } else {
            token.clone()
        });
    }
    out
}

/// Whether the `rest` starts with the colon of `x = 6 : 2`, and not that of `x = 0: 3 = 2A`.
fn is_division(segment: &[Token], rest: &[Token]) -> bool {
    let is_label = || segment[0].as_name().is_some() && rest.iter().any(Token::is_relation);
    matches!(rest, [colon, next, ..] if colon.is(":") && next.is_number())
        && has_relation(segment)
        && !is_label()
}

fn segments(tokens: &[Token]) -> Vec<(Gap, Vec<Token>)> {
    let mut segments = vec![(
        Gap {
            row: true,
            ..Gap::default()
        },
        Vec::new(),
    )];
    let mut column = 0;
    for (place, depth) in depths(tokens).into_iter().enumerate() {
        let token = &tokens[place];
        let last = segments.len() - 1;
        let (gap, segment) = &mut segments[last];
        let is_aligned = place > 0 && tokens[place - 1].is("&");
        match token.text.as_str() {
            _ if depth > 0 => {}
            "&" => column += 1,
            "\\\\" => column = 0,
            _ if is_aligned && token.is_relation() => _ = gap.column.get_or_insert(column),
            _ => {}
        }
        let mut next = if segment.is_empty() {
            *gap
        } else {
            Gap::default()
        };
        match depth == 0 && !is_division(segment, &tokens[place..]) && next.take(token, segment) {
            true if segment.is_empty() => *gap = next,
            // An `&` before a row's first relation, or just after one, only aligns.
            true if token.is("&")
                && (segment.last().is_some_and(Token::is_relation) || !has_relation(segment)) => {}
            true => segments.push((next, Vec::new())),
            false => segment.push(token.clone()),
        }
    }
    segments
}

/// A sign that ends one line and starts the next counts once, and dots there only continue the line.
fn append(piece: &mut Piece, mut segment: Vec<Token>, is_new_row: bool) {
    let is_dots = |token: &Token| token.is("\\dots");
    let is_broken_off =
        matches!(&piece.tokens[..], [.., before, last] if is_dots(last) && !before.is_relation());
    if is_new_row && is_broken_off && !segment[0].is_relation() && segment.len() > 1 {
        piece.tokens.pop();
        segment.drain(..usize::from(is_dots(&segment[0])));
        piece.had_dots = true;
    } else if segment.len() > 1 && is_dots(&segment[0]) {
        piece.tokens.pop_if(|last| is_dots(last));
    }
    let is_repeated = |last: &mut Token| {
        is_dangling(last) && (last.is(&segment[0].text) || last.is("+") && is_operator(&segment[0]))
    };
    piece.tokens.pop_if(is_repeated);
    piece.tokens.extend(segment);
}

/// Words that are all of a left side, as in `\text{gap} &= b - a`, name a quantity.
fn with_words_as_names(mut tokens: Vec<Token>) -> Vec<Token> {
    for place in 0..tokens.len() {
        let is_visible = |token: &&Token| !token.is("&");
        let is_name = tokens[place].is_prose()
            && tokens[..place]
                .iter()
                .rfind(is_visible)
                .is_none_or(|before| before.is_any(&["\\\\", "\\quad", ",", "\\implies"]))
            && tokens[place + 1..]
                .iter()
                .find(is_visible)
                .is_some_and(Token::is_relation);
        if is_name {
            tokens[place].text = tokens[place].text.replacen("\\text", "\\mathit", 1);
        }
    }
    tokens
}

pub fn pieces(tokens: &[Token]) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    // The piece that a row which starts with `=` goes on with.
    let mut main: Option<usize> = None;
    let mut is_stated: Vec<bool> = Vec::new();
    // The last piece that has started in each column.
    let mut columns = BTreeMap::new();
    for (gap, segment) in segments(&with_words_as_names(unwrapped(tokens))) {
        let last = pieces.len().checked_sub(1);
        // In several columns, a segment that starts with `=` goes on with the one above it.
        let is_continuation = segment.first().is_some_and(Token::is_relation);
        let above = gap
            .column
            .filter(|_| is_continuation && columns.len() > 1)
            .and_then(|column| columns.get(&column));
        let target = above.copied().or(if gap.row { main } else { last });
        let is_relation = has_relation(&segment);
        if let Some(piece) = pieces.last_mut() {
            let starts_value = segment
                .first()
                .is_some_and(|first| first.is_number() || first.is("-"));
            piece.is_list |=
                gap.comma && !gap.words && !gap.row && starts_value && !is_relation && !gap.space;
            piece.goes_on |= gap.comma && segment.first().is_some_and(|first| first.is("\\dots"));
            piece.is_doubtful |= gap.words && !(gap.row || gap.cells > 0 || gap.comma || gap.space);
        }
        let Some(first) = segment.first() else {
            continue;
        };
        if let Some(place) = target.filter(|_| !gap.arrow && (gap.is_soft() || gap.row)) {
            let goes_on = pieces[place].tokens.last().is_some_and(is_dangling)
                || gap.row
                    && first.is("\\dots")
                    && pieces[place]
                        .tokens
                        .last()
                        .is_some_and(|last| last.is("\\dots"))
                || first.is_relation() && (gap.row || !gap.space || !is_stated[place])
                || is_operator(first) && !(is_relation && is_stated[place] && first.is("-"));
            if goes_on {
                // The `+1` of `2x - 1 &= 5 && +1` may say what is done next. An `&` makes it unreadable.
                let is_apart = !gap.row && (gap.cells > 1 || gap.space) && is_stated[place];
                if is_apart && is_operator(first) && !is_relation && matches!(segment.len(), 2 | 3)
                {
                    pieces[place].tokens.push(Token::new("&", first.span));
                }
                is_stated[place] |= is_relation;
                append(&mut pieces[place], segment, gap.row);
                continue;
            }
            // A row that could be a further factor.
            pieces[place].is_doubtful |=
                gap.row && gap.is_soft() && !is_relation && first.opens() && segment.len() > 6;
        }
        let follows_words =
            gap.words && !gap.space && !gap.row && last.is_some_and(|last| !is_stated[last]);
        if gap.row || gap.arrow || main.is_none_or(|main| !is_stated[main]) {
            main = Some(pieces.len());
        }
        if let Some(last) = pieces
            .last_mut()
            .filter(|_| !gap.arrow && is_range(&segment))
        {
            last.domain = segment.clone();
        }
        is_stated.push(is_relation);
        columns.extend(gap.column.map(|column| (column, pieces.len())));
        pieces.push(Piece {
            tokens: segment,
            is_doubtful: follows_words,
            is_conclusion: gap.arrow,
            ..Piece::default()
        });
    }
    let stated = pieces.into_iter().zip(is_stated).filter(|pair| pair.1);
    stated
        .flat_map(|(piece, _)| labels(&piece.tokens).into_iter().chain([piece]))
        .collect()
}

/// `g = e` for each `\underbrace{e}_{g}`.
fn labels(tokens: &[Token]) -> Vec<Piece> {
    let depths = depths(tokens);
    // The inside of the group that opens here.
    let group = |start: usize| {
        let is_end = |&end: &usize| depths[end] == depths[start] && tokens[end].is("}");
        Some(start + 1..(start..tokens.len()).find(is_end)?)
    };
    let label = |place: usize| {
        let value = group(place + 1)?;
        let mark = tokens
            .get(value.end + 1)
            .filter(|mark| mark.is("_") || mark.is("^"))?;
        let label = &tokens[group(value.end + 2)?];
        let label = if label.first()?.is("=") {
            &label[1..]
        } else {
            label
        };
        let is_name =
            label.first()?.as_name().is_some() && label.get(1).is_none_or(|next| next.is("_"));
        let equals = [Token::new("=", mark.span)];
        let tokens = [label, &equals, &tokens[value]].concat();
        (is_name && !tokens.iter().any(|token| token.is("\\dots"))).then(|| Piece {
            tokens,
            ..Piece::default()
        })
    };
    let braces = (0..tokens.len()).filter(|&place| tokens[place].is("\\underbrace"));
    braces.filter_map(label).collect()
}
