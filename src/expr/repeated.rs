//! Sums and products with symbolic bounds, as nodes that bind an index.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::{Bindings, Expr, Head};
use crate::algebra::{Atom, AtomKind, Function, Result, Scalar};
use crate::number::Rational;

/// The parts of such a node.
#[derive(Clone, Copy)]
pub struct Binder<'a> {
    pub function: Function,
    pub term: &'a Expr,
    pub index: &'a Atom,
    pub low: &'a Expr,
    pub high: &'a Expr,
}

impl Binder<'_> {
    /// The terms written out if their number is known; else the node.
    pub fn to_expr(self) -> Result<Expr> {
        let low = self.low.formula()?;
        let Some(count) = Scalar::count_between(&low, &self.high.formula()?)? else {
            if self.function == Function::Sum && self.term.is_zero() {
                return Ok(0.into());
            }
            let index = Expr::from(self.index);
            let operands = [self.term, &index, self.low, self.high].map(Expr::clone);
            return Ok(Expr::raw(Head::Call(self.function), operands.into()));
        };
        let term = |k: i64| self.term_at(&(&(&low + Scalar::from(k))).into());
        let terms: Vec<_> = (0..count).map(term).try_collect()?;
        Ok(match self.function {
            Function::Sum => Expr::sum(&terms),
            _ => Expr::product(&terms),
        })
    }

    pub fn term_at(self, value: &Expr) -> Result<Expr> {
        let bindings = Bindings::from([(self.index.clone(), value.clone())]);
        self.term.substitute(&bindings)
    }

    /// The term under an index that is not taken, and that index.
    pub fn apart_from(self, is_taken: impl Fn(&Atom) -> bool) -> Result<(Expr, Atom)> {
        if !is_taken(self.index) {
            return Ok((self.term.clone(), self.index.clone()));
        }
        let index = Atom::fresh_index(|symbol| is_taken(symbol) || self.term.mentions(symbol));
        Ok((self.term_at(&(&index).into())?, index))
    }

    /// Nothing replaces the index, and it captures nothing.
    pub fn substitute(self, bindings: &Bindings) -> Result<Expr> {
        let mut inner = bindings.clone();
        inner.retain(|symbol, _| !symbol.mentions(self.index) && self.term.mentions(symbol));
        let (term, index) = self.apart_from(|index| {
            let mut pairs = inner.iter();
            pairs.any(|(symbol, value)| symbol.mentions(index) || value.mentions(index))
        })?;
        Binder {
            function: self.function,
            term: &term.substitute(&inner)?,
            index: &index,
            low: &self.low.substitute(bindings)?,
            high: &self.high.substitute(bindings)?,
        }
        .to_expr()
    }
}

impl Expr {
    pub fn as_binder(&self) -> Option<Binder<'_>> {
        match (self.head(), self.operands()) {
            (&Head::Call(function), [term, index, low, high]) if function.is_repeated() => {
                Some(Binder {
                    function,
                    term,
                    index: index.as_symbol()?,
                    low,
                    high,
                })
            }
            _ => None,
        }
    }

    /// The outermost sums and products.
    pub fn binders(&self) -> Vec<Binder<'_>> {
        let mut binders = Vec::new();
        self.walk(&mut |node| {
            binders.extend(node.as_binder());
            node.traits().binders && node.as_binder().is_none()
        });
        binders
    }

    /// The same formula, in which each member that `bindings` replaces stands by itself: the `u[i]`
    /// of a sum becomes `piecewise(i == 1, u[1], u[i])`.
    pub(super) fn exposing(&self, bindings: &Bindings) -> Result<Self> {
        if !self.traits().binders || bindings.keys().all(|symbol| symbol.as_member().is_none()) {
            return Ok(self.clone());
        }
        let Some(binder) = self.as_binder() else {
            return self.rebuild(&mut |operand| operand.exposing(bindings));
        };
        let (term, index) =
            binder.apart_from(|index| bindings.keys().any(|symbol| symbol.mentions(index)))?;
        let [low, high] = [binder.low.formula()?, binder.high.formula()?];
        let is_outside = |gap: &Scalar| {
            let place = Scalar::from(&index) - gap;
            let is_negative = |value: Scalar| value.as_number().is_some_and(Rational::is_negative);
            is_negative(&place - &low) || is_negative(&high - &place)
        };
        let mut cases = Bindings::new();
        for member in term
            .symbols()
            .into_iter()
            .filter(|member| member.mentions(&index))
        {
            let mut operands = Vec::new();
            for replaced in bindings
                .keys()
                .filter(|symbol| symbol.is_in_family_of(&member))
            {
                let pairs = member.parts().iter().zip(replaced.parts());
                if !pairs
                    .clone()
                    .any(|(own, wanted)| is_outside(&(own - wanted)))
                {
                    let equations =
                        pairs.map(|(own, wanted)| Expr::equation(own.into(), wanted.into()));
                    operands.extend([Expr::all(equations.collect()), replaced.into()]);
                }
            }
            if !operands.is_empty() {
                operands.push((&member).into());
                cases.insert(member, Expr::raw(Head::Piecewise, operands));
            }
        }
        let term = term.exposing(bindings)?.substitute(&cases)?;
        Binder {
            term: &term,
            index: &index,
            ..binder
        }
        .to_expr()
    }

    /// The names of the families whose members some bound index runs over.
    pub fn bound_families(&self) -> BTreeSet<String> {
        let mut names = BTreeSet::new();
        for binder in self.binders() {
            names.extend(binder.term.bound_families());
            for symbol in binder.term.symbols() {
                let member = symbol.as_applied().map_or(symbol.clone(), |f| f.function());
                if let AtomKind::Symbol { name, .. } = member.kind()
                    && member != *binder.index
                    && member.mentions(binder.index)
                {
                    names.insert(name.to_string());
                }
            }
        }
        names
    }
}
