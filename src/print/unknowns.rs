//! Symbols: plain ones, members of families, and values of functions without a formula.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::dialect::{Strength, Style, Symbols};
use super::letters::latex_parts;
use super::printer::{Doc, Printed, Printer};
use crate::algebra::{Applied, Atom, AtomKind, Scalar};
use crate::expr::Printable;

/// Higher derivatives are typeset with their order.
const MOST_PRIMES: usize = 3;

/// What a target must have names for.
#[derive(Default)]
pub struct Unknowns {
    /// Each is one word there, even if it has indices here.
    pub symbols: BTreeSet<Atom>,
    /// Those of the symbols that are functions.
    pub functions: BTreeSet<Atom>,
    /// The families that keep their indices, because a sum runs over them.
    pub families: BTreeSet<String>,
}

impl Unknowns {
    /// `is_family` tells the families that have kept their indices before.
    pub fn of(object: &Printable, is_family: impl Fn(&str) -> bool) -> Self {
        let formulas = object.formulas();
        let families = formulas.iter().flat_map(|formula| formula.bound_families());
        let mut unknowns = Self {
            families: families.collect(),
            ..Self::default()
        };
        for formula in formulas {
            formula.walk(&mut |node| {
                if let Some(symbol) = node.as_symbol() {
                    unknowns.add(symbol, &is_family);
                }
                !node.is_constant()
            });
        }
        unknowns
    }

    pub fn add(&mut self, symbol: &Atom, is_family: &dyn Fn(&str) -> bool) {
        let applied = symbol.as_applied();
        let own = applied.map_or(symbol.clone(), Applied::function);
        let AtomKind::Symbol { name, indices } = own.kind() else {
            return;
        };
        let keeps_indices = self.families.contains(&*name.text) || is_family(&name.text);
        let mut inner = applied.map_or(Vec::new(), |value| value.arguments.to_vec());
        if keeps_indices && !indices.is_empty() {
            self.families.insert(name.to_string());
            inner.extend_from_slice(indices);
        } else {
            self.functions.extend(applied.map(Applied::function));
            self.symbols.insert(own);
        }
        for symbol in inner.iter().flat_map(Scalar::symbols) {
            self.add(&symbol, is_family);
        }
    }
}

impl<'a> Printer<'a> {
    fn scalars(&self, values: &[Scalar]) -> Vec<Doc<'a>> {
        let print = |value: &Scalar| self.expr(&value.into()).0;
        values.iter().map(print).collect()
    }

    pub fn symbol(&self, atom: &Atom, name: &str, indices: &[Scalar]) -> Printed<'a> {
        if let Some(value) = atom.as_applied() {
            return (self.applied(value), Strength::Atom);
        }
        let family = self.names.family(name).filter(|_| !indices.is_empty());
        let mut indices = self.scalars(indices);
        let doc = match (&self.dialect.symbols, self.names.of(atom), family) {
            _ if *atom == Atom::auxiliary() => self.text(self.dialect.root_variable),
            (Symbols::Mapped(_), _, Some(family)) => {
                self.text(family).append(self.fill("[$*]", indices))
            }
            (Symbols::Mapped(_), Some(spelled), _) => self.text(spelled),
            (Symbols::Latex, accented, _) => {
                let (letters, subscript) = latex_parts(name);
                let letters = accented.map_or(letters, str::to_owned);
                indices.splice(..0, subscript.map(|subscript| self.text(subscript)));
                self.text(letters)
                    .append((!indices.is_empty()).then(|| self.fill("_{$*}", indices)))
            }
            _ => self
                .text(name.to_owned())
                .append((!indices.is_empty()).then(|| self.fill("[$*]", indices))),
        };
        (doc, Strength::Atom)
    }

    fn applied(&self, value: Applied<'_>) -> Doc<'a> {
        let function = self.atom(&value.function()).0;
        let arguments = self.fill("$*", self.scalars(value.arguments));
        let order = value.order;
        let marks = match (self.dialect.derivative, self.dialect.style) {
            (Some(template), _) if order > 0 => {
                let operands = vec![function, arguments, self.text(order.to_string())];
                return self.fill(template, operands);
            }
            (_, Style::Typeset) if order > MOST_PRIMES => format!("^{{({order})}}"),
            (_, Style::Terminal) => std::iter::repeat_n('′', order).join(""),
            _ => "'".repeat(order),
        };
        self.fill(
            self.dialect.applied,
            vec![function.append(marks), arguments],
        )
    }
}
