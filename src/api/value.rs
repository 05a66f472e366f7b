//! The values of the language, typed.

use super::error::Result;
use super::formula::variable;
use super::{Curve, Error, Formula, Spline};
use crate::expr::{Guard, Guarded};
use crate::lang::{self, Callable, Collection, ErrorKind};

/// What an expression gives, and what a name holds in a [`Session`](super::Session).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Value {
    /// A number, a formula or a condition.
    Formula(Formula),
    /// A spline.
    Spline(Spline),
    /// A spline curve.
    Curve(Curve),
    /// A function of the user's.
    Function {
        /// Symbols.
        parameters: Vec<Formula>,
        /// In terms of them.
        body: Box<Value>,
    },
    /// `[a, b]`
    List(Vec<Value>),
    /// `(x, y)`
    Tuple(Vec<Value>),
    /// A matrix, by its rows.
    Matrix(Vec<Vec<Formula>>),
    /// A stretch of solutions.
    Interval {
        /// Each a formula or infinite.
        ends: Box<[Value; 2]>,
        /// Which of them do not belong to it.
        open: [bool; 2],
    },
    /// An end of the real line.
    Infinity {
        /// Whether it is the left one.
        is_negative: bool,
    },
    /// Text.
    Text(String),
}

impl Value {
    pub(super) fn of(value: &Guarded<lang::Value>) -> Result<Self> {
        Self::under(value.ignoring_guard(), value.guard())
    }

    /// Each formula in it gets the guard.
    fn under(value: &lang::Value, guard: &Guard) -> Result<Self> {
        let of = |value: &lang::Value| Self::under(value, guard);
        let all = |items: &[lang::Value]| items.iter().map(of).collect::<Result<Vec<_>>>();
        Ok(match value {
            _ if value.is_pending() => of(&value.clone().exact().map_err(Error::unplaced)?)?,
            lang::Value::Formula(expr) | lang::Value::Condition(expr) => {
                Self::Formula(Formula::new(expr.clone()).under(guard))
            }
            lang::Value::Spline(spline) => Self::Spline(Spline(spline.clone())),
            lang::Value::Curve(curve) => Self::Curve(Curve(curve.clone())),
            lang::Value::Function(callable) => {
                let (parameters, body) = callable.formula().map_err(Error::unplaced)?;
                let parameters = parameters
                    .iter()
                    .map(|parameter| Formula::new(parameter.into()))
                    .collect();
                let mut guard = guard.clone();
                guard.extend(callable.guard.clone());
                Self::Function {
                    parameters,
                    body: Box::new(Self::under(body, &guard)?),
                }
            }
            lang::Value::Items(Collection::List, items) => Self::List(all(items)?),
            lang::Value::Items(Collection::Tuple, items) => Self::Tuple(all(items)?),
            lang::Value::Items(Collection::Matrix, rows) => {
                let entry = |cell: &lang::Value| {
                    let expr = cell.as_formula().map_err(Error::unplaced)?;
                    Ok(Formula::new(expr.clone()).under(guard))
                };
                let row = |row: &lang::Value| row.one_or_members().iter().map(entry).collect();
                Self::Matrix(rows.iter().map(row).collect::<Result<_>>()?)
            }
            lang::Value::Items(_, ends) => Self::Interval {
                ends: Box::new([of(&ends[0])?, of(&ends[1])?]),
                open: value.open_ends(),
            },
            lang::Value::Infinity { is_negative } => Self::Infinity {
                is_negative: *is_negative,
            },
            lang::Value::Text(text) => Self::Text(text.to_string()),
            other => {
                return Err(Error::new(
                    ErrorKind::Unsupported,
                    format!("only a script can use this: it is {}", other.kind()),
                ));
            }
        })
    }

    /// The conditions of its formulas are added to `guard`.
    pub(super) fn to_language(&self, guard: &mut Guard) -> Result<lang::Value> {
        let mut all = |items: &[Self]| {
            items
                .iter()
                .map(|item| item.to_language(guard))
                .collect::<Result<Vec<_>>>()
        };
        Ok(match self {
            Self::Formula(formula) => {
                guard.extend(formula.guard.clone());
                formula.expr.clone().into()
            }
            Self::Spline(spline) => lang::Value::Spline(spline.0.clone()),
            Self::Curve(curve) => lang::Value::Curve(curve.0.clone()),
            Self::Function { parameters, body } => {
                let parameters = parameters.iter().map(variable).collect::<Result<_>>()?;
                let mut of_body = Guard::default();
                let body = body.to_language(&mut of_body)?;
                Callable::checked(parameters, body, of_body).map_err(Error::unplaced)?
            }
            Self::List(items) => lang::Value::list(all(items)?),
            Self::Tuple(items) => lang::Value::tuple(all(items)?),
            Self::Matrix(rows) => {
                guard.extend(rows.iter().flatten().flat_map(|cell| cell.guard.clone()));
                let row = |row: &Vec<Formula>| {
                    lang::Value::list(row.iter().map(|cell| cell.expr.clone()))
                };
                let rows = lang::Value::list(rows.iter().map(row));
                rows.to_matrix().map_err(Error::unplaced)?
            }
            Self::Interval { ends, open } => {
                let closed = lang::Value::interval(all(&ends[..])?).map_err(Error::unplaced)?;
                closed.with_open_ends(*open)
            }
            Self::Infinity { is_negative } => lang::Value::Infinity {
                is_negative: *is_negative,
            },
            Self::Text(text) => lang::Value::Text(text.as_str().into()),
        })
    }
}

impl From<Formula> for Value {
    fn from(formula: Formula) -> Self {
        Self::Formula(formula)
    }
}

impl From<Spline> for Value {
    fn from(spline: Spline) -> Self {
        Self::Spline(spline)
    }
}

impl From<Curve> for Value {
    fn from(curve: Curve) -> Self {
        Self::Curve(curve)
    }
}

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}
