//! The trees behind numbers without a closed form: the calls they print as, and their ranges.

use std::sync::Arc;

use crate::algebra::certify::{Definition, Proved, Spelling};
use crate::algebra::{Atom, Error, Function, Region, Result, Scalar};
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Expr, Head};
use crate::piecewise::Window;
use crate::{effort, limits};

const RADICALS_BUDGET: u64 = 1_000_000;
/// Fewer bits would show a wrong closed form too, but take more work: the Taylor polynomials are
/// then shorter, and so the steps are narrower.
const AUDIT_BITS: u64 = 40;

/// A call that gives a number without a closed form.
pub struct ProvedCall {
    pub name: &'static str,
    pub arguments: Vec<Expr>,
    /// Which item of the call's result, from 0, if that is a list.
    pub index: Option<usize>,
}

impl From<&Proved> for ProvedCall {
    fn from(number: &Proved) -> Self {
        let Spelling {
            formula,
            variable,
            range,
        } = &number.spelling;
        let formula: &dyn std::any::Any = &**formula;
        let formula = match formula.downcast_ref::<Scalar>() {
            Some(formula) => formula.into(),
            None => formula
                .downcast_ref::<Expr>()
                .expect("a spelling is a scalar or a tree")
                .clone(),
        };
        let [low, high] = range.each_ref().map(Expr::from);
        let (name, index) = match number.definition {
            Definition::Zero { index, .. } => ("roots", Some(index)),
            Definition::Extreme { goal, .. } => {
                (if goal.is_gt() { "maximum" } else { "minimum" }, None)
            }
            Definition::Integral { .. } => {
                let arguments = vec![formula, variable.into(), low, high];
                return Self {
                    name: "integrate",
                    arguments,
                    index: None,
                };
            }
        };
        Self {
            name,
            arguments: vec![formula, low, high],
            index,
        }
    }
}

/// The common part of two windows with constant ends.
pub fn narrower(first: Window, second: Window) -> Result<Window> {
    let tighter = |a: Option<Scalar>, b: Option<Scalar>, function: Function| match (a, b) {
        (Some(a), Some(b)) => function.apply(&[a, b]).map(Some),
        (a, b) => Ok(a.or(b)),
    };
    let ([a, b], [c, d]) = (first, second);
    Ok([tighter(a, c, Function::Max)?, tighter(b, d, Function::Min)?])
}

/// The ends of a window that has two, both constant and in order.
pub fn bounded(window: Window) -> Option<[Scalar; 2]> {
    let [Some(low), Some(high)] = window else {
        return None;
    };
    let is_bounded = low.is_constant() && high.is_constant() && low.compare(&high).ok()?.is_le();
    is_bounded.then_some([low, high])
}

impl Expr {
    pub fn spelling(&self, variable: &Atom, range: [Scalar; 2]) -> Spelling {
        Spelling {
            formula: Arc::new(self.clone()),
            variable: variable.clone(),
            range,
        }
    }

    /// Whether it has both a radical of a symbol and an irrational algebraic number.
    pub fn mixes_radicals(&self) -> bool {
        if !(self.traits().gaps || self.traits().poles) || self.is_pending() {
            return false;
        }
        let mut has_radical = false;
        let mut has_algebraic = false;
        self.walk(&mut |node| {
            if node.is_constant() {
                let value = node.formula().unwrap_or(Scalar::ZERO);
                has_algebraic |= value.atoms().any(|atom| atom.as_algebraic().is_some());
                return false;
            }
            has_radical |= node.is_root();
            true
        });
        has_radical && has_algebraic
    }

    /// Runs an exact method. Among mixed radicals it can take hours, so where enclosures can take
    /// over it gets a budget.
    pub fn exactly<T>(
        &self,
        variable: &Atom,
        window: &Window,
        method: impl FnOnce() -> Result<T>,
    ) -> Result<T> {
        let is_limited = self.mixes_radicals()
            && self.has_only(variable)
            && self.bounded_range(variable, window).is_some();
        if !is_limited {
            return method();
        }
        let too_long = |_| Err(Error::unsupported("the exact method takes too long"));
        effort::within(RADICALS_BUDGET, method).unwrap_or_else(too_long)
    }

    /// Whether a number without a closed form occurs in it.
    pub fn has_proved(&self) -> bool {
        self.contains(&|node| matches!(node.head(), Head::Atom(atom) if atom.has_proved()))
    }

    /// The part of `window` that the domains of its splines and radicals leave, if that is bounded.
    pub fn bounded_range(&self, variable: &Atom, window: &Window) -> Option<[Scalar; 2]> {
        let region = Region::default();
        let mut parts = Vec::new();
        self.walk(&mut |node| {
            let is_part = match node.head() {
                Head::Piecewise => true,
                Head::Call(Function::Sqrt | Function::Log | Function::Acos | Function::Asin) => {
                    !node.traits().cases
                }
                // A later operand of these need not be defined.
                Head::And | Head::Or => return false,
                Head::Chain(relations) => return relations.len() == 1,
                _ => false,
            };
            parts.extend((is_part && node.traits().gaps).then_some(node));
            !is_part && node.traits().gaps
        });
        let mut window = window.clone();
        for part in parts {
            let function = ToPiecewise::strict(variable, &region)
                .within(window.clone())
                .function(part);
            if let Some(extent) = function.ok().and_then(|function| function.extent()) {
                window = narrower(window, extent).ok()?;
            }
        }
        bounded(window)
    }

    /// The integral of a formula with no other symbol, between constants in order.
    pub(super) fn proved_integral(
        &self,
        variable: &Atom,
        range: [Scalar; 2],
        region: &Region,
    ) -> Result<Scalar> {
        let region = region.with_enclosures();
        let line = ToPiecewise::strict(variable, &region).within(range.clone().map(Some));
        line.function(self)?
            .proved_integral(self.spelling(variable, range), &region)
    }

    /// Whether an enclosure of the integral of this formula shows that `area` is not its value. Only
    /// a closed form in constants is looked at, and not that of a piecewise polynomial.
    pub fn rules_out_integral(&self, variable: &Atom, ends: [&Expr; 2], area: &Expr) -> bool {
        let is_curved = |node: &Expr| {
            let is_call = matches!(node.head(), Head::Call(function) if function.is_elementary());
            !node.is_constant() && (is_call || node.is_root() || node.as_power().1 < 0)
        };
        let are_numbers = ends
            .iter()
            .chain([&area])
            .all(|value| value.is_constant() && !value.is_pending());
        if !are_numbers
            || area.has_proved()
            || !self.has_only(variable)
            || !self.contains(&is_curved)
        {
            return false;
        }
        let is_apart = || {
            let [from, to] = [ends[0].formula().ok()?, ends[1].formula().ok()?];
            let (range, area) = match from.compare(&to).ok()?.is_lt() {
                true => ([from, to], area.clone()),
                false => ([to, from], -area),
            };
            let region = Region::default().with_enclosures();
            let line = ToPiecewise::strict(variable, &region).within(range.map(Some));
            let enclosure = line.function(self).ok()?.enclosed_integral(AUDIT_BITS)?;
            Some(enclosure.compare(&area.enclosed(64)?)?.is_ne())
        };
        effort::within(limits::AUDIT_STEPS, is_apart) == Ok(Some(true))
    }
}
