//! Simultaneous substitution into trees.

use std::collections::BTreeMap;
use std::convert::Infallible;

use itertools::Itertools;

use super::convert::to_piecewise::ToPiecewise;
use super::{Expr, Head};
use crate::algebra::{Advice, Atom, AtomKind, Error, Region, Result, Scalar};
use crate::effort;
use crate::piecewise::Side;

pub type Bindings = BTreeMap<Atom, Expr>;

/// Steps spent on finding out why a value is undefined.
const DIAGNOSIS_BUDGET: u64 = 50_000_000;

impl Expr {
    /// The node with each operand passed through `f`, tidied as if it were written so. The parts
    /// that a settled condition rules out are not passed.
    pub fn rebuild(&self, f: &mut dyn FnMut(&Expr) -> Result<Expr>) -> Result<Self> {
        let old = self.operands();
        if *self.head() == Head::Piecewise {
            let Ok(result) = Self::piecewise(old.len(), |k| Ok::<_, Infallible>(f(&old[k])));
            return result;
        }
        let mut operands = Vec::with_capacity(old.len());
        for operand in old {
            let operand = f(operand)?;
            let is_decisive = match self.head() {
                head @ (Head::And | Head::Or) if operand.is_constant() => operand
                    .truth(&Region::default())
                    .is_ok_and(|truth| truth == (*head == Head::Or)),
                _ => false,
            };
            if is_decisive {
                return Ok(operand);
            }
            operands.push(operand);
        }
        if operands
            .iter()
            .map(Self::identity)
            .eq(old.iter().map(Self::identity))
        {
            return Ok(self.clone());
        }
        match self.head() {
            Head::Sum => Ok(Self::sum(&operands)),
            Head::Product => Ok(Self::product(&operands)),
            Head::Power => operands[0].pow(&operands[1]),
            Head::Call(function) => Self::call(*function, operands),
            Head::Pending(pending) => Self::with_pending_operand(pending, operands.swap_remove(0)),
            head => Ok(Self::raw(head.clone(), operands)),
        }
    }

    /// Also replaces inside indices, so `i = i + 1` shifts them.
    pub fn substitute(&self, bindings: &Bindings) -> Result<Self> {
        if let Some(binder) = self.as_binder() {
            return binder.substitute(bindings);
        }
        let Some(symbol) = self.as_symbol() else {
            return if self.is_constant() {
                Ok(self.clone())
            } else {
                self.rebuild(&mut |o| o.substitute(bindings))
            };
        };
        match (bindings.get(symbol), symbol.kind()) {
            (Some(value), _) => Ok(value.clone()),
            (None, AtomKind::Symbol { name, indices })
                if indices.iter().any(|index| !index.is_constant()) =>
            {
                let indices = indices
                    .iter()
                    .map(|index| Self::from(index).substitute(bindings)?.formula());
                Ok((&Atom::named(name.clone(), indices.try_collect()?)).into())
            }
            _ => Ok(self.clone()),
        }
    }

    /// [`substitute`](Self::substitute), which also reaches `u[1]` in a sum over `u[i]`, and whose
    /// error says what is wrong at that point.
    pub fn evaluate(&self, bindings: &Bindings) -> Result<Self> {
        self.exposing(bindings)?
            .substitute(bindings)
            .map_err(|error| {
                let used = bindings
                    .iter()
                    .filter(|(symbol, _)| self.depends_on(symbol))
                    .exactly_one();
                let is_diagnosed = error.is_undefined() && !self.is_condition();
                let Some((symbol, value)) = used.ok().filter(|_| is_diagnosed) else {
                    return error;
                };
                match effort::within(DIAGNOSIS_BUDGET, || self.diagnose(symbol, value, &error)) {
                    Ok(Ok(diagnosis)) => diagnosis,
                    _ => error,
                }
            })
    }

    pub fn at(&self, symbol: &Atom, value: &Expr) -> Result<Self> {
        self.evaluate(&Bindings::from([(symbol.clone(), value.clone())]))
    }

    fn diagnose(&self, symbol: &Atom, value: &Expr, cause: &Error) -> Result<Error> {
        let region = Region::default();
        let point = value.formula()?;
        let name = Scalar::from(symbol);
        let function = ToPiecewise::lenient(symbol, &region).function(self)?;
        let limit = |side| {
            function.limit_in(
                function.span_beside(&point, side, &region)?,
                &point,
                &region,
            )
        };
        Ok(
            match (limit(Side::Left)?, limit(Side::Right)?, function.extent()) {
                (Some(left), Some(right), _) => Error::undefined(
                    "undefined at {} = {}: the left side gives {} and the right side {}",
                )
                .with([&name, &point, &left, &right]),
                (None, None, Some([Some(low), Some(high)]))
                    if self.traits().piecewise && function.domain().len() == 1 =>
                {
                    let message = "{} = {} is outside the domain [{}, {}]";
                    Error::undefined(message)
                        .with([&name, &point, &low, &high])
                        .advising(Advice::ExtrapolateSource)
                }
                _ => Error::undefined(format!("undefined at {{}} = {{}}: {}", cause.template))
                    .with([&name, &point])
                    .with(&cause.values),
            },
        )
    }
}
