//! Exact values and ties of splines through samples of sin, cos, sqrt and exp.

use crate::support::{assert_errors, assert_holds, assert_outputs, output};

#[test]
fn zeros_by_symmetry_are_exact() {
    for (points, options) in [
        (10, "degree = 5"),
        (20, "ends = natural"),
        (22, "ends = clamped(1, 1)"),
        (24, "degree = 2, ends = not_a_knot"),
        (32, "ends = periodic"),
        (64, "ends = not_a_knot"),
    ] {
        let spline = format!("S = spline(linspace(0, 2pi, {points}), sin, {options})");
        let script = format!("{spline}; [S(pi), decimal(S(pi))]");
        assert_eq!(output(&script), "[0, 0]", "{script}");
        assert_holds(&format!("{spline}; check S(1) == -S(2pi - 1)"));
    }
    assert_outputs(&[
        ("decimal(spline(linspace(0, pi, 20), sin)'(pi/2))", "0"),
        ("decimal(spline(linspace(0, pi, 20), cos)(pi/2))", "0"),
        (
            "S = spline(linspace(0, 2pi, 20), sin); decimal(integrate(S(x), x, 0, 2pi))",
            "0",
        ),
        ("decimal(maximum(spline(linspace(0, pi, 19), sin)))", "1"),
    ]);
}

#[test]
fn short_values_stay_as_they_are_written() {
    assert_outputs(&[
        ("cos(6pi/7)", "cos(6/7*pi)"),
        ("simplify(sin(pi/7)*cos(pi/7))", "cos(1/7*pi)*sin(1/7*pi)"),
        (
            "simplify(1/cos(pi/7))",
            "4 + 4*cos(1/7*pi) - 8*cos(1/7*pi)^2",
        ),
    ]);
}

#[test]
fn relations_between_sines_are_found_at_any_denominator() {
    assert_holds(
        "check product(2sin(k*pi/67), k, 1, 66) == 67
         check tan(3pi/11) + 4sin(2pi/11) == sqrt(11)
         check pi*cos(pi/63) + pi*cos(43pi/63) + pi*cos(85pi/63) == 0",
    );
    assert_errors(&[(
        "simplify(1/(cos(pi/63) + cos(43pi/63) + cos(85pi/63)))",
        "division by zero",
    )]);
}

#[test]
fn square_roots_that_hide_a_square_factor_still_cancel() {
    assert_holds("check sqrt(1009^2*1013) + sqrt(2) == 1009*sqrt(1013) + sqrt(2)");
}

#[test]
fn an_unsettled_zero_comes_with_its_bound() {
    assert_errors(&[
        (
            "decimal(atan(1/2) + atan(1/3) - pi/4)",
            "within 1e-939 of 0",
        ),
        (
            "floor(atan(1/2) + atan(1/3) - pi/4 + 3)",
            "within 1e-1227 of 3",
        ),
    ]);
}
