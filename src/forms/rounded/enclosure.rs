//! A piecewise polynomial formula with each coefficient enclosed in an interval.
//!
//! Exact coefficients have thousands of digits, and a bound needs a few dozen. The cases are still
//! decided exactly, by the normal form of the conditions alone.

use std::sync::{Arc, Mutex, PoisonError};

use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashMap;

use crate::algebra::{Atom, Error, Function, Region, Result, Signs};
use crate::effort;
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Expr, Head};
use crate::number::Interval;
use crate::piecewise::Partition;

pub const HIGHEST_DEGREE: usize = 300;

/// Coefficients by ascending power; there is at least one.
#[derive(Clone)]
pub struct Polynomial(pub Arc<[Interval]>);

pub type Enclosure = Partition<Option<Polynomial>>;

/// The operand of a piecewise node that gives the value on each cell.
type Choices = Partition<Option<usize>>;

fn unsupported() -> Error {
    Error::unsupported("the formula is no piecewise polynomial")
}

impl Polynomial {
    fn sum(&self, other: &Self) -> Result<Self> {
        let add = |pair: EitherOrBoth<&Interval>| match pair {
            EitherOrBoth::Both(a, b) => a.add(b),
            EitherOrBoth::Left(only) | EitherOrBoth::Right(only) => only.clone(),
        };
        Ok(Self(
            self.0.iter().zip_longest(other.0.iter()).map(add).collect(),
        ))
    }

    pub fn difference(&self, other: &Self) -> Result<Self> {
        self.sum(&Self(other.0.iter().map(Interval::neg).collect()))
    }

    fn product(&self, other: &Self) -> Result<Self> {
        if self.0.len() + other.0.len() > HIGHEST_DEGREE {
            return Err(unsupported());
        }
        effort::spend(self.0.len() * other.0.len());
        let mut terms: Vec<Interval> = Vec::new();
        for (i, a) in self.0.iter().enumerate() {
            for (j, b) in other.0.iter().enumerate() {
                match terms.get_mut(i + j) {
                    Some(term) => *term = term.add(&a.mul(b)),
                    None => terms.push(a.mul(b)),
                }
            }
        }
        Ok(Self(terms.into()))
    }

    /// For an exponent from 1 up.
    fn power(&self, exponent: i64) -> Result<Self> {
        if exponent == 1 {
            return Ok(self.clone());
        }
        let half = self.power(exponent / 2)?;
        let square = half.product(&half)?;
        if exponent % 2 == 0 {
            Ok(square)
        } else {
            square.product(self)
        }
    }

    /// The coefficients in powers of `x - center`, by Horner's scheme.
    pub fn about(&self, center: &Interval) -> Vec<Interval> {
        let mut terms = self.0.to_vec();
        for lowest in 0..terms.len() {
            for k in (lowest..terms.len() - 1).rev() {
                terms[k] = terms[k].add(&terms[k + 1].mul(center));
            }
        }
        terms
    }
}

pub fn is_shared(a: &Option<Polynomial>, b: &Option<Polynomial>) -> bool {
    match (a, b) {
        (Some(a), Some(b)) => Arc::ptr_eq(&a.0, &b.0),
        _ => a.is_none() && b.is_none(),
    }
}

type Rule = fn(&Polynomial, &Polynomial) -> Result<Polynomial>;

/// Applies `rule` where both are defined.
pub fn combined(
    pairs: &Partition<(Option<Polynomial>, Option<Polynomial>)>,
    rule: Rule,
) -> Result<Enclosure> {
    pairs.try_map(
        |a, b| is_shared(&a.0, &b.0) && is_shared(&a.1, &b.1),
        |(a, b)| {
            a.as_ref()
                .zip(b.as_ref())
                .map(|(a, b)| rule(a, b))
                .transpose()
        },
    )
}

/// `floor` counts as 0, which gives a periodic spline over its first period.
pub struct Encloser<'a> {
    variable: &'a Atom,
    pub precision: u64,
    /// A formula and its roundings mostly have the same conditions.
    known: Mutex<FxHashMap<Expr, Arc<Choices>>>,
}

impl<'a> Encloser<'a> {
    pub fn new(variable: &'a Atom, precision: u64) -> Self {
        Self {
            variable,
            precision,
            known: Mutex::default(),
        }
    }

    fn whole_number(&self, value: i64) -> Interval {
        Interval::integer(&value.into(), self.precision)
    }

    /// Of a formula without cases.
    pub fn polynomial(&self, expr: &Expr) -> Result<Polynomial> {
        let fold = |rule: Rule| {
            let parts = expr
                .operands()
                .iter()
                .map(|operand| self.polynomial(operand))
                .try_collect()?;
            effort::fold_balanced(parts, |a, b| rule(&a, &b))?.ok_or_else(unsupported)
        };
        match (expr.head(), expr.as_power()) {
            _ if expr.is_constant() => Ok(Polynomial(
                [expr.enclosed(self.precision).ok_or_else(unsupported)?].into(),
            )),
            (Head::Atom(_), _) => Ok(Polynomial(
                [self.whole_number(0), self.whole_number(1)].into(),
            )),
            (Head::Call(Function::Floor), _) => Ok(Polynomial([self.whole_number(0)].into())),
            (Head::Sum, _) => fold(Polynomial::sum),
            (Head::Product, _) => fold(Polynomial::product),
            (Head::Power, (base, exponent @ 2..)) => self.polynomial(base)?.power(exponent),
            _ => Err(unsupported()),
        }
    }

    pub fn function(&self, expr: &Expr) -> Result<Enclosure> {
        if !expr.traits().cases {
            return Ok(Partition::whole(Some(self.polynomial(expr)?)));
        }
        let is_below = |a: &Expr, b: &Expr| Expr::relation(a.clone(), Signs::NEGATIVE, b.clone());
        let zero = Expr::from(0);
        match (expr.head(), expr.operands()) {
            (Head::Sum, terms) => self.fold(terms, Polynomial::sum),
            (Head::Product, factors) => self.fold(factors, Polynomial::product),
            (Head::Power, _) if let (base, exponent @ 2..) = expr.as_power() => {
                let raise = |cell: &Option<Polynomial>| {
                    cell.as_ref().map(|base| base.power(exponent)).transpose()
                };
                self.function(base)?.try_map(is_shared, raise)
            }
            (Head::Piecewise, operands) => self.piecewise(operands),
            (Head::Call(Function::Abs), [u]) => {
                self.piecewise(&[is_below(u, &zero), -u, u.clone()])
            }
            (Head::Call(Function::Sign), [u]) => self.piecewise(&[
                is_below(u, &zero),
                (-1).into(),
                is_below(&zero, u),
                1.into(),
                0.into(),
            ]),
            (Head::Call(Function::Max), [a, b]) => {
                self.piecewise(&[is_below(a, b), b.clone(), a.clone()])
            }
            (Head::Call(Function::Min), [a, b]) => {
                self.piecewise(&[is_below(a, b), a.clone(), b.clone()])
            }
            (head @ Head::Call(Function::Min | Function::Max), operands @ [_, _, _, ..]) => {
                let pairs = effort::reduce_balanced(operands.to_vec(), |a, b| {
                    Expr::raw(head.clone(), vec![a, b])
                });
                self.function(&pairs.ok_or_else(unsupported)?)
            }
            _ => Err(unsupported()),
        }
    }

    fn each(&self, operands: &[Expr]) -> Result<Vec<Enclosure>> {
        effort::map(operands, operands.len() > 100, |operand| {
            self.function(operand)
        })
        .into_iter()
        .collect()
    }

    fn fold(&self, operands: &[Expr], rule: Rule) -> Result<Enclosure> {
        let region = Region::default();
        let joined = effort::fold_balanced(self.each(operands)?, |a, b| {
            combined(&a.zip(&b, &region)?, rule)
        });
        joined?.ok_or_else(unsupported)
    }

    fn piecewise(&self, operands: &[Expr]) -> Result<Enclosure> {
        let values = self.each(
            &operands
                .iter()
                .filter(|operand| !operand.is_condition())
                .cloned()
                .collect_vec(),
        )?;
        let choices = self.choices(operands)?;
        let region = Region::default();
        choices.refine(|cell, choice| match choice {
            Some(place) => values[place / 2].slice(choices.ends(cell), &region),
            None => Ok(Partition::whole(None)),
        })
    }

    /// The normal form of the piecewise node that has its own position in place of each value.
    fn choices(&self, operands: &[Expr]) -> Result<Arc<Choices>> {
        let numbered =
            operands
                .iter()
                .zip(0i64..)
                .map(|(operand, place)| match operand.is_condition() {
                    true => plain(operand),
                    false => place.into(),
                });
        let numbered = Expr::raw(Head::Piecewise, numbered.collect());
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(choices) = known().get(&numbered) {
            return Ok(choices.clone());
        }
        let function =
            ToPiecewise::lenient(self.variable, &Region::default()).function(&numbered)?;
        let choices = Arc::new(
            function
                .partition
                .map(|cell| usize::try_from(cell.as_ref()?.as_integer()?).ok()),
        );
        known().insert(numbered, choices.clone());
        Ok(choices)
    }
}

/// With fractions for decimals, and 0 for `floor`.
fn plain(expr: &Expr) -> Expr {
    match expr.head() {
        Head::Decimal(decimal) => decimal.value().into(),
        Head::Call(Function::Floor) if !expr.is_constant() => 0.into(),
        _ if expr.operands().is_empty() => expr.clone(),
        head => Expr::raw(head.clone(), expr.operands().iter().map(plain).collect()),
    }
}
