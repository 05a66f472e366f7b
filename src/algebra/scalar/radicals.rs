//! Radicals in a formula that is evaluated at a root of high degree.
//!
//! A radical of an algebraic number is algebraic. But at a root r of degree d, a formula such as a
//! curvature, `p(r)/sqrt(q(r))^3`, then takes a tower of degree `2 d^2` to put in normal form. So
//! the radical stays a call, which enclosures order, until a zero or a root needs its polynomial.

use crate::algebra::real::relations::radical_order;
use crate::algebra::{Atom, AtomKind, Function, Result, Scalar};

/// The highest degree of a root whose radicals become algebraic atoms at once.
const LOW_DEGREE: usize = 4;

impl Atom {
    /// Whether this is a radical that stays a call when it is given this radicand.
    pub fn puts_off(&self, radicand: &Scalar) -> Result<bool> {
        let is_high = |atom: &Atom| match atom.kind() {
            AtomKind::Algebraic { value, spelling } => {
                spelling.is_none() && value.degree() > LOW_DEGREE
            }
            _ => false,
        };
        Ok(radicand.is_algebraic()
            && radicand.atoms().any(is_high)
            && radical_order(self).is_some()
            && self.argument_of(Function::Abs).is_none()
            && radicand.sign()?.is_gt())
    }

    /// Whether this is a radical that was [put off](Self::puts_off).
    pub fn is_put_off(&self) -> bool {
        let radicand = self.as_call().map(|call| &call.1[0]);
        radicand.is_some_and(|radicand| self.puts_off(radicand).unwrap_or(false))
    }
}

impl Scalar {
    /// With the radicals that were put off as algebraic atoms.
    pub fn with_algebraic_radicals(&self) -> Result<Self> {
        self.replace_atoms(&mut |atom| {
            let call = atom.as_call().filter(|_| atom.is_put_off());
            call.map(|(function, arguments)| function.apply(arguments))
                .transpose()
        })
    }
}
