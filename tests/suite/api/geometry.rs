//! Curves and fits, with their forms, measures and meetings.

use batten::{
    Curve, End, Ends, ErrorKind, Extrapolation, Form, Format, Meeting, Solution, Spacing, Spline,
};
use itertools::Itertools;

use super::{Outcome, POINTS, SCRIPT_POINTS, formula, kind};
use crate::support::output;

fn listed(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    format!("[{}]", items.into_iter().join(", "))
}

#[test]
fn a_curve_is_the_scripts_curve() -> Outcome {
    let points = [[0, 0, 1], [1, 2, 0], [3, 1, 1]];
    let builder = Curve::through(points)
        .parameters([0, 2, 3])
        .left(End::vector(1, [1, 0, 2]));
    let curve = builder.extrapolate().build()?;
    let script = "curve([(0, 0, 1), (1, 2, 0), (3, 1, 1)], at = [0, 2, 3], left = slope((1, 0, 2)), extrapolate = true)(4)";
    assert_eq!(
        format!("({})", curve.at(4)?.iter().join(", ")),
        output(script)
    );
    assert_eq!(curve.derivative().at(0)?.iter().join(" "), "1 0 2");
    assert_eq!(curve.coordinates()[1].at(2)?, formula("2"));
    assert_eq!(
        kind(Curve::through([vec![0, 0], vec![1, 2, 3]]).build()),
        ErrorKind::Invalid
    );
    Ok(())
}

#[test]
fn a_fit_and_its_forms_are_the_scripts() -> Outcome {
    let script = |rest: &str| {
        output(&format!(
            "P = {SCRIPT_POINTS}; S = fit(P, knots = [3], degree = 2, weights = 1..6); {rest}"
        ))
    };
    let spline = Spline::fit(POINTS)
        .knots([3])
        .degree(2)
        .weights(1..=6)
        .build()?;
    assert_eq!(
        listed(spline.to_bezier()?.iter().map(listed)),
        script("to_bezier(S)")
    );
    let form = spline.to_bspline()?;
    let parts = [
        listed(&form.knots),
        listed(&form.coefficients),
        form.degree.to_string(),
    ];
    assert_eq!(listed(parts), script("to_bspline(S)"));
    assert_eq!(spline.length(1, 4)?.to_string(), script("length(S, 1, 4)"));
    assert_eq!(spline.curvature()?.to_string(), script("curvature(S)"));
    assert!(
        matches!(&spline.nearest(1, 5)?[..], [Solution::Point { x, .. }] if x.to_string() == script("nearest(S, (1, 5))[0]"))
    );
    assert_eq!(spline.code("S", Format::C)?, script("export(S, c)"));
    assert_eq!(
        spline.form(Form::Taylor)?.export(Format::Python),
        script("export(S, python)")
    );
    assert!(
        formula("sin(x)")
            .export(Format::Python)
            .starts_with("# this needs polynomial pieces")
    );
    assert_eq!(kind(spline.code("S", Format::Latex)), ErrorKind::Invalid);

    let smooth = Spline::fit(POINTS)
        .smoothing(2)
        .build()?
        .extrapolated_by(Extrapolation::Linear);
    assert_eq!(
        smooth.at(9)?.to_string(),
        script("fit(P, smoothing = 2, extrapolate = linear)(9)")
    );
    let held = smooth.derivative().extrapolated_by(Extrapolation::Constant);
    assert_eq!(held.at(-5)?, smooth.derivative().at(0)?);
    assert_eq!(
        kind(Spline::fit(POINTS).smoothing(2).degree(1).build()),
        ErrorKind::Invalid
    );
    assert_eq!(Spline::bezier([0, 0, 1])?.at("1/3")?.to_string(), "1/9");
    Ok(())
}

#[test]
fn curves_meet_and_are_measured_as_in_the_script() -> Outcome {
    let corners = [[0, 0], [3, 0], [0, 4], [3, 4]];
    let script = |rest: &str| {
        let curves = "P = [(0, 0), (3, 0), (0, 4), (3, 4)]; C = curve(P, at = chord, ends = periodic); B = bezier(P)";
        output(&format!("{curves}; {rest}"))
    };
    let closed = Curve::through(corners)
        .spacing(Spacing::Chord)
        .ends(Ends::Periodic)
        .build()?;
    let bezier = Curve::bezier(corners)?;
    let shown = |meetings: Vec<Meeting>| {
        listed(meetings.iter().map(|meeting| match meeting {
            Meeting::Point {
                parameters: [s, t],
                point: [x, y],
            } => format!("({s}, {t}, ({x}, {y}))"),
            Meeting::Arc {
                ranges: [[a, b], [c, d]],
            } => format!("(interval({a}, {b}), interval({c}, {d}))"),
            _ => unreachable!(),
        }))
    };
    assert_eq!(shown(closed.meets(&bezier)?), script("intersect(C, B)"));
    assert_eq!(shown(bezier.meets(&bezier)?), script("intersect(B, B)"));
    assert_eq!(shown(closed.crossings()?), script("intersect(C)"));
    assert_eq!(
        shown(bezier.meets_graph(&Spline::bezier([1, 0])?)?),
        script("intersect(B, bezier([1, 0]))")
    );
    assert_eq!(closed.area()?.to_string(), script("area(C)"));
    assert_eq!(bezier.length(0, 1)?.to_string(), script("length(B)"));
    assert_eq!(bezier.curvature()?.to_string(), script("curvature(B)"));
    assert_eq!(
        bezier.nearest([1, 1])?[0][1].to_string(),
        script("nearest(B, (1, 1))[0]")
    );
    assert_eq!(bezier.code("B", Format::Excel)?, script("export(B, excel)"));
    assert_eq!(listed(&bezier.to_bezier()?[0][2]), "[0, 4]");
    assert_eq!(
        listed(bezier.extrapolated_by(Extrapolation::Linear).at(2)?),
        "[12, 4]"
    );
    let form = closed.to_bspline()?;
    assert_eq!(
        Curve::bspline(form.knots, form.coefficients, form.degree)?.at(5)?,
        closed.at(5)?
    );
    assert_eq!(kind(bezier.area()), ErrorKind::Invalid);
    Ok(())
}
