//! The conditions under which every term of a sum or product has a value. A closed form may not
//! show them: that of `sqrt(k + a)^2` is a polynomial.

use itertools::Itertools;

use crate::algebra::{Atom, Function, Region, Result, Scalar, Signs, UniPoly};
use crate::expr::{Binder, Expr, Guard, Head, Reason};

/// The whole values of `index` from `low` to `high`, or to infinity.
#[derive(Clone, Copy)]
pub struct Indices<'a> {
    pub index: &'a Atom,
    pub low: &'a Scalar,
    pub high: Option<&'a Scalar>,
}

impl Indices<'_> {
    /// The conditions on the other symbols that give `term` a value at each index.
    pub fn defining(self, term: &Expr, region: &Region) -> Guard {
        let mut guard = Guard::default();
        for factor in self.doubtful_factors(term) {
            for condition in self.throughout(&factor, Signs::NON_ZERO) {
                guard.require(condition, &Reason::Existence);
            }
        }
        let needs = term.gap_conditions(|node| node.mentions(self.index));
        for (value, signs) in needs.iter().flat_map(Expr::as_relation).flatten() {
            if !region.unnoted().has_signs(&value, signs) && value.symbols().len() > 1 {
                for condition in self.throughout(&value, signs) {
                    guard.require(condition, &Reason::Gap);
                }
            }
        }
        guard
    }

    /// The factors of the term's divisors whose zeros may fall on an index.
    fn doubtful_factors(self, term: &Expr) -> Vec<Scalar> {
        let mut divisors = term.divisors();
        term.walk(&mut |node| {
            let cosine = |angle: &Expr| Function::Cos.apply(&[angle.formula().ok()?]).ok();
            divisors.extend(
                node.argument_of(Function::Tan)
                    .and_then(cosine)
                    .map(|cosine| cosine.numerator()),
            );
            node.may_be_undefined() && *node.head() != Head::Piecewise && node.as_binder().is_none()
        });
        let is_doubtful = |factor: &Scalar| {
            let is_linear = UniPoly::of(factor, self.index).is_some_and(|poly| poly.degree() == 1);
            // Without other symbols the range itself was tested. A power is zero at all indices
            // or at none, so the closed form shows that pole.
            let is_power = factor
                .as_atom()
                .and_then(Atom::as_symbolic_power)
                .is_some_and(|(base, _)| !base.mentions(self.index));
            let is_placed = factor.symbols().len() > 1 && factor.mentions(self.index) && !is_power;
            is_linear || is_placed && !Region::default().has_signs(factor, Signs::NON_ZERO)
        };
        let factors = divisors.iter().flat_map(|divisor| divisor.factor().factors);
        factors
            .map(|(factor, _)| Scalar::from(factor))
            .filter(is_doubtful)
            .collect()
    }

    /// Conditions without the index which say that `value` has these signs at each index. There are
    /// none for an infinite range, unless the value is a polynomial in the index.
    fn throughout(self, value: &Scalar, signs: Signs) -> Vec<Expr> {
        let is_plain = |poly: &UniPoly| !poly.coefficients().iter().any(|c| c.mentions(self.index));
        let poly = UniPoly::of(value, self.index).filter(is_plain);
        let zeros = poly.as_ref().and_then(zeros_by_formula);
        if let Some((none, zeros)) = zeros.filter(|_| signs == Signs::NON_ZERO) {
            let is_avoided = |zero| self.avoiding(none.clone(), zero);
            return zeros.iter().map(is_avoided).collect();
        }
        let has_signs_at = |line: &UniPoly, end: &Scalar| Expr::from_sign(&line.value(end), signs);
        match (poly, self.high) {
            // A linear function has a sign between two ends if it has that sign at both.
            (Some(line), Some(high)) if line.degree() == 1 => {
                let is_empty = Expr::from_sign(&(high - self.low), Signs::NEGATIVE);
                let at = |end| Expr::any(vec![is_empty.clone(), has_signs_at(&line, end)]);
                let rise = Region::default().signs(&line.leading());
                match rise {
                    _ if rise.is_within(signs | Signs::ZERO) => vec![at(self.low)],
                    _ if rise.is_within(!signs | Signs::ZERO) => vec![at(high)],
                    _ => vec![at(self.low), at(high)],
                }
            }
            (Some(line), None) if line.degree() == 1 => {
                let is_rising = Expr::from_sign(&line.leading(), signs | Signs::ZERO);
                vec![has_signs_at(&line, self.low), is_rising]
            }
            (_, Some(high)) => Vec::from_iter(self.by_product(value, signs, &high.into())),
            (Some(poly), None) => self.by_root_bound(&poly, signs).unwrap_or_default(),
            (None, None) => Vec::new(),
        }
    }

    /// The condition that there is `none`, or that `pole` is none of the indices.
    fn avoiding(self, none: Expr, pole: &Scalar) -> Expr {
        let is_before = Expr::from_sign(&(pole - self.low), Signs::NEGATIVE);
        let is_after = self
            .high
            .map(|high| Expr::from_sign(&(pole - high), Signs::POSITIVE));
        let whole = pole
            .whole_symbol()
            .map_or(Expr::from(pole), |symbol| (&symbol).into());
        let is_between = whole.being_whole().negated();
        let ways = [none, is_before]
            .into_iter()
            .chain(is_after)
            .chain([is_between]);
        let mut ways: Vec<_> = ways
            .map(|way| way.clone().settled().unwrap_or(way))
            .collect();
        ways.retain(|way| *way.head() != Head::Truth(false));
        let is_certain = |way: &Expr| matches!(way.truth(&Region::default()), Ok(true));
        match ways.iter().any(is_certain) {
            true => true.into(),
            false => Expr::any(ways),
        }
    }

    /// That a product up to `high` is not zero, whose factor is zero where `value` lacks the signs.
    fn by_product(self, value: &Scalar, signs: Signs, high: &Expr) -> Result<Expr> {
        let term = match signs {
            Signs::NON_ZERO => value.into(),
            _ => {
                let branches = vec![Expr::from_sign(value, signs), 1.into(), 0.into()];
                Expr::raw(Head::Piecewise, branches)
            }
        };
        let product = Binder {
            function: Function::Product,
            term: &term,
            index: self.index,
            low: &self.low.into(),
            high,
        };
        Ok(Expr::relation(
            product.to_expr()?,
            Signs::NON_ZERO,
            0.into(),
        ))
    }

    /// The conditions for an infinite range, for each degree d that the polynomial may have. Beyond
    /// Fujiwara's bound, 2 max |c[i]/c[d]|^(1/(d - i)), it has the sign of its coefficient c[d].
    fn by_root_bound(self, poly: &UniPoly, signs: Signs) -> Result<Vec<Expr>> {
        let value = poly.in_variable(self.index);
        let mut conditions = Vec::new();
        let mut is_higher = Vec::new();
        let coefficients = poly.coefficients().iter().enumerate();
        for (degree, leading) in coefficients.rev().filter(|(_, c)| !c.is_zero()) {
            let at_infinity = match degree {
                0 => Expr::from_sign(leading, signs),
                _ => {
                    let radius = |(i, c): (usize, &Scalar)| {
                        let size = Expr::call(Function::Abs, vec![(&(c / leading)).into()])?;
                        size.pow(&(&Scalar::from(degree - i).recip()).into())
                    };
                    let lower = poly.coefficients()[..degree].iter().enumerate();
                    let lower = lower.filter(|(i, c)| *i == 0 || !c.is_zero());
                    let radii = lower.map(radius).try_collect()?;
                    let bound = Expr::from(2) * Expr::call(Function::Max, radii)?;
                    let last = Expr::call(Function::Floor, vec![bound])?;
                    let ways = [
                        Expr::from_sign(leading, Signs::ZERO),
                        self.by_product(&value, signs, &last)?,
                    ];
                    conditions.push(Expr::any([&is_higher[..], &ways].concat()));
                    match signs {
                        Signs::NON_ZERO => true.into(),
                        _ => Expr::from_sign(leading, signs | Signs::ZERO),
                    }
                }
            };
            if *at_infinity.head() != Head::Truth(true) {
                conditions.push(Expr::any([&is_higher[..], &[at_infinity]].concat()));
            }
            if leading.is_constant() {
                break;
            }
            is_higher.push(Expr::from_sign(leading, Signs::NON_ZERO));
        }
        Ok(conditions)
    }
}

/// For a linear polynomial, or a quadratic one that leads with a number: the condition under which
/// it has no single zeros, and those that it has otherwise.
fn zeros_by_formula(poly: &UniPoly) -> Option<(Expr, Vec<Scalar>)> {
    match poly.coefficients() {
        [b, a] => Some((Expr::from_sign(a, Signs::ZERO), vec![-b / a])),
        [c, b, a] if a.is_constant() => {
            let middle = -b / (a + a);
            let square = middle.pow(2) - c / a;
            let root = Function::Sqrt.apply(std::slice::from_ref(&square)).ok()?;
            let none = Expr::from_sign(&square, Signs::NEGATIVE);
            Some((none, vec![&middle + &root, &middle - &root]))
        }
        _ => None,
    }
}
