//! Gröbner bases in the graded reverse lexicographic order, by Buchberger's algorithm.

use std::collections::{BTreeMap, BTreeSet};

use itertools::Itertools;

use crate::algebra::{Atom, Poly, Region, Result, Scalar, UniPoly};
use crate::{effort, limits};

/// The total degree, and then the negated exponents from the last unknown to the first. These
/// compare as the monomials do.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Monomial(Vec<i64>);

impl Monomial {
    fn new(exponents: impl DoubleEndedIterator<Item = i64>) -> Self {
        let negated = exponents.rev().map(|exponent| -exponent).collect_vec();
        Self([vec![-negated.iter().sum::<i64>()], negated].concat())
    }

    fn exponents(&self) -> impl DoubleEndedIterator<Item = i64> + ExactSizeIterator {
        self.0[1..].iter().rev().map(|negated| -negated)
    }

    fn combined(&self, other: &Self, rule: fn(i64, i64) -> i64) -> Self {
        let pairs = self.exponents().zip(other.exponents());
        Self::new(pairs.map(|(a, b)| rule(a, b)))
    }

    fn divides(&self, other: &Self) -> bool {
        self.0[1..].iter().zip(&other.0[1..]).all(|(a, b)| a >= b)
    }
}

/// A polynomial in the unknowns, whose coefficients may hold other symbols.
#[derive(Clone, Default)]
struct Sparse(BTreeMap<Monomial, Scalar>);

impl Sparse {
    /// Adds `factor shift other`.
    fn add_multiple(&mut self, factor: &Scalar, shift: &Monomial, other: &Self) {
        effort::spend(other.0.len());
        for (monomial, coefficient) in &other.0 {
            let monomial = monomial.combined(shift, |a, b| a + b);
            let sum = self.0.remove(&monomial).unwrap_or(Scalar::ZERO) + factor * coefficient;
            if !sum.is_settled_zero() {
                self.0.insert(monomial, sum);
            }
        }
        limits::TERMS.enforce(self.0.len());
    }
}

pub struct Basis<'a> {
    unknowns: &'a [Atom],
    region: &'a Region,
    /// Each is monic, and comes with its leading monomial.
    members: Vec<(Monomial, Sparse)>,
}

impl<'a> Basis<'a> {
    /// Of the ideal of `polys`, in whose other atoms the unknowns do not occur.
    pub fn new(polys: &[Poly], unknowns: &'a [Atom], region: &'a Region) -> Result<Self> {
        let mut basis = Self {
            unknowns,
            region,
            members: Vec::new(),
        };
        let mut pairs = BTreeSet::new();
        for poly in polys {
            basis.insert(basis.sparse(poly), &mut pairs)?;
        }
        while let Some((multiple, first, second)) = pairs.pop_first() {
            if basis.is_needless(&multiple, [first, second], &pairs) {
                continue;
            }
            let mut combination = Sparse::default();
            for (place, sign) in [(first, Scalar::ONE), (second, -Scalar::ONE)] {
                let (leading, member) = &basis.members[place];
                combination.add_multiple(&sign, &multiple.combined(leading, |a, b| a - b), member);
            }
            basis.insert(combination, &mut pairs)?;
        }
        Ok(basis)
    }

    fn sparse(&self, poly: &Poly) -> Sparse {
        let groups = poly.group_by(|atom| self.unknowns.contains(atom));
        let term = |(monomial, coefficient): (Poly, Poly)| {
            let exponents = self.unknowns.iter().map(|u| monomial.degree_in(u).into());
            (Monomial::new(exponents), coefficient.into())
        };
        Sparse(groups.into_iter().map(term).collect())
    }

    fn pair(&self, a: usize, b: usize) -> (Monomial, usize, usize) {
        let multiple = self.members[a].0.combined(&self.members[b].0, i64::max);
        (multiple, a.min(b), a.max(b))
    }

    /// Buchberger's two criteria.
    fn is_needless(
        &self,
        multiple: &Monomial,
        [a, b]: [usize; 2],
        open: &BTreeSet<(Monomial, usize, usize)>,
    ) -> bool {
        let are_coprime = multiple.0[0] == self.members[a].0.0[0] + self.members[b].0.0[0];
        let links = |c: usize| {
            self.members[c].0.divides(multiple)
                && !open.contains(&self.pair(a, c))
                && !open.contains(&self.pair(b, c))
        };
        are_coprime
            || (0..self.members.len())
                .filter(|&c| c != a && c != b)
                .any(links)
    }

    fn insert(
        &mut self,
        poly: Sparse,
        pairs: &mut BTreeSet<(Monomial, usize, usize)>,
    ) -> Result<()> {
        let mut rest = self.remainder(poly);
        let (leading, coefficient) = loop {
            match rest.0.last_key_value() {
                None => return Ok(()),
                Some((_, coefficient)) if self.region.is_zero(coefficient)? => rest.0.pop_last(),
                Some((leading, coefficient)) => break (leading.clone(), coefficient),
            };
        };
        let scale = coefficient.recip();
        rest.0.values_mut().for_each(|c| *c = &*c * &scale);
        self.members.push((leading, rest));
        let new = self.members.len() - 1;
        pairs.extend((0..new).map(|old| self.pair(old, new)));
        Ok(())
    }

    fn remainder(&self, mut poly: Sparse) -> Sparse {
        let mut rest = Sparse::default();
        while let Some((monomial, coefficient)) = poly.0.pop_last() {
            let divisor = self.members.iter().find(|own| own.0.divides(&monomial));
            let Some((leading, member)) = divisor else {
                rest.0.insert(monomial, coefficient);
                continue;
            };
            let shift = monomial.combined(leading, |a, b| a - b);
            poly.add_multiple(&-coefficient, &shift, member);
            poly.0.remove(&monomial);
        }
        rest
    }

    /// Whether the equations have finitely many complex solutions.
    pub fn is_finite(&self) -> bool {
        (0..self.unknowns.len()).all(|unknown| {
            let is_pure =
                |leading: &Monomial| leading.exponents().nth(unknown) == Some(leading.0[0]);
            self.members.iter().any(|member| is_pure(&member.0))
        })
    }

    /// The least polynomial in the first unknown that the equations imply, if they have finitely
    /// many solutions: the first linear relation among the remainders of its powers.
    pub fn eliminant(&self) -> Result<UniPoly> {
        let count = self.unknowns.len();
        let one = Monomial::new(std::iter::repeat_n(0, count));
        let step = Monomial::new((0..count).map(|k| i64::from(k == 0)));
        let x = UniPoly::new(vec![Scalar::ZERO, Scalar::ONE]);
        // Remainders with distinct leading monomials, and the polynomials that leave them.
        let mut rows = BTreeMap::<Monomial, (Sparse, UniPoly)>::new();
        let mut rest = self.remainder(Sparse([(one.clone(), Scalar::ONE)].into()));
        let mut poly = UniPoly::constant(Scalar::ONE);
        while let Some((leading, coefficient)) = rest.0.last_key_value() {
            let leading = leading.clone();
            if let Some((row, source)) = rows.get(&leading) {
                let factor = -coefficient / &row.0[&leading];
                rest.add_multiple(&factor, &one, row);
                rest.0.remove(&leading);
                poly = poly + source.scaled(&factor);
                continue;
            }
            if self.region.is_zero(coefficient)? {
                rest.0.pop_last();
                continue;
            }
            limits::ROOT_DEGREE.enforce(poly.degree());
            let mut raised = Sparse::default();
            raised.add_multiple(&Scalar::ONE, &step, &rest);
            let row = std::mem::replace(&mut rest, self.remainder(raised));
            rows.insert(leading, (row, poly.clone()));
            poly = poly * &x;
        }
        Ok(poly)
    }
}
