//! Sums of `p(k) binomial(n, k) a^k b^(n - k)` from 0 to n, for a polynomial p.

use itertools::Itertools;

use crate::algebra::{Function, Region, Repeated, Result, Scalar, Signs, UniPoly};

impl Repeated {
    /// The total of the parts of a sum that are of this kind, and what is left of its term.
    pub fn by_binomial_theorem(&self, region: &Region) -> Result<(Scalar, Scalar)> {
        let mut total = Scalar::ZERO;
        let mut rest = self.term.clone();
        if !self.low.is_zero() || !region.has_signs(&self.high, Signs::NON_NEGATIVE) {
            return Ok((total, rest));
        }
        for (coefficient, piece) in self.term.linear_pieces(&self.index) {
            let Some((polynomial, [a, b])) = self.binomial_parts(&piece) else {
                continue;
            };
            let base = &a + b;
            if polynomial.degree() == 0 || region.has_signs(&base, Signs::NON_ZERO) {
                total = total + &coefficient * moment(polynomial, &self.high, &a, &base)?;
                rest = rest - coefficient * piece;
            }
        }
        Ok((total, rest))
    }

    /// p, a and b.
    fn binomial_parts(&self, piece: &Scalar) -> Option<(UniPoly, [Scalar; 2])> {
        let k = Scalar::from(&self.index);
        let exponents = [k.clone(), &self.high - &k];
        let mut bases = [Scalar::ONE, Scalar::ONE];
        let mut rest = piece / Function::Binomial.atom(&[self.high.clone(), k]);
        for atom in piece.atoms().sorted().dedup() {
            let Some((base, exponent)) = atom.as_symbolic_power() else {
                continue;
            };
            let side = exponents.iter().position(|own| own == exponent)?;
            let order = piece.numerator().degree_in(atom);
            bases[side] = &bases[side] * base.pow(order);
            rest = rest / Scalar::from(atom).pow(order);
        }
        let polynomial = UniPoly::of(&rest, &self.index)?;
        let is_fixed = |value: &Scalar| !value.mentions(&self.index);
        let are_fixed = polynomial.coefficients().iter().chain(&bases).all(is_fixed);
        are_fixed.then_some((polynomial, bases))
    }
}

/// With `base = a + b`. For `p = binomial(k, j)` the sum is `binomial(n, j) a^j base^(n - j)`, and
/// the forward differences of any p at 0 are its weights in these.
fn moment(mut polynomial: UniPoly, n: &Scalar, a: &Scalar, base: &Scalar) -> Result<Scalar> {
    let mut total = polynomial.coefficient(0);
    let mut factor = Scalar::ONE;
    for j in 0..polynomial.degree() {
        polynomial = polynomial.shifted(&Scalar::ONE) - &polynomial;
        factor = factor * (n - Scalar::from(j)) / Scalar::from(j + 1) * a * base.checked_recip()?;
        total = total + polynomial.coefficient(0) * &factor;
    }
    Ok(total * Function::Power.apply(&[base.clone(), n.clone()])?)
}
