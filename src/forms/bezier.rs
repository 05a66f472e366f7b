//! Polynomial pieces in the Bernstein and B-spline bases. Both are values of each piece's blossom.

use itertools::Itertools;

use crate::algebra::{Error, Region, Result, Scalar};
use crate::expr::Expr;
use crate::limits;
use crate::piecewise::{Partition, Piece, Pieces};

/// A value for each coordinate.
pub type Control = Vec<Expr>;

/// One coordinate of a curve. Its coefficients may be pending.
pub struct Expansions {
    /// For each span, by ascending power of the distance from its left knot.
    pub rows: Vec<Vec<Expr>>,
    /// If it is sure to be continuous: how many derivatives are too, and its value at the last knot.
    pub continuity: Option<(usize, Expr)>,
}

/// The coordinates of a curve, or one function, on common knots.
pub struct Controlled {
    pub knots: Vec<Scalar>,
    pub coordinates: Vec<Expansions>,
    pub degree: usize,
}

/// The blossom is the symmetric function, affine in each argument, that is the piece where they
/// are all equal. In it, `t^k` becomes the k-th elementary symmetric polynomial over `C(degree, k)`.
fn blossom_weights(origin: &Scalar, arguments: &[Scalar]) -> Vec<Scalar> {
    let degree = arguments.len();
    let mut weights = vec![Scalar::ONE];
    for argument in arguments {
        let offset = argument - origin;
        weights.push(Scalar::ZERO);
        for k in (1..weights.len()).rev() {
            weights[k] = &weights[k] + &weights[k - 1] * &offset;
        }
    }
    let mut binomial = Scalar::ONE;
    for (k, weight) in weights.iter_mut().enumerate() {
        *weight = &*weight / &binomial;
        binomial = binomial * Scalar::from(degree - k) / Scalar::from(k + 1);
    }
    weights
}

fn weighted_sum(weights: &[Scalar], values: &[Expr]) -> Result<Expr> {
    let pairs = weights
        .iter()
        .zip(values)
        .filter(|(weight, _)| !weight.is_zero());
    if pairs.clone().any(|(_, value)| value.is_pending()) {
        return Ok(Expr::sum(
            &pairs
                .map(|(weight, value)| Expr::from(weight) * value)
                .collect_vec(),
        ));
    }
    let terms = pairs.map(|(weight, value)| Ok(weight * value.formula()?));
    Ok((&terms.sum::<Result<Scalar>>()?).into())
}

impl Expansions {
    /// The lowest order of a derivative that jumps at the end of a span of this width.
    fn first_jump(
        &self,
        span: usize,
        width: &Scalar,
        degree: usize,
        region: &Region,
    ) -> Result<Option<usize>> {
        let lowest = self
            .continuity
            .as_ref()
            .map_or(0, |(highest, _)| highest + 1);
        for order in lowest..=degree {
            let before = Expr::shifted_coefficient(&self.rows[span], width, order);
            let jump = self.rows[span + 1]
                .get(order)
                .map_or(-&before, |after| after - &before);
            let is_zero = match jump.is_pending() {
                true => jump.sign()?.is_eq(),
                // A knot that may not be needed does no harm.
                false => region.is_zero(&jump.formula()?).unwrap_or(false),
            };
            if !is_zero {
                return Ok(Some(order));
            }
        }
        Ok(None)
    }
}

impl Expr {
    /// The coefficient of `u^order` in `p(u + shift)`: the sum over j of `C(j, order) shift^(j - order) p_j`.
    pub fn shifted_coefficient(coefficients: &[Expr], shift: &Scalar, order: usize) -> Self {
        let mut weight = Scalar::ONE;
        let mut terms = Vec::new();
        for (j, own) in coefficients.iter().enumerate().skip(order) {
            terms.extend((!weight.is_zero()).then(|| Self::from(&weight) * own));
            weight = weight * shift * Scalar::from(j + 1) / Scalar::from(j + 1 - order);
        }
        Self::sum(&terms)
    }
}

impl Controlled {
    /// The degree is that of the pieces, or `least_degree` if that is higher.
    pub fn of_pieces(coordinates: &[Pieces], least_degree: usize, region: &Region) -> Result<Self> {
        let mut common = Partition::whole(Some(Vec::new()));
        for Pieces(own) in coordinates {
            let extend = |(known, next): &(Option<Vec<Piece>>, Option<Piece>)| {
                Some([known.clone()?, vec![next.clone()?]].concat())
            };
            common = common.zip(own, region)?.map(extend);
        }
        let mut knots: Vec<Scalar> = Vec::new();
        let mut pieces = Vec::new();
        for (span, own) in common.spans() {
            let Some(own) = own else { continue };
            let [Some(start), Some(end)] = common.ends(span) else {
                let message =
                    "control points need a bounded domain, as `piecewise(0 <= x <= 1, F)` has";
                return Err(Error::invalid(message));
            };
            match knots.last() {
                None => knots.push(start.clone()),
                Some(last) if last == start => {}
                Some(last) => {
                    let message =
                        "control points need a domain without gaps, and this has one from {} to {}";
                    return Err(Error::invalid(message).with([last, start]));
                }
            }
            knots.push(end.clone());
            pieces.push(own.clone());
        }
        let highest = pieces.iter().flatten().map(Piece::degree).max();
        let highest =
            highest.ok_or_else(|| Error::undefined("the function is defined on no interval"))?;
        let degree = highest.max(least_degree);
        limits::SPLINE_DEGREE.enforce(degree);
        let expansions = |axis: usize| {
            let row = |(own, knot): (&Vec<Piece>, &Scalar)| {
                own[axis]
                    .about(knot)
                    .coefficients()
                    .iter()
                    .map(Expr::from)
                    .collect()
            };
            Expansions {
                rows: pieces.iter().zip(&knots).map(row).collect(),
                continuity: None,
            }
        };
        Ok(Self {
            coordinates: (0..coordinates.len()).map(expansions).collect(),
            knots,
            degree,
        })
    }

    fn control(&self, span: usize, arguments: &[Scalar]) -> Result<Control> {
        let weights = blossom_weights(&self.knots[span], arguments);
        let is_at_end = arguments
            .iter()
            .all(|argument| *argument == self.knots[span + 1]);
        let value = |own: &Expansions| match &own.continuity {
            // The data may state this value, which a pending sum could not be seen to equal.
            Some((_, last)) if is_at_end => {
                Ok(own.rows.get(span + 1).map_or(last, |next| &next[0]).clone())
            }
            _ => weighted_sum(&weights, &own.rows[span]),
        };
        self.coordinates.iter().map(value).collect()
    }

    /// The controls of each piece.
    pub fn bezier(&self) -> Result<Vec<Vec<Control>>> {
        let piece = |span: usize| {
            let ends = [span, span + 1]
                .map(|knot| vec![self.knots[knot].clone(); self.degree])
                .concat();
            (0..=self.degree)
                .map(|j| self.control(span, &ends[j..j + self.degree]))
                .collect()
        };
        (0..self.knots.len() - 1).map(piece).collect()
    }

    /// How often a knot is needed: once for each derivative, up to the degree, from the first that jumps.
    fn multiplicity(&self, knot: usize, region: &Region) -> Result<usize> {
        if knot == 0 || knot + 1 == self.knots.len() {
            return Ok(self.degree + 1);
        }
        let width = &self.knots[knot] - &self.knots[knot - 1];
        let mut lowest = self.degree + 1;
        for own in &self.coordinates {
            let order = own.first_jump(knot - 1, &width, self.degree, region)?;
            lowest = order.map_or(lowest, |order| order.min(lowest));
        }
        Ok(self.degree + 1 - lowest)
    }

    /// The fewest clamped knots, and the coefficients on them.
    pub fn bspline(&self, region: &Region) -> Result<(Vec<Scalar>, Vec<Control>)> {
        let mut places = Vec::new();
        for knot in 0..self.knots.len() {
            places.extend(std::iter::repeat_n(knot, self.multiplicity(knot, region)?));
        }
        let knots = places
            .iter()
            .map(|&place| self.knots[place].clone())
            .collect_vec();
        // Any piece under a B-spline gives its coefficient. This one is near its middle.
        let coefficient = |j: usize| {
            let span = places[j + self.degree.div_ceil(2)].min(places[j + self.degree + 1] - 1);
            self.control(span, &knots[j + 1..j + 1 + self.degree])
        };
        let coefficients = (0..knots.len() - self.degree - 1)
            .map(coefficient)
            .try_collect()?;
        Ok((knots, coefficients))
    }
}
