//! Building splines, and their parts, values and floats.

use std::ops::Bound;

use batten::{
    Builder, End, Ends, ErrorKind, Extrapolation, Form, Formula, Outside, Piece, Smoothness,
    Solution, Spline,
};
use itertools::Itertools;

use super::{Outcome, POINTS, SCRIPT_POINTS, formula, kind};
use crate::support::output;

#[test]
fn every_builder_gives_the_scripts_spline() -> Outcome {
    let through = || -> Builder<Spline> { Spline::through(POINTS) };
    let quintic = through()
        .degree(5)
        .left(End::slope(1))
        .left(End::derivative(2, "0.5"));
    for (spline, script) in [
        (through().build()?, "spline(P)"),
        (
            through().ends(Ends::Periodic).extrapolate().build()?,
            "spline(P, ends = periodic, extrapolate = true)",
        ),
        (
            through()
                .ends(Ends::NotAKnot)
                .right(End::natural())
                .build()?,
            "spline(P, ends = not_a_knot, right = natural)",
        ),
        (
            quintic.right(End::not_a_knot()).build()?,
            "spline(P, degree = 5, left = [slope(1), second(0.5)], right = not_a_knot)",
        ),
        (
            Spline::pchip(POINTS)?.extrapolated(),
            "pchip(P, extrapolate = true)",
        ),
        (Spline::akima(POINTS)?, "akima(P)"),
        (Spline::makima(POINTS)?, "makima(P)"),
        (
            Spline::hermite([(0, "a", 0.5), (2, "b", -1.0)])?,
            "hermite([0, 2], [a, b], [0.5, -1])",
        ),
        (
            Spline::bspline([0, 0, 0, 1, 1, 1], [1, 0, 2], 2)?,
            "bspline([0, 0, 0, 1, 1, 1], [1, 0, 2], 2)",
        ),
        (Spline::basis_function(0..=4)?, "bspline(0..4)"),
    ] {
        assert_eq!(
            spline.form(Form::Piecewise)?.to_string(),
            output(&format!("P = {SCRIPT_POINTS}; {script}"))
        );
    }
    assert_eq!(
        kind(through().ends(Ends::Periodic).left(End::natural()).build()),
        ErrorKind::Invalid
    );
    assert_eq!(
        kind(through().left(End::slope("1 +")).build()),
        ErrorKind::Syntax
    );
    assert_eq!(
        kind(through().left(End::vector(1, [1, 2])).build()),
        ErrorKind::Invalid
    );
    Ok(())
}

#[test]
fn a_spline_tells_its_parts_and_its_special_points() -> Outcome {
    let spline = Spline::through([(0, 1), (1, 3), (2, 2)]).build()?;
    assert_eq!((spline.degree(), spline.derivative().degree()), (3, 2));
    assert_eq!(spline.knots().iter().join(" "), "0 1 2");
    let Piece {
        from,
        to,
        coefficients,
        ..
    } = spline.pieces()?.remove(1);
    assert_eq!(
        format!("{from} {to}: {}", coefficients.iter().join(" ")),
        "1 2: 3 1/2 -9/4 3/4"
    );
    assert_eq!(
        spline.at("sqrt(2)/2")?.to_string(),
        output("spline([0, 1, 2], [1, 3, 2])(sqrt(2)/2)")
    );
    assert_eq!(spline.integral(2, 0)?, formula("-39/8"));
    assert_eq!(spline.integral(0, "x")?.subs("x", 2)?, formula("39/8"));
    assert_eq!(
        (spline.minimum()?, spline.maximum()?),
        (formula("1"), formula("2 + 7/18*sqrt(7)"))
    );
    let [Solution::Point { x, y }] = &spline.extrema()?[..] else {
        panic!("one peak")
    };
    assert_eq!(*y, spline.maximum()?);
    assert_eq!(
        spline.derivative().roots()?,
        [Solution::Point {
            x: x.clone(),
            y: formula("0")
        }]
    );

    let third = spline.derivative().derivative().derivative();
    let line = Spline::through([(0, "9/2"), (2, "9/2")]).build()?;
    let stretch = Solution::Stretch {
        from: Bound::Excluded(formula("1")),
        to: Bound::Included(formula("2")),
    };
    assert_eq!(third.meets(&line)?, [stretch]);
    let orders = [
        third.smoothness()?,
        spline.smoothness()?,
        line.smoothness()?,
    ];
    assert_eq!(
        orders,
        [
            Smoothness::Discontinuous,
            Smoothness::Class(2),
            Smoothness::Infinite
        ]
    );
    assert!(orders.is_sorted());
    Ok(())
}

#[test]
fn floats_are_the_exact_values_rounded() -> Outcome {
    let uneven = |k: i32| (2000.0 + f64::from(k * 7 + k % 3) / 10.0, k * k % 11 - 5);
    for count in [6, 120] {
        let spline = Spline::through((0..count).map(uneven))
            .extrapolate()
            .build()?;
        let tangents = spline.extrapolated_by(Extrapolation::Linear);
        for spline in [tangents.derivative(), tangents, spline.derivative(), spline] {
            let points = (-9..90).map(|k| 2000.0 + f64::from(k) * 0.95).collect_vec();
            let exact = points.iter().map(|&point| spline.at(point)?.to_f64());
            assert_eq!(
                spline.values_f64(&points)?,
                exact.try_collect::<_, Vec<_>, _>()?
            );
            for (floats, piece) in spline.coefficients_f64()?.iter().zip_eq(spline.pieces()?) {
                let exact = piece.coefficients.iter().map(Formula::to_f64);
                assert_eq!(*floats, exact.try_collect::<_, Vec<_>, _>()?);
            }
        }
    }
    let bounded = Spline::through(POINTS).build()?;
    let error = bounded.values_f64(&[1, 8]).unwrap_err();
    assert_eq!(
        error.message(),
        "item 1: 8 is outside the spline's domain [0, 7]"
    );
    assert_eq!(kind(bounded.values_f64(&["h"])), ErrorKind::Invalid);
    let symbolic = Spline::through([(0, "a"), (1, "2")]).build()?;
    assert_eq!(kind(symbolic.coefficients_f64()), ErrorKind::Invalid);
    assert_eq!(bounded.outside(), Outside::Undefined);
    assert_eq!(bounded.extrapolated().outside(), Outside::Continued);
    let tangents = bounded.extrapolated_by(Extrapolation::Linear);
    assert_eq!(tangents.derivative().outside(), Outside::Constant);
    Ok(())
}

/// Floats go through a table of the pieces, and their texts do not.
#[test]
fn a_float_has_the_value_of_its_shortest_decimal() -> Outcome {
    let mut random = fastrand::Rng::with_seed(7);
    let knots = (0..120).map(|k| 2019.0 + f64::from(k) / 8.0 + f64::from(k % 3) / 100.0);
    let points = knots.map(|x| (x, f64::from(random.i8(-2..3)) / 10.0));
    let points = points.collect_vec();
    let inside = (0..400).map(|_| 2019.0 + 14.0 * random.f64());
    let short = (0..100).map(|k| 2019.0 + f64::from(k) / 8.0);
    let knots = points.iter().flat_map(|(x, _)| [*x, x.next_up()]);
    let places = inside.chain(short).chain(knots).collect_vec();
    let texts = places.iter().map(f64::to_string).collect_vec();
    for degree in [1, 2, 3, 5] {
        let spline = Spline::through(points.clone()).degree(degree);
        let spline = spline.extrapolate().build()?;
        assert_eq!(spline.values_f64(&places)?, spline.values_f64(&texts)?);
    }
    Ok(())
}
