//! What a system that evaluates an export must be told first, and what its user should know.

use std::collections::BTreeSet;

use super::names::Names;
use super::unknowns::Unknowns;
use crate::algebra::{Atom, Function, Region};
use crate::expr::{Expr, Head, Printable};
use crate::prove::Assumptions;

/// The digits that a double is sure to hold.
pub const DOUBLE_DIGITS: u32 = 15;

pub struct Target {
    /// Where the setup is run.
    pub name: &'static str,
    /// Statements that go before the export.
    pub setup: fn(&Export<'_>) -> Vec<String>,
    /// What joins them on one line.
    pub separator: &'static str,
    /// Notes for standard error.
    pub advice: fn(&Export<'_>) -> Vec<String>,
    pub assignment: &'static str,
}

/// A condition from `assume`, and its text in the target.
pub struct Assumed {
    pub condition: Expr,
    pub text: String,
}

/// A value on its way to a target.
pub struct Export<'a> {
    pub object: &'a Printable,
    pub unknowns: &'a Unknowns,
    pub names: &'a Names,
    pub assumed: Vec<Assumed>,
    /// The names of the symbols that are assumed to be whole.
    pub whole: Vec<&'a str>,
    pub region: &'a Region,
    /// False for a bare value to paste.
    pub is_loaded: bool,
}

impl Export<'_> {
    /// Whether `test` holds for some part that is not a constant.
    pub fn has_part(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        for formula in self.object.formulas() {
            formula.walk(&mut |node| {
                found |= !node.is_constant() && test(node);
                !found && !node.is_constant()
            });
        }
        found
    }

    /// The digits of the longest decimal, if a double cannot hold them.
    pub fn long_digits(&self) -> Option<u32> {
        let mut longest = 0;
        for formula in self.object.formulas() {
            formula.walk(&mut |node| {
                if let Head::Decimal(decimal) = node.head() {
                    longest = longest.max(decimal.precision());
                }
                true
            });
        }
        (longest > DOUBLE_DIGITS).then_some(longest)
    }

    /// The assumptions that are single relations, which every target takes.
    pub fn relations(&self) -> impl Iterator<Item = &Assumed> + Clone {
        self.assumed
            .iter()
            .filter(|assumed| assumed.condition.links().count() == 1)
    }

    /// The most digits that floats lose in any of the formulas, if that is more than three.
    pub fn lost_digits(&self, distributes: bool) -> Option<u32> {
        let formulas = if matches!(self.object, Printable::Worked(_)) {
            Vec::new()
        } else {
            self.object.formulas()
        };
        formulas
            .into_iter()
            .filter_map(|formula| formula.lost_digits(distributes))
            .max()
    }

    pub fn cancellation_note(&self) -> Option<String> {
        let digits = self.lost_digits(false)?;
        Some(format!(
            "the terms of this form cancel, so floats lose about {digits} digits; `taylor` writes a spline in a form that keeps them"
        ))
    }

    /// Whether `abs`, `min` or `max` occurs in a term that has a derivative at its knot.
    pub fn has_smooth_kink(&self) -> bool {
        let is_kink = |node: &Expr| {
            matches!(
                node.head(),
                Head::Call(Function::Abs | Function::Min | Function::Max)
            )
        };
        let vanishes_with = |kink: &Expr, factor: &Expr| {
            is_kink(kink) && *factor.as_power().0 == kink.operands()[0]
        };
        self.has_part(|node| match (node.head(), node.operands()) {
            (Head::Product, [.., factor, kink]) => vanishes_with(kink, factor),
            _ => matches!(node.as_power(), (base, 2..) if is_kink(base)),
        })
    }

    /// For a target whose derivative of `floor` has no value at the steps.
    pub fn periodic_note(&self, format: &str) -> Option<String> {
        let is_periodic = self
            .has_part(|node| *node.head() == Head::Piecewise && node.operands()[0].traits().floor);
        is_periodic.then(|| {
            format!("a derivative taken there can lack values because of `floor`; take it here, as in `export(S', {format})`")
        })
    }
}

/// The conditions, with what each `for all` says of the members among `symbols` alone.
pub fn conditions_at(assumptions: &Assumptions, symbols: &BTreeSet<Atom>) -> Vec<Expr> {
    let is_known = |symbol: &Atom| symbol.as_member().is_none() || symbols.contains(symbol);
    let mut instances = assumptions.instances_at(symbols);
    instances.retain(|instance| instance.symbols().iter().all(is_known));
    [assumptions.conditions(), &instances].concat()
}

/// The conditions that share symbols with `symbols`, directly or not; their symbols are added.
/// One about a parameter is left out, since the function is defined beyond it.
pub fn relevant<'c>(
    conditions: &'c [Expr],
    symbols: &mut BTreeSet<Atom>,
    parameters: &[Atom],
) -> Vec<&'c Expr> {
    let is_free = |condition: &&Expr| {
        !parameters
            .iter()
            .any(|parameter| condition.depends_on(parameter))
    };
    loop {
        let known = symbols.len();
        let touches = |condition: &&Expr| !condition.symbols().is_disjoint(symbols);
        let found: Vec<_> = conditions.iter().filter(is_free).filter(touches).collect();
        symbols.extend(found.iter().flat_map(|condition| condition.symbols()));
        if symbols.len() == known {
            return found;
        }
    }
}
