//! Printing sums, products, quotients and powers.

use itertools::Itertools;

use super::dialect::{Strength, Style};
use super::printer::{Doc, Printed, Printer};
use super::stream;
use crate::algebra::{Atom, AtomKind, Function};
use crate::expr::{Expr, Head};
use crate::number::Rational;

/// Numbers longer than this are reduced and written in batches, on all cores.
const STREAMED_BITS: u64 = 512;
const LONG_SUM: usize = 200;
/// When eliding: the most digits that are shown whole.
const MOST_DIGITS: usize = 100;
const KEPT_DIGITS: usize = 12;
/// From here on, multiplying out `c*(x - knot)` can cost a float more than four digits.
const FAR_KNOT: i64 = 10_000;

/// What a factor begins with, which decides whether a multiplication sign is needed before it.
#[derive(Clone, Copy)]
enum Lead {
    Digit,
    Letter,
    Word,
    Bracket,
}

/// A name such as `x`, `h1` or `M[i]`. Not `e`: after a digit it would read as a power of ten.
fn is_one_letter(atom: &Atom) -> bool {
    match atom.kind() {
        _ if *atom == Atom::auxiliary() => true,
        AtomKind::Symbol { name, .. } => {
            name.text.chars().filter(|c| c.is_alphabetic()).count() == 1
                && !name.text.starts_with(['e', 'E'])
        }
        _ => atom.as_algebraic().is_none(),
    }
}

/// Whether this is a sum with a large number in it, such as `x - 1700000000`.
fn is_far_offset(factor: &Expr) -> bool {
    let is_far = |value: &Rational| value.abs() >= Rational::from(FAR_KNOT);
    let is_far_knot = |term: &Expr| match term.head() {
        Head::Number(value) => is_far(value),
        Head::Decimal(decimal) => is_far(&decimal.value()),
        _ => false,
    };
    *factor.head() == Head::Sum
        && !factor.is_constant()
        && factor.operands().iter().any(is_far_knot)
}

struct Factor<'a> {
    printed: Printed<'a>,
    kind: Lead,
    is_whole_number: bool,
}

impl<'a> Printer<'a> {
    pub fn sum(&self, terms: &[Expr]) -> Printed<'a> {
        if let Some(template) = self.dialect.long_sum.filter(|_| terms.len() > LONG_SUM) {
            return (
                self.fill(
                    template,
                    terms.iter().map(|term| self.expr(term).0).collect(),
                ),
                Strength::Atom,
            );
        }
        let minus = if self.dialect.style == Style::Terminal {
            " −~"
        } else {
            " -~"
        };
        let items = self
            .shown(terms)
            .into_iter()
            .enumerate()
            .map(|(place, term)| match term {
                None => (" +~", self.gap(terms)),
                Some(term) if place == 0 => ("", self.operand(term, Strength::Sum)),
                Some(term) => {
                    let (is_negative, magnitude) = self.term(term);
                    (
                        if is_negative { minus } else { " +~" },
                        self.bracketed(magnitude, Strength::Product),
                    )
                }
            });
        (self.joined(items), Strength::Sum)
    }

    /// Whether a term is negative, and its magnitude.
    pub fn term(&self, term: &Expr) -> (bool, Printed<'a>) {
        if !matches!(
            term.head(),
            Head::Number(_) | Head::Decimal(_) | Head::Product | Head::Power
        ) {
            return (false, self.expr(term));
        }
        let (coefficient, factors) = term.split_coefficient();
        let mut is_negative = coefficient.is_negative();
        let mut above = Vec::new();
        let mut below = Vec::new();
        for factor in factors {
            match (factor.head(), factor.as_power()) {
                (Head::Decimal(decimal), _) if above.is_empty() => {
                    is_negative ^= decimal.is_negative();
                    let text = (self.dialect.decimal)(decimal);
                    let strength = if text.contains(' ') {
                        Strength::Product
                    } else {
                        Strength::Atom
                    };
                    above.push(Factor {
                        printed: (self.text(text), strength),
                        kind: Lead::Digit,
                        is_whole_number: false,
                    });
                }
                (_, (base, exponent)) if exponent < 0 => {
                    below.push(self.factor(&base.power_as_written(-exponent)))
                }
                _ => above.push(self.factor(factor)),
            }
        }
        let coefficient = coefficient.abs();
        let whole = |value: Rational| (!value.is_one()).then(|| self.numeric_factor(&value));
        if below.is_empty() {
            above.splice(..0, whole(coefficient));
            if let Some(template) = self.dialect.far_product
                && matches!(term.operands(), [number, offset] if number.is_constant() && is_far_offset(offset))
            {
                let factors = above.into_iter().map(|factor| factor.printed.0);
                return (
                    is_negative,
                    (self.fill(template, factors.collect()), Strength::Atom),
                );
            }
            return (is_negative, self.product(above));
        }
        let (numerator, denominator) = coefficient.parts();
        above.splice(..0, whole(numerator.into()));
        below.splice(..0, whole(denominator.into()));
        let above = self.product(above);
        let below = self.product(below);
        let quotient = match self.dialect.style {
            Style::Typeset => self.fill("\\frac{$1}{$2}", vec![above.0, below.0]),
            _ => self
                .bracketed(above, Strength::Product)
                .append("/")
                .append(self.bracketed(below, Strength::Power)),
        };
        (is_negative, (quotient, Strength::Product))
    }

    fn numeric_factor(&self, value: &Rational) -> Factor<'a> {
        let is_whole_number = value.is_integer();
        let doc = if value.bits() > STREAMED_BITS && self.width.is_none() && !self.elides {
            self.text("#").annotate(value.clone())
        } else {
            self.text(stream::number(value, self.dialect, |digits| {
                self.shortened(digits)
            }))
        };
        let is_closed = is_whole_number || self.dialect.ratio[2] == ")";
        Factor {
            printed: (
                doc,
                if is_closed {
                    Strength::Atom
                } else {
                    Strength::Product
                },
            ),
            kind: Lead::Digit,
            is_whole_number,
        }
    }

    fn shortened(&self, digits: String) -> String {
        if !self.elides || digits.len() <= MOST_DIGITS {
            return digits;
        }
        self.has_elided.set(true);
        format!(
            "{}…({} digits)…{}",
            &digits[..KEPT_DIGITS],
            digits.len(),
            &digits[digits.len() - KEPT_DIGITS..]
        )
    }

    fn factor(&self, factor: &Expr) -> Factor<'a> {
        let base = if *factor.head() == Head::Power {
            &factor.operands()[0]
        } else {
            factor
        };
        let kind = match base.head() {
            Head::Number(_) | Head::Decimal(_) => Lead::Digit,
            Head::Sum | Head::Call(Function::Abs) => Lead::Bracket,
            Head::Call(Function::Sqrt | Function::Cbrt | Function::Floor) => Lead::Bracket,
            Head::Atom(atom) if is_one_letter(atom) => Lead::Letter,
            _ => Lead::Word,
        };
        let printed = match (factor.head(), factor.operands()) {
            (Head::Power, [base, exponent]) => (self.power(base, exponent), Strength::Power),
            // A typeset sum would take in the factors after it.
            _ if factor.as_binder().is_some() && self.dialect.style == Style::Typeset => {
                (self.expr(factor).0, Strength::Sum)
            }
            _ => self.expr(factor),
        };
        Factor {
            printed,
            kind,
            is_whole_number: false,
        }
    }

    fn product(&self, mut factors: Vec<Factor<'a>>) -> Printed<'a> {
        if factors.len() <= 1 {
            return factors
                .pop()
                .map_or_else(|| (self.text("1"), Strength::Atom), |only| only.printed);
        }
        let separator = |(before, after): (&Factor<'_>, &Factor<'_>)| match (
            self.dialect.style,
            before.kind,
            after.kind,
        ) {
            (Style::Typeset, Lead::Word, Lead::Letter | Lead::Word)
            | (Style::Typeset, Lead::Letter, Lead::Word) => " \\, ",
            (Style::Typeset, _, Lead::Letter | Lead::Word | Lead::Bracket) => " ",
            (Style::Terminal, _, Lead::Letter | Lead::Bracket) if before.is_whole_number => "",
            _ => self.dialect.times,
        };
        let separators = std::iter::once("")
            .chain(factors.iter().tuple_windows().map(separator))
            .collect_vec();
        let docs = factors
            .into_iter()
            .map(|factor| self.bracketed(factor.printed, Strength::Product));
        (
            self.concat(
                separators
                    .into_iter()
                    .zip(docs)
                    .map(|(separator, doc)| self.text(separator).append(doc)),
            ),
            Strength::Product,
        )
    }

    fn power(&self, base: &Expr, exponent: &Expr) -> Doc<'a> {
        let base = self.operand(base, Strength::Atom);
        match (self.dialect.style, exponent.as_integer()) {
            (Style::Terminal, Some(whole @ 0..)) => {
                let raised = |digit: u8| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(usize::from(digit - b'0'));
                base.append(
                    whole
                        .to_string()
                        .bytes()
                        .filter_map(raised)
                        .collect::<String>(),
                )
            }
            (Style::Typeset, _) => self.fill(self.dialect.power, vec![base, self.expr(exponent).0]),
            _ => self.fill(
                self.dialect.power,
                vec![base, self.operand(exponent, Strength::Atom)],
            ),
        }
    }
}
