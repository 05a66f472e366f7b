//! Antiderivatives by the methods of a first course. Each rule is exact, and gives a function that
//! is continuous on a span where the integrand is analytic.

mod rational;
mod substitution;
mod waves;

use itertools::Itertools;

use crate::algebra::real::roots::split_square;
use crate::algebra::{Atom, Error, Function, Region, Result, Scalar, Signs, UniPoly};
use crate::effort;

/// Steps and levels for trying substitutions and integration by parts.
const SEARCH_BUDGET: u64 = 1_000_000;
const DEEPEST_SEARCH: usize = 12;

/// `None` if the rule does not apply.
type Found = Result<Option<Scalar>>;

#[derive(Clone)]
struct Integrator<'a> {
    variable: &'a Atom,
    region: &'a Region,
    /// A point of the span. Without one, logarithms are taken of absolute values.
    inside: Option<Scalar>,
    depth: usize,
}

impl Scalar {
    /// On the span around the point that `inside` gives, which must hold no singular point.
    pub fn antiderivative(
        &self,
        variable: &Atom,
        inside: impl FnOnce() -> Option<Self>,
        region: &Region,
    ) -> Result<Self> {
        if let Some(poly) = UniPoly::of(self, variable) {
            return Ok(poly.antiderivative().in_variable(variable));
        }
        let integrator = Integrator {
            variable,
            region,
            inside: inside(),
            depth: 0,
        };
        let found = integrator.integral(self)?;
        // The rules divide by frequencies, exponents and differences of roots.
        for divisor in found.iter().flat_map(|found| found.divisors(variable)) {
            if region.is_zero(&divisor.factor_free_of(variable))? {
                return Err(Error::unsupported("cannot integrate {} for these values").with([self]));
            }
        }
        let is_unspecified = |atom: &Atom| {
            integrator.is_call(atom) && atom.as_applied().is_some_and(|value| value.is_smooth)
        };
        let message = match self.atoms().any(is_unspecified) {
            true => {
                "cannot integrate {}; an unspecified function has an integral if it is written as F'"
            }
            false => "cannot integrate {}",
        };
        found.ok_or_else(|| Error::unsupported(message).with([self]))
    }
}

fn half() -> Scalar {
    Scalar::ratio(1, 2)
}

impl Integrator<'_> {
    fn is_call(&self, atom: &Atom) -> bool {
        atom != self.variable && atom.depends_on(self.variable)
    }

    fn polynomial(&self, value: &Scalar) -> Option<UniPoly> {
        UniPoly::of(value, self.variable)
    }

    fn linear(&self, value: &Scalar) -> Option<UniPoly> {
        self.polynomial(value).filter(|poly| poly.degree() == 1)
    }

    fn integral(&self, f: &Scalar) -> Found {
        if let Some(poly) = self.polynomial(f) {
            return Ok(Some(poly.antiderivative().in_variable(self.variable)));
        }
        let calls = f.atoms().filter(|atom| self.is_call(atom)).collect_vec();
        if calls.iter().any(|atom| atom.as_applied().is_some()) {
            return self.of_total_derivative(f);
        }
        let found = match calls.is_empty() {
            true => self.of_rational(f)?,
            false => self.term_by_term(f)?,
        };
        match found {
            None => self.searching(|deeper| deeper.by_substitution(f)),
            found => Ok(found),
        }
    }

    fn searching(&self, search: impl FnOnce(&Self) -> Found) -> Found {
        if self.depth == DEEPEST_SEARCH {
            return Ok(None);
        }
        let deeper = Self {
            depth: self.depth + 1,
            ..self.clone()
        };
        if self.depth > 0 {
            return search(&deeper);
        }
        effort::within(SEARCH_BUDGET, || search(&deeper)).unwrap_or(Ok(None))
    }

    fn term_by_term(&self, f: &Scalar) -> Found {
        let groups = f.numerator().group_by(|atom| self.is_call(atom));
        let is_single = groups.len() == 1;
        let mut sum = Scalar::ZERO;
        for (calls, rest) in groups {
            let term = Scalar::fraction(calls * rest, f.denominator());
            let found = match is_single {
                true => self.of_product(&term)?,
                false => self.integral(&term)?,
            };
            let Some(integral) = found else {
                return Ok(None);
            };
            sum = sum + integral;
        }
        Ok(Some(sum))
    }

    /// For one product of calls, times a rational function.
    fn of_product(&self, f: &Scalar) -> Found {
        if let Some(found) = self.of_waves(f)? {
            return Ok(Some(found));
        }
        let calls = f.atoms().filter(|atom| self.is_call(atom)).dedup();
        if let Ok(call) = calls.exactly_one() {
            let found = match call.as_call() {
                Some((Function::Sqrt, [radicand])) => self.of_quadratic_root(f, call, radicand)?,
                Some((Function::Power, [base, exponent])) if exponent.as_number().is_none() => {
                    self.of_power(&(f / Scalar::from(call)), base, exponent)?
                }
                Some((Function::Sum, _)) => self.of_sum(&(f / Scalar::from(call)), call)?,
                _ => None,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
        self.searching(|deeper| deeper.by_parts(f))
    }

    /// `log |u|`, for a `u` that does not vanish on the span.
    fn log_of_size(&self, u: &Scalar) -> Result<Scalar> {
        let size = match &self.inside {
            Some(point) => {
                let sign = self.region.sign(&u.at(self.variable, point)?)?;
                u * Scalar::from(sign as i64)
            }
            None if Region::default().has_signs(u, Signs::NON_NEGATIVE) => u.clone(),
            None => Function::Abs.apply(std::slice::from_ref(u))?,
        };
        if size.is_zero() {
            return Err(Error::unsupported("cannot integrate across a zero of {}").with([u]));
        }
        Function::Log.apply(&[size])
    }

    /// Of a positive value, with its square factors taken out.
    fn root(&self, value: &Scalar) -> Result<Scalar> {
        let (outside, inside) = split_square(value);
        let sign = Scalar::from(self.region.sign(&outside)? as i64);
        Ok(sign * outside * Function::Sqrt.apply(&[inside])?)
    }

    /// The integral of `P/sqrt(Q)` is `R sqrt(Q)` plus a multiple of that of `1/sqrt(Q)`.
    fn of_quadratic_root(&self, f: &Scalar, root: &Atom, radicand: &Scalar) -> Found {
        let root = Scalar::from(root);
        let quadratic = self.polynomial(radicand).filter(|poly| poly.degree() == 2);
        let Some((quadratic, mut rest)) = quadratic.zip(self.polynomial(&(f * &root))) else {
            return Ok(None);
        };
        let lead = quadratic.leading();
        let mut outer = UniPoly::default();
        while rest.degree() > 0 {
            // (R sqrt(Q))' = (R' Q + R Q'/2)/sqrt(Q)
            let mut term = vec![Scalar::ZERO; rest.degree() - 1];
            term.push(rest.leading() / (&lead * Scalar::from(rest.degree())));
            let term = UniPoly::new(term);
            let slope = quadratic.derivative().scaled(&half());
            rest = rest - term.derivative() * &quadratic - &term * slope;
            outer = outer + term;
        }
        let algebraic = outer.in_variable(self.variable) * &root;
        if rest.is_zero() {
            return Ok(Some(algebraic));
        }
        let center = -quadratic.coefficient(1) * half() / &lead;
        let u = Scalar::from(self.variable) - &center;
        let vertex = quadratic.value(&center);
        let basic = match self.region.sign(&lead)? {
            sign if sign.is_eq() || self.region.sign(&vertex)?.is_eq() => return Ok(None),
            sign if sign.is_gt() => {
                let scale = self.root(&lead)?;
                self.log_of_size(&(u * &scale + root))? / scale
            }
            _ => {
                let radius = self.root(&(-vertex / &lead))?;
                -Function::Acos.apply(&[u / radius])? / self.root(&-lead)?
            }
        };
        Ok(Some(algebraic + rest.leading() * basic))
    }

    /// For a polynomial `factor` times a symbolic power of a linear base.
    fn of_power(&self, factor: &Scalar, base: &Scalar, exponent: &Scalar) -> Found {
        let linear = self.linear(base);
        let linear = linear.filter(|_| !exponent.depends_on(self.variable));
        let Some((linear, poly)) = linear.zip(self.polynomial(factor)) else {
            return Ok(None);
        };
        let slope = linear.leading();
        let about_zero = poly.shifted(&(-linear.coefficient(0) / &slope));
        let terms = about_zero.coefficients().iter().zip(1..).map(|(c, k)| {
            let raised = exponent + Scalar::from(i64::from(k));
            let power = Function::Power.apply(&[base.clone(), raised.clone()])?;
            Ok(c * power * raised.checked_recip()? / slope.pow(k))
        });
        terms.sum::<Result<_>>().map(Some)
    }

    /// Term by term, for a sum of polynomials.
    fn of_sum(&self, factor: &Scalar, sum: &Atom) -> Found {
        let sum = sum.opened(|symbol| symbol == self.variable || factor.mentions(symbol));
        let Some(sum) = sum.filter(|sum| sum.is_linear_in(self.variable)) else {
            return Ok(None);
        };
        let term = self.polynomial(&(factor * &sum.term));
        let term = term.map(|poly| poly.antiderivative().in_variable(self.variable));
        term.map(|term| sum.with_term(term).value()).transpose()
    }

    /// For a formula in unspecified functions that is the derivative of another. Each round takes
    /// away the derivative of a term that accounts for the highest order.
    fn of_total_derivative(&self, f: &Scalar) -> Found {
        let mut rest = f.clone();
        let mut sum = Scalar::ZERO;
        for _ in 0..4 * DEEPEST_SEARCH {
            let values = rest.atoms().filter(|atom| self.is_call(atom));
            let values = values.filter_map(|atom| Some((atom, atom.as_applied()?)));
            let Some((atom, top)) = values.max_by_key(|(_, value)| value.order) else {
                return Ok(self.integral(&rest)?.map(|integral| sum + integral));
            };
            let linear = UniPoly::of(&rest, atom).filter(|poly| poly.degree() == 1);
            let Some(linear) = linear.filter(|_| top.order > 0 && top.is_smooth) else {
                break;
            };
            let lower = top.of_order(top.order - 1);
            let factor = linear.leading() * Scalar::from(atom) / lower.derivative(self.variable)?;
            let in_lower = lower.as_atom().and_then(|own| UniPoly::of(&factor, own));
            let Some(in_lower) = in_lower.filter(|_| factor.divisors(self.variable).is_empty())
            else {
                break;
            };
            let term = in_lower.antiderivative().value(&lower);
            rest = &rest - term.derivative(self.variable)?;
            sum = sum + term;
        }
        Ok(None)
    }

    /// `R L^k`, where L is a logarithm or an arc, has the integral `V L^k - ∫ V (L^k)'` with `V' = R`.
    fn by_parts(&self, f: &Scalar) -> Found {
        let is_inverse = |atom: &&Atom| {
            let function = atom.as_call().map(|call| call.0);
            matches!(
                function,
                Some(Function::Log | Function::Atan | Function::Acos)
            )
        };
        let numerator = f.numerator();
        let mut calls = numerator.atoms().iter().filter(|atom| self.is_call(atom));
        let Some(inverse) = calls.find(is_inverse) else {
            return Ok(None);
        };
        let power = Scalar::from(inverse).pow(numerator.degree_in(inverse));
        let has_inverse = |value: &Scalar| value.atoms().contains(inverse);
        let other = f / &power;
        if has_inverse(&other) {
            return Ok(None);
        }
        let Some(outer) = self.integral(&other)?.filter(|outer| !has_inverse(outer)) else {
            return Ok(None);
        };
        let inner = self.integral(&(&outer * power.derivative(self.variable)?))?;
        Ok(inner.map(|inner| outer * power - inner))
    }
}
