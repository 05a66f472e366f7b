//! Exact values and ties of splines through samples of sin, cos, sqrt and exp.

use crate::support::{assert_errors, assert_holds, assert_outputs, output};

/// The numbers in what a script prints.
fn numbers(script: &str) -> Vec<f64> {
    let text = output(script);
    let words = text
        .lines()
        .next()
        .unwrap()
        .split(|c: char| "[](), ".contains(c));
    let words = words.filter(|word| !word.is_empty());
    words.map(|word| word.parse().unwrap()).collect()
}

#[track_caller]
fn assert_near(script: &str, expected: &[f64]) {
    let found = numbers(script);
    let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 1e-11 * b.abs();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_near),
        "{script}\n{found:?}"
    );
}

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

// The expected numbers below are from mpmath at 80 digits, and from SciPy for the circles.

#[test]
fn polynomials_at_chebyshev_nodes() {
    for (points, f, expected) in [
        (
            7,
            "1/(1 + 25x^2)",
            [0.04644829155318903, 0.2642275018058211],
        ),
        (
            21,
            "1/(1 + 25x^2)",
            [0.1272983040696362, 0.01533373519152035],
        ),
        (7, "sin(x)", [0.479427046167252, 3.023600312130664e-6]),
        (11, "exp(x)", [1.64872127068714, 2.714064128271745e-11]),
        (7, "exp(-x^2)", [0.7786906486043131, 0.0003806893756942898]),
    ] {
        let start = format!("f(x) = {f}; xs = cos((2*(1..{points}) - 1)*pi/(2*{points}))");
        let error = "maximum(abs(P(x) - f(x)), -1, 1)";
        assert_near(
            &format!("{start}; P = lagrange(xs, f(xs)); decimal([P(1/2), {error}])"),
            &expected,
        );
        for builder in ["lagrange", "newton"] {
            let rounded = format!("{start}; decimal(subs(decimal({builder}(xs, f(xs))), x = 1/2))");
            assert_near(&rounded, &expected[..1]);
        }
    }
}

#[test]
fn an_even_function_at_chebyshev_nodes_has_an_even_polynomial() {
    for f in ["exp(-xs^2)", "log(1 + xs^2)", "cos(xs)"] {
        let start = format!("xs = cos((2*(1..7) - 1)*pi/14); P = lagrange(xs, {f})");
        assert_eq!(output(&format!("{start}; expand(P(x) - P(-x))")), "0");
    }
}

#[test]
fn a_circle_of_samples_meets_its_axes() {
    let circle = |n: u32| {
        format!(
            "t = (1..{n})*2pi/{n} - 2pi/{n}; C = curve(transpose([cos(t), sin(t)]), ends = periodic)"
        )
    };
    let on_axis = |n| output(&format!("{}; decimal(intersect(C, 0))", circle(n)));
    assert_eq!(on_axis(10), "[(0, 1, (1, 0)), (5, -1, (-1, 0))]");
    assert_eq!(
        on_axis(19),
        "[(0, 1, (1, 0)), (9.5, -0.999967996820827, (-0.999967996820827, 0))]"
    );
    for (n, expected) in [
        (10, [3.1401002334296475, 6.281700398026931]),
        (19, [3.1414855456371216, 6.283078341396547]),
    ] {
        assert_near(
            &format!("{}; decimal([area(C), length(C)])", circle(n)),
            &expected,
        );
    }
}

#[test]
fn the_tightest_turns_of_bezier_curves() {
    for (points, expected) in [
        (
            "(0, 0), (1, 2), (2, 0), (3, 1), (5, 2)",
            [0.3652811167695534, -1.012057580899875],
        ),
        (
            "(0, 0), (1, 0), (2, 0), (3, 1), (3, 2), (4, 4)",
            [0.4234805604388341, -0.07155417527999327],
        ),
        // By symmetry, each extreme is taken twice.
        (
            "(0, 0), (1, 3), (3, -1), (5, 0), (7, -1), (9, 3), (10, 0)",
            [0.1942421089143254, -1.2101515010283],
        ),
    ] {
        let script =
            format!("k = curvature(bezier([{points}])); decimal([maximum(k), minimum(k)])");
        assert_near(&script, &expected);
    }
}

#[test]
fn a_radical_at_a_root_of_high_degree_is_still_algebraic() {
    // The peak is at a root of degree 5.
    let start =
        "f(x) = sqrt(1 + 6x + 3x^2 - x^6); r = roots(x^5 - x - 1)[0]; m = maximum(f(x), 0, 3/2)";
    assert_holds(&format!("{start}; check m == f(r); check m != 3"));
    assert_outputs(&[
        (&format!("{start}; decimal(m - f(r))"), "0"),
        (&format!("{start}; len(roots(x^3 + x - m))"), "1"),
    ]);
}
