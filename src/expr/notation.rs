//! Other ways of writing the same tree: with decimals, with radicals, with abs for min and max.

use itertools::Itertools;

use super::{Expr, Head};
use crate::algebra::{Atom, CubicRoot, Function, Result, Scalar};
use crate::effort;

impl Expr {
    /// A constant, rounded to `digits` significant digits. [`rounded`](Self::rounded) takes formulas.
    pub fn to_decimal(&self, digits: u32) -> Result<Self> {
        if self.is_pending() {
            return match self.pending_decimal(digits) {
                Some(decimal) if decimal.is_rounded => {
                    Ok(Self::raw(Head::Decimal(decimal), Vec::new()))
                }
                Some(decimal) => Self::from(decimal.value()).to_decimal(digits),
                None => self.exact()?.to_decimal(digits),
            };
        }
        let decimal = self
            .quick_decimal(digits)
            .map_or_else(|| self.formula()?.to_decimal(digits), Ok)?;
        let is_unit = !decimal.is_rounded && self.as_integer().is_some_and(|n| n.abs() <= 1);
        Ok(if is_unit {
            self.clone()
        } else {
            Self::raw(Head::Decimal(decimal), Vec::new())
        })
    }

    /// Whether some decimal in it is not the whole truth.
    pub fn is_rounded(&self) -> bool {
        self.contains(&|node| matches!(node.head(), Head::Decimal(own) if own.is_rounded))
    }

    /// Writes each root of a cubic in closed form. The result keeps that shape.
    pub fn in_radicals(&self) -> Self {
        let call = |function, argument: Expr| Self::raw(Head::Call(function), vec![argument]);
        let cubic = match self.head() {
            Head::Atom(atom) => atom.as_algebraic().and_then(|value| value.as_cubic_root()),
            _ => None,
        };
        match cubic {
            Some(CubicRoot::Cardano {
                shift,
                first,
                second,
            }) => {
                let radicands = [first, second]
                    .into_iter()
                    .filter(|radicand| !radicand.is_zero());
                let roots = radicands.map(|radicand| call(Function::Cbrt, (&radicand).into()));
                Self::sum_as_written(std::iter::once((&shift).into()).chain(roots).collect())
            }
            Some(CubicRoot::Trigonometric {
                shift,
                amplitude,
                cosine,
                turn,
            }) => {
                let third = Self::term(
                    &Scalar::ratio(1, 3),
                    [call(Function::Acos, (&cosine).into())],
                );
                let turned =
                    Self::term(&Scalar::ratio(-2 * turn as i64, 3), [(&Atom::pi()).into()]);
                let wave = call(Function::Cos, Self::sum_as_written(vec![third, turned]));
                Self::sum_as_written(vec![(&shift).into(), Self::term(&amplitude, [wave])])
            }
            None if self.operands().is_empty() => self.clone(),
            None => Self::raw(
                self.head().clone(),
                self.operands().iter().map(Self::in_radicals).collect(),
            ),
        }
    }

    /// Writes `max(a, b)` as `(a + b + abs(a - b))/2`, and min likewise.
    pub fn with_abs_for_extremes(&self) -> Self {
        if !self.traits().cases {
            return self.clone();
        }
        let operands = self
            .operands()
            .iter()
            .map(Self::with_abs_for_extremes)
            .collect_vec();
        let Head::Call(function @ (Function::Min | Function::Max)) = self.head() else {
            return Self::raw(self.head().clone(), operands);
        };
        let extreme = effort::reduce_balanced(operands, |a, b| {
            let spread = Self::raw(Head::Call(Function::Abs), vec![&a - &b]);
            let signed = if *function == Function::Max {
                spread
            } else {
                -spread
            };
            Self::term(&Scalar::ratio(1, 2), [Self::sum(&[a, b, signed])])
        });
        extreme.unwrap_or_else(|| self.clone())
    }

    /// Whether some `root(p, k)` occurs.
    pub fn has_roots(&self) -> bool {
        self.contains(
            &|node| matches!(node.head(), Head::Atom(own) if own.as_algebraic().is_some()),
        )
    }
}
