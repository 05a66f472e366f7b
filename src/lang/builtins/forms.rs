//! Functions that write a spline in some form, or tell something about it.

use std::sync::Arc;

use itertools::Itertools;

use super::Builtin;
use crate::algebra::{NameKind, Region, Scalar};
use crate::expr::{Expr, Proviso, Reason, Worked};
use crate::forms::{Form, Method};
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::value::Value;
use crate::limits;
use crate::piecewise::Side;
use crate::print::brief_scalar;
use crate::prove::Claim;
use crate::univariate::Univariate;

pub const TABLE: &[Builtin] = &[
    Builtin {
        signature: "taylor(F)",
        arity: 1..=2,
        options: &["about"],
        help: "Piecewise, in powers of (x - left knot); with `about = right`, in powers of (right knot - x). A piece that lacks that knot uses its other one.",
        example: "taylor(spline([1, 2, 3], [1, 3, 4]))",
        run: |call| {
            let side = call
                .option("about")
                .map_or(Ok(Side::Left), |node| call.word(node, SIDES))?;
            write(call, Form::Taylor(side))
        },
    },
    Builtin {
        signature: "moment_form(F)",
        arity: 1..=2,
        options: &[],
        help: "A cubic spline piecewise, in the textbook form by the second derivatives at the knots.",
        example: "moment_form(spline([1, 2, 3], [1, 3, 4]))",
        run: |call| write(call, Form::Moments),
    },
    Builtin {
        signature: "slope_form(F)",
        arity: 1..=2,
        options: &[],
        help: "A cubic spline piecewise, in the textbook form by the values and slopes at the knots.",
        example: "slope_form(spline([1, 2], [1, 3], ends = clamped(1, 0)))",
        run: |call| write(call, Form::Slopes),
    },
    Builtin {
        signature: "dolya(F)",
        arity: 1..=2,
        options: &[],
        help: "Dolya's single formula: a polynomial plus terms with abs at the knots. It is defined on the whole line. F must be continuous.",
        example: "dolya(spline([0, 1, 2], [1, 3, 2]))",
        run: |call| write(call, Form::Dolya),
    },
    Builtin {
        signature: "truncated(F)",
        arity: 1..=2,
        options: &["anchor"],
        help: "The first piece plus truncated powers max(x - knot, 0)^j. `anchor = k` keeps piece k, counted from 0, and uses min to its left.",
        example: "truncated(spline([0, 1, 2], [1, 3, 2]), anchor = 1)",
        run: |call| {
            let anchor = call
                .option("anchor")
                .map_or(Ok(0), |node| call.count(node))?;
            write(call, Form::Truncated(anchor))
        },
    },
    Builtin {
        signature: "pieces(F)",
        arity: 1..=2,
        options: &[],
        help: "The formula of each piece, in powers of x.",
        example: "pieces(spline([0, 1, 2], [1, 3, 2]))",
        run: |call| {
            call.univariates(0, 1)?.map(&mut |univariate| {
                let formulas = univariate.formulas(call.region())?;
                note_unlisted(call, univariate, "pieces");
                require_form(call, univariate, Listing::Pieces);
                Ok(Value::list(formulas))
            })
        },
    },
    Builtin {
        signature: "coefficients(F)",
        arity: 1..=2,
        options: &[],
        help: "For each piece, the coefficients by ascending power of (x - left knot). A piece with no left knot uses its right one.",
        example: "coefficients(spline([0, 1, 2], [1, 3, 2]))",
        run: |call| each(call, Listing::Coefficients, coefficients),
    },
    Builtin {
        signature: "knots(F)",
        arity: 1..=2,
        options: &[],
        help: "The points at which one piece ends or another begins.",
        example: "knots(abs(x^2 - 2))",
        run: |call| {
            let mut knots = Vec::new();
            for univariate in call.univariates(0, 1)?.flattened() {
                knots.push(univariate.knots(call.region())?);
                note_unlisted(call, univariate, "knots");
                require_form(call, univariate, Listing::Pieces);
            }
            Ok(if knots.iter().all_equal() {
                Value::list(knots.first().into_iter().flatten())
            } else {
                Value::tuple(knots.iter().map(Value::list))
            })
        },
    },
    Builtin {
        signature: "moments(F)",
        arity: 1..=2,
        options: &[],
        help: "The second derivative at each knot.",
        example: "assume h > 0\nmoments(spline([0, h, 2h], [a, b, c]))",
        run: |call| {
            each(call, Listing::Pieces, |univariate, region| {
                Ok(Value::list(univariate.derivatives_at_knots(2, region)?))
            })
        },
    },
    Builtin {
        signature: "slopes(F)",
        arity: 1..=2,
        options: &[],
        help: "The first derivative at each knot.",
        example: "slopes(spline([1, 2, 3], [1, 3, 4]))",
        run: |call| {
            each(call, Listing::Pieces, |univariate, region| {
                Ok(Value::list(univariate.derivatives_at_knots(1, region)?))
            })
        },
    },
    Builtin {
        signature: "smoothness(F)",
        arity: 1..=2,
        options: &[],
        help: "The largest k for which the k-th derivative is continuous: -1 with a jump, infinity for one polynomial.",
        example: "smoothness(abs(x)^3)",
        run: |call| {
            Ok(measure(call, false)?
                .1
                .map_or(Value::Infinity { is_negative: false }, Value::from))
        },
    },
    Builtin {
        signature: "degree(F)",
        arity: 1..=2,
        options: &[],
        help: "The highest degree of any piece.",
        example: "degree(x*abs(x))",
        run: |call| {
            let mut degree = 0;
            for univariate in call.settled_univariates(1)?.flattened() {
                degree = degree.max(univariate.degree(call.region())?);
            }
            Ok((degree as i64).into())
        },
    },
    Builtin {
        signature: "defect(F)",
        arity: 1..=2,
        options: &[],
        help: "The degree less the smoothness; 0 for one polynomial.",
        example: "defect(hermite([0, 1, 2], [0, 1, 0], [0, 1, 0]))",
        run: |call| {
            measure(call, true).map(|(degree, smoothness)| {
                smoothness
                    .map_or(0, |smoothness| degree - smoothness)
                    .into()
            })
        },
    },
    Builtin {
        signature: "jumps(F, k)",
        arity: 2..=3,
        options: &[],
        help: "Each knot at which the k-th derivative jumps, as (knot, right limit - left limit).",
        example: "jumps(spline([0, 1, 2], [1, 3, 2]), 3)",
        run: jumps,
    },
    Builtin {
        signature: "smooth(F, k)",
        arity: 2..=3,
        options: &[],
        help: "The claim that F has k continuous derivatives, for `check`. It is decided by differentiating F as given.",
        example: "check smooth(abs(x)^3, 2)\nrefute smooth(abs(x)^3, 3)",
        run: |call| {
            let order = call.count(call.arguments[1])?;
            let claims = call
                .univariates(0, 2)?
                .flattened()
                .into_iter()
                .map(|univariate| Claim::Smooth(univariate.in_steady_variable(), order))
                .collect_vec();
            if claims.is_empty() {
                Err(Error::new("the list is empty"))
            } else {
                Ok(Value::Claim(Claim::All(claims)))
            }
        },
    },
    Builtin {
        signature: "steps(S)",
        arity: 1..=1,
        options: &["by"],
        help: "The worked solution for a cubic spline: the steps, the system with its end rows, the sweep, and the pieces. \
            `by` is moments (the default) or slopes.",
        example: "steps(spline([1, 2, 3], [1, 3, 4]), by = slopes)",
        run: |call| {
            let method = method(call)?;
            let region = call.region();
            call.convert(call.arguments[0], |_, value| match value {
                Value::Spline(spline) => Ok(Value::Worked(Arc::new(Worked::new(
                    &spline, method, region,
                )?))),
                _ => Err(value.mismatch("a spline")),
            })
        },
    },
    Builtin {
        signature: "table(F, a, b, n)",
        arity: 4..=5,
        options: &[],
        help: "n equally spaced points (x, F(x)) from a to b.",
        example: "table(spline([0, 1, 2], [1, 3, 2]), 0, 2, 5)",
        run: table,
    },
];

pub const SIDES: &[(&str, Side)] = &[("left", Side::Left), ("right", Side::Right)];

pub fn method(call: &mut Call<'_, '_>) -> Result<Method> {
    let methods = [("moments", Method::Moments), ("slopes", Method::Slopes)];
    let option = call.option("by");
    option.map_or(Ok(Method::Moments), |node| call.word(node, &methods))
}

/// What the shape of a list depends on.
#[derive(Clone, Copy, PartialEq)]
pub enum Listing {
    /// The breaks.
    Pieces,
    /// The breaks and the degree.
    Coefficients,
}

/// Takes on the conditions under which a formula's list has the shape that it has for general values.
/// That of a spline has it in any case.
pub fn require_form(call: &mut Call<'_, '_>, univariate: &Univariate, listing: Listing) {
    if matches!(univariate, Univariate::Spline(_)) || univariate.parameters().is_empty() {
        return;
    }
    // A constant that cannot be told from zero is no condition on the symbols, so errors do not count.
    call.evaluator.generally(&Reason::Form, |_, region| {
        univariate.require_breaks(region).ok();
        if listing == Listing::Coefficients {
            univariate
                .pieces(region)
                .and_then(|pieces| pieces.true_degree(region))
                .ok();
        }
    });
}

fn each(
    call: &mut Call<'_, '_>,
    listing: Listing,
    f: impl Fn(&Univariate, &Region) -> Result<Value>,
) -> Result<Value> {
    call.univariates(0, 1)?.map(&mut |univariate| {
        require_form(call, univariate, listing);
        f(univariate, call.region())
    })
}

pub fn write(call: &mut Call<'_, '_>, form: Form) -> Result<Value> {
    call.univariates(0, 1)?.map(&mut |univariate| {
        if form.is_single() && univariate.is_periodic() {
            call.note(
                "a single formula does not repeat: it equals the periodic spline between its first and last knots",
            );
        }
        let written = match call.evaluator.defers {
            true => univariate.pending_form(form, call.region())?,
            false => univariate.write(form, call.region())?,
        };
        if matches!(form, Form::Moments | Form::Slopes) && has_unbounded_piece(univariate, call.region()) {
            call.note(
                "a piece without two knots has no such form, and is written in powers instead; \
                give the ends as in `piecewise(a <= x <= b, F)`",
            );
        }
        Ok(written.into())
    })
}

/// The zero outside a B-spline does not count: it is the same in every form.
fn has_unbounded_piece(univariate: &Univariate, region: &Region) -> bool {
    let is_formula = matches!(univariate, Univariate::Formula(..));
    is_formula
        && univariate.pieces(region).is_ok_and(|pieces| {
            pieces
                .spans()
                .any(|(ends, piece)| ends.contains(&None) && !piece.about(&Scalar::ZERO).is_zero())
        })
}

/// Says so if a formula has infinitely many of the `things` that were listed.
fn note_unlisted(call: &mut Call<'_, '_>, univariate: &Univariate, things: &str) {
    if matches!(univariate, Univariate::Spline(_)) {
        return;
    }
    let advice = "give a range as in `piecewise(a <= x <= b, F)`";
    if univariate.hides_steps(call.region()) {
        call.note(format!("the steps of `floor` are missing from these {things}: they are found only for a linear argument on a bounded range; {advice}"));
    } else if let Some([low, high]) = univariate.periods_shown() {
        let stretch = format!("from {} to {}", brief_scalar(&low), brief_scalar(&high));
        call.note(format!("the function is periodic, and these are only its {things} {stretch}; for others, {advice}"));
    }
}

fn coefficients(function: &Univariate, region: &Region) -> Result<Value> {
    Ok(Value::list(
        function.coefficients(region)?.into_iter().map(Value::list),
    ))
}

fn jumps(call: &mut Call<'_, '_>) -> Result<Value> {
    let order = call.count(call.arguments[1])?;
    limits::DEGREE.enforce(order);
    let region = call.region();
    call.settled_univariates(2)?.map(&mut |univariate| {
        let jumps = univariate.jumps(order, region)?;
        match univariate.period() {
            Some((_, period)) if !jumps.is_empty() => {
                let period = brief_scalar(&period);
                call.note(format!(
                    "these are the jumps in one period: add multiples of {period} to their knots \
                    for the others"
                ));
            }
            Some(_) => {}
            None => note_unlisted(call, univariate, "jumps"),
        }
        let pairs = jumps
            .into_iter()
            .map(|(knot, jump)| Value::tuple([(&knot).into(), jump]));
        Ok(Value::list(pairs))
    })
}

/// The highest degree, if asked for, and the lowest smoothness among the coordinates.
fn measure(call: &mut Call<'_, '_>, needs_degree: bool) -> Result<(i64, Option<i64>)> {
    let mut degree = 0;
    let mut orders = Vec::new();
    let region = call.region();
    for univariate in call.settled_univariates(1)?.flattened() {
        degree = degree.max(if needs_degree {
            univariate.degree(region)?
        } else {
            0
        });
        orders.extend(univariate.smoothness(region)?);
    }
    Ok((degree as i64, orders.into_iter().min()))
}

/// Equally spaced numbers, from the ends and the count that stand at `first` among the arguments.
pub fn spaced(call: &mut Call<'_, '_>, first: usize) -> Result<Vec<Scalar>> {
    let from = call.scalar(call.arguments[first])?;
    let to = call.scalar(call.arguments[first + 1])?;
    let place = call.arguments[first + 2];
    let count = call.count(place)?;
    limits::LIST_LENGTH.enforce(count);
    if count < 2 {
        return Err(Error::new("a table has at least its two ends").at(place.span));
    }
    let step = (to - &from) / Scalar::from(count - 1);
    Ok((0..count)
        .map(|k| &from + &step * Scalar::from(k))
        .collect())
}

fn table(call: &mut Call<'_, '_>) -> Result<Value> {
    let xs = spaced(call, 1)?;
    let univariates = call.univariates(0, 4)?;
    let region = call.region();
    let searched = call.evaluator.guard.take(Proviso::restricts_search);
    let variables = univariates
        .flattened()
        .into_iter()
        .map(|function| function.variable().of_kind(NameKind::Bound))
        .collect_vec();
    let rows = xs.iter().map(|x| {
        let x = Expr::from(x);
        let at_x = variables
            .iter()
            .map(|variable| (variable.clone(), x.clone()))
            .collect();
        call.evaluator.guard.extend(searched.substitute(&at_x)?);
        let value =
            univariates.map(&mut |univariate| Ok(univariate.pending_at(&x, region)?.into()))?;
        Ok(Value::tuple([x.into(), value]))
    });
    Ok(Value::list(rows.collect::<Result<Vec<_>>>()?))
}
