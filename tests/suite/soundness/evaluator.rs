//! The value of a formula at a point, straight from the definitions of its parts.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use itertools::Itertools;
use num_traits::{Signed, ToPrimitive, Zero};

use super::reader::Node;
use super::real::{Lack, Outcome, Real};
use crate::oracle::{Number, ratio, solve, sturm_count, whole};

const LONGEST_SUM: i64 = 40;
/// Weights of the Newton-Cotes rule on 9 points, over 28350; it is exact up to degree 9.
const WEIGHTS: [i64; 9] = [989, 5888, -928, 10496, -4540, 10496, -928, 5888, 989];
/// Weights of the 8th difference, which is zero up to degree 7.
const DIFFERENCE: [i64; 9] = [1, -8, 28, -56, 70, -56, 28, -8, 1];
const HIGHEST_ROOT_DEGREE: i64 = 16;

/// `name(parameter) = body`
pub struct Function {
    pub name: String,
    pub parameter: String,
    pub body: Node,
}

#[derive(Clone)]
pub struct Point<'a> {
    pub functions: &'a [Function],
    /// A later entry hides an earlier one of the same name.
    pub names: Vec<(String, Real)>,
    /// The index and the value of some members of the one family; the others follow a fixed rule.
    pub members: Vec<(Real, Real)>,
    /// Whether two numbers that floats cannot tell apart are equal, rather than of unknown order.
    pub ties_are_equal: bool,
    /// How many limits are being taken: an inner one must come closer.
    pub limits: u32,
}

impl<'a> Point<'a> {
    pub fn new(functions: &'a [Function], names: Vec<(String, Real)>) -> Self {
        Self {
            functions,
            names,
            members: Vec::new(),
            ties_are_equal: false,
            limits: 0,
        }
    }

    pub fn with(&self, name: &str, value: Real) -> Self {
        let mut point = self.clone();
        point.names.push((name.to_owned(), value));
        point
    }

    pub fn sign(&self, value: &Real) -> Outcome<Ordering> {
        value
            .sign()?
            .or(self.ties_are_equal.then_some(Equal))
            .ok_or(Lack::Unknown)
    }

    pub fn compare(&self, left: &Real, right: &Real) -> Outcome<Ordering> {
        self.sign(&left.minus(right)?)
    }

    pub fn truth(&self, condition: &Node) -> Outcome<bool> {
        let Node::Call(operator, operands) = condition else {
            return Ok(condition.name() == "true");
        };
        Ok(match operator.as_str() {
            "integer" => self.whole_number(&self.value(&operands[0])?)?.is_some(),
            "not" => !self.truth(&operands[0])?,
            "and" => self.truth(&operands[0])? && self.truth(&operands[1])?,
            "or" => self.truth(&operands[0])? || self.truth(&operands[1])?,
            relation => {
                match self.compare(&self.value(&operands[0])?, &self.value(&operands[1])?)? {
                    Less => ["<", "<=", "!="].contains(&relation),
                    Equal => ["<=", "==", ">="].contains(&relation),
                    Greater => [">", ">=", "!="].contains(&relation),
                }
            }
        })
    }

    pub fn value(&self, node: &Node) -> Outcome {
        let (function, operands) = match node {
            Node::Number(value) => return Ok(Real::Exact(value.clone())),
            Node::Name(name) if name == "pi" => return Real::around(&[std::f64::consts::PI]),
            Node::Name(name) => {
                let entry = self.names.iter().rfind(|entry| entry.0 == *name);
                return Ok(entry
                    .unwrap_or_else(|| panic!("`{name}` has no value"))
                    .1
                    .clone());
            }
            Node::Member(_, index) => return self.member(&self.value(index)?),
            Node::Call(function, operands) => (function.as_str(), &operands[..]),
        };
        match (function, operands) {
            ("piecewise", _) => self.branch(operands),
            ("sum", [term, index, low, high]) => {
                self.sum(term, index.name(), &self.value(low)?, &self.value(high)?)
            }
            ("integrate", [integrand, variable, from, to]) => self.integral(
                integrand,
                variable.name(),
                self.value(from)?.exact()?,
                self.value(to)?.exact()?,
            ),
            ("limit", [formula, variable, point, side]) => {
                self.limit(formula, variable.name(), &self.value(point)?, side.name())
            }
            ("root", [polynomial, place]) => self.root(polynomial, self.value(place)?.exact()?),
            _ => self.apply(
                function,
                &operands
                    .iter()
                    .map(|operand| self.value(operand))
                    .collect::<Outcome<Vec<_>>>()?,
            ),
        }
    }

    fn member(&self, index: &Real) -> Outcome {
        for (own, value) in &self.members {
            if self.compare(own, index)?.is_eq() {
                return Ok(value.clone());
            }
        }
        let index = index.exact()?;
        Ok(Real::Exact(index * index - index * whole(3) + whole(1)))
    }

    fn branch(&self, operands: &[Node]) -> Outcome {
        match operands {
            [] => Err(Lack::OutsideDomain),
            [otherwise] => self.value(otherwise),
            [condition, value, ..] if self.truth(condition)? => self.value(value),
            [_, _, rest @ ..] => self.branch(rest),
        }
    }

    fn apply(&self, function: &str, arguments: &[Real]) -> Outcome {
        let first = &arguments[0];
        match function {
            "+" => first.plus(&arguments[1]),
            "-" => first.minus(&arguments[1]),
            "*" => first.times(&arguments[1]),
            "/" => first.times(&self.power(&arguments[1], &(-1).into())?),
            "^" => self.power(first, &arguments[1]),
            "sqrt" => self.power(first, &Real::Exact(ratio(1, 2))),
            "cbrt" => first.through(f64::cbrt),
            "exp" => first.exp(),
            "log" if self.sign(first)?.is_gt() => first.log(),
            "log" => Err(Lack::OutsideDomain),
            "sin" => first.through_wave(f64::sin),
            "cos" => first.through_wave(f64::cos),
            "sign" => Ok((self.sign(first)? as i64).into()),
            "abs" => first.times(&(self.sign(first)? as i64).into()),
            "min" | "max" => arguments[1..].iter().try_fold(first.clone(), |best, next| {
                Ok(
                    if self.compare(next, &best)?.is_gt() == (function == "max") {
                        next.clone()
                    } else {
                        best
                    },
                )
            }),
            "floor" => self.floor(first),
            "binomial" => {
                let count = self.whole_number(&arguments[1])?;
                let count = count.ok_or(Lack::OutsideDomain)?;
                (0..count).try_fold(i64::from(count >= 0).into(), |product: Real, k| {
                    let factor = first.minus(&k.into())?;
                    product.times(&factor)?.times(&Real::Exact(ratio(1, k + 1)))
                })
            }
            "factorial" => match self.whole_number(first)? {
                Some(count @ 0..=12) => Ok((1..=count).product::<i64>().into()),
                Some(13..) => Err(Lack::Unknown),
                _ => Err(Lack::OutsideDomain),
            },
            _ => {
                let defined = self
                    .functions
                    .iter()
                    .find(|defined| defined.name == function);
                let defined = defined.unwrap_or_else(|| panic!("`{function}` is no function"));
                self.with(&defined.parameter, first.clone())
                    .value(&defined.body)
            }
        }
    }

    fn floor(&self, value: &Real) -> Outcome {
        if let Real::Exact(value) = value {
            return Ok(Real::Exact(value.floor()));
        }
        let nearest = value.ends()[0].round();
        if nearest.abs() > 1e9 {
            return Err(Lack::Unknown);
        }
        let is_below = self.compare(value, &(nearest as i64).into())?.is_lt();
        Ok((nearest as i64 - i64::from(is_below)).into())
    }

    /// `None` if the value is not whole.
    fn whole_number(&self, value: &Real) -> Outcome<Option<i64>> {
        let floor = self.floor(value)?;
        let count = floor.exact()?.to_i64().ok_or(Lack::Unknown)?;
        Ok(self.compare(value, &floor)?.is_eq().then_some(count))
    }

    fn power(&self, base: &Real, exponent: &Real) -> Outcome {
        match self.sign(base)? {
            Greater => base.power(exponent),
            Equal => match self.sign(exponent)? {
                Greater => Ok(0.into()),
                Equal => Ok(1.into()),
                Less => Err(Lack::DivisionByZero),
            },
            Less => {
                let count = self.whole_number(exponent)?.ok_or(Lack::OutsideDomain)?;
                let size = base.negated().power(&count.into())?;
                Ok(if count % 2 == 0 { size } else { size.negated() })
            }
        }
    }

    fn sum(&self, term: &Node, index: &str, low: &Real, high: &Real) -> Outcome {
        let (Some(low), Some(high)) = (self.whole_number(low)?, self.whole_number(high)?) else {
            // A sum of zeros is 0 whatever its bounds, as terms that cancel take their gaps with them.
            let is_zero = |k: i64| matches!(self.with(index, k.into()).value(term), Ok(Real::Exact(value)) if value == whole(0));
            return Err(if (1..4).all(is_zero) {
                Lack::Unknown
            } else {
                Lack::OutsideDomain
            });
        };
        // A closed form need not agree with the plain sum on a range that runs backward.
        if !(-1..LONGEST_SUM).contains(&(high - low)) {
            return Err(Lack::Unknown);
        }
        (low..=high).try_fold(0.into(), |sum: Real, k| {
            sum.plus(&self.with(index, k.into()).value(term)?)
        })
    }

    /// Of an integrand that is a polynomial of low degree on each side of zero.
    fn integral(&self, integrand: &Node, variable: &str, from: &Number, to: &Number) -> Outcome {
        if (from * to).is_negative() {
            let zero = whole(0);
            return self
                .integral(integrand, variable, from, &zero)?
                .plus(&self.integral(integrand, variable, &zero, to)?);
        }
        let width = to - from;
        let mut values = Vec::new();
        for k in 0..9 {
            let node = Real::Exact(from + &width * ratio(k, 8));
            let value = self
                .with(variable, node)
                .value(integrand)
                .map_err(|_| Lack::Unknown)?;
            values.push(value.exact()?.clone());
        }
        let weighted = |weights: [i64; 9]| {
            values
                .iter()
                .zip(weights)
                .map(|(v, w)| v * whole(w))
                .sum::<Number>()
        };
        if !weighted(DIFFERENCE).is_zero() {
            return Err(Lack::Unknown);
        }
        Ok(Real::Exact(weighted(WEIGHTS) * width / whole(28350)))
    }

    /// From two values very close to the point, if they all but agree.
    fn limit(&self, formula: &Node, variable: &str, point: &Real, side: &str) -> Outcome {
        let step =
            ratio(if side == "left" { -1 } else { 1 }, 1) / whole(2).pow(45 << (2 * self.limits));
        let inner = Self {
            limits: self.limits + 1,
            ties_are_equal: false,
            ..self.clone()
        };
        let point = point.exact()?;
        let near = inner
            .with(variable, Real::Exact(point + &step))
            .value(formula);
        let nearer = inner
            .with(variable, Real::Exact(point + &step / whole(3).pow(10)))
            .value(formula);
        let (near, nearer) = match (near, nearer) {
            (Ok(near), Ok(nearer)) => (near, nearer),
            (Err(lack), Err(same)) if lack == same => return Err(lack),
            _ => return Err(Lack::Unknown),
        };
        let gap = nearer.minus(&near)?;
        let [low, high] = gap.ends();
        // A gap that underflows as a float is not zero.
        match low.abs().max(high.abs()).max(f64::MIN_POSITIVE) {
            _ if gap.exact().is_ok_and(Zero::is_zero) => Ok(near),
            change if change < 1e-10 => nearer.plus(&Real::Between(-change, change)),
            _ => Err(Lack::Unknown),
        }
    }

    /// The root with this place among those of an irreducible polynomial in x, by bisection.
    fn root(&self, polynomial: &Node, place: &Number) -> Outcome {
        let at = |x: i64| self.with("x", x.into()).value(polynomial)?.exact().cloned();
        let mut rows = Vec::new();
        for x in 0..=HIGHEST_ROOT_DEGREE + 1 {
            rows.push(
                (0..=HIGHEST_ROOT_DEGREE + 1)
                    .map(|k| whole(x).pow(k as i32))
                    .chain([at(x)?])
                    .collect_vec(),
            );
        }
        let coefficients = solve(rows);
        if !coefficients[coefficients.len() - 1].is_zero() {
            return Err(Lack::Unknown);
        }
        let start = -coefficients.iter().map(Signed::abs).sum::<Number>() - whole(1);
        let mut low = start.clone();
        let mut high = -&start;
        while &high - &low > ratio(1, 1 << 50) {
            let middle = (&low + &high) / whole(2);
            let is_below = whole(sturm_count(&coefficients, &start, &middle) as i64) < *place;
            *if is_below { &mut low } else { &mut high } = middle;
        }
        Real::around(&[Real::Exact(low).ends()[0], Real::Exact(high).ends()[1]])
    }
}
