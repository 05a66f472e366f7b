//! Nodes whose exact value is put off, because it is huge and a few digits may be all that is wanted.
//!
//! A pending node stands for exactly what [`Expr::exact`] gives. Decimals and comparisons ask for
//! enclosures first; everything else works the exact value out.

use std::cmp::Ordering;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use super::{Expr, Head};
use crate::algebra::{Result, Scalar};
use crate::effort;
use crate::number::{Ball, Enclosure, Interval, Rational};
use crate::spline::Spline;

/// Numbers that were found together, such as the roots of one function.
pub trait Numbers: Send + Sync + RefUnwindSafe {
    fn ball(&self, index: usize) -> Option<Ball>;
    fn interval(&self, index: usize, precision: u64) -> Option<Interval>;
    fn exact(&self, index: usize) -> Result<Expr>;

    /// Its order against a rational in its narrowest enclosure, where that costs less than its
    /// exact value.
    fn compare(&self, _index: usize, _near: &Rational) -> Option<Ordering> {
        None
    }
}

/// Writes a spline's exact value, or its formula in an argument.
pub type Writer = fn(&Spline, &Expr) -> Result<Expr>;

/// Works an exact value out.
pub type Exactly = Arc<dyn Fn() -> Result<Expr> + Send + Sync + RefUnwindSafe>;

/// Gives a pending value at a constant, and an exact formula at anything else.
pub type Deferred = Arc<dyn Fn(&Expr) -> Result<Expr> + Send + Sync + RefUnwindSafe>;

/// One number, with a way to each kind of its values.
struct Single<F> {
    ball: Ball,
    interval: F,
    exactly: Exactly,
}

impl<F: Fn(u64) -> Option<Interval> + Send + Sync + RefUnwindSafe> Numbers for Single<F> {
    fn ball(&self, _: usize) -> Option<Ball> {
        Some(self.ball)
    }

    fn interval(&self, _: usize, precision: u64) -> Option<Interval> {
        (self.interval)(precision)
    }

    fn exact(&self, _: usize) -> Result<Expr> {
        (self.exactly)()
    }
}

#[derive(Clone)]
pub enum Meaning {
    /// The spline at the node's operand.
    Spline(Spline, Writer),
    Number(Arc<dyn Numbers>, usize),
    /// The node's operand, but written as this gives it.
    Rewritten(Exactly),
    /// A function at the node's operand, which waits for that to be a constant.
    Deferred(Deferred),
}

#[derive(Clone)]
pub struct Pending(Arc<(Meaning, OnceLock<Expr>)>);

impl Pending {
    pub fn meaning(&self) -> &Meaning {
        &self.0.0
    }

    /// The exact value, if it has been worked out.
    fn known(&self) -> Option<&Expr> {
        self.0.1.get()
    }
}

impl PartialEq for Pending {
    fn eq(&self, other: &Self) -> bool {
        match (self.meaning(), other.meaning()) {
            (Meaning::Spline(own, _), Meaning::Spline(other, _)) => own.is_clone_of(other),
            _ => Arc::ptr_eq(&self.0, &other.0),
        }
    }
}

impl fmt::Debug for Pending {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Pending")
    }
}

impl Expr {
    pub fn pending(meaning: Meaning, operand: Option<Expr>) -> Self {
        Self::raw(
            Head::Pending(Pending(Arc::new((meaning, OnceLock::new())))),
            operand.into_iter().collect(),
        )
    }

    /// A number that is sure to exist. `interval` encloses it at a given precision.
    pub fn pending_number(
        ball: Ball,
        interval: impl Fn(u64) -> Option<Interval> + Send + Sync + RefUnwindSafe + 'static,
        exactly: Exactly,
    ) -> Self {
        let number = Single {
            ball,
            interval,
            exactly,
        };
        Self::pending(Meaning::Number(Arc::new(number), 0), None)
    }

    pub fn is_pending(&self) -> bool {
        self.traits().pending
    }

    pub fn meaning(&self) -> Option<&Meaning> {
        match self.head() {
            Head::Pending(pending) => Some(pending.meaning()),
            _ => None,
        }
    }

    /// A large spline at an argument. The value is exact where the data state it, and where it
    /// takes the exact one to tell whether there is any.
    pub fn pending_spline(spline: &Spline, argument: Expr, write: Writer) -> Result<Self> {
        let node = |argument| Self::pending(Meaning::Spline(spline.clone(), write), Some(argument));
        if !argument.is_constant() {
            return Ok(node(argument));
        }
        if argument.is_pending() {
            let value = node(argument);
            return if value.settle(|_| Some(())).is_some() {
                Ok(value)
            } else {
                value.exact()
            };
        }
        let point = argument.formula()?;
        match spline.stated_value(&point) {
            Some(value) => Ok((&value).into()),
            None if spline.piece_at(&point).is_some() => Ok(node(argument)),
            None if let Some(value) = Self::on_tail(spline, &point, write) => value,
            None => write(spline, &argument),
        }
    }

    /// Beyond an end from which a large spline goes on by a constant or a tangent.
    fn on_tail(spline: &Spline, point: &Scalar, write: Writer) -> Option<Result<Self>> {
        let tail = spline.tail()?;
        let end = match point.compare(spline.first()).ok()?.is_lt() {
            true => spline.first(),
            false => point
                .compare(spline.last())
                .ok()?
                .is_gt()
                .then(|| spline.last())?,
        };
        let term = |(coefficient, power): (&Spline, u32)| {
            let value = Self::pending_spline(coefficient, end.into(), write)?;
            Ok(Self::product(&[(&(point - end).pow(power)).into(), value]))
        };
        let terms: Result<Vec<_>> = tail.iter().zip(0..).map(term).collect();
        Some(terms.map(|terms| Self::sum(&terms)))
    }

    /// A pending node with another operand.
    pub(super) fn with_pending_operand(pending: &Pending, operand: Expr) -> Result<Self> {
        match pending.meaning() {
            Meaning::Spline(spline, write) => Self::pending_spline(spline, operand, *write),
            Meaning::Deferred(function) if operand.is_constant() => function(&operand),
            meaning @ Meaning::Deferred(_) => Ok(Self::pending(meaning.clone(), Some(operand))),
            Meaning::Number(..) | Meaning::Rewritten(_) => Ok(operand),
        }
    }

    /// Every large spline that it is made from.
    pub fn pending_splines(&self) -> Vec<&Spline> {
        let mut splines: Vec<&Spline> = Vec::new();
        self.walk(&mut |node| {
            if let Some(Meaning::Spline(spline, _)) = node.meaning()
                && !splines.iter().any(|known| known.is_clone_of(spline))
            {
                splines.push(spline);
            }
            node.is_pending()
        });
        splines
    }

    /// The same with every function written out, where only its coefficients may stay pending.
    pub fn with_only_pending_constants(&self) -> Result<Self> {
        let is_varying_spline = |node: &Self| {
            matches!(
                node.meaning(),
                Some(Meaning::Spline(..) | Meaning::Deferred(_))
            ) && !node.is_constant()
        };
        match self.meaning() {
            _ if !self.is_pending() || self.is_constant() => Ok(self.clone()),
            // A form with pending coefficients stands as the exact one does; a derivative does not.
            Some(Meaning::Rewritten(_)) if !self.contains(&is_varying_spline) => {
                self.operands()[0].without_plain_coefficients()
            }
            Some(_) => self.exact(),
            None => self.rebuild(&mut Self::with_only_pending_constants),
        }
    }

    /// A coefficient of 0, 1 or -1 is not written, so it has to be known.
    fn without_plain_coefficients(&self) -> Result<Self> {
        let operands = || -> Result<_> {
            let is_long = self.operands().len() > 100;
            let tidied = effort::map(self.operands(), is_long, Self::without_plain_coefficients);
            tidied.into_iter().collect()
        };
        Ok(match self.head() {
            _ if !self.is_pending() => self.clone(),
            Head::Sum => Self::sum_as_written(operands()?),
            Head::Product => Self::product_as_written(operands()?),
            Head::Pending(_) => self.as_plain_coefficient()?.unwrap_or_else(|| self.clone()),
            head => Self::raw(head.clone(), operands()?),
        })
    }

    fn as_plain_coefficient(&self) -> Result<Option<Self>> {
        let ball = self.estimate::<Ball>(Ball::PRECISION);
        for plain in [0, 1, -1] {
            let gap = ball.and_then(|ball| ball.minus(&ball.whole(plain)).known_sign());
            if !gap.is_some_and(Ordering::is_ne) && (self - Self::from(plain)).sign()?.is_eq() {
                return Ok(Some(plain.into()));
            }
        }
        Ok(None)
    }

    /// The same without pending nodes.
    pub fn exact(&self) -> Result<Self> {
        let Head::Pending(pending) = self.head() else {
            return if self.is_pending() {
                self.rebuild(&mut Self::exact)
            } else {
                Ok(self.clone())
            };
        };
        if let Some(known) = pending.known() {
            return Ok(known.clone());
        }
        let exact = match pending.meaning() {
            Meaning::Spline(spline, write) => write(spline, &self.operands()[0].exact()?)?,
            Meaning::Number(numbers, index) => numbers.exact(*index)?,
            Meaning::Rewritten(write) => write()?,
            Meaning::Deferred(function) => function(&self.operands()[0].exact()?)?.exact()?,
        };
        Ok(pending.0.1.get_or_init(|| exact).clone())
    }
}
