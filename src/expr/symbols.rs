//! The symbols of a tree, and where they occur.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use super::{Expr, Head};
use crate::algebra::{Atom, Clause, Region, Result, Scalar, Signs, UniPoly};

impl Expr {
    /// The free symbols.
    pub fn symbols(&self) -> BTreeSet<Atom> {
        let mut symbols = BTreeSet::new();
        self.walk(&mut |node| {
            if let Some(binder) = node.as_binder() {
                let inner = binder.term.symbols().into_iter();
                symbols.extend(inner.filter(|symbol| !symbol.mentions(binder.index)));
                symbols.extend(
                    [binder.low, binder.high]
                        .into_iter()
                        .flat_map(Self::symbols),
                );
                return false;
            }
            if let Some(symbol) = node.as_symbol() {
                symbol.collect_symbols(&mut symbols);
            }
            !node.is_constant()
        });
        symbols
    }

    /// Every symbol, also under a sum and inside an index.
    pub fn symbols_at_any_depth(&self) -> BTreeSet<Atom> {
        fn collect(symbol: &Atom, symbols: &mut BTreeSet<Atom>) {
            symbols.insert(symbol.clone());
            for inner in symbol.parts().iter().flat_map(Scalar::symbols) {
                collect(&inner, symbols);
            }
        }
        let mut symbols = BTreeSet::new();
        self.walk(&mut |node| {
            if let Some(symbol) = node.as_symbol() {
                collect(symbol, &mut symbols);
            }
            !node.is_constant()
        });
        symbols
    }

    /// Like [`depends_on`](Self::depends_on), but an occurrence in an index counts too.
    pub fn mentions(&self, symbol: &Atom) -> bool {
        self.depends_on(symbol) || self.has_in_index(symbol)
    }

    /// The bounds of a sum count as indices.
    pub fn has_in_index(&self, symbol: &Atom) -> bool {
        if let Some(own) = self.as_symbol() {
            let applied = own.as_applied();
            let indices = applied.map_or(own.parts(), |value| value.indices);
            let mut arguments = applied.iter().flat_map(|value| value.arguments);
            return indices.iter().any(|index| index.mentions(symbol))
                || arguments.any(|argument| Self::from(argument).has_in_index(symbol));
        }
        if let Some(binder) = self.as_binder() {
            return binder.low.mentions(symbol)
                || binder.high.mentions(symbol)
                || !symbol.mentions(binder.index) && binder.term.has_in_index(symbol);
        }
        !self.is_constant() && self.operands().iter().any(|o| o.has_in_index(symbol))
    }

    pub fn depends_on(&self, symbol: &Atom) -> bool {
        let free = match self.as_binder() {
            Some(binder) if symbol.mentions(binder.index) => &self.operands()[2..],
            _ => self.operands(),
        };
        !self.is_constant()
            && (self.as_symbol().is_some_and(|own| own.depends_on(symbol))
                || free.iter().any(|operand| operand.depends_on(symbol)))
    }

    pub fn only_symbol(&self) -> Option<Atom> {
        self.symbols().into_iter().exactly_one().ok()
    }

    pub fn has_only(&self, variable: &Atom) -> bool {
        self.symbols().iter().all(|symbol| symbol == variable)
    }

    /// The symbol on which the cases of this expression most often turn; `x` in a tie.
    pub fn main_variable(&self) -> Option<Atom> {
        let mut counts = BTreeMap::<Atom, usize>::new();
        let mut count = |node: &Expr| {
            node.symbols()
                .into_iter()
                .for_each(|symbol| *counts.entry(symbol).or_default() += 1)
        };
        self.walk(&mut |node| {
            match node.head() {
                Head::Piecewise => node
                    .branches()
                    .0
                    .for_each(|(condition, _)| count(condition)),
                Head::Call(function) if function.has_cases() => count(node),
                _ => return node.traits().cases,
            }
            false
        });
        let best = counts
            .into_iter()
            .rev()
            .max_by_key(|(symbol, count)| (*count, *symbol == Atom::x()));
        best.map(|best| best.0).or_else(|| self.only_symbol())
    }

    /// The members in sums and products that `variable` may be one of, each with a clause under
    /// which it is none: an index differs, or lies outside the range.
    pub fn bound_namesakes(&self, variable: &Atom) -> Result<Vec<(Atom, Clause)>> {
        let mut namesakes = Vec::new();
        for binder in self.binders() {
            let (term, index) = binder.apart_from(|index| variable.mentions(index))?;
            let [low, high] = [binder.low.formula()?, binder.high.formula()?];
            let mut inner = term.bound_namesakes(variable)?;
            for member in term.symbols() {
                if member.is_in_family_of(variable) && member.mentions(&index) {
                    inner.push((member.clone(), member.differing_from(variable)));
                }
            }
            // A linear function of the index has no zero in the range if it has one outside.
            let at_each_index = |(value, signs): (Scalar, Signs)| {
                if !value.mentions(&index) {
                    return vec![(value, signs)];
                }
                let is_line = |line: &UniPoly| {
                    line.degree() == 1
                        && line.leading().is_constant()
                        && !line.coefficient(0).mentions(&index)
                };
                let Some(line) = UniPoly::of(&value, &index).filter(is_line) else {
                    return Vec::new();
                };
                let zero = -line.coefficient(0) / line.leading();
                let above = signs * Region::default().signs(&line.leading());
                let ways = [
                    (&low - &zero, Signs::POSITIVE),
                    (&high - &zero, Signs::NEGATIVE),
                ];
                ways.into_iter()
                    .filter(|way| way.1.is_within(above))
                    .collect()
            };
            for (member, clause) in inner {
                namesakes.push((member, clause.into_iter().flat_map(at_each_index).collect()));
            }
        }
        Ok(namesakes)
    }
}
