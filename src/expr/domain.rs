//! Conditions under which a formula is sure to have a value.

use crate::algebra::Function::{Acos, Asin, Binomial, Cos, Factorial, Log, Sqrt, Tan};
use crate::algebra::{Atom, Region, Scalar, Signs};
use crate::expr::{Expr, Head};

impl Expr {
    /// Conditions that together give the formula a value. Those of a part come before those of the
    /// whole, so each is defined where the earlier ones are met. `false` stands for one that is not known.
    pub fn domain_conditions(&self, region: &Region) -> Vec<Expr> {
        if !self.may_be_undefined() {
            return Vec::new();
        }
        let is_opaque = *self.head() == Head::Piecewise || self.as_binder().is_some();
        let operands = self.operands().iter().filter(|_| !is_opaque);
        let inner = operands.flat_map(|operand| operand.domain_conditions(region));
        inner.chain(self.node_domain_conditions(region)).collect()
    }

    /// Conditions free of `variable` without which the formula divides by zero.
    pub fn pole_conditions(&self, variable: &Atom) -> Vec<Expr> {
        let divisors = self.divisors().into_iter();
        let factors = divisors.map(|divisor| Scalar::from(divisor).factor_free_of(variable));
        factors
            .filter(|factor| !factor.is_constant())
            .map(|factor| Expr::from_sign(&factor, Signs::NON_ZERO))
            .collect()
    }

    /// The conditions without which the chosen roots, logarithms and arcs have no value, outside
    /// branches and sums.
    pub fn gap_conditions(&self, is_chosen: impl Fn(&Self) -> bool) -> Vec<Expr> {
        let mut conditions = Vec::new();
        self.walk(&mut |node| {
            if node.is_constant() || !node.may_be_undefined() {
                return false;
            }
            let is_partial =
                matches!(node.head(), Head::Call(Log | Sqrt | Acos | Asin)) || node.is_root();
            match (node.head(), node.operands()) {
                _ if !is_partial || !is_chosen(node) => {}
                (Head::Power, [base, exponent]) if exponent.as_number().is_none() => {
                    let is_upward = Expr::relation(base.clone(), Signs::NON_NEGATIVE, 0.into());
                    conditions.push(Expr::any(vec![is_upward, exponent.being_whole()]));
                }
                _ => conditions.extend(node.node_domain_conditions(&Region::default())),
            }
            *node.head() != Head::Piecewise && node.as_binder().is_none()
        });
        conditions
    }

    /// Those of this node alone, for operands that have values.
    pub(super) fn node_domain_conditions(&self, region: &Region) -> Vec<Expr> {
        let has = |value: &Expr, signs| Expr::relation(value.clone(), signs, 0.into());
        let is_whole = |value: &Expr| value.formula().is_ok_and(|value| region.is_whole(&value));
        let whole = |value: &Expr| (!is_whole(value)).then(|| value.being_whole());
        match (self.head(), self.operands()) {
            (Head::Piecewise, _) => vec![self.branch_with_value(region)],
            (Head::Call(function), [term, _, low, high]) if function.is_repeated() => {
                let has_terms = Expr::from(!term.may_be_undefined());
                whole(low)
                    .into_iter()
                    .chain(whole(high))
                    .chain([has_terms])
                    .collect()
            }
            (Head::Power, [base, exponent]) => match exponent.as_number() {
                Some(power) if power.is_integer() => {
                    Vec::from_iter(power.is_negative().then(|| has(base, Signs::NON_ZERO)))
                }
                Some(power) if !power.is_negative() => vec![has(base, Signs::NON_NEGATIVE)],
                None if is_whole(exponent) => {
                    let ways = vec![
                        has(exponent, Signs::NON_NEGATIVE),
                        has(base, Signs::NON_ZERO),
                    ];
                    vec![Expr::any(ways)]
                }
                _ => vec![has(base, Signs::POSITIVE)],
            },
            (Head::Call(Log), [u]) => vec![has(u, Signs::POSITIVE)],
            (Head::Call(Sqrt), [u]) => vec![has(u, Signs::NON_NEGATIVE)],
            (Head::Call(Factorial), [u]) => whole(u)
                .into_iter()
                .chain([has(u, Signs::NON_NEGATIVE)])
                .collect(),
            (Head::Call(Binomial), [_, k]) => Vec::from_iter(whole(k)),
            (Head::Call(Tan), [u]) => vec![has(
                &Expr::raw(Head::Call(Cos), vec![u.clone()]),
                Signs::NON_ZERO,
            )],
            (Head::Call(Acos | Asin), [u]) => {
                vec![
                    has(&(u + Expr::from(1)), Signs::NON_NEGATIVE),
                    has(&(u - Expr::from(1)), Signs::NON_POSITIVE),
                ]
            }
            (Head::Atom(atom), _) => {
                let arguments = atom
                    .as_applied()
                    .into_iter()
                    .flat_map(|value| value.arguments);
                arguments
                    .flat_map(|argument| Expr::from(argument).domain_conditions(region))
                    .collect()
            }
            (Head::Pending(_), _) => vec![false.into()],
            _ => Vec::new(),
        }
    }

    /// The condition that some branch of a piecewise node applies, and that each has a value where it does.
    fn branch_with_value(&self, region: &Region) -> Expr {
        let (branches, otherwise) = self.branches();
        let tests = branches.clone().map(|(test, _)| test.clone());
        let mut conditions: Vec<_> = tests
            .clone()
            .flat_map(|test| test.domain_conditions(region))
            .collect();
        for (test, value) in branches.filter(|(_, value)| value.may_be_undefined()) {
            let has_value = Expr::all(value.domain_conditions(region));
            conditions.push(Expr::any(vec![test.negated(), has_value]));
        }
        let rest = otherwise.map(|value| Expr::all(value.domain_conditions(region)));
        conditions.push(Expr::any(tests.chain(rest).collect()));
        Expr::all(conditions)
    }
}
