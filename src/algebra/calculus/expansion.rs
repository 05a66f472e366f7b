//! A formula in powers of one small positive quantity, with a bound on the order of the rest.

use std::cmp::Ordering;

use crate::algebra::scalar::applied::Applied;
use crate::algebra::{Atom, Error, Function, Region, Result, Scalar, UniPoly};
use crate::effort;

/// How many more terms than were asked for may be needed, where leading ones cancel.
const EXTRA_TERMS: [usize; 6] = [2, 4, 8, 16, 32, 48];

/// The sum of `coefficient ω^exponent`, plus `O(ω^order)`.
#[derive(Clone, Default)]
pub struct Expansion {
    /// Exponents, ascending and below the order, with their coefficients.
    pub terms: Vec<(Scalar, Scalar)>,
    /// `None` if there is no rest.
    pub order: Option<Scalar>,
}

impl Expansion {
    fn term(exponent: Scalar, coefficient: Scalar) -> Self {
        Self {
            terms: Vec::from_iter((!coefficient.is_zero()).then_some((exponent, coefficient))),
            order: None,
        }
    }

    fn constant(value: Scalar) -> Self {
        Self::term(Scalar::ZERO, value)
    }

    /// The whole is `O(ω^this)`; `None` if it is zero.
    fn valuation(&self) -> Option<&Scalar> {
        let first = self.terms.first().map(|term| &term.0);
        first.or(self.order.as_ref())
    }
}

/// Why there is no expansion.
pub enum Failure {
    /// All the terms that were taken have cancelled.
    TooShort,
    Error(Error),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

pub type Attempt<T> = std::result::Result<T, Failure>;

/// An expansion as `coefficient ω^exponent (1 + rest)`.
pub struct Leading {
    exponent: Scalar,
    coefficient: Scalar,
    pub sign: Option<Ordering>,
    rest: Expansion,
}

#[derive(Clone)]
pub struct Expander<'a> {
    /// ω
    pub small: &'a Atom,
    /// What stands for `log ω`, if a coefficient may hold that.
    pub logarithm: Option<Scalar>,
    pub region: &'a Region,
    /// The sign of a coefficient; `None` if it is only known, or taken, not to be zero.
    pub sign: &'a dyn Fn(&Scalar) -> Result<Option<Ordering>>,
    /// How many terms are taken of each function's series.
    pub length: usize,
}

impl Expander<'_> {
    /// Runs `read` on ever longer expansions of `value`, until one is long enough.
    pub fn until<T>(
        &self,
        value: &Scalar,
        read: impl Fn(&Self, Expansion) -> Attempt<T>,
    ) -> Result<T> {
        for extra in EXTRA_TERMS {
            let longer = Self {
                length: self.length + extra,
                ..self.clone()
            };
            match longer.of(value).and_then(|found| read(&longer, found)) {
                Ok(result) => return Ok(result),
                Err(Failure::Error(error)) => return Err(error),
                Err(Failure::TooShort) => {}
            }
        }
        Err(Error::unsupported("the terms of a series keep cancelling"))
    }

    fn least(&self, a: Option<Scalar>, b: Option<Scalar>) -> Result<Option<Scalar>> {
        Ok(match (a, b) {
            (Some(a), Some(b)) if self.region.compare(&b, &a)?.is_lt() => Some(b),
            (a, b) => a.or(b),
        })
    }

    fn is_below(&self, exponent: &Scalar, order: &Option<Scalar>) -> Result<bool> {
        let compare = |order| self.region.compare(exponent, order).map(Ordering::is_lt);
        order.as_ref().map_or(Ok(true), compare)
    }

    /// From terms in any order.
    fn collected(&self, given: Vec<(Scalar, Scalar)>, order: Option<Scalar>) -> Result<Expansion> {
        let mut terms: Vec<(Scalar, Scalar)> = Vec::new();
        'given: for (exponent, coefficient) in given {
            if !self.is_below(&exponent, &order)? {
                continue;
            }
            let mut place = terms.len();
            while place > 0 {
                effort::spend(1);
                let before = &mut terms[place - 1];
                match self.region.compare(&exponent, &before.0)? {
                    Ordering::Less => place -= 1,
                    Ordering::Greater => break,
                    Ordering::Equal => {
                        before.1 = &before.1 + coefficient;
                        continue 'given;
                    }
                }
            }
            terms.insert(place, (exponent, coefficient));
        }
        terms.retain(|term| !term.1.is_identically_zero());
        Ok(Expansion { terms, order })
    }

    fn sum(&self, a: Expansion, b: Expansion) -> Result<Expansion> {
        self.collected([a.terms, b.terms].concat(), self.least(a.order, b.order)?)
    }

    fn product(&self, a: &Expansion, b: &Expansion) -> Result<Expansion> {
        let rest = |a: &Expansion, b: &Expansion| Some(a.order.as_ref()? + b.valuation()?);
        let order = self.least(rest(a, b), rest(b, a))?;
        let mut terms = Vec::new();
        for ((e, c), (f, d)) in itertools::iproduct!(&a.terms, &b.terms) {
            let exponent = e + f;
            if self.is_below(&exponent, &order)? {
                terms.push((exponent, c * d));
            }
        }
        self.collected(terms, order)
    }

    /// The series with these coefficients, at an argument that tends to zero.
    fn composed(&self, coefficients: Vec<Scalar>, argument: &Expansion) -> Result<Expansion> {
        let rest = Expansion {
            terms: Vec::new(),
            order: Some(Scalar::ZERO),
        };
        coefficients.into_iter().try_rfold(rest, |inner, c| {
            self.sum(self.product(&inner, argument)?, Expansion::constant(c))
        })
    }

    pub fn leading(&self, expansion: &Expansion) -> Attempt<Leading> {
        for (place, (exponent, coefficient)) in expansion.terms.iter().enumerate() {
            let sign = (self.sign)(coefficient)?;
            if sign.is_some_and(Ordering::is_eq) {
                continue;
            }
            let later = Expansion {
                terms: expansion.terms[place + 1..].to_vec(),
                order: expansion.order.clone(),
            };
            let inverse = Expansion::term(-exponent, coefficient.recip());
            return Ok(Leading {
                exponent: exponent.clone(),
                coefficient: coefficient.clone(),
                sign,
                rest: self.product(&later, &inverse)?,
            });
        }
        Err(match expansion.order {
            Some(_) => Failure::TooShort,
            None => Error::unsupported("a part of the formula vanishes all along").into(),
        })
    }

    /// By the binomial series. `raise` gives the power of a coefficient.
    fn power(
        &self,
        base: &Expansion,
        exponent: &Scalar,
        raise: impl Fn(&Leading) -> Result<Scalar>,
    ) -> Attempt<Expansion> {
        let leading = self.leading(base)?;
        let binomials = (1..self.length).scan(Scalar::ONE, |last, k| {
            *last = &*last * (exponent - Scalar::from(k - 1)) / Scalar::from(k);
            Some(last.clone())
        });
        let binomials = std::iter::once(Scalar::ONE).chain(binomials).collect();
        let first = Expansion::term(&leading.exponent * exponent, raise(&leading)?);
        Ok(self.product(&first, &self.composed(binomials, &leading.rest)?)?)
    }

    fn reciprocal(&self, value: &Expansion) -> Attempt<Expansion> {
        self.power(value, &-Scalar::ONE, |first| Ok(first.coefficient.recip()))
    }

    /// `log(c ω^e (1 + r)) = log c + e log ω + r - r^2/2 + ...`
    fn log(&self, argument: &Expansion) -> Attempt<Expansion> {
        let leading = self.leading(argument)?;
        if leading.sign.is_some_and(Ordering::is_lt) {
            return Err(Error::undefined("the argument of a logarithm is negative there").into());
        }
        let mut first = Function::Log.apply(&[leading.coefficient])?;
        if !leading.exponent.is_zero() {
            let singular = || Error::invalid("a logarithm has no Taylor series at 0");
            first = first + leading.exponent * self.logarithm.as_ref().ok_or_else(singular)?;
        }
        let alternating = (1..self.length as i64).map(|k| Scalar::ratio(k % 2 * 2 - 1, k));
        let coefficients = std::iter::once(first).chain(alternating).collect();
        Ok(self.composed(coefficients, &leading.rest)?)
    }

    /// The Taylor series of `outer`, about the value to which its argument tends.
    fn analytic(
        &self,
        outer: impl Fn(Scalar) -> Result<Scalar>,
        argument: Expansion,
    ) -> Attempt<Expansion> {
        let mut center = Scalar::ZERO;
        let mut rest = Expansion {
            terms: Vec::new(),
            order: argument.order,
        };
        for (exponent, coefficient) in argument.terms {
            match self.region.sign(&exponent)? {
                Ordering::Greater => rest.terms.push((exponent, coefficient)),
                Ordering::Equal => center = coefficient,
                Ordering::Less if (self.sign)(&coefficient)?.is_some_and(Ordering::is_eq) => {}
                Ordering::Less => {
                    return Err(Error::unsupported("an argument grows without bound there").into());
                }
            }
        }
        if !self.is_below(&Scalar::ZERO, &rest.order)? {
            return Err(Failure::TooShort);
        }
        let z = Atom::fresh("z");
        let mut derivative = outer((&z).into())?;
        let mut coefficients = Vec::new();
        for k in 1..=self.length {
            let singular = |_| Error::unsupported("a derivative has no value there");
            coefficients.push(derivative.at(&z, &center).map_err(singular)?);
            derivative = derivative.derivative(&z)? / Scalar::from(k);
        }
        Ok(self.composed(coefficients, &rest)?)
    }

    /// For a large u, `atan u = ±pi/2 - atan(1/u)`.
    fn atan(&self, argument: Expansion) -> Attempt<Expansion> {
        let atan = |u| Function::Atan.apply(&[u]);
        let may_grow = match argument.valuation() {
            Some(valuation) => self.region.sign(valuation)?.is_lt(),
            None => false,
        };
        if may_grow {
            let leading = self.leading(&argument)?;
            if self.region.sign(&leading.exponent)?.is_lt() {
                let side = self.region.sign(&leading.coefficient);
                let side = leading.sign.map_or(side, Ok)?;
                let right_angle = Scalar::from(&Atom::pi()) * Scalar::ratio(side as i64, 2);
                return self.analytic(|u| Ok(&right_angle - atan(u)?), self.reciprocal(&argument)?);
            }
        }
        self.analytic(atan, argument)
    }

    fn of_call(&self, function: Function, arguments: &[Scalar]) -> Attempt<Expansion> {
        let inner = self.of(&arguments[0])?;
        let raise = |first: &Leading| match first.sign {
            Some(Ordering::Less) if function == Function::Sqrt => {
                Err(Error::undefined("a square root has no value there"))
            }
            Some(Ordering::Less) if function == Function::Power => {
                Err(Error::unsupported("a power has a negative base there"))
            }
            _ => function
                .apply(&[std::slice::from_ref(&first.coefficient), &arguments[1..]].concat()),
        };
        let exp = |u| Function::Exp.apply(&[u]);
        match (function, arguments) {
            (Function::Sqrt, _) => self.power(&inner, &Scalar::ratio(1, 2), raise),
            (Function::Cbrt, _) => self.power(&inner, &Scalar::ratio(1, 3), raise),
            (Function::Power, [_, exponent]) if exponent.depends_on(self.small) => {
                self.analytic(exp, self.product(&self.log(&inner)?, &self.of(exponent)?)?)
            }
            (Function::Power, [_, exponent]) => self.power(&inner, exponent, raise),
            (Function::Log, _) => self.log(&inner),
            (Function::Atan, _) => self.atan(inner),
            (Function::Tan, _) => {
                let cosine = self.of_call(Function::Cos, arguments)?;
                let sine = self.of_call(Function::Sin, arguments)?;
                Ok(self.product(&sine, &self.reciprocal(&cosine)?)?)
            }
            _ => self.analytic(|u| function.apply(&[u]), inner),
        }
    }

    fn of_atom(&self, atom: &Atom) -> Attempt<Expansion> {
        if atom == self.small {
            return Ok(Expansion::term(Scalar::ONE, Scalar::ONE));
        }
        match (atom.as_call(), atom.as_applied()) {
            (Some((function, arguments)), _) if function.is_elementary() => {
                self.of_call(function, arguments)
            }
            (
                _,
                Some(
                    value @ Applied {
                        arguments: [argument],
                        ..
                    },
                ),
            ) if value.is_smooth => {
                let outer = |u| {
                    Ok(Applied {
                        arguments: &[u],
                        ..value
                    }
                    .of_order(value.order))
                };
                self.analytic(outer, self.of(argument)?)
            }
            _ => Err(Error::unsupported("a part of the formula is not smooth").into()),
        }
    }

    fn of(&self, value: &Scalar) -> Attempt<Expansion> {
        let moves = |atom: &Atom| atom.depends_on(self.small);
        let mut sides = Vec::new();
        for poly in [value.numerator(), value.denominator()] {
            let mut atoms = Vec::new();
            for atom in poly.atoms().iter().filter(|atom| moves(atom)) {
                atoms.push((atom, self.of_atom(atom)?));
            }
            let mut sum = Expansion::default();
            for (monomial, coefficient) in poly.group_by(moves) {
                let mut term = Expansion::constant(coefficient.into());
                for (atom, expansion) in &atoms {
                    for _ in 0..monomial.degree_in(atom) {
                        term = self.product(&term, expansion)?;
                    }
                }
                sum = self.sum(sum, term)?;
            }
            sides.push(sum);
        }
        Ok(self.product(&sides[0], &self.reciprocal(&sides[1])?)?)
    }
}

impl Scalar {
    /// The Taylor polynomial of this degree in `variable - center`, as the values on one side give
    /// it. It is for general values of the other symbols.
    pub fn taylor_beside(
        &self,
        variable: &Atom,
        center: &Self,
        side: Ordering,
        degree: usize,
        region: &Region,
    ) -> Result<UniPoly> {
        let small = Atom::fresh("ω");
        let step = Self::from(&small) * Self::from(side as i64);
        let sign = |c: &Self| match c.is_constant() {
            true => c.sign().map(Some),
            false => Ok(region.is_zero(c)?.then_some(Ordering::Equal)),
        };
        let expander = Expander {
            small: &small,
            logarithm: None,
            region,
            sign: &sign,
            length: degree,
        };
        let highest = Self::from(degree);
        let found = expander.until(&self.at(variable, &(center + step))?, |own, expansion| {
            let is_enough = own.is_below(&highest, &expansion.order)?;
            is_enough.then_some(expansion).ok_or(Failure::TooShort)
        })?;
        let mut coefficients = vec![Self::ZERO; degree + 1];
        for (exponent, coefficient) in found.terms {
            if region.compare(&exponent, &highest)?.is_gt() {
                break;
            }
            if region.vanishes(&coefficient) {
                continue;
            }
            let power = exponent.as_integer().and_then(|k| usize::try_from(k).ok());
            let message = "there is no Taylor polynomial at {}: a term has the power {}";
            let power = power.ok_or_else(|| Error::invalid(message).with([center, &exponent]))?;
            coefficients[power] = coefficient;
        }
        let poly = UniPoly::new(coefficients);
        Ok(if side.is_lt() { poly.mirrored() } else { poly })
    }
}
