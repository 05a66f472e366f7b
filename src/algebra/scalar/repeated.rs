//! Sums and products with symbolic bounds, as atoms.
//!
//! The bound index is stored under a name that depends only on how deeply such atoms nest in the
//! term, so equal sums are equal atoms. Whoever works on the term opens it under a fresh name.

use crate::algebra::{Atom, Error, Function, Result, Scalar, Substitution};
use crate::limits;

const INDEX_NAMES: [&str; 5] = ["i", "j", "k", "l", "m"];

/// A sum or a product of `term` for the whole values of `index` from `low` to `high`.
#[derive(Clone)]
pub struct Repeated {
    pub function: Function,
    pub term: Scalar,
    pub index: Atom,
    pub low: Scalar,
    pub high: Scalar,
}

impl Atom {
    /// A symbol with the usual name of an index, which is not taken.
    pub fn fresh_index(is_taken: impl Fn(&Atom) -> bool) -> Self {
        let numbered = (1..).map(|k| format!("i{k}"));
        let names = INDEX_NAMES.map(String::from).into_iter().chain(numbered);
        let mut symbols = names.map(|name| Self::symbol(&name));
        let free = symbols.find(|symbol| !is_taken(symbol));
        free.expect("there is no end of names")
    }

    /// A symbol with the usual name of a variable, which is not taken.
    pub fn fresh_variable(is_taken: impl Fn(&Atom) -> bool) -> Self {
        let mut usual = ["t", "s", "u"].into_iter().map(Self::symbol);
        usual
            .find(|symbol| !is_taken(symbol))
            .unwrap_or_else(|| Self::fresh_index(is_taken))
    }

    pub fn is_repeated(&self) -> bool {
        self.as_call().is_some_and(|call| call.0.is_repeated())
    }

    /// The sum or product that this is, with an index that is neither in it nor taken.
    pub fn opened(&self, is_taken: impl Fn(&Atom) -> bool) -> Option<Repeated> {
        let (function, [term, stored, low, high]) = self.as_call()? else {
            return None;
        };
        let stored = stored.as_atom().filter(|_| function.is_repeated())?;
        let index = Self::fresh_index(|symbol| self.mentions(symbol) || is_taken(symbol));
        Some(Repeated {
            function,
            term: term.at(stored, &(&index).into()).ok()?,
            index,
            low: low.clone(),
            high: high.clone(),
        })
    }
}

impl Scalar {
    /// How deeply sums and products nest in it.
    fn nesting(&self) -> usize {
        let of_atom = |atom: &Atom| {
            let inner = atom.parts().iter().map(Self::nesting).max();
            inner.unwrap_or(0) + usize::from(atom.is_repeated())
        };
        self.atoms().map(of_atom).max().unwrap_or(0)
    }

    /// Terms that add up to it: each a coefficient without `index`, and one product with it.
    pub fn linear_pieces(&self, index: &Atom) -> Vec<(Scalar, Scalar)> {
        let moves = |atom: &Atom| atom.mentions(index);
        let denominator = self.denominator();
        let fixed = denominator.factor_without(moves);
        let moving = denominator.over(&fixed);
        let piece = |(monomial, coefficient)| {
            (
                Self::fraction(coefficient, fixed.clone()),
                Self::fraction(monomial, moving.clone()),
            )
        };
        let groups = self.numerator().group_by(moves).into_iter();
        groups.map(piece).collect()
    }

    /// The number of whole values from `low` to `high`, if it is known.
    pub fn count_between(low: &Self, high: &Self) -> Result<Option<i64>> {
        let message = "a sum or product needs whole numbers as bounds, not {}";
        let whole = |bound: &Self| match bound.is_constant() {
            true => bound
                .to_whole()?
                .ok_or_else(|| Error::undefined(message).with([bound])),
            false => Ok(bound.clone()),
        };
        let low = whole(low)?;
        let count = whole(high)? - low + Self::ONE;
        if !count.is_whole_number() {
            return Ok(None);
        }
        let count = match count.as_integer() {
            _ if count.looks_negative() => 0,
            small => small.unwrap_or(i64::MAX),
        };
        limits::LIST_LENGTH.enforce(count);
        Ok(Some(count))
    }
}

impl Repeated {
    /// From the arguments of a call: the term, the index and the bounds.
    pub fn of(function: Function, arguments: &[Scalar]) -> Result<Self> {
        let not_a_name = || Error::invalid("the index of a sum or product must be a name");
        Ok(Self {
            function,
            term: arguments[0].clone(),
            index: arguments[1].as_atom().ok_or_else(not_a_name)?.clone(),
            low: arguments[2].clone(),
            high: arguments[3].clone(),
        })
    }

    /// The terms written out if their number is known; else atoms, one for each linear piece of a sum.
    pub fn value(&self) -> Result<Scalar> {
        if let Some(count) = Scalar::count_between(&self.low, &self.high)? {
            let term = |k: i64| self.term.at(&self.index, &(&self.low + Scalar::from(k)));
            return match self.function {
                Function::Sum => (0..count).map(term).sum(),
                _ => (0..count).map(term).product(),
            };
        }
        if self.function == Function::Product {
            return self.closed_over(&self.term);
        }
        let pieces = self.term.linear_pieces(&self.index).into_iter();
        pieces
            .map(|(coefficient, piece)| Ok(coefficient * self.closed_over(&piece)?))
            .sum()
    }

    fn closed_over(&self, term: &Scalar) -> Result<Scalar> {
        let stored = Scalar::from(&Atom::fresh(&format!("u{}", term.nesting())));
        let term = term.at(&self.index, &stored)?;
        Ok(self
            .function
            .atom(&[term, stored, self.low.clone(), self.high.clone()]))
    }

    pub fn substitute(&self, substitution: &Substitution) -> Result<Scalar> {
        Self {
            term: self.term.substitute(substitution)?,
            low: self.low.substitute(substitution)?,
            high: self.high.substitute(substitution)?,
            ..self.clone()
        }
        .value()
    }

    pub fn with_term(&self, term: Scalar) -> Self {
        Self {
            term,
            ..self.clone()
        }
    }

    /// Whether it is a sum over a range that does not move with `variable`.
    pub fn is_linear_in(&self, variable: &Atom) -> bool {
        let bounds = [&self.low, &self.high];
        self.function == Function::Sum && !bounds.iter().any(|bound| bound.mentions(variable))
    }
}
