//! Limits of trees.

use itertools::Itertools;

use crate::algebra::{Advice, Atom, Error, Function, Limit, Region, Result, Scalar};
use crate::expr::convert::to_piecewise::ToPiecewise;
use crate::expr::{Expr, Head, Printable};
use crate::piecewise::{Cell, Piecewise, Side};

pub enum Approach {
    /// From one side, or from every side on which the function is defined.
    Point(Expr, Option<Side>),
    /// The end of the line on this side.
    Infinity(Side),
}

impl Expr {
    pub fn limit(
        &self,
        variable: &Atom,
        approach: &Approach,
        region: &Region,
    ) -> Result<Printable> {
        let (point, side) = match approach {
            Approach::Point(point, side) => (point, side),
            Approach::Infinity(end) => {
                let sign = Self::from(if *end == Side::Left { -1 } else { 1 });
                let near_zero = self.at(variable, &sign.over(&variable.into())?)?;
                return (near_zero.limit(
                    variable,
                    &Approach::Point(0.into(), Some(Side::Right)),
                    region,
                ))
                .map_err(|_| Error::unsupported("cannot find this limit at infinity"));
            }
        };
        if self.is_continuous() && !self.has_in_index(variable) {
            return self
                .at(variable, point)?
                .simplify(region)
                .map(Printable::Formula);
        }
        let region = &self.where_defined(region);
        let find =
            |region: &Region| self.limit_from(variable, &point.value_in(region)?, *side, region);
        // A piecewise formula has no branch for an infinite limit, so such a case is excluded.
        let finite = |case: &Region| {
            let limit = Error::if_defined(find(case))?.and_then(Limit::finite);
            if limit.is_none() {
                case.exclude_case();
            }
            limit
                .as_ref()
                .map(Self::from)
                .ok_or_else(|| Error::undefined("there is no finite limit"))
        };
        Ok(match region.tentatively(find) {
            Ok(Limit::Finite(value)) => Printable::Formula((&value).into()),
            Ok(Limit::Infinite(sign)) => Printable::Infinity {
                is_negative: sign.is_lt(),
            },
            Err(error) if error.is_open() => Printable::Formula(Self::by_cases(region, finite)?),
            Err(error) => return Err(error),
        })
    }

    /// Whether it is made only of parts that are defined and continuous everywhere.
    fn is_continuous(&self) -> bool {
        let mut has_sign = false;
        self.walk(&mut |node| {
            has_sign |= *node.head() == Head::Call(Function::Sign);
            node.traits().cases
        });
        !(has_sign || self.may_be_undefined() || self.traits().piecewise || self.traits().floor)
    }

    /// The powers in `variable` whose exponent is no number, outside any piecewise node.
    fn moving_powers(&self, variable: &Atom) -> Vec<&Self> {
        let mut powers = Vec::new();
        self.walk(&mut |node| {
            if let (Head::Power, [_, exponent]) = (node.head(), node.operands())
                && exponent.as_number().is_none()
                && node.depends_on(variable)
            {
                powers.push(node);
            }
            *node.head() != Head::Piecewise
        });
        powers
    }

    fn limit_from(
        &self,
        variable: &Atom,
        point: &Scalar,
        side: Option<Side>,
        region: &Region,
    ) -> Result<Limit> {
        let window = [-1i64, 1].map(|step| self.traits().floor.then(|| point + Scalar::from(step)));
        let line = ToPiecewise::lenient(variable, region).within(window);
        let function = line.function(self)?;
        // A power can have a value on one side only, and that holds even if it cancels.
        let powers = self.moving_powers(variable).into_iter();
        let powers: Vec<_> = powers.map(|power| line.function(power)).try_collect()?;
        let from = |wanted: Side| {
            if side.is_some_and(|side| side != wanted) {
                return Ok(None);
            }
            for power in &powers {
                if formula_beside(power, point, wanted, region)?.is_none() {
                    return Ok(None);
                }
            }
            one_sided_limit(&function, point, wanted, region)
        };
        let is_power = |atom: &Atom| matches!(atom.as_call(), Some((Function::Power, _)));
        let only_formula = function
            .formula(Cell::FIRST)
            .filter(|_| function.partition.breaks().is_empty() && powers.is_empty());
        if let Some(formula) =
            only_formula.filter(|formula| !formula.calls().into_iter().any(is_power))
            && let Some(value) = unless_unknown(formula.limit(variable, point, region))?.flatten()
        {
            return Ok(Limit::Finite(value));
        }
        match (from(Side::Left)?, from(Side::Right)?) {
            (None, None) => {
                Err(Error::undefined("the function is undefined near {}").with([point]))
            }
            (Some(only), None) | (None, Some(only)) => Ok(only),
            (Some(Limit::Finite(left)), Some(Limit::Finite(right)))
                if !region.equal(&left, &right) =>
            {
                let message = "there is no limit at {}: the left one is {} and the right one is {}";
                Err(Error::undefined(message)
                    .with([point, &left, &right])
                    .advising(Advice::ChooseSide))
            }
            (Some(left @ Limit::Finite(_)), Some(Limit::Finite(_))) => Ok(left),
            (Some(left), Some(right)) if left == right => Ok(left),
            _ => Err(
                Error::undefined("there is no limit at {}: the two sides differ")
                    .with([point])
                    .advising(Advice::ChooseSide),
            ),
        }
    }
}

fn unless_unknown<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.is_lack_of_method() => Ok(None),
        outcome => outcome.map(Some),
    }
}

/// `None` if the function is undefined on that side.
fn formula_beside(
    function: &Piecewise,
    point: &Scalar,
    side: Side,
    region: &Region,
) -> Result<Option<Scalar>> {
    let Some(formula) = function.formula(function.span_beside(point, side, region)?) else {
        return Ok(None);
    };
    // A factor that is zero beside the point must not cancel a factorial, which has no value there.
    if formula.is_discrete_in(&function.variable) {
        return Ok(Some(formula.clone()));
    }
    Error::if_defined(formula.beside(&function.variable, point, side.direction(), region))
}

/// `None` if the function is undefined on that side.
fn one_sided_limit(
    function: &Piecewise,
    point: &Scalar,
    side: Side,
    region: &Region,
) -> Result<Option<Limit>> {
    let Some(formula) = formula_beside(function, point, side, region)? else {
        return Ok(None);
    };
    let variable = &function.variable;
    match formula.limit_beside(variable, point, side.direction(), region) {
        // It may be unbounded all the same, with a sign that its zeros tell.
        Err(error)
            if error.is_lack_of_method() && formula.limit(variable, point, region)?.is_none() => {}
        outcome => return outcome.map(Some),
    }
    let mut near = function.clone();
    near.partition
        .set(function.span_beside(point, side, region)?, Some(formula));
    let signs = near.signs(region)?;
    let span = signs.locate(point, region)?.span_toward(side);
    Ok(signs[span].as_ref().map(|(_, sign)| Limit::Infinite(*sign)))
}
