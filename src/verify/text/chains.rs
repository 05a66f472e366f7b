//! From a document's formulas to its chains of relations.

use std::rc::Rc;

use itertools::Itertools;

use super::pieces::{self, Piece};
use super::shorthand::spelled_out;
use super::usage::COUNTERS;
use crate::document::{Boundary, Content, Formula, Page};
use crate::lang::Error;
use crate::syntax::Span;
use crate::syntax::import::latex::Token;

/// Sides with a sign between each two.
pub struct Chain {
    pub sides: Vec<Vec<Token>>,
    pub signs: Vec<Token>,
    /// How it stands in its formula. The tokens have moved to the sides and signs.
    pub piece: Piece,
    pub is_display: bool,
    /// The same for the chains of one formula.
    pub formula: usize,
}

/// Bytes of prose between a formula and its domain, as in `$f(x) = x$ for $x > 0$`.
const JOINING_WORDS: usize = 16;
const UNITS: &str = "% \\% ° percent per degrees radians s sec seconds ms min minutes h hr hours days weeks months \
    years mm cm m km meters metres inches ft feet miles mph mg g kg grams ml L liters litres cents bits bytes";

pub enum Entry {
    Chain(Chain),
    Statement(Span),
    Boundary(Boundary),
    Unreadable(Span, Error),
}

impl Entry {
    pub fn as_chain(&self) -> Option<&Chain> {
        match self {
            Self::Chain(chain) => Some(chain),
            _ => None,
        }
    }
}

impl Chain {
    fn of(mut piece: Piece, formula: usize, is_display: bool) -> Self {
        let mut sides: Vec<Vec<Token>> = vec![Vec::new()];
        let mut signs: Vec<Token> = Vec::new();
        let depths = pieces::depths(&piece.tokens);
        for (token, depth) in std::mem::take(&mut piece.tokens).into_iter().zip(depths) {
            let is_sign = depth == 0 && token.is_relation();
            // `a = \dots = b` leaves out steps, and says that a = b.
            let is_left_out = |last: &Token| {
                token.is(&last.text)
                    && matches!(&sides[signs.len()][..], [only] if only.is("\\dots"))
            };
            if is_sign && signs.last().is_some_and(is_left_out) {
                sides[signs.len()].clear();
            } else if is_sign {
                signs.push(token);
                sides.push(Vec::new());
            } else {
                sides[signs.len()].push(token);
            }
        }
        Self {
            sides,
            signs,
            piece,
            is_display,
            formula,
        }
    }

    /// `0 \le j \le m` and `n = 1, 2, \dots` state nothing.
    fn is_range(&self) -> bool {
        let is_letter = |side: &[Token]| matches!(side, [only] if only.is_letter());
        let is_counter = |side: &Vec<Token>| is_letter(side) && side[0].is_any(&COUNTERS);
        // In `s = 1 + 2 + \dots + n` an operator comes before the dots.
        let has_dots = || {
            let mut tokens = self.sides[1].iter();
            let mark = tokens.find(|token| token.is_any(&["\\dots", "\\overline", "+", "\\cdot"]));
            mark.is_some_and(|mark| mark.is_any(&["\\dots", "\\overline"]))
        };
        let is_short = |side: &Vec<Token>| side.len() <= 3 || side[0].is("\\overline");
        let starts_with_number = self.sides[1].first().is_some_and(|first| {
            first.is_number() && !first.text.contains('.') || first.is("\\overline")
        });
        let is_equation = self.signs.iter().all(|sign| sign.is("="))
            && !self.piece.is_list
            && !self.piece.goes_on;
        !is_equation && self.sides.iter().any(is_counter) && self.sides.iter().all(is_short)
            || is_letter(&self.sides[0])
                && starts_with_number
                && (self.piece.is_list || self.sides[1].len() < 9 && has_dots())
    }
}

impl Formula {
    /// Whether `next` is the rest of this display, which breaks off at a sign.
    fn goes_on_in(&self, next: &Self, text: &str) -> bool {
        let is_visible = |token: &&Token| !token.is_any(&["&", "\\\\", "\\quad"]);
        let last = self.tokens.iter().rfind(is_visible);
        let first = next.tokens.iter().find(is_visible);
        let between = text.get(self.span.end..next.span.start);
        self.is_display
            && next.is_display
            && between.is_some_and(|between| between.trim().is_empty())
            && (last.is_some_and(pieces::is_dangling)
                || [last, first]
                    .iter()
                    .all(|token| token.is_some_and(|token| token.is("\\dots")))
                || first.is_some_and(|first| first.is_relation() || first.is("+")))
    }

    /// Whether the word after it is a unit, as in `$2 \cdot 0.75 = 90$ min`.
    fn has_unit_after(&self, text: &str) -> bool {
        let after = text
            .get(self.span.end..)
            .unwrap_or_default()
            .trim_start_matches([' ', '~']);
        let after = after.strip_prefix("\\,").unwrap_or(after);
        let after = &after[..after.floor_char_boundary(JOINING_WORDS)];
        let word = after
            .split([' ', '\n', '.', ',', ';', ')', '/', '$'])
            .next();
        UNITS.split(' ').any(|unit| word == Some(unit))
    }

    /// Whether it is a range that belongs to the sentence of the `chain`.
    fn is_domain_of(&self, chain: &Chain, text: &str) -> bool {
        let end = chain
            .sides
            .iter()
            .flatten()
            .last()
            .map_or(0, |last| last.span.end);
        let between = text.get(end..self.span.start);
        pieces::is_range(&self.tokens)
            && between.is_some_and(|words| words.len() <= JOINING_WORDS && !words.contains('.'))
    }
}

/// A display that starts with `=` goes on from the `last_side` of the one before.
fn chains(formula: &Formula, number: usize, last_side: &mut Vec<Token>) -> Vec<Chain> {
    let tokens = &spelled_out(&formula.tokens);
    let chains = pieces::pieces(tokens)
        .into_iter()
        .map(|piece| Chain::of(piece, number, formula.is_display));
    let mut chains = chains.filter(|chain| !chain.is_range()).collect_vec();
    if let Some(first) = chains.first_mut().filter(|first| first.sides[0].is_empty()) {
        first.sides[0] = std::mem::take(last_side);
    }
    *last_side = match (chains.last(), tokens.iter().any(Token::is_relation)) {
        (Some(last), _) => last.sides[last.signs.len()].clone(),
        (None, false) => tokens.to_vec(),
        (None, true) => Vec::new(),
    };
    // `$> 0$` and `$x =$` belong to the sentence around them.
    chains.retain(|chain| chain.sides.iter().filter(|side| !side.is_empty()).count() > 1);
    chains
}

pub fn entries(contents: Vec<(Rc<Page>, Content)>) -> Vec<(Rc<Page>, Entry)> {
    let joined = contents
        .into_iter()
        .coalesce(|first, second| match (first, second) {
            ((page, Content::Formula(mut first)), (other, Content::Formula(second)))
                if Rc::ptr_eq(&page, &other) && first.goes_on_in(&second, page.text()) =>
            {
                first.tokens.push(Token::new("\\\\", second.span.opening()));
                first.tokens.extend(second.tokens);
                first.span = first.span.to(second.span);
                Ok((page, Content::Formula(first)))
            }
            pair => Err(pair),
        });
    let mut entries: Vec<(Rc<Page>, Entry)> = Vec::new();
    let mut last_side = Vec::new();
    let mut last_page: Option<Rc<Page>> = None;
    for (number, (page, content)) in joined.enumerate() {
        // A span means nothing in another page's text.
        if last_page
            .replace(page.clone())
            .is_some_and(|last| !Rc::ptr_eq(&last, &page))
        {
            last_side.clear();
        }
        let found = match content {
            Content::Formula(formula) => {
                let last_side = if formula.is_display {
                    &mut last_side
                } else {
                    &mut Vec::new()
                };
                if let Some((other, Entry::Chain(last))) = entries.last_mut()
                    && Rc::ptr_eq(other, &page)
                    && formula.is_domain_of(last, page.text())
                {
                    last.piece.domain = formula.tokens.clone();
                }
                let mut chains = chains(&formula, number, last_side);
                if let Some(last) = chains.last_mut() {
                    last.piece.is_doubtful |= formula.has_unit_after(page.text());
                }
                chains.into_iter().map(Entry::Chain).collect()
            }
            Content::Statement(span) => vec![Entry::Statement(span)],
            Content::Boundary(boundary) => vec![Entry::Boundary(boundary)],
            Content::Unreadable(span, error) => vec![Entry::Unreadable(span, error)],
        };
        entries.extend(found.into_iter().map(|entry| (page.clone(), entry)));
    }
    entries
}
