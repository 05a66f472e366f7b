//! The integrals of a first course, against differentiation and a quadrature in floats.

use proptest::prelude::*;

use crate::support::{assert_errors, assert_holds, assert_outputs, floats, output, seeded};

type Integrand = (&'static str, fn(f64, f64, f64) -> f64);

/// In x, a and b. Each is smooth for x > 0, if a and b are at least 1.
const INTEGRANDS: [Integrand; 16] = [
    ("(x + a)/(x^2 + x + b)^2", |x, a, b| {
        (x + a) / (x * x + x + b).powi(2)
    }),
    ("x^4/((x + a)^2*(x^2 + b))", |x, a, b| {
        x.powi(4) / ((x + a).powi(2) * (x * x + b))
    }),
    ("1/(x^2 + (a + 3)x + 1)", |x, a, _| {
        1.0 / (x * x + (a + 3.0) * x + 1.0)
    }),
    ("x^2*exp(-a*x)*sin(b*x)", |x, a, b| {
        x * x * (-a * x).exp() * (b * x).sin()
    }),
    ("sin(a*x)^2*cos(b*x + 1)", |x, a, b| {
        (a * x).sin().powi(2) * (b * x + 1.0).cos()
    }),
    ("x*cos(a*x)*cos(b*x)", |x, a, b| {
        x * (a * x).cos() * (b * x).cos()
    }),
    ("x*(a + 1)^x", |x, a, _| x * (a + 1.0).powf(x)),
    ("x^a*log(b*x)^2", |x, a, b| x.powf(a) * (b * x).ln().powi(2)),
    ("x*atan(a*x)", |x, a, _| x * (a * x).atan()),
    ("x*sqrt(a*x + b)", |x, a, b| x * (a * x + b).sqrt()),
    ("1/(a + sqrt(x))", |x, a, _| 1.0 / (a + x.sqrt())),
    ("x^2/sqrt(a*x^2 + b)", |x, a, b| {
        x * x / (a * x * x + b).sqrt()
    }),
    ("sqrt(20 + a - x^2)", |x, a, _| (20.0 + a - x * x).sqrt()),
    ("x*exp(-a*x^2)", |x, a, _| x * (-a * x * x).exp()),
    ("1/(a + exp(x))", |x, a, _| 1.0 / (a + x.exp())),
    ("cos(x)/(a + sin(x)^2)", |x, a, _| {
        x.cos() / (a + x.sin().powi(2))
    }),
];

fn simpson(f: impl Fn(f64) -> f64, from: f64, to: f64) -> f64 {
    const PANELS: u32 = 2000;
    let width = (to - from) / f64::from(PANELS);
    let panel = |x: f64| width / 6.0 * (f(x) + 4.0 * f(x + width / 2.0) + f(x + width));
    (0..PANELS)
        .map(|k| panel(from + f64::from(k) * width))
        .sum()
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn closed_forms_agree_with_quadrature_and_differentiate_back(a in 1..=3_i32, b in 1..=3_i32, to in 2..=4_i32) {
        for (integrand, f) in INTEGRANDS {
            let script = format!(
                "a = {a}; b = {b}; f = {integrand}; F = integrate(f, x); I = integrate(f, x, 1/2, {to})
                decimal([I, subs(F, x = {to}) - subs(F, x = 1/2), subs(diff(F, x), x = 3/2)]); I"
            );
            let printed = output(&script);
            let (values, exact) = printed.split_once('\n').unwrap();
            prop_assert!(!exact.contains("integrate"), "{script}");
            let f = |x| f(x, a.into(), b.into());
            let area = simpson(f, 0.5, to.into());
            for (found, expected) in floats(values).into_iter().zip([area, area, f(1.5)]) {
                prop_assert!((found - expected).abs() < 1e-8, "{script}\n{found}, not {expected}");
            }
        }
    }
}

#[test]
fn improper_integrals_have_their_known_values() {
    assert_outputs(&[
        ("integrate(x^3*exp(-x), x, 0, infinity)", "6"),
        ("integrate(1/(1 + x^2), x, -infinity, infinity)", "pi"),
        ("integrate(log(x), x, 0, 1)", "-1"),
        ("integrate(1/sqrt(1 - x^2), x, -1, 1)", "pi"),
    ]);
}

#[test]
fn no_antiderivative_is_taken_across_a_pole() {
    assert_errors(&[
        ("integrate(1/x^2, x, -1, 1)", "diverges"),
        ("integrate(1/(x^2 - 2), x, 0, 2)", "diverges"),
        ("integrate(tan(x), x, 0, pi)", "diverges"),
        ("integrate(1/cos(x)^2, x, 0, pi)", "diverges"),
        ("integrate(x, x, -infinity, infinity)", "diverges"),
    ]);
}

#[test]
fn an_unspecified_function_integrates_as_a_derivative() {
    assert_holds(
        "f = function(); g = function()
        check integrate(f'(2x), x, 0, h) == (f(2h) - f(0))/2
        check integrate(f'(x)*g(x) + f(x)*g'(x), x, a, b) == f(b)*g(b) - f(a)*g(a)",
    );
    assert_errors(&[("f = function(); integrate(f(x), x, 0, 1)", "written as F'")]);
}

#[test]
fn a_double_pole_may_be_irrational() {
    assert_holds(
        "r = sqrt(2)
        check integrate(1/(x + r)^2, x, 0, 1) == 1/r - 1/(1 + r)
        check diff(integrate(x/(x + r)^2, x), x) == x/(x + r)^2",
    );
}
