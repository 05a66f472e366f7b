//! What an expression can evaluate to.

pub mod action;
pub mod callable;
mod dependence;
pub mod environment;
pub mod family;
mod items;
mod matrix;
mod restated;

use std::collections::BTreeSet;
use std::sync::Arc;

use itertools::Itertools;

use self::action::Action;
use self::callable::Callable;
pub use self::items::Items;
use super::error::{Error, Result};
use crate::algebra::{Atom, Region, Scalar};
use crate::effort;
use crate::expr::{Expr, Printable, Worked};
use crate::forms::Form;
use crate::number::Rational;
use crate::prove::Claim;
use crate::spline::{Curve, Spline};
use crate::univariate::Univariate;

#[derive(Clone)]
pub enum Value {
    Formula(Expr),
    Condition(Expr),
    /// A claim that only `check` and `refute` take.
    Claim(Claim),
    Items(Collection, Items),
    Infinity {
        is_negative: bool,
    },
    Text(Arc<str>),
    Spline(Spline),
    Curve(Curve),
    Function(Arc<Callable>),
    Worked(Arc<Worked>),
    /// Output to be made when the statement is run.
    Action(Arc<Action>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Collection {
    List,
    Tuple,
    Interval,
    /// Of rows, which are equally long lists of formulas.
    Matrix,
}

impl Value {
    pub fn items(shape: Collection, values: Vec<Value>) -> Self {
        Self::Items(shape, Items::new(values))
    }

    /// A list of points from a column for each coordinate.
    pub fn points(columns: Vec<Vec<Rational>>) -> Self {
        Self::Items(Collection::List, Items::from_columns(columns))
    }

    /// An interval that lacks its `open` ends.
    pub fn stretch(ends: [Value; 2], open: [bool; 2]) -> Self {
        Self::items(Collection::Interval, ends.into()).with_open_ends(open)
    }

    /// A closed interval from two ends, each a formula or infinite.
    pub fn interval(ends: Vec<Value>) -> Result<Self> {
        for end in ends
            .iter()
            .filter(|end| !matches!(end, Self::Infinity { .. }))
        {
            end.as_formula()?;
        }
        Ok(Self::items(Collection::Interval, ends))
    }

    /// Which ends of an interval do not belong to it.
    pub fn open_ends(&self) -> [bool; 2] {
        if let Self::Items(_, items) = self {
            items.open.unwrap_or_default()
        } else {
            [false; 2]
        }
    }

    /// Whether substitution reaches every symbol in it.
    pub fn is_substitutable(&self) -> bool {
        match self {
            _ if self.columns().is_some() => true,
            Self::Items(_, items) => items.iter().all(Self::is_substitutable),
            _ => matches!(
                self,
                Self::Formula(_) | Self::Condition(_) | Self::Infinity { .. } | Self::Text(_)
            ),
        }
    }

    pub fn with_open_ends(mut self, open: [bool; 2]) -> Self {
        if let Self::Items(_, items) = &mut self {
            items.open = Some(open);
        }
        self
    }

    pub fn list(values: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        Self::items(
            Collection::List,
            values.into_iter().map(Into::into).collect(),
        )
    }

    pub fn tuple(values: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        Self::items(
            Collection::Tuple,
            values.into_iter().map(Into::into).collect(),
        )
    }

    /// How deeply values are held inside this one.
    pub fn depth(&self) -> u32 {
        match self {
            Self::Items(_, items) => items.depth,
            Self::Function(callable) => callable.depth(),
            _ => 0,
        }
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Self::Formula(expr) if expr.is_constant() => "a number",
            Self::Formula(expr) if expr.as_symbol().is_some() => "an undefined name",
            Self::Formula(_) => "a formula",
            Self::Condition(_) => "a condition",
            Self::Claim(_) => "a claim for `check`",
            Self::Items(Collection::List, _) => "a list",
            Self::Items(Collection::Tuple, _) => "a tuple",
            Self::Items(Collection::Interval, _) => "an interval",
            Self::Items(Collection::Matrix, _) => "a matrix",
            Self::Infinity { .. } => "infinity",
            Self::Text(_) => "text",
            Self::Spline(_) => "a spline",
            Self::Curve(_) => "a curve",
            Self::Function(_) => "a function",
            Self::Worked(_) => "a worked solution",
            Self::Action(_) => "output, not a value",
        }
    }

    /// The error for finding this where `wanted` is needed.
    pub fn mismatch(&self, wanted: &str) -> Error {
        let error = Error::new(format!(
            "{wanted} is needed here, and this is {}",
            self.kind()
        ));
        if let Self::Formula(expr) = self {
            error.awaiting(expr.symbols())
        } else {
            error
        }
    }

    /// As [`mismatch`](Self::mismatch), where what is `wanted` is some list.
    pub fn not_a_list(&self, wanted: &str) -> Error {
        self.mismatch(wanted).wanting_list()
    }

    pub fn is_pending(&self) -> bool {
        match self {
            Self::Formula(expr) | Self::Condition(expr) => expr.is_pending(),
            Self::Items(_, items) => items.is_pending,
            Self::Function(callable) => callable.formula().is_ok_and(|(_, body)| body.is_pending()),
            _ => false,
        }
    }

    /// The same without pending nodes.
    pub fn exact(self) -> Result<Self> {
        match &self {
            _ if !self.is_pending() => Ok(self),
            Self::Items(collection, items) => {
                // The first one solves the spline, on all cores, before the others wait for that.
                items
                    .iter()
                    .find(|item| item.is_pending())
                    .cloned()
                    .map(Self::exact)
                    .transpose()?;
                let exact = effort::map(items, true, |item| item.clone().exact());
                Ok(Self::Items(
                    *collection,
                    items.refilled(exact.into_iter().try_collect()?),
                ))
            }
            Self::Function(callable) => Ok(Self::Function(Arc::new(callable.exact()?))),
            _ => self.map(&|expr| Ok(expr.exact()?)),
        }
    }

    pub fn is_callable(&self) -> bool {
        matches!(self, Self::Spline(_) | Self::Curve(_) | Self::Function(_))
    }

    /// Whether it is a function that names itself.
    pub fn recurs(&self) -> bool {
        matches!(self, Self::Function(callable) if callable.recursion().is_some())
    }

    /// Whether it is a spline, curve or function, or holds one.
    pub fn has_functions(&self) -> bool {
        if self.columns().is_some() {
            return false;
        }
        self.is_callable()
            || self
                .members()
                .is_some_and(|items| items.iter().any(Self::has_functions))
    }

    /// A spline itself, or the coordinates of a curve.
    pub fn splines(&self) -> &[Spline] {
        match self {
            Self::Spline(spline) => std::slice::from_ref(spline),
            Self::Curve(curve) => curve.coordinates(),
            _ => &[],
        }
    }

    /// Whether square brackets take an item of it.
    pub fn has_items(&self) -> bool {
        matches!(self, Self::Items(..))
    }

    /// Whether it is a list or tuple.
    pub fn has_members(&self) -> bool {
        matches!(self, Self::Items(Collection::List | Collection::Tuple, _))
    }

    /// The coordinates of a list that was made by [`points`](Self::points).
    pub fn columns(&self) -> Option<&[Vec<Rational>]> {
        match self {
            Self::Items(_, items) => items.columns(),
            _ => None,
        }
    }

    /// The members of a list or tuple.
    pub fn members(&self) -> Option<&[Value]> {
        match self {
            Self::Items(Collection::List | Collection::Tuple, items) => Some(items),
            _ => None,
        }
    }

    /// The members of a list or tuple, or else the value alone.
    pub fn one_or_members(&self) -> &[Value] {
        self.members().unwrap_or(std::slice::from_ref(self))
    }

    /// Member `k` of a list or tuple; any other value stands for all of its members.
    pub fn item(&self, k: usize) -> &Value {
        self.members().map_or(self, |items| &items[k])
    }

    /// Whether the symbol is free in it, in an index too. Only formulas are looked into.
    pub fn mentions(&self, symbol: &Atom) -> bool {
        let is_in =
            |symbols: &BTreeSet<Atom>| symbols.iter().any(|s| Expr::from(s).mentions(symbol));
        match self {
            Self::Formula(expr) | Self::Condition(expr) => expr.mentions(symbol),
            Self::Claim(claim) => claim.mentions(symbol),
            _ if self.columns().is_some() => false,
            Self::Items(_, items) => items.iter().any(|item| item.mentions(symbol)),
            Self::Spline(spline) => is_in(spline.symbols()),
            Self::Curve(curve) => curve
                .coordinates()
                .iter()
                .any(|spline| is_in(spline.symbols())),
            Self::Function(callable) => callable.formula().is_ok_and(|(parameters, body)| {
                !parameters.contains(symbol)
                    && (body.mentions(symbol) || callable.guard.mentions(symbol))
            }),
            _ => false,
        }
    }

    pub fn as_formula(&self) -> Result<&Expr> {
        match self {
            Self::Formula(expr) => Ok(expr),
            _ => Err(self.mismatch("a number or formula")),
        }
    }

    pub fn as_condition(&self) -> Option<&Expr> {
        match self {
            Self::Condition(condition) => Some(condition),
            _ => None,
        }
    }

    /// The same shape, with `f` applied to each formula and condition.
    pub fn map(&self, f: &(dyn Fn(&Expr) -> Result<Expr> + Sync)) -> Result<Value> {
        match self {
            Self::Formula(expr) | Self::Condition(expr) => f(expr).map(Self::from),
            Self::Items(shape, items) => {
                let mapped = effort::map(items, items.len() > 100, |item| item.map(f));
                Ok(Self::Items(
                    *shape,
                    items.refilled(mapped.into_iter().try_collect()?),
                ))
            }
            Self::Infinity { .. } | Self::Text(_) => Ok(self.clone()),
            _ => Err(self.mismatch("a number, formula or list")),
        }
    }

    /// The same collection, with `f` of each item. Any other value stays as it is.
    pub fn map_items(&self, f: impl FnMut(&Value) -> Result<Value>) -> Result<Value> {
        let Self::Items(shape, items) = self else {
            return Ok(self.clone());
        };
        let mapped = items.iter().map(f).try_collect()?;
        Ok(Self::Items(*shape, items.refilled(mapped)))
    }

    /// Each spline whose powers of x would cancel in floating point, as a formula about its knots.
    pub fn with_stable_splines(&self, region: &Region) -> Result<Value> {
        if self.has_members() && self.has_functions() {
            return self.map_items(|item| item.with_stable_splines(region));
        }
        let univariates = self
            .splines()
            .iter()
            .cloned()
            .map(Univariate::Spline)
            .collect_vec();
        let cancels: Vec<bool> = univariates
            .iter()
            .map(|univariate| univariate.cancels_in_powers(region))
            .try_collect()?;
        if !cancels.contains(&true) {
            return Ok(self.clone());
        }
        let mut formulas: Vec<Expr> = univariates
            .iter()
            .map(|univariate| univariate.about_knots(region))
            .try_collect()?;
        Ok(if matches!(self, Self::Curve(_)) {
            Self::tuple(formulas)
        } else {
            formulas.remove(0).into()
        })
    }

    /// Splines are shown piecewise in x, and functions by their formulas.
    pub fn to_printable(&self, region: &Region) -> Result<Printable> {
        if self.is_pending() {
            return self.clone().exact()?.to_printable(region);
        }
        let piecewise = |spline: &Spline| {
            Ok(Printable::Formula(
                Univariate::Spline(spline.clone()).write(Form::natural_for(spline), region)?,
            ))
        };
        Ok(match self {
            Self::Formula(expr) | Self::Condition(expr) => Printable::Formula(expr.clone()),
            Self::Items(shape, items) => {
                let objects: Vec<_> = items
                    .iter()
                    .map(|item| item.to_printable(region))
                    .try_collect()?;
                match (shape, &objects[..]) {
                    (Collection::Interval, [low, high]) => Printable::Interval {
                        ends: Box::new([low.clone(), high.clone()]),
                        open: self.open_ends(),
                    },
                    (Collection::Tuple, _) => Printable::Tuple(objects),
                    (Collection::Matrix, _) => Printable::Matrix(objects),
                    _ => Printable::List(objects),
                }
            }
            Self::Infinity { is_negative } => Printable::Infinity {
                is_negative: *is_negative,
            },
            Self::Text(text) => Printable::Text(text.clone()),
            Self::Spline(spline) => return piecewise(spline),
            Self::Curve(curve) => Printable::Tuple(
                curve
                    .coordinates()
                    .iter()
                    .map(piecewise)
                    .collect::<Result<_>>()?,
            ),
            Self::Function(callable) => callable.formula()?.1.to_printable(region)?,
            Self::Worked(worked) => Printable::Worked(worked.clone()),
            Self::Claim(_) => {
                return Err(
                    Error::new("a claim has no value to show").help("put `check` before it")
                );
            }
            Self::Action(_) => {
                return Err(Error::new("`export`, `write` and `plot` give no value")
                    .help("use them as statements of their own"));
            }
        })
    }
}

impl From<Expr> for Value {
    fn from(expr: Expr) -> Self {
        if expr.is_condition() {
            Self::Condition(expr)
        } else {
            Self::Formula(expr)
        }
    }
}

impl From<&Scalar> for Value {
    fn from(value: &Scalar) -> Self {
        Self::Formula(value.into())
    }
}

impl From<&Atom> for Value {
    fn from(atom: &Atom) -> Self {
        Self::Formula(atom.into())
    }
}

impl From<i64> for Value {
    fn from(value: i64) -> Self {
        Self::Formula(value.into())
    }
}
