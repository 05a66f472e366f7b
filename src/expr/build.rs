//! Constructors that tidy as they build: numbers combine, like terms merge, constants settle.
//!
//! They never expand, and never drop a part that is undefined on an interval.

use std::ops::{Add, Mul, Neg, Sub};

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Expr, Head};
use crate::algebra::{Error, Function, Region, Result, Signs};
use crate::number::{Rational, forward_operators};
use crate::{effort, limits};

/// Steps spent on putting a constant into normal form before it is kept as written.
const SETTLING_BUDGET: u64 = 20_000_000;

fn combine_numbers(
    numbers: Vec<Rational>,
    rule: fn(&Rational, &Rational) -> Rational,
) -> Option<Rational> {
    effort::reduce_balanced(numbers, |a, b| {
        if a.small_parts().is_none() && b.small_parts().is_none() {
            limits::NUMBER_SIZE.enforce_bits(a.bits() + b.bits());
        }
        rule(&a, &b)
    })
}

impl Expr {
    /// The operands under `head`, where none of them means `empty` and one means itself.
    fn joined(head: Head, mut operands: Vec<Expr>, empty: impl Into<Expr>) -> Self {
        match operands.len() {
            0 => empty.into(),
            1 => operands.swap_remove(0),
            _ => Self::raw(head, operands),
        }
    }

    /// A sum that keeps its terms as they are, but for zeros.
    pub fn sum_as_written(mut terms: Vec<Expr>) -> Self {
        terms.retain(|term| !term.is_zero());
        Self::joined(Head::Sum, terms, 0)
    }

    /// A product that only gathers its numbers in front.
    pub fn product_as_written(factors: Vec<Expr>) -> Self {
        let factors = factors
            .iter()
            .flat_map(|factor| factor.spread(&Head::Product));
        let (numbers, mut rest): (Vec<_>, Vec<_>) = factors
            .cloned()
            .partition(|factor| factor.as_number().is_some());
        let numbers = numbers
            .iter()
            .filter_map(Self::as_number)
            .cloned()
            .collect();
        match combine_numbers(numbers, |a, b| a * b) {
            Some(zero) if zero.is_zero() && !rest.iter().any(Self::may_have_gaps) => {
                return zero.into();
            }
            Some(coefficient) if !coefficient.is_one() => rest.insert(0, coefficient.into()),
            _ => {}
        }
        Self::joined(Head::Product, rest, 1)
    }

    pub fn power_as_written(&self, exponent: i64) -> Self {
        match exponent {
            0 => 1.into(),
            1 => self.clone(),
            _ => Self::raw(Head::Power, vec![self.clone(), exponent.into()]),
        }
    }

    /// The numeric coefficient of a term, and its other factors.
    pub fn split_coefficient(&self) -> (Rational, &[Expr]) {
        let factors = self.spread(&Head::Product);
        factors[0]
            .as_number()
            .map_or((Rational::ONE, factors), |coefficient| {
                (coefficient.clone(), &factors[1..])
            })
    }

    pub fn sum(terms: &[Expr]) -> Self {
        let mut groups = IndexMap::<&[Expr], Vec<&Expr>, FxBuildHasher>::default();
        for term in terms.iter().flat_map(|term| term.spread(&Head::Sum)) {
            groups
                .entry(term.split_coefficient().1)
                .or_default()
                .push(term);
        }
        let merged = groups.into_iter().map(|(factors, terms)| match terms[..] {
            [only] => only.clone(),
            _ => {
                let coefficients = terms
                    .iter()
                    .map(|term| term.split_coefficient().0)
                    .collect();
                let coefficient = combine_numbers(coefficients, |a, b| a + b).map(Self::from);
                Self::product_as_written(
                    coefficient
                        .into_iter()
                        .chain(factors.iter().cloned())
                        .collect(),
                )
            }
        });
        Self::sum_as_written(merged.collect()).settled_if_defined()
    }

    pub fn product(factors: &[Expr]) -> Self {
        // A base is not cancelled against itself: x/x is undefined at 0.
        let mut groups = IndexMap::<(&Expr, bool), (i64, &Expr), FxBuildHasher>::default();
        let mut merged = Vec::new();
        for factor in factors
            .iter()
            .flat_map(|factor| factor.spread(&Head::Product))
        {
            let (base, exponent) = factor.as_power();
            if factor.as_number().is_some() {
                merged.push(factor.clone());
            } else {
                groups.entry((base, exponent < 0)).or_insert((0, factor)).0 += exponent;
            }
        }
        merged.extend(groups.into_iter().map(|((base, _), (exponent, first))| {
            limits::EXPONENT.enforce(exponent.abs());
            if first.as_power().1 == exponent {
                first.clone()
            } else {
                base.power_as_written(exponent).settled_if_defined()
            }
        }));
        Self::product_as_written(merged).settled_if_defined()
    }

    pub fn pow(&self, exponent: &Expr) -> Result<Self> {
        let as_written = || Self::raw(Head::Power, vec![self.clone(), exponent.clone()]);
        let Some(whole) = exponent.as_integer().filter(|_| !self.is_constant()) else {
            return as_written().settled();
        };
        limits::EXPONENT.enforce(whole.unsigned_abs());
        // Inverting a reciprocal would hide its pole.
        let may_merge = |factor: &Expr| whole > 0 || factor.as_power().1 > 0;
        Ok(match (self.head(), self.as_power()) {
            _ if whole == 0 && self.may_have_gaps() => as_written(),
            (Head::Power, (base, inner)) if inner != 1 && may_merge(self) => {
                base.pow(&(inner * whole).into())?
            }
            (Head::Product, _) if self.operands().iter().all(may_merge) => Self::product(
                &self
                    .operands()
                    .iter()
                    .map(|factor| factor.pow(exponent))
                    .collect::<Result<Vec<_>>>()?,
            ),
            _ => self.power_as_written(whole),
        })
    }

    pub fn over(&self, divisor: &Expr) -> Result<Self> {
        Ok(self * divisor.pow(&Self::from(-1))?)
    }

    pub fn call(function: Function, arguments: Vec<Expr>) -> Result<Self> {
        let (base, exponent) = arguments[0].as_power();
        match function {
            Function::Power => arguments[0].pow(&arguments[1]),
            Function::Sqrt if exponent % 2 == 0 => {
                Self::call(Function::Abs, vec![base.clone()])?.pow(&(exponent / 2).into())
            }
            Function::Abs
                if !arguments[0].is_constant()
                    && arguments[0].split_coefficient().0.is_negative() =>
            {
                Self::call(function, vec![-&arguments[0]])
            }
            Function::Ceil => Ok(-Self::call(Function::Floor, vec![-&arguments[0]])?),
            Function::Round => {
                let size = Self::call(Function::Abs, arguments.clone())?;
                let raised = size + Self::from(Rational::ratio(1, 2));
                Ok(Self::call(Function::Sign, arguments)?
                    * Self::call(Function::Floor, vec![raised])?)
            }
            Function::Sum | Function::Product => {
                let node = Self::raw(Head::Call(function), arguments);
                let not_a_name = || Error::invalid("the index of a sum or product must be a name");
                node.as_binder().ok_or_else(not_a_name)?.to_expr()
            }
            Function::Min | Function::Max if arguments.len() == 1 => Ok(arguments[0].clone()),
            _ => Self::raw(Head::Call(function), arguments).settled(),
        }
    }

    /// The first branch whose condition is true. `operand(k)` is asked only for the conditions
    /// and values that can matter, and a value may be undefined.
    pub fn piecewise<E>(
        count: usize,
        mut operand: impl FnMut(usize) -> std::result::Result<Result<Expr>, E>,
    ) -> std::result::Result<Result<Self>, E> {
        // After an undefined value, the rest goes inside a branch that excludes it.
        let mut levels = Vec::new();
        let mut current = Vec::new();
        let mut failure = Error::undefined("no condition of the piecewise function holds");
        for k in (0..count).step_by(2) {
            let is_last = k + 1 == count;
            let condition = if is_last {
                Ok(true.into())
            } else {
                operand(k)?
            };
            let condition = match condition.and_then(|condition| condition.settled()) {
                Ok(condition) if *condition.head() == Head::Truth(false) => continue,
                Ok(condition) => condition,
                Err(error) if error.is_undefined() => {
                    failure = error;
                    break;
                }
                Err(error) => return Ok(Err(error)),
            };
            let is_certain = *condition.head() == Head::Truth(true);
            match operand(k + usize::from(!is_last))? {
                Ok(value) if is_certain => current.push(value),
                Ok(value) => current.extend([condition, value]),
                Err(error) if !error.is_undefined() => return Ok(Err(error)),
                Err(error) if is_certain => failure = error,
                Err(_) => levels.push((std::mem::take(&mut current), condition.negated())),
            }
            if is_certain {
                break;
            }
        }
        let close = |operands: Vec<Expr>| {
            (!operands.is_empty()).then(|| Self::joined(Head::Piecewise, operands, 0))
        };
        let nested = levels
            .into_iter()
            .rfold(close(current), |inner, (mut operands, allowed)| {
                operands.extend(inner.into_iter().flat_map(|inner| [allowed.clone(), inner]));
                close(operands)
            });
        Ok(nested.ok_or(failure))
    }

    pub fn relation(left: Expr, signs: Signs, right: Expr) -> Self {
        Self::raw(Head::Chain(vec![signs]), vec![left, right])
    }

    pub fn equation(left: Expr, right: Expr) -> Self {
        Self::relation(left, Signs::ZERO, right)
    }

    /// The condition `floor(self) == self`.
    pub fn being_whole(&self) -> Self {
        let floor = Self::raw(Head::Call(Function::Floor), vec![self.clone()]);
        Self::equation(floor, self.clone())
    }

    /// The formula that this condition says to be whole.
    pub fn as_whole(&self) -> Option<&Self> {
        let (floor, formula) = self.as_equation()?;
        (floor.argument_of(Function::Floor)? == formula).then_some(formula)
    }

    pub fn all(conditions: Vec<Expr>) -> Self {
        Self::connected(Head::And, &conditions, true)
    }

    pub fn any(conditions: Vec<Expr>) -> Self {
        Self::connected(Head::Or, &conditions, false)
    }

    fn connected(head: Head, conditions: &[Expr], empty: bool) -> Self {
        let parts = conditions.iter().flat_map(|own| own.spread(&head));
        let parts = parts.cloned().collect();
        Self::joined(head, parts, empty)
    }

    pub fn negated(&self) -> Self {
        match (self.head(), self.operands()) {
            (Head::Not, [inner]) => inner.clone(),
            (Head::Chain(signs), [left, right]) => {
                Self::relation(left.clone(), !signs[0], right.clone())
            }
            _ => Self::raw(Head::Not, vec![self.clone()]),
        }
    }

    /// A constant condition becomes true or false. A constant formula takes its normal form if
    /// that is algebraic, a special value or no longer; it is an error if it has no value.
    pub fn settled(self) -> Result<Self> {
        if !self.is_constant() || self.operands().is_empty() {
            return Ok(self);
        }
        if self.is_condition() {
            return self.truth(&Region::default()).map(Self::from);
        }
        if self.is_pending() {
            return self.settled_pending();
        }
        let is_number = |operand: &Expr| operand.as_number().is_some();
        let value = match self.operands().iter().all(is_number) {
            true => self.formula()?,
            false => match effort::within(SETTLING_BUDGET, || self.formula()) {
                Ok(value) => value?,
                Err(_) => return Ok(self),
            },
        };
        let normal = Self::from(&value);
        let is_special_value = matches!(self.head(), Head::Call(_))
            && value.atoms().all(|atom| atom.as_call().is_none());
        Ok(
            if value.is_algebraic() || is_special_value || normal.size() <= self.size() {
                normal
            } else {
                self
            },
        )
    }

    /// For sums and products, which have a value whenever their operands do.
    fn settled_if_defined(self) -> Self {
        self.clone().settled().unwrap_or(self)
    }
}

impl Add for &Expr {
    type Output = Expr;
    fn add(self, other: Self) -> Expr {
        Expr::sum(&[self.clone(), other.clone()])
    }
}

impl Sub for &Expr {
    type Output = Expr;
    fn sub(self, other: Self) -> Expr {
        Expr::sum(&[self.clone(), other.neg()])
    }
}

impl Mul for &Expr {
    type Output = Expr;
    fn mul(self, other: Self) -> Expr {
        Expr::product(&[self.clone(), other.clone()])
    }
}

impl Neg for &Expr {
    type Output = Expr;
    fn neg(self) -> Expr {
        match self.head() {
            Head::Number(value) => (-value).into(),
            Head::Decimal(value) => Expr::raw(Head::Decimal(value.negated()), Vec::new()),
            _ => Expr::product(&[(-1).into(), self.clone()]),
        }
    }
}

forward_operators!(Expr: Add add, Sub sub, Mul mul);
