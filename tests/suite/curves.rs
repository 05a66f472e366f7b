//! Control points, meetings of curves, and their measures.

use batten::Session;
use itertools::Itertools;
use proptest::prelude::*;

use crate::support::{
    assert_errors, assert_holds, assert_outputs, floats, messages, output, seeded,
};

const LOOP: &str = "bezier([(0, 0), (3, 2), (-1, 2), (2, 0)])";
const CUSP: &str = "bezier([(0, 0), (2, 2), (0, 2), (2, 0)])";
const RING: &str = "curve([(1, 0), (0, 1), (-1, 0), (0, -1)], ends = periodic)";

fn points(counts: std::ops::RangeInclusive<usize>, reach: i64) -> impl Strategy<Value = String> {
    prop::collection::vec((-reach..=reach, -reach..=reach), counts)
        .prop_map(|points| format!("{points:?}"))
}

/// A wavy path through many uneven decimals.
fn long_path(count: usize, phase: f64) -> String {
    let point = |k: usize| {
        let k = k as f64;
        format!(
            "({:.4}, {:.4})",
            k + 0.3 * (7.0 * k + phase).sin(),
            3.0 * (k / 3.0 + phase).sin()
        )
    };
    format!("[{}]", (0..count).map(point).join(", "))
}

#[test]
fn control_points_are_the_textbooks() {
    assert_holds(
        "check bezier([a, b, c, d])(x) == a*(1 - x)^3 + 3b*x*(1 - x)^2 + 3c*x^2*(1 - x) + d*x^3
        check to_bezier(bezier([(a, 0), (b, 1), (c, d)])) == [[(a, 0), (b, 1), (c, d)]]
        check to_bezier(hermite([2, 5], [p, q], [m, n])) == [[p, p + m, q - n, q]]
        check to_bezier(piecewise(0 <= x <= 2, x^2)) == [[0, 0, 4]]",
    );
    assert_outputs(&[
        (
            "to_bspline(bspline(0..3))",
            "[[0, 0, 0, 1, 2, 3, 3, 3], [0, 0, 1, 0, 0], 2]",
        ),
        (
            "to_bspline(bspline([0, 1, 2], [3, 4], 0))",
            "[[0, 1, 2], [3, 4], 0]",
        ),
        (
            "to_bspline(spline(0..5, [1, 2, 0, 4, 4, 1], ends = not_a_knot))[0]",
            "[0, 0, 0, 0, 2, 3, 5, 5, 5, 5]",
        ),
        (
            "to_bspline(pchip(0..3, [0, 1, 1, 5]))[0]",
            "[0, 0, 0, 0, 1, 1, 2, 2, 3, 3, 3, 3]",
        ),
        (
            "to_bspline(spline(0..3, 0..3))",
            "[[0, 0, 0, 0, 3, 3, 3, 3], [0, 1, 2, 3], 3]",
        ),
    ]);
    assert_errors(&[
        ("to_bezier(x^2)", "need a bounded domain"),
        (
            "to_bspline(piecewise(0 <= x <= 1, x, 2 <= x <= 3, x))",
            "from 1 to 2",
        ),
        ("bezier([])", "at least 1 control point"),
        (
            "bezier([(0, 0), (1, 1, 1)])",
            "item 1 is not a point with 2",
        ),
    ]);
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn both_forms_give_the_curve_back(points in points(6..=8, 5), degree in 1..=4usize) {
        assert_holds(&format!(
            "C = curve({points}, degree = {degree}, ends = periodic)
            check bspline(to_bspline(C))(x) == C(x)
            K = knots(C)
            check bezier(to_bezier(C)[2])(1/3) == C((2K[2] + K[3])/3)"
        ));
    }

    /// The second curve is moved onto a point of the first, which may be an end or a knot.
    #[test]
    fn a_planted_meeting_comes_back(first in points(3..=5, 40), second in points(2..=4, 40), s in 0..=6, t in 0..=4) {
        let found = output(&format!(
            "C = curve({first}); B = {second}; shift = C({s}/3) - bezier(B)({t}/4)
            D = bezier(B + [shift, shift, shift, shift][0..len(B) - 1])
            ({s}/3, {t}/4, C({s}/3))
            intersect(C, D)"
        ));
        let (planted, found) = found.split_once('\n').unwrap();
        prop_assert_eq!(found.matches(planted).count(), 1, "{} in {}", planted, found);
    }

    /// A small grid makes tangencies, cusps, shared arcs and points that stand still.
    #[test]
    fn both_curves_agree_exactly_at_each_meeting(first in points(2..=4, 2), second in points(2..=4, 2)) {
        let mut session = Session::new();
        let mut run = |script: &str| session.run(script).unwrap().output().trim_end().to_owned();
        run(&format!("C = bezier({first}); D = bezier({second}); P = intersect(C, D)"));
        let count: usize = run("len(P)").parse().unwrap();
        prop_assert_eq!(run("len(intersect(D, C))"), count.to_string());
        for k in 0..count {
            let claim = match run(&format!("len(P[{k}])")).as_str() {
                "3" => format!("check C(P[{k}][0]) == P[{k}][2] and D(P[{k}][1]) == P[{k}][2]"),
                _ => format!("check C(P[{k}][0][0]) == D(P[{k}][1][0]) or C(P[{k}][0][0]) == D(P[{k}][1][1])"),
            };
            prop_assert!(run(&claim).starts_with("holds"), "{}", claim);
        }
    }
}

#[test]
fn degenerate_meetings_are_found_once() {
    let node = "(1/2 - 1/14*sqrt(21), 1/2 + 1/14*sqrt(21), (1, 6/7))";
    let mirrored = "(1/2 + 1/14*sqrt(21), 1/2 - 1/14*sqrt(21), (1, 6/7))";
    let cases = [
        (
            "bezier([(0, 0), (1, 2), (2, 0)]), bezier([(0, 2), (1, 0), (2, 2)])",
            "(1/2, 1/2, (1, 1))",
        ),
        ("bezier([(0, 0), (1, 2), (2, 0)]), 1 + 10^-40", ""),
        (
            &format!("{CUSP}, bezier([(1, 0), (1, 3)])"),
            "(1/2, 1/2, (1, 3/2))",
        ),
        (
            "bezier([(0, 0), (1, 1)]), bezier([(1, 1), (2, 2)])",
            "(1, 0, (1, 1))",
        ),
        ("bezier([(0, 0), (0, 1)]), bezier([(1, 0), (1, 3)])", ""),
        (
            "bezier([(0, 0), (0, 1)]), bezier([(0, 3), (0, 1/2)])",
            "(interval(1/2, 1), interval(4/5, 1))",
        ),
        (
            "bezier([(1, 1), (1, 1)]), bezier([(0, 0), (2, 2)])",
            "(interval(0, 1), interval(1/2, 1/2))",
        ),
        (
            "curve([(0, 0), (1, 1), (2, 0)]), curve([(0, 2), (1, 1), (2, 2)])",
            "(1, 1, (1, 1))",
        ),
        (
            "bezier([(0, 0), (2, 4), (4, 0)]), bezier([(0, 0), (1, 2), (2, 2)])",
            "(interval(0, 1/2), interval(0, 1))",
        ),
        // The same parabola at the paces t and t^2.
        (
            "bezier([(0, 0), (0, 0), (1/6, 0), (1/2, 0), (1, 1)]), bezier([(0, 0), (1/8, 0), (1/4, 1/16)])",
            "(interval(0, 1/2), interval(0, 1))",
        ),
        (
            "bezier([(0, 0), (sqrt(3), 3)]), bezier([(1, sqrt(3)), (2, 2sqrt(3))])",
            "(interval(1/3*sqrt(3), 1), interval(0, -1 + sqrt(3)))",
        ),
        (
            &format!("{RING}, {RING}"),
            "(interval(0, 4), interval(0, 4))",
        ),
        (&format!("{RING}, 0"), "(0, 1, (1, 0)), (2, -1, (-1, 0))"),
        (
            &format!("{LOOP}, {LOOP}"),
            &format!("(interval(0, 1), interval(0, 1)), {node}, {mirrored}"),
        ),
        (LOOP, node),
        (CUSP, ""),
        (RING, ""),
        (
            "bezier([(0, 0), (1, 1), (-1, 1), (0, 0)])",
            "(0, 1, (0, 0))",
        ),
        (
            "bezier([(0, 0), (4, 0), (1, 0)])",
            "(interval(1/7, 4/7), interval(4/7, 1))",
        ),
        ("curve([(0, 0), (1, 1), (1, 1), (2, 0)], degree = 1)", ""),
        (
            "curve([(0, 0), (1, 1), (0, 2), (0, 0), (-1, -1), (1, -1)], degree = 1, ends = periodic)",
            "(0, 3, (0, 0))",
        ),
        ("(t^2, t^3 - t)", "(-1, 1, (1, 0))"),
    ];
    for (arguments, expected) in cases {
        assert_eq!(
            output(&format!("intersect({arguments})")),
            format!("[{expected}]"),
            "{arguments}"
        );
    }
}

#[test]
fn a_curve_meets_graphs_and_unbounded_curves() {
    assert_outputs(&[
        (
            "intersect(x - 1/2, bezier([(0, 1), (2, -1)]))",
            "[(3/4, 3/8, (3/4, 1/4))]",
        ),
        (
            "intersect(bezier([(0, 0), (2, 2)]), (1/2, t))",
            "[(1/4, 1/2, (1/2, 1/2))]",
        ),
        (
            "intersect(bezier([(0, 0), (0, 1/2), (1, 1)]), sqrt(x))",
            "[(interval(0, 1), interval(0, 1))]",
        ),
        ("intersect(bezier([(0, 1), (2, 0)]), floor(x))", "[]"),
        (
            "intersect(curve([(0, 0), (1, 1)], extrapolate = linear), -1)",
            "[(-1, -1, (-1, -1))]",
        ),
        (
            "decimal(intersect(bezier([(0, 0), (1, 1)]), cos(x))[0][0])",
            "0.739085133215161",
        ),
        (
            "f(a) = intersect(bezier([(0, 0), (a, a)]), 1); f(4)",
            "[(1/4, 1, (1, 1))]",
        ),
    ]);
    assert_errors(&[
        ("intersect(x^2)", "only a curve can cross itself"),
        ("intersect(bezier([(0, 0, 0), (1, 1, 1)]))", "a plane curve"),
        ("intersect(bezier([(0, 0), (a, 1)]), 1)", "a has no value"),
        ("intersect((t, t^2), (2s, 4s^2))", "goes on for ever"),
        (
            "intersect(bspline([0, 0, 1, 1, 2, 2], [(0, 0), (1, 0), (1, 1), (2, 1)], 1), x)",
            "at the parameter 1",
        ),
    ]);
}

#[test]
fn long_curves_meet_where_their_polygons_do() {
    let curves = |degree| {
        let [first, second] = [0.0, 2.0].map(|phase| long_path(120, phase));
        format!(
            "C = curve({first}, degree = {degree}, at = chord); D = curve({second}, degree = {degree}); P = intersect(C, D)\n"
        )
    };
    let found = floats(&output(&(curves(3) + "decimal(P)")));
    let rough = floats(&output(&(curves(1) + "decimal(P)")));
    assert!(found.len() > 40);
    assert!(found.iter().zip_eq(rough).all(|(a, b)| (a - b).abs() < 0.5));
    let digits =
        output(&(curves(3) + "decimal([C(P[5][0]), D(P[5][1]), P[5][2]], 60); intersect(C)"));
    let [on_first, on_second, point] = digits.split("), (").map(floats).collect_array().unwrap();
    assert!(
        on_first == on_second && on_first == point && digits.ends_with("[]"),
        "{digits}"
    );
}

#[test]
fn a_plot_marks_the_meetings_that_it_shows() {
    let marks = |arguments: &str| {
        let folder = tempfile::tempdir().unwrap();
        let script = format!("C = {RING}; plot({arguments}, file = \"p.svg\")");
        Session::new()
            .in_folder(folder.path())
            .run(&script)
            .unwrap();
        let picture = std::fs::read_to_string(folder.path().join("p.svg")).unwrap();
        picture.matches("<circle").count()
    };
    let without = marks("C, bezier([(5, 5), (6, 6)])");
    let two = marks("C, bezier([(-2, 1/2), (2, 1/2)])") - without;
    let one = marks("C, bezier([(-2, 1), (2, 1)])") - without;
    assert!(one > 0 && two == one + 1, "{one} {two}");
}

#[test]
fn lengths_have_their_closed_forms_and_their_digits() {
    assert_outputs(&[
        (
            "length(bezier([(0, 0), (432, 52), (432, 52)]))",
            "4*sqrt(11833)",
        ),
        ("length(bezier([(0, 0), (4, 0), (1, 0)]))", "25/7"),
        ("length(x^2, 0, 1)", "1/4*log(2 + sqrt(5)) + 1/2*sqrt(5)"),
        (&format!("length({CUSP})"), "-2 + 4*sqrt(2)"),
        ("length((cos(t), sin(t), t), 0, pi)", "pi*sqrt(2)"),
        ("length(bezier([(0, 0), (a, b)]))", "sqrt(a^2 + b^2)"),
        (
            "length(spline([0, 1], [1, 2], extrapolate = constant), 0, 3)",
            "2 + sqrt(2)",
        ),
        // 4 sqrt(2) E(1/2)
        ("decimal(length(sin(x), 0, 2pi), 12)", "7.64039557806"),
    ]);
    // The series of the speed, against the closed form or the general quadrature.
    for figure in [
        CUSP,
        LOOP,
        RING,
        "x^2, -1, 3",
        "bezier([(0, 0), (0, 0), (1, 3), (4, 1)])",
        "spline(0..2, [0, 3, 1]), 1/3, 3/2",
    ] {
        for digits in [15, 24] {
            let both = output(&format!(
                "decimal(length({figure}), {digits}); length({figure}); decimal(ans, {digits})"
            ));
            assert_eq!(both.lines().next(), both.lines().last(), "{figure}");
        }
    }
    assert_errors(&[
        ("length([1, 2, 3])", "did you mean `len`?"),
        ("length(x^2)", "the domain has no ends"),
        ("length(x, 2, 1)", "runs backwards"),
        (
            "length(spline([0, 1], [1, 2]), 0, 3)",
            "between the parameters 1 and 3",
        ),
    ]);
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_polygon_has_the_shoelace_area(corners in prop::collection::vec((-9..9i64, -9..9i64), 3..7)) {
        let next = corners.iter().cycle().skip(1);
        let twice: i64 = corners.iter().zip(next).map(|(a, b)| a.0 * b.1 - a.1 * b.0).sum();
        assert_holds(&format!("check area(curve({corners:?}, degree = 1, ends = periodic)) == {twice}/2"));
    }

    #[test]
    fn no_sampled_point_is_nearer_than_the_nearest(points in points(3..=5, 9), x in -9..9, y in -9..9) {
        let found = floats(&output(&format!(
            "C = curve({points}); d(t) = (C(t)[0] - ({x}))^2 + (C(t)[1] - ({y}))^2
            decimal(d(nearest(C, ({x}, {y}))[0])); decimal(d((0..20*(len({points}) - 1))/20))"
        )));
        prop_assert!(found[1..].iter().all(|sampled| *sampled >= found[0]));
    }
}

#[test]
fn area_curvature_and_nearest_points() {
    assert_outputs(&[
        (
            "area(bezier([(0, 0), (a, b), (c, d), (0, 0)]))",
            "3/20*a*d - 3/20*b*c",
        ),
        ("area((2cos(t), -sin(t)), 0, 2pi)", "-2*pi"),
        ("curvature(x^2)", "2/(4*x^2 + 1)^(3/2)"),
        ("curvature((3cos(t), -3sin(t)))", "-1/3"),
        ("curvature((cos(t), sin(t), t))", "1/2"),
        (
            "roots(curvature(bezier([(0, 0), (1, 2), (2, -2), (3, 0)])))",
            "[1/2]",
        ),
        ("nearest(cbrt(x), (0, 0))", "[0]"),
        (
            "nearest(spline(0..2, [1, 3, 1], ends = periodic, extrapolate = true), (7, 4))",
            "[7]",
        ),
        ("nearest(x^2, (0, 1))", "[-1/2*sqrt(2), 1/2*sqrt(2)]"),
        (
            "nearest(abs(x), (0, -1)); nearest(sqrt(x), (-1, 0))",
            "[0]\n[0]",
        ),
        (&format!("nearest({RING}, (0, 0))"), "[1/2, 3/2, 5/2, 7/2]"),
        (
            "nearest(curve([(0, 0), (1, 1), (1, 1), (2, 0)], degree = 1), (1, 2))",
            "[interval(1, 2)]",
        ),
        (
            "nearest(bezier([(0, 0, 0), (2, 2, 2)]), (3, 0, 0))",
            "[1/2]",
        ),
    ]);
    assert_errors(&[
        ("area(bezier([(0, 0), (1, 1)]))", "only a closed curve"),
        ("area(x^2)", "`integrate"),
        (&format!("subs(curvature({CUSP}), x = 1/2)"), "error"),
        ("nearest(piecewise(x < 0, 0, 1), (0, 0))", "never reaches"),
        ("nearest(x, (1, 2, 3))", "needs 2 numbers"),
    ]);
    assert!(messages(&format!("inflections({LOOP})")).contains("curvature"));
}

#[test]
fn a_long_curve_is_measured_as_its_pieces_are() {
    let script = format!(
        "C = curve({}, ends = periodic); B = bezier(to_bezier(C)[40]); p = C(40.5) + (0, 0.01)
        decimal([length(C, 40, 41), subs(curvature(C), x = 40.25), nearest(C, p)[0] - 40])
        decimal([length(B), subs(curvature(B), x = 0.25), nearest(B, p)[0]])",
        long_path(110, 0.0)
    );
    assert!(output(&script).lines().all_equal());
}

#[test]
fn parameters_follow_the_distances() {
    assert_outputs(&[
        (
            "knots(curve([(0, 0), (3, 4), (4, 5)], at = chord))*10^14",
            "[0, 500000000000000, 641421356237310]",
        ),
        (
            "knots(curve([(0, 0), (0, 4), (9, 4)], at = centripetal))",
            "[0, 2, 5]",
        ),
        (
            "knots(curve([(0, 0), (3, 0), (3, 4)], at = chord, ends = periodic))",
            "[0, 3, 7, 12]",
        ),
        // A tie goes to the even digit.
        (
            "knots(curve([(0, 0), (1.000000000000005, 0)], at = chord))",
            "[0, 1]",
        ),
        (
            "chord = [0, 7]; knots(curve([(0, 0), (3, 4)], at = chord))",
            "[0, 7]",
        ),
    ]);
    assert_errors(&[
        ("curve([(0, 0), (a, 1)], at = chord)", "need numbers"),
        (
            "curve([(0, 0), (1, 0), (1, 1e-20)], at = chord)",
            "items 1 and 2 are too close",
        ),
        (
            "curve([(0, 0), (1, 0)], at = cord)",
            "did you mean `chord`?",
        ),
    ]);
}

#[test]
fn a_long_curve_has_the_controls_of_its_exact_pieces() {
    for options in ["", ", ends = not_a_knot", ", degree = 1"] {
        let curve = format!("C = curve({}{options})", long_path(105, 0.0));
        let forms = |name: &str| {
            output(&format!(
                "{curve}; decimal([to_bspline({name}), to_bezier({name})], 20)"
            ))
        };
        assert_eq!(
            forms("C"),
            forms("(piecewise(C)[0], piecewise(C)[1])"),
            "{options}"
        );
    }
}

#[test]
fn meetings_at_the_knots_of_long_curves_come_once() {
    let zigzag = |step: usize| format!("{:?}", (0..=100).map(|k| (k, k * step % 5)).collect_vec());
    let shared = (0..=100).filter(|k| k % 5 == 0).count();
    let script = format!(
        "C = curve({}, at = chord); D = curve({})",
        zigzag(1),
        zigzag(2)
    );
    for other in ["D", "0"] {
        let found = floats(&output(&format!(
            "{script}; decimal(intersect(C, {other}))"
        )));
        let on_knots = found
            .chunks(4)
            .filter(|meeting| meeting[2].fract() == 0.0 && meeting[3] == 0.0);
        assert_eq!(on_knots.count(), shared, "{other}");
    }
}

#[test]
fn a_squared_speed_may_be_negative_outside_the_range() {
    // The speed is sqrt(x^2 - 1).
    let graph = "x*sqrt(x^2 - 2)/2 - log(x + sqrt(x^2 - 2))";
    assert_eq!(
        output(&format!("decimal(length({graph}, 2, 3), 6)")),
        output("decimal(integrate(sqrt(x^2 - 1), x, 2, 3), 6)")
    );
}

#[test]
fn the_length_of_a_straight_curve_that_stops_rounds_at_once() {
    assert_outputs(&[
        (
            "decimal(length(curve([(0, 0), (3, 4)], ends = clamped((0, 0), (0, 0)))))",
            "5",
        ),
        (
            "decimal(length(curve([(0, 0), (1, 0), (5, 0), (6, 0)])))",
            "6",
        ),
    ]);
}

#[test]
fn a_curve_that_is_one_point_meets_a_seam_once() {
    let closed = "curve([(1, 0), (0, 1), (-1, 0), (0, -1)], ends = periodic)";
    assert_outputs(&[(
        &format!("intersect({closed}, bezier([(1, 0), (1, 0)]))"),
        "[(interval(0, 0), interval(0, 1))]",
    )]);
}
