//! The members of a list, a tuple or an interval.

use std::sync::{Arc, OnceLock};

use super::Value;
use crate::expr::Expr;
use crate::limits;
use crate::number::Rational;

/// Shared members, with the totals that the limits bound.
#[derive(Clone)]
pub struct Items {
    store: Store,
    pub(super) depth: u32,
    size: u64,
    /// Which ends of an interval do not belong to it. `interval(a, b)` leaves that unsaid.
    pub(super) open: Option<[bool; 2]>,
    pub(super) is_pending: bool,
}

#[derive(Clone)]
enum Store {
    Values(Arc<[Value]>),
    Points(Arc<Points>),
}

/// Tuples of numbers, kept as columns, which take a fraction of the memory.
struct Points {
    columns: Vec<Vec<Rational>>,
    /// Made when something first walks the list.
    tuples: OnceLock<Box<[Value]>>,
}

impl Points {
    fn len(&self) -> usize {
        self.columns.first().map_or(0, Vec::len)
    }

    fn tuple(&self, place: usize) -> Value {
        let coordinate = |column: &Vec<Rational>| Expr::from(column[place].clone());
        Value::tuple(self.columns.iter().map(coordinate))
    }

    fn tuples(&self) -> &[Value] {
        let make = || (0..self.len()).map(|place| self.tuple(place)).collect();
        self.tuples.get_or_init(make)
    }
}

impl Items {
    pub(super) fn new(values: Vec<Value>) -> Self {
        let size = |value: &Value| match value {
            Value::Items(_, items) => items.size + 1,
            _ => 1,
        };
        let items = Self {
            depth: 1 + values.iter().map(Value::depth).max().unwrap_or(0),
            size: values.iter().map(size).sum(),
            open: None,
            is_pending: values.iter().any(Value::is_pending),
            store: Store::Values(values.into()),
        };
        items.within_limits()
    }

    pub(super) fn from_columns(columns: Vec<Vec<Rational>>) -> Self {
        let points = Points {
            columns,
            tuples: OnceLock::new(),
        };
        let items = Self {
            depth: 2,
            size: (points.len() * (points.columns.len() + 1)) as u64,
            open: None,
            is_pending: false,
            store: Store::Points(Arc::new(points)),
        };
        items.within_limits()
    }

    fn within_limits(self) -> Self {
        limits::LIST_LENGTH.enforce(self.len());
        limits::NESTING.enforce(self.depth);
        limits::FORMULA_SIZE.enforce(self.size);
        self
    }

    pub(super) fn columns(&self) -> Option<&[Vec<Rational>]> {
        match &self.store {
            Store::Values(_) => None,
            Store::Points(points) => Some(&points.columns),
        }
    }

    /// Whether both are intervals, and one is known to have an end that the other lacks.
    pub fn differs_at_ends(&self, other: &Self) -> bool {
        self.open
            .zip(other.open)
            .is_some_and(|(own, other)| own != other)
    }

    /// Other members in the same places.
    pub(super) fn refilled(&self, values: Vec<Value>) -> Self {
        Self {
            open: self.open,
            ..Self::new(values)
        }
    }

    pub fn len(&self) -> usize {
        match &self.store {
            Store::Values(values) => values.len(),
            Store::Points(points) => points.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// One member, without making the others.
    pub fn member(&self, place: usize) -> Option<Value> {
        match &self.store {
            Store::Values(values) => values.get(place).cloned(),
            Store::Points(points) => (place < points.len()).then(|| points.tuple(place)),
        }
    }
}

impl std::ops::Deref for Items {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        match &self.store {
            Store::Values(values) => values,
            Store::Points(points) => points.tuples(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Atom;
    use crate::lang::value::callable::Depth;

    #[test]
    fn points_become_tuples_only_when_they_are_walked() {
        let column = |numbers: [i64; 2]| numbers.map(Rational::from).to_vec();
        let list = Value::points(vec![column([0, 1]), column([5, 7])]);
        let Value::Items(
            _,
            items @ Items {
                store: Store::Points(points),
                ..
            },
        ) = &list
        else {
            panic!("the columns are not kept");
        };
        assert!(items.len() == 2 && items.member(1).is_some() && items.member(2).is_none());
        assert!(list.has_members() && list.is_substitutable());
        assert!(!list.has_functions() && !list.mentions(&Atom::x()));
        assert_eq!(Depth::of(&list).defined, 0);
        assert!(points.tuples.get().is_none());

        let walked = Items::new(items.to_vec());
        assert!(points.tuples.get().is_some());
        assert_eq!((walked.depth, walked.size), (items.depth, items.size));
    }
}
