//! Functions that build splines.

use itertools::Itertools;

use super::{Builtin, MANY, data, ends};
use crate::algebra::{self, Atom, Scalar};
use crate::expr::Expr;
use crate::lang::error::{Error, Result};
use crate::lang::eval::call::Call;
use crate::lang::eval::evaluator::Evaluator;
use crate::lang::value::Value;
use crate::spline::{
    Curve, Ends, Extrapolation, Observations, Parameters, Path, Problem, Scheme, Spacing, Spline,
};
use crate::syntax::Kind;

const EXTRAPOLATE: &[&str] = &["extrapolate"];

pub const TABLE: &[Builtin] = &[
    Builtin {
        signature: "spline(xs, ys)",
        arity: 1..=2,
        options: &["ends", "left", "right", "degree", "extrapolate"],
        help: "The interpolating spline. The data are two lists, a list of points, or knots and a function to sample. \
            `ends` is natural (the default for an odd degree), not_a_knot, periodic, clamped(a, b) or second(a, b). \
            `left` and `right` set one end each: natural, not_a_knot, slope(v), second(v), derivative(k, v), or a list of these. \
            `degree` is 3 unless given. `extrapolate = true` continues the end pieces, or wraps a periodic spline; \
            `constant` keeps the end values, and `linear` follows the end tangents.",
        example: "S = spline([0, 1, 2], [1, 3, 2], left = slope(0))\n[S(1/2), S'(2)]",
        run: spline,
    },
    Builtin {
        signature: "hermite(xs, ys, slopes, ...)",
        arity: 2..=MANY,
        options: EXTRAPOLATE,
        help: "The spline with these values and slopes. Each further list gives the next derivative and raises the degree by 2.",
        example: "pieces(hermite([0, 1, 2], [0, 1, 0], [0, 1, 0]))",
        run: |call| {
            let data = data::points(call)?;
            if data.columns.len() < 2 {
                return Err(Error::new("`hermite` needs a list of slopes too")
                    .help("write `hermite(xs, ys, slopes)`, or let `pchip` choose them"));
            }
            extended(call, data.hermite())
        },
    },
    Builtin {
        signature: "pchip(xs, ys)",
        arity: 1..=2,
        options: EXTRAPOLATE,
        help: "The C1 cubic that keeps monotone data monotone, with SciPy's slopes.",
        example: "check pchip([0, 1, 2, 3], [0, 1, 1, 5])'(x) >= 0",
        run: |call| by_scheme(call, Scheme::Pchip),
    },
    Builtin {
        signature: "akima(xs, ys)",
        arity: 1..=2,
        options: EXTRAPOLATE,
        help: "Akima's C1 cubic, which an outlier disturbs only locally.",
        example: "slopes(akima(0..4, [0, 0, 0, 1, 3]))",
        run: |call| by_scheme(call, Scheme::Akima),
    },
    Builtin {
        signature: "makima(xs, ys)",
        arity: 1..=2,
        options: EXTRAPOLATE,
        help: "The modified Akima cubic, which does not overshoot beside a flat stretch.",
        example: "slopes(makima(0..4, [0, 0, 0, 1, 3]))",
        run: |call| by_scheme(call, Scheme::Makima),
    },
    Builtin {
        signature: "bspline(knots[, coefficients, degree])",
        arity: 1..=3,
        options: &["degree", "extrapolate"],
        help: "With knots alone, the one B-spline on them, which is zero outside. Else the sum of B-splines times the coefficients, \
            between knot number `degree` and the same knot from the right. Knots may repeat, and points as coefficients give a curve. \
            One B-spline of degree 0 is 1 on [a, b) and 0 at b; at any higher degree its values at the end knots are the limits from inside. \
            The pieces of a sum own [x0, x1], (x1, x2] and so on, like those of any spline.",
        example: "bspline(0..4)([1, 2, 3])\npieces(bspline([0, 0, 0, 1, 1, 1], [1, 0, 2], 2))",
        run: bspline,
    },
    Builtin {
        signature: "bezier(points)",
        arity: 1..=1,
        options: EXTRAPOLATE,
        help: "The Bézier curve on [0, 1] with these control points, or the function with these control values.",
        example: "bezier([(0, 0), (1, 2), (2, 0)])(1/4)\npieces(bezier([a, b, c]))",
        run: |call| {
            let region = call.region();
            let controls = call.convert(call.arguments[0], |evaluator, value| {
                controls(evaluator, &value)
            })?;
            from_controls(call, &controls, |column| Spline::bezier(column, region))
        },
    },
    Builtin {
        signature: "fit(xs, ys)",
        arity: 1..=2,
        options: &["knots", "degree", "smoothing", "weights", "extrapolate"],
        help: "The spline that minimises the sum of w*(y - S)^2. The data are those of `spline`, but an x may repeat. \
            `knots` lists the inner knots; without any it is one polynomial. `degree` is 3 and the `weights` w are 1 unless given. \
            `smoothing = p` gives instead the cubic that minimises that sum plus p times the integral of S''^2.",
        example: "pieces(fit([0, 1, 1, 2], [1, 3, 2, 2], knots = [1], degree = 1))\nfit(0..3, [1, 3, 2, 5], smoothing = 1/2)(0..3)",
        run: fit,
    },
    Builtin {
        signature: "lagrange(xs, ys)",
        arity: 1..=2,
        options: &[],
        help: "The one polynomial in x through all the points.",
        example: "lagrange([0, 1, 2], [1, 3, 2])",
        run: |call| {
            let data = data::plain_points(call)?;
            data::refuse_x(data.xs.iter().chain(data.ys()))?;
            Ok((&data.lagrange().in_variable(&Atom::x())).into())
        },
    },
    super::newton::NEWTON,
    super::newton::DIVIDED_DIFFERENCES,
    Builtin {
        signature: "curve(points)",
        arity: 1..=1,
        options: &["at", "ends", "left", "right", "degree", "extrapolate"],
        help: "A spline curve through points in 2D or 3D, with the options of `spline`; end data may be vectors. The parameter is \
            0, 1, 2, ... or the list `at`. With `at = chord` it grows by the distance between the points, and with `centripetal` by its square root, \
            rounded to 15 digits. With periodic ends the curve is closed, and the first point need not be repeated. \
            Values and forms are tuples.",
        example: "C = curve([(1, 0), (0, 1), (-1, 0), (0, -1)], ends = periodic)\nC(1/2)",
        run: curve,
    },
    Builtin {
        signature: "piecewise(condition, value, ...[, otherwise])",
        arity: 1..=MANY,
        options: &[],
        help: "The value after the first true condition; undefined where none is true. `piecewise(F)` writes F so, in powers of x.",
        example: "f(x) = piecewise(x <= 0, x^2, x)\nf([-2, 3])\npiecewise(abs(x - 1))",
        run: piecewise,
    },
];

fn extrapolation(call: &mut Call<'_, '_>) -> Result<Option<Extrapolation>> {
    let rules = [
        ("true", Some(Extrapolation::Pieces)),
        ("false", None),
        ("constant", Some(Extrapolation::Constant)),
        ("linear", Some(Extrapolation::Linear)),
    ];
    call.option("extrapolate")
        .map_or(Ok(None), |node| call.word(node, &rules))
}

fn extended(call: &mut Call<'_, '_>, spline: Spline) -> Result<Value> {
    let extended = extrapolation(call)?.map(|rule| spline.extrapolated_by(rule));
    Ok(Value::Spline(extended.unwrap_or(spline)))
}

fn extended_curve(call: &mut Call<'_, '_>, curve: Curve) -> Result<Value> {
    let extended = extrapolation(call)?.map(|rule| curve.extrapolated_by(rule));
    Ok(Value::Curve(extended.unwrap_or(curve)))
}

/// One column of control values, or one for each coordinate of control points.
fn controls(evaluator: &mut Evaluator<'_>, value: &Value) -> Result<Vec<Vec<Scalar>>> {
    match data::has_points(value) {
        true => data::coordinates(evaluator, value, &[2, 3]),
        false => Ok(vec![evaluator.scalars(value)?]),
    }
}

fn from_controls(
    call: &mut Call<'_, '_>,
    columns: &[Vec<Scalar>],
    build: impl Fn(&[Scalar]) -> algebra::Result<Spline>,
) -> Result<Value> {
    match columns {
        [values] => extended(call, build(values)?),
        _ => extended_curve(call, Curve::from_controls(columns, build)?),
    }
}

fn degree(call: &mut Call<'_, '_>) -> Result<usize> {
    call.option("degree").map_or(Ok(3), |node| call.count(node))
}

fn note_parabola(call: &mut Call<'_, '_>, problem: &Problem) {
    if problem.is_parabola() {
        call.note("not-a-knot ends do not fix a spline on three points; the parabola through them is chosen");
    }
}

fn spline(call: &mut Call<'_, '_>) -> Result<Value> {
    let data = data::plain_points(call)?;
    let ends = ends::read(call, None)?;
    let problem = Problem {
        data,
        degree: degree(call)?,
        ends,
    };
    note_parabola(call, &problem);
    let spline = problem.solve(call.region())?;
    extended(call, spline)
}

fn by_scheme(call: &mut Call<'_, '_>, scheme: Scheme) -> Result<Value> {
    let spline = data::plain_points(call)?.by_scheme(scheme, call.region())?;
    extended(call, spline)
}

fn bspline(call: &mut Call<'_, '_>) -> Result<Value> {
    let nodes = call.arguments.clone();
    let mut parts: Vec<_> = (0..nodes.len()).map(|k| call.value(k)).try_collect()?;
    // What `to_bspline` gives stands for the three arguments.
    if let [whole] = &parts[..]
        && let Some(members @ [knots, _, _]) = whole.members()
        && knots.has_members()
    {
        parts = members.to_vec();
    }
    let place = |k: usize| nodes[k.min(nodes.len() - 1)].span;
    let knots = call
        .evaluator
        .scalars(&parts[0])
        .map_err(|error| error.at(place(0)))?;
    if let (Some(option), 3) = (call.option("degree"), parts.len())
        && call.count(option)? != call.evaluator.count(&parts[2])?
    {
        return Err(Error::new("two different degrees are given").at(option.span));
    }
    let degree = match parts.get(2) {
        Some(degree) => Some(
            call.evaluator
                .count(degree)
                .map_err(|error| error.at(place(2)))?,
        ),
        None => call
            .option("degree")
            .map(|node| call.count(node))
            .transpose()?,
    };
    let region = call.region();
    let Some(coefficients) = parts.get(1) else {
        if degree.is_some_and(|degree| knots.len().checked_sub(2) != Some(degree)) {
            return Err(Error::new("one B-spline has 2 knots more than its degree")
                .help("give coefficients too: `bspline(knots, coefficients, degree)`"));
        }
        return extended(call, Spline::basis_function(&knots, region)?);
    };
    let columns = controls(call.evaluator, coefficients).map_err(|error| error.at(place(1)))?;
    let degree = degree.unwrap_or(knots.len().saturating_sub(columns[0].len() + 1));
    from_controls(call, &columns, |column| {
        Spline::from_basis(&knots, column, degree, region)
    })
}

fn fit(call: &mut Call<'_, '_>) -> Result<Value> {
    let (xs, columns) = data::columns(call)?;
    let Ok([ys]) = <[_; 1]>::try_from(columns) else {
        return Err(data::second_argument("knots = [1, 2]"));
    };
    let [weights, knots] = ["weights", "knots"]
        .map(|name| call.option(name).map(|node| call.scalars(node)).transpose());
    let observations = Observations::new(xs, ys, weights?, call.region())?;
    let knots = knots.map_err(|error| {
        error.help("list the inner knots, as in `knots = [1, 2]` or `knots = 10*(1..9)`")
    })?;
    let degree = degree(call)?;
    let spline = match call.option("smoothing") {
        None => observations.least_squares(&knots.unwrap_or_default(), degree, call.region())?,
        Some(node) if knots.is_none() && degree == 3 => {
            observations.smoothed(call.scalar(node)?, call.region())?
        }
        Some(_) => {
            return Err(
                Error::new("a smoothing spline is a cubic with a knot at every x")
                    .help("give either `smoothing`, or `knots` and `degree`"),
            );
        }
    };
    extended(call, spline)
}

fn parameters(call: &mut Call<'_, '_>) -> Result<Parameters> {
    let Some(node) = call.option("at") else {
        return Ok(Parameters::Counted);
    };
    // A list of the user's may have the name of a spacing.
    let is_word = match &node.kind {
        Kind::Name(name) => match call.evaluator.lookup(name) {
            Some(value) => matches!(value, Value::Text(_)),
            None => true,
        },
        kind => matches!(kind, Kind::Text(_)),
    };
    if !is_word {
        return call.scalars(node).map(Parameters::Given);
    }
    let spacings = [
        ("chord", Spacing::Chord),
        ("centripetal", Spacing::Centripetal),
    ];
    call.word(node, &spacings).map(Parameters::Spaced)
}

fn curve(call: &mut Call<'_, '_>) -> Result<Value> {
    let columns = call.convert(call.arguments[0], |evaluator, points| {
        data::coordinates(evaluator, &points, &[2, 3])
    })?;
    let dimension = columns.len();
    let ends: Vec<_> = (0..dimension)
        .map(|k| ends::read(call, Some((k, dimension))))
        .try_collect()?;
    let path = Path::new(columns, ends[0] == Ends::Periodic, call.region());

    let given = parameters(call)?;
    let place = call.option("at").map_or(call.span, |node| node.span);
    let (parameters, columns) = path
        .parametrised(given)
        .map_err(|error| Error::from(error).at(place))?;
    let data = data::checked(call, parameters, columns)?;

    let problems = Curve::problems(data, degree(call)?, ends);
    note_parabola(call, &problems[0]);
    let curve = Curve::interpolate(problems, call.region())?;
    extended_curve(call, curve)
}

fn piecewise(call: &mut Call<'_, '_>) -> Result<Value> {
    let count = call.arguments.len();
    if count == 1
        || count == 2
            && !matches!(call.value(0), Ok(Value::Condition(_)) | Err(_))
            && call.arguments[1].as_name().is_some()
    {
        return super::forms::write(call, crate::forms::Form::Powers);
    }
    // An operand counts only where no earlier condition is true and its own is, and so does its guard.
    let mut tests: Vec<Expr> = Vec::new();
    let outcome = Expr::piecewise(count, |k| {
        let node = call.arguments[k];
        let is_test = k % 2 == 0 && k + 1 < count;
        let outer = std::mem::take(&mut call.evaluator.guard);
        let operand = match is_test {
            true => call.evaluator.condition(node),
            false => call.value_in(k, &Atom::x()).and_then(|value| {
                value
                    .as_formula()
                    .cloned()
                    .map_err(|error| error.at(node.span))
            }),
        };
        let guard = std::mem::replace(&mut call.evaluator.guard, outer);
        if !guard.is_empty() {
            let mut exemptions = tests.clone();
            if k % 2 == 1 {
                let own = exemptions.pop().map(|test| test.negated());
                exemptions.extend(own);
            }
            call.evaluator.guard.extend(guard.except_where(&exemptions));
        }
        tests.extend(operand.iter().filter(|_| is_test).cloned());
        operand
            .map(Ok)
            .or_else(|error| error.undefined.clone().map(Err).ok_or(error))
    });
    Ok(outcome??.into())
}
