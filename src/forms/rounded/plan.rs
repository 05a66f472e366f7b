//! Rounding a tree, with one number of digits for its coefficients and another for its knots.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use itertools::Itertools;

use super::knots::is_offset;
use crate::algebra::{Atom, Function, Result, Signs};
use crate::effort;
use crate::expr::{Expr, Head};
use crate::number::decimal::Decimal;

/// A knot that is a decimal of at most this many digits is never moved.
const LONGEST_KEPT_KNOT: u32 = 40;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Digits {
    Significant(u32),
    Exact,
}

/// Which bounds of a condition are ends of the domain. They are rounded outward.
#[derive(Clone, Copy, Default)]
struct Ends {
    lower: bool,
    upper: bool,
}

pub struct Plan<'a> {
    variable: &'a Atom,
    coefficients: Digits,
    knots: Digits,
    has_moved_knots: AtomicBool,
}

impl<'a> Plan<'a> {
    pub fn new(variable: &'a Atom, coefficients: Digits, knots: Digits) -> Self {
        Self {
            variable,
            coefficients,
            knots,
            has_moved_knots: AtomicBool::new(false),
        }
    }

    pub fn has_moved_knots(&self) -> bool {
        self.has_moved_knots.load(Relaxed)
    }

    pub fn round(&self, expr: &Expr) -> Result<Expr> {
        let is_variable = |operand: &Expr| operand.as_symbol() == Some(self.variable);
        let is_negative =
            |base: &Expr| base.is_constant() && base.sign().is_ok_and(Ordering::is_lt);
        match (expr.head(), expr.operands()) {
            _ if expr.is_constant() && !expr.is_condition() => match self.coefficients {
                Digits::Significant(digits) => expr.to_decimal(digits),
                Digits::Exact => Ok(expr.clone()),
            },
            // A negative base needs a whole exponent.
            (Head::Power, [base, exponent])
                if exponent.as_number().is_some() || is_negative(base) =>
            {
                Ok(Expr::raw(
                    Head::Power,
                    vec![self.operand(base)?, exponent.clone()],
                ))
            }
            (Head::Call(Function::Floor | Function::Factorial | Function::Binomial), _) => {
                self.unmoved(expr)
            }
            (head @ Head::Call(function), [term, range @ ..]) if function.is_repeated() => Ok(
                Expr::raw(head.clone(), [&[self.operand(term)?], range].concat()),
            ),
            (Head::Piecewise, _) => self.piecewise(expr),
            (Head::Call(Function::Min | Function::Max), operands)
                if operands.iter().any(is_variable) =>
            {
                mapped(expr, |operand| self.knot_or_operand(operand, None))
            }
            _ if expr.is_condition() => mapped(expr, |side| self.round(side)),
            _ => mapped(expr, |operand| self.operand(operand)),
        }
    }

    /// A part in brackets, which may be `x - knot`.
    fn operand(&self, expr: &Expr) -> Result<Expr> {
        if !is_offset(expr, self.variable) {
            return self.round(expr);
        }
        mapped(expr, |term| {
            if term.is_constant() {
                self.knot(term, None)
            } else {
                self.unmoved(term)
            }
        })
    }

    fn knot_or_operand(&self, expr: &Expr, toward: Option<Ordering>) -> Result<Expr> {
        if expr.is_constant() {
            self.knot(expr, toward)
        } else {
            self.operand(expr)
        }
    }

    fn piecewise(&self, expr: &Expr) -> Result<Expr> {
        let operands = expr.operands().iter().enumerate().collect_vec();
        let has_ends = expr.branches().1.is_none();
        let rounded = effort::map(&operands, operands.len() > 100, |&(place, operand)| {
            if operand.is_condition() {
                let lower = has_ends && place == 0;
                let upper = has_ends && place + 2 == operands.len();
                return self.condition(operand, Ends { lower, upper });
            }
            // A piece `c + x` is in powers of x, and a piece `x - knot` is not.
            let starts_with_constant = operand.operands().first().is_some_and(Expr::is_constant);
            if starts_with_constant {
                self.round(operand)
            } else {
                self.operand(operand)
            }
        });
        Ok(Expr::raw(
            Head::Piecewise,
            rounded.into_iter().try_collect()?,
        ))
    }

    fn condition(&self, condition: &Expr, ends: Ends) -> Result<Expr> {
        let Head::Chain(relations) = condition.head() else {
            return mapped(condition, |part| self.condition(part, Ends::default()));
        };
        let downward = ends.lower.then_some(Ordering::Less);
        let upward = ends.upper.then_some(Ordering::Greater);
        let [first, last] = match relations[0] {
            Signs::NEGATIVE | Signs::NON_POSITIVE => [downward, upward],
            Signs::POSITIVE | Signs::NON_NEGATIVE => [upward, downward],
            _ => [None, None],
        };
        let sides = condition
            .operands()
            .iter()
            .enumerate()
            .map(|(place, side)| match place {
                0 => self.knot_or_operand(side, first),
                _ => self.knot_or_operand(side, last.filter(|_| place == relations.len())),
            });
        Ok(Expr::raw(condition.head().clone(), sides.try_collect()?))
    }

    /// To the nearest decimal, unless it must move `toward` one side.
    fn knot(&self, knot: &Expr, toward: Option<Ordering>) -> Result<Expr> {
        if let Some(decimal) = self.as_decimal(knot)? {
            return Ok(decimal);
        }
        let Digits::Significant(digits) = self.knots else {
            return Ok(knot.clone());
        };
        self.has_moved_knots.store(true, Relaxed);
        let value = knot.formula()?;
        let nearest = value.to_decimal(digits)?;
        let decimal = match toward {
            Some(side) if value.compare(&nearest.value().into())? == side => nearest.next(side),
            _ => nearest,
        };
        Ok(Expr::raw(Head::Decimal(decimal), Vec::new()))
    }

    /// Keeps every value. An error in a period would grow with each turn.
    fn unmoved(&self, expr: &Expr) -> Result<Expr> {
        match (expr.head(), expr.operands()) {
            _ if expr.is_constant() => Ok(self.as_decimal(expr)?.unwrap_or_else(|| expr.clone())),
            (Head::Power, [base, exponent]) => Ok(Expr::raw(
                Head::Power,
                vec![self.unmoved(base)?, exponent.clone()],
            )),
            _ => {
                let operands = expr.operands().iter().map(|operand| self.unmoved(operand));
                Ok(Expr::raw(expr.head().clone(), operands.try_collect()?))
            }
        }
    }

    /// A constant that is a short decimal, written as one.
    fn as_decimal(&self, constant: &Expr) -> Result<Option<Expr>> {
        let Digits::Significant(digits) = self.coefficients else {
            return Ok(None);
        };
        if constant.is_condition() {
            return Ok(None);
        }
        let value = constant.formula()?;
        let whole = value
            .as_number()
            .and_then(|value| Decimal::exact(value, digits.max(LONGEST_KEPT_KNOT)));
        whole
            .map(|whole| constant.to_decimal(digits.max(whole.significant_digits())))
            .transpose()
    }
}

/// The node with `round` applied to each operand. The constants of a sum or product count as one.
fn mapped(expr: &Expr, round: impl Fn(&Expr) -> Result<Expr> + Sync + Send) -> Result<Expr> {
    let mut operands = expr.operands().to_vec();
    let constants = operands.iter().positions(Expr::is_constant).collect_vec();
    if constants.len() > 1 && matches!(expr.head(), Head::Sum | Head::Product) {
        let gathered = operands
            .extract_if(.., |operand| operand.is_constant())
            .collect();
        operands.insert(constants[0], Expr::raw(expr.head().clone(), gathered));
    }
    let rounded = effort::map(&operands, operands.len() > 100, round);
    Ok(Expr::raw(
        expr.head().clone(),
        rounded.into_iter().try_collect()?,
    ))
}
