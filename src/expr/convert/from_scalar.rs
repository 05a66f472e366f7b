//! Normal forms written as trees.

use itertools::Itertools;

use crate::algebra::{
    Atom, AtomKind, Case, Error, Function, Poly, Region, Result, Scalar, Signs, UniPoly,
};
use crate::effort;
use crate::expr::{Expr, Head};
use crate::number::Rational;

/// A short denominator in several symbols is shown in factors, if they are found quickly.
const LONGEST_FACTORED: usize = 100;
const FACTORING_BUDGET: u64 = 100_000;

impl From<&Atom> for Expr {
    fn from(atom: &Atom) -> Self {
        if let Some(own) = atom.opened(|_| false) {
            let term = Self::shortest(&own.term);
            let operands = vec![
                term,
                (&own.index).into(),
                (&own.low).into(),
                (&own.high).into(),
            ];
            return Self::raw(Head::Call(own.function), operands).known_as(&atom.into());
        }
        let (function, arguments) = match atom.kind() {
            AtomKind::Call(function, arguments)
            | AtomKind::Algebraic {
                spelling: Some((function, arguments)),
                ..
            } => (*function, arguments),
            _ => return Self::raw(Head::Atom(atom.clone()), Vec::new()),
        };
        let head = if function == Function::Power {
            Head::Power
        } else {
            Head::Call(function)
        };
        let node = Self::raw(head, arguments.iter().map(Self::from).collect());
        match function {
            // It is only a way of writing acos.
            Function::Asin => node,
            _ => node.known_as(&atom.into()),
        }
    }
}

/// Expanded, by descending degree; a constant begins with its rational part, as in `1 + sqrt(2)`.
impl From<&Poly> for Expr {
    fn from(poly: &Poly) -> Self {
        let atoms = poly.atoms().iter().map(Self::from).collect_vec();
        let mut terms = poly.terms().collect_vec();
        terms.sort_by_cached_key(|(powers, _)| {
            let degree: u32 = powers
                .clone()
                .filter(|power| !power.0.is_constant())
                .map(|power| power.1)
                .sum();
            let constants: u32 = powers.clone().map(|power| power.1).sum::<u32>() - degree;
            (
                std::cmp::Reverse(degree),
                if degree == 0 { constants } else { 0 },
            )
        });
        // `b - a` reads better than `-a + b`.
        if let [(first, minus), (second, plus)] = &terms[..]
            && minus.is_negative()
            && !plus.is_negative()
            && first.clone().count() == second.clone().count()
        {
            terms.swap(0, 1);
        }
        let terms = terms.into_iter().map(|(powers, coefficient)| {
            let factors = powers
                .by_position()
                .sorted_by_key(|power| !atoms[power.0].is_constant());
            let factors =
                factors.map(|(atom, exponent)| atoms[atom].power_as_written(exponent.into()));
            Self::product_as_written(
                std::iter::once(coefficient.clone().into())
                    .chain(factors)
                    .collect(),
            )
        });
        Self::sum_as_written(terms.collect())
    }
}

/// A fraction has its numeric and monomial content taken out: `3*(a - b)/(2*h^2)`.
impl From<&Scalar> for Expr {
    fn from(value: &Scalar) -> Self {
        let fraction = match value {
            Scalar::Number(number) => return number.clone().into(),
            Scalar::Fraction(fraction) if value.is_polynomial() => {
                return Self::from(&fraction.numerator).known_as(value);
            }
            Scalar::Fraction(fraction) => fraction,
        };
        let parts = |poly: &Poly| {
            let monomial = poly.monomial_content();
            let mut factors = monomial
                .atoms()
                .iter()
                .map(Poly::from)
                .zip(monomial.degrees())
                .collect_vec();
            factors.push((poly.over(&monomial).primitive(), 1));
            factors
        };
        let below = &fraction.denominator;
        let is_worth_factoring =
            below.atoms().len() > 1 && (3..=LONGEST_FACTORED).contains(&below.term_count());
        let factored = is_worth_factoring
            .then(|| effort::within(FACTORING_BUDGET, || below.factor().factors).ok());
        let below = factored.flatten().unwrap_or_else(|| parts(below));
        Self::quotient(
            fraction.numerator.content(),
            &parts(&fraction.numerator),
            &below,
        )
        .known_as(value)
    }
}

impl Expr {
    /// In factors, if they are found quickly and are shorter.
    pub fn shortest(value: &Scalar) -> Self {
        let factored = effort::within(FACTORING_BUDGET, || Self::factored(value));
        let forms = std::iter::once(Self::from(value)).chain(factored);
        forms.min_by_key(Self::size).unwrap_or_else(|| value.into())
    }

    pub fn factored(value: &Scalar) -> Self {
        let above = value.numerator().factor();
        let below = value.denominator().factor();
        Self::quotient(above.content, &above.factors, &below.factors)
    }

    fn known_as(self, value: &Scalar) -> Self {
        self.cache().get_or_init(|| value.clone());
        self
    }

    /// `content * above / below`, from factors with multiplicities.
    pub fn quotient(content: Rational, above: &[(Poly, u32)], below: &[(Poly, u32)]) -> Self {
        let powers = |factors: &[(Poly, u32)], sign: i64| {
            let factors = factors.iter().filter(|factor| !factor.0.is_number());
            factors
                .map(|(base, exponent)| {
                    Self::from(base).power_as_written(sign * i64::from(*exponent))
                })
                .collect_vec()
        };
        Self::product_as_written(
            [vec![content.into()], powers(above, 1), powers(below, -1)].concat(),
        )
    }

    /// `coefficient * factors`, with the coefficient's divisors written last.
    pub fn term(coefficient: &Scalar, factors: impl IntoIterator<Item = Expr>) -> Self {
        Self::product_as_written(std::iter::once(coefficient.into()).chain(factors).collect())
    }

    /// The terms `c_k * base^k`, by ascending power.
    pub fn powers_of(base: &Expr, poly: &UniPoly) -> Vec<Expr> {
        let terms = poly
            .coefficients()
            .iter()
            .zip(0..)
            .filter(|(c, _)| !c.is_zero());
        let terms = terms.map(|(c, k)| (k, Self::term(c, [base.power_as_written(k)])));
        terms
            .flat_map(|(k, term)| {
                if k == 0 {
                    term.spread(&Head::Sum).to_vec()
                } else {
                    vec![term]
                }
            })
            .collect()
    }

    /// `self - center`, with the center's terms written out.
    pub fn less(&self, center: &Scalar) -> Self {
        Self::sum_as_written(
            [
                self.spread(&Head::Sum),
                Self::from(&-center).spread(&Head::Sum),
            ]
            .concat(),
        )
    }

    /// `value` has one of `signs`, with its negative terms moved to the right.
    pub fn from_sign(value: &Scalar, signs: Signs) -> Self {
        if value.looks_negative() {
            return Self::from_sign(&-value, -signs);
        }
        let whole = Self::from(value);
        let (right, left): (Vec<_>, Vec<_>) = (whole.spread(&Head::Sum).iter().cloned())
            .partition(|term| term.is_constant() || term.split_coefficient().0.is_negative());
        Self::relation(
            Self::sum_as_written(left),
            signs,
            Self::sum(&right.iter().map(|term| -term).collect_vec()),
        )
    }

    /// One formula from the outcomes of a case analysis.
    fn from_cases(cases: Vec<Case<Expr>>) -> Result<Self> {
        if let Ok(Some(common)) = cases
            .iter()
            .map(|case| case.value.as_ref())
            .all_equal_value()
        {
            return Ok(common.clone());
        }
        let branches = cases.into_iter().filter_map(|case| {
            let conditions = case
                .answers
                .iter()
                .map(|(value, signs)| Self::from_sign(value, *signs));
            Some([Self::all(conditions.collect()), case.value?])
        });
        let operands = branches.flatten().collect_vec();
        if operands.is_empty() {
            return Err(Error::undefined(
                "the result is undefined for all values of the symbols",
            ));
        }
        Ok(Self::raw(Head::Piecewise, operands))
    }

    /// What `work` gives in `region`, as a piecewise formula in the symbols if it depends on them.
    pub fn by_cases(
        region: &Region,
        mut work: impl FnMut(&Region) -> Result<Expr>,
    ) -> Result<Self> {
        match region.tentatively(&mut work) {
            Err(error) if error.is_open() => Self::from_cases(region.by_cases(work)?),
            outcome => outcome,
        }
    }
}
