//! Taylor polynomials against repeated differentiation, and limits against their known values.

use proptest::prelude::*;
use proptest::sample::select;

use crate::support::{assert_errors, assert_holds, assert_outputs, output, seeded};

/// Each is analytic where u is 0.
const FUNCTIONS: &[&str] = &[
    "exp(u) - 1",
    "sin(u)",
    "cos(u) - 1",
    "tan(u)",
    "atan(u)",
    "asin(u)",
    "sinh(u)",
    "tanh(u)",
    "log(1 + u)",
    "sqrt(1 + u) - 1",
    "u/(1 - 2u)",
    "u + 3u^2",
];

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_series_has_the_derivatives_as_coefficients(
        outer in select(FUNCTIONS),
        inner in select(FUNCTIONS),
        about in -2..=2,
    ) {
        let setup = format!("F(u) = {outer}; G(u) = {inner}; e = F(G(2(x - ({about}))))");
        let coefficient = format!("subs(diff(e, x, k), x = {about})/factorial(k)");
        assert_holds(&format!(
            "{setup}; check series(e, x, {about}, 4) == sum({coefficient}*(x - ({about}))^k, k, 1, 4)"
        ));
    }

    #[test]
    fn a_limit_is_near_the_values_beside_it(above in select(FUNCTIONS), below in select(FUNCTIONS)) {
        let quotient = format!("({above})^2/(u*({below}) + u^2/7)");
        let script = format!("decimal(|limit({quotient}, u, 0) - subs({quotient}, u = 1e-9)|, 3)");
        let distance: f64 = output(&script).parse().unwrap();
        prop_assert!(distance < 1e-6, "{script}");
    }
}

#[test]
fn the_usual_limits() {
    assert_outputs(&[
        ("limit((1 + 2/n)^n, n, infinity)", "exp(2)"),
        ("limit((x - sin(x))/x^3, x, 0)", "1/6"),
        ("limit(1/x - 1/(exp(x) - 1), x, 0)", "1/2"),
        ("limit(x^x, x, 0, right)", "1"),
        ("limit(x*sin(1/x), x, 0)", "0"),
        ("limit(x^9*exp(-x), x, infinity)", "0"),
        ("limit(log(x)/sqrt(x), x, infinity)", "0"),
        ("limit(sqrt(x^2 + x) + x, x, -infinity)", "-1/2"),
        ("limit(atan(1/x), x, 0, left)", "-1/2*pi"),
        ("f = function(); limit((f(a + h) - f(a))/h, h, 0)", "f'(a)"),
    ]);
}

#[test]
fn what_has_no_limit_or_series_is_refused() {
    assert_errors(&[
        ("limit(sin(1/x), x, 0)", "cannot find the limit"),
        ("limit(exp(1/x), x, 0)", "the two sides differ"),
        ("series(abs(x), x, 0, 2)", "no Taylor polynomial"),
        ("series(sqrt(x), x, 0, 2)", "no Taylor polynomial"),
        ("series(1/x, x, 0, 2)", "no Taylor polynomial"),
    ]);
}

#[test]
fn decay_does_not_outweigh_poles_that_never_end() {
    let limit = |factor: &str| format!("limit(exp(-1/x^2)*{factor}, x, 0)");
    for factor in ["tan(1/x)", "cbrt(1/sin(1/x))", "(1 + sin(1/x))^(-pi)"] {
        assert_errors(&[(&limit(factor), "cannot find the limit")]);
    }
    for factor in ["tan(sin(1/x))", "cbrt(sin(1/x))", "log(2 + sin(1/x))"] {
        assert_outputs(&[(&limit(factor), "0")]);
    }
}
