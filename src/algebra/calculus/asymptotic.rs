//! Limits by Gruntz's method: the parts that vary fastest are written in one small quantity, and
//! the leading term of the series in that decides, or passes the question on to its coefficient.

use std::cmp::Ordering;

use itertools::Itertools;

use super::expansion::{Attempt, Expander, Expansion, Failure};
use crate::algebra::{Atom, Error, Function, Region, Result, Scalar, Signs, Substitution};
use crate::{effort, limits};

const BUDGET: u64 = 5_000_000;

#[derive(PartialEq)]
pub enum Limit {
    Finite(Scalar),
    /// With its sign.
    Infinite(Ordering),
}

impl Limit {
    pub fn finite(self) -> Option<Scalar> {
        match self {
            Self::Finite(value) => Some(value),
            Self::Infinite(_) => None,
        }
    }
}

/// Formulas in a variable that grows without bound.
#[derive(Clone, Copy)]
struct AtInfinity<'a> {
    variable: &'a Atom,
    region: &'a Region,
    depth: u64,
}

fn unknown() -> Error {
    Error::unsupported("cannot find this limit")
}

impl Scalar {
    /// The limit as the variable comes from the side where `variable - point` has the sign `side`.
    pub fn limit_beside(
        &self,
        variable: &Atom,
        point: &Self,
        side: Ordering,
        region: &Region,
    ) -> Result<Limit> {
        // Nothing is known of how the members of a family go on.
        if self.has_in_index(variable) {
            return Err(self.unknown_limit(point));
        }
        match self.limit(variable, point, region) {
            Ok(Some(value)) => return Ok(Limit::Finite(value)),
            Err(error) if !error.is_lack_of_method() => return Err(error),
            _ => {}
        }
        // Assumptions about the variable have no say in a limit.
        let large = Atom::fresh("x");
        let place = point + Self::from(side as i64) / Self::from(&large);
        let at_infinity = AtInfinity {
            variable: &large,
            region,
            depth: 0,
        };
        let find = || {
            let moved = region.resolve_beside(&self.at(variable, &place)?, &large)?;
            at_infinity.limit(&at_infinity.with_exponentials(&moved)?)
        };
        match effort::within(BUDGET, find).unwrap_or_else(|_| Err(unknown())) {
            // No case analysis can settle a sign that varies with the variable.
            Err(error)
                if !error.is_open() || error.values.iter().any(|value| value.mentions(&large)) =>
            {
                Err(self.unknown_limit(point))
            }
            outcome => outcome,
        }
    }
}

impl AtInfinity<'_> {
    /// Writes `b^e` with a moving exponent as `exp(e log b)`.
    fn with_exponentials(self, value: &Scalar) -> Result<Scalar> {
        value.replace_atoms(&mut |atom| {
            let call = atom.as_call().filter(|_| atom.depends_on(self.variable));
            let Some((function, arguments)) = call.filter(|call| call.0.is_elementary()) else {
                return Ok(None);
            };
            let arguments = arguments.iter().map(|u| self.with_exponentials(u));
            let arguments: Vec<_> = arguments.try_collect()?;
            match (function, &arguments[..]) {
                (Function::Power, [base, exponent]) if exponent.depends_on(self.variable) => {
                    if self.sign(base)?.is_le() {
                        return Err(unknown());
                    }
                    let logarithm = Function::Log.apply(std::slice::from_ref(base))?;
                    Function::Exp.apply(&[exponent * logarithm]).map(Some)
                }
                _ => function.apply(&arguments).map(Some),
            }
        })
    }

    fn limit(self, value: &Scalar) -> Result<Limit> {
        if !value.depends_on(self.variable) {
            return Ok(Limit::Finite(value.clone()));
        }
        let by_series = self.expanded(value, |inner, _, expansion| {
            for (exponent, coefficient) in &expansion.terms {
                match self.region.sign(exponent)? {
                    Ordering::Greater => return Ok(Limit::Finite(Scalar::ZERO)),
                    Ordering::Equal => return Ok(inner.limit(coefficient)?),
                    Ordering::Less => match inner.sign(coefficient)? {
                        Ordering::Equal => {}
                        sign => return Ok(Limit::Infinite(sign)),
                    },
                }
            }
            match &expansion.order {
                Some(order) if self.region.sign(order)?.is_le() => Err(Failure::TooShort),
                _ => Ok(Limit::Finite(Scalar::ZERO)),
            }
        });
        match by_series {
            Err(error) if error.is_lack_of_method() => self.squeezed(value),
            outcome => outcome,
        }
    }

    /// For a polynomial in sines and cosines that never settle: they are bounded.
    fn squeezed(self, value: &Scalar) -> Result<Limit> {
        let is_restless = |atom: &Atom| match atom.as_call() {
            Some((Function::Sin | Function::Cos, [angle])) => {
                matches!(self.limit(angle), Ok(Limit::Infinite(_)))
            }
            _ => false,
        };
        let restless = value.atoms().filter(|atom| is_restless(atom)).collect_vec();
        let denominator = value.denominator();
        if restless.is_empty() || restless.iter().any(|atom| denominator.degree_in(atom) > 0) {
            return Err(unknown());
        }
        let mut calm = Limit::Finite(Scalar::ZERO);
        let mut dies_down = true;
        for (waves, amplitude) in value.numerator().group_by(|atom| restless.contains(&atom)) {
            match self.limit(&Scalar::fraction(amplitude, denominator.clone()))? {
                limit if waves.is_number() => calm = limit,
                Limit::Finite(size) => dies_down &= size.is_zero(),
                Limit::Infinite(_) => return Err(unknown()),
            }
        }
        let is_settled = dies_down || matches!(calm, Limit::Infinite(_));
        is_settled.then_some(calm).ok_or_else(unknown)
    }

    /// The sign that the value has from some point on.
    fn sign(self, value: &Scalar) -> Result<Ordering> {
        if !value.depends_on(self.variable) {
            return self.region.sign(value);
        }
        self.expanded(value, |_, expander, expansion| {
            Ok(expander.leading(&expansion)?.sign.ok_or_else(unknown)?)
        })
    }

    /// Adds the variable and each exponential that tends to 0 or infinity, inner ones first, with
    /// their logarithms.
    fn scales(self, value: &Scalar, found: &mut Vec<(Atom, Scalar)>) -> Result<()> {
        for atom in value.atoms().filter(|atom| atom.mentions(self.variable)) {
            if found.iter().any(|scale| scale.0 == *atom) {
                continue;
            }
            for part in atom.parts() {
                self.scales(part, found)?;
            }
            let is_bounded = |u| Ok::<_, Error>(self.limit(u)?.finite().is_some());
            match (atom.as_call(), atom.as_applied()) {
                _ if atom == self.variable => {
                    found.push((atom.clone(), Function::Log.atom(&[atom.into()])));
                }
                (Some((Function::Exp, [exponent])), _) if !is_bounded(exponent)? => {
                    found.push((atom.clone(), exponent.clone()));
                }
                (Some((function, arguments)), _) if function.is_elementary() => {
                    self.require_last_pole(function, arguments)?;
                }
                // Far out, an unspecified function may do anything.
                (_, Some(value))
                    if value.is_smooth
                        && value.indices.is_empty()
                        && is_bounded(&value.arguments[0])? => {}
                _ => return Err(unknown()),
            }
        }
        Ok(())
    }

    /// A faster scale outweighs a call only if that is finite from some point on, as `tan x` is not.
    fn require_last_pole(self, function: Function, arguments: &[Scalar]) -> Result<()> {
        let u = &arguments[0];
        let is_raised = |exponent| self.region.has_signs(exponent, Signs::NON_NEGATIVE);

        // The call is unbounded only toward the zeros and poles of this.
        let critical = match function {
            Function::Tan if !self.region.is_acute(u) => Function::Cos.apply(arguments)?,
            Function::Log => u.clone(),
            Function::Power if !is_raised(&arguments[1]) => u.clone(),
            Function::Sqrt | Function::Cbrt | Function::Power => u.denominator().into(),
            _ => return Ok(()),
        };
        let oscillates = |atom: &Atom| match atom.as_call() {
            Some((Function::Sin | Function::Cos, [angle])) => {
                !matches!(self.limit(angle), Ok(Limit::Finite(_)))
            }
            _ => false,
        };
        if !critical.calls().into_iter().any(oscillates) {
            return Ok(());
        }
        for part in [critical.numerator(), critical.denominator()].map(Scalar::from) {
            if !self.region.has_signs(&part, Signs::NON_ZERO) && self.sign(&part)?.is_eq() {
                return Err(unknown());
            }
        }
        Ok(())
    }

    /// Runs `read` on the series of `value` in its fastest scale.
    fn expanded<T>(
        self,
        value: &Scalar,
        read: impl Fn(Self, &Expander<'_>, Expansion) -> Attempt<T>,
    ) -> Result<T> {
        limits::NESTING.enforce(self.depth);
        let inner = Self {
            depth: self.depth + 1,
            ..self
        };
        let mut scales = Vec::new();
        inner.scales(value, &mut scales)?;
        // Each scale with the ratio of its logarithm to that of the first.
        let mut fastest: Vec<((Atom, Scalar), Scalar)> = Vec::new();
        for scale in scales {
            let ratio = match fastest.first() {
                Some((first, _)) => inner.limit(&(&scale.1 / &first.1))?.finite(),
                None => None,
            };
            match ratio {
                Some(ratio) if self.region.sign(&ratio)?.is_eq() => {}
                Some(ratio) => fastest.push((scale, ratio)),
                None => fastest = vec![(scale, Scalar::ONE)],
            }
        }
        let (unit, unit_log) = fastest.first().ok_or_else(unknown)?.0.clone();
        let is_plain = unit == *self.variable;
        // ω is the unit or its reciprocal, whichever tends to 0.
        let toward_zero = match is_plain {
            true => -Scalar::ONE,
            false => Scalar::from(-(inner.sign(&unit_log)? as i64)),
        };
        let small = Atom::fresh("ω");
        let mut change = Substitution::new();
        for ((atom, logarithm), ratio) in fastest {
            // exp(u) = exp(u - c h) exp(h)^c, and the first factor is slower.
            let slower = (logarithm - &ratio * &unit_log).substitute(&change)?;
            let power = Function::Power.apply(&[(&small).into(), ratio * &toward_zero])?;
            change.insert(atom, Function::Exp.apply(&[slower])? * power);
        }
        // If the variable itself is the scale, its logarithm takes its place in the coefficients.
        let logarithm = match is_plain {
            true => -Scalar::from(self.variable),
            false => unit_log * toward_zero,
        };
        let sign = |c: &Scalar| inner.sign(c).map(Some);
        let expander = Expander {
            small: &small,
            logarithm: Some(logarithm),
            region: self.region,
            sign: &sign,
            length: 0,
        };
        expander.until(&value.substitute(&change)?, |expander, expansion| {
            read(inner, expander, expansion)
        })
    }
}
