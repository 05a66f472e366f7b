//! A rounded formula is still the same function, as an evaluator of this file's own finds.

use batten::{Ends, Form, Format, Session, Spline};
use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::Value;

use crate::support::{assert_holds, assert_outputs, output, seeded};

const YEARS: &str =
    "S = spline([2019, 2020, 2021, 2022, 2023], [411.7, 414.2, 416.4, 418.5, 421.1])\n";

fn whole(value: i64) -> BigRational {
    BigRational::from(BigInt::from(value))
}

fn power_of_ten(exponent: i32) -> BigRational {
    whole(10).pow(exponent)
}

fn number(text: &str) -> BigRational {
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let (before, after) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits: BigRational = format!("{before}{after}").parse().unwrap();
    digits * power_of_ten(exponent.parse::<i32>().unwrap() - after.len() as i32)
}

fn to_digits(value: BigRational, digits: i32) -> BigRational {
    let Some(leading) = (-40..80)
        .rev()
        .find(|&power| value.abs() >= power_of_ten(power))
    else {
        return value;
    };
    let unit = power_of_ten(leading + 1 - digits);
    (value / &unit).round() * unit
}

/// Evaluates JSON trees at one x, with each constant cut to `digits` if they are given.
struct Evaluator<'a> {
    x: &'a BigRational,
    digits: Option<i32>,
}

impl Evaluator<'_> {
    fn operands(&self, node: &Value) -> Option<Vec<BigRational>> {
        node["operands"]
            .as_array()
            .unwrap()
            .iter()
            .map(|operand| self.value(operand))
            .collect()
    }

    fn holds(&self, condition: &Value) -> bool {
        let sides = self.operands(condition).unwrap();
        let mut links = sides
            .iter()
            .tuple_windows()
            .zip(condition["relations"].as_array().unwrap());
        links.all(
            |((left, right), relation)| match relation.as_str().unwrap() {
                "<" => left < right,
                "<=" => left <= right,
                "==" => left == right,
                ">=" => left >= right,
                ">" => left > right,
                other => panic!("{other}"),
            },
        )
    }

    fn value(&self, node: &Value) -> Option<BigRational> {
        match node["name"].as_str().or(node["type"].as_str()).unwrap() {
            "number" | "decimal" => {
                let value = number(node["value"].as_str().unwrap());
                Some(
                    self.digits
                        .iter()
                        .fold(value, |value, &digits| to_digits(value, digits)),
                )
            }
            "x" => Some(self.x.clone()),
            "sum" => Some(self.operands(node)?.into_iter().sum()),
            "product" => Some(self.operands(node)?.into_iter().product()),
            "power" => {
                let exponent = node["operands"][1]["value"]
                    .as_str()
                    .unwrap()
                    .parse()
                    .unwrap();
                Some(self.value(&node["operands"][0])?.pow(exponent))
            }
            "abs" => Some(self.operands(node)?[0].abs()),
            "floor" => Some(self.operands(node)?[0].floor()),
            "max" => self.operands(node)?.into_iter().max(),
            "min" => self.operands(node)?.into_iter().min(),
            "piecewise" => {
                let branch = node["branches"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .find(|branch| self.holds(&branch["condition"]));
                let chosen = branch.map_or(&node["otherwise"], |branch| &branch["value"]);
                if chosen.is_null() {
                    None
                } else {
                    self.value(chosen)
                }
            }
            other => panic!("{other}"),
        }
    }
}

fn at(tree: &Value, x: &BigRational) -> Option<BigRational> {
    Evaluator { x, digits: None }.value(tree)
}

/// The tree of each result, and the notes.
fn trees(script: &str) -> (Vec<Value>, String) {
    let run = Session::new()
        .with_format(Format::Json)
        .run(script)
        .unwrap_or_else(|error| panic!("{script}\n{error}"));
    (
        run.output()
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect(),
        run.messages().to_owned(),
    )
}

/// The knots, and five points between each two.
fn grid(knots: &[BigRational]) -> Vec<BigRational> {
    let spans = knots.iter().tuple_windows().cartesian_product(0..6);
    spans
        .map(|((low, high), k)| low + (high - low) * whole(k) / whole(6))
        .chain(knots.last().cloned())
        .collect()
}

/// The largest error at the points, as a part of the error that is allowed.
fn share_of_bound(
    exact: &Value,
    rounded: impl Fn(&BigRational) -> Option<BigRational>,
    points: &[BigRational],
    digits: i32,
) -> BigRational {
    let values = points
        .iter()
        .filter_map(|x| Some((x, at(exact, x)?)))
        .collect_vec();
    let size = values.iter().map(|(_, value)| value.abs()).max().unwrap();
    let errors = values
        .iter()
        .map(|(x, value)| (rounded(x).expect("the domain does not shrink") - value).abs());
    let error = errors.max().unwrap();
    if error.is_zero() {
        error
    } else {
        error / size * power_of_ten(digits - 2)
    }
}

/// The grid can miss the largest value by a little.
fn is_within_bound(exact: &Value, rounded: &Value, points: &[BigRational], digits: i32) -> bool {
    share_of_bound(exact, |x| at(rounded, x), points, digits) <= number("1.1")
}

fn knots(offset: &str, unit: &str, steps: &[i64]) -> Vec<BigRational> {
    let positions = steps.iter().scan(0, |position, step| {
        *position += step;
        Some(*position)
    });
    positions
        .map(|position| number(offset) + number(unit) * whole(position))
        .collect()
}

/// S, and a periodic W, an extrapolated E and a T with other values on the same knots.
fn splines(knots: &[BigRational], ys: &[i64]) -> String {
    let xs = knots.iter().join(", ");
    let ys = ys[..knots.len()]
        .iter()
        .map(|y| format!("{y}/10"))
        .collect_vec();
    let closed = ys[1..].iter().chain([&ys[1]]).join(", ");
    let ys = ys.join(", ");
    format!(
        "S = spline([{xs}], [{ys}]); T = pchip([{xs}], [{closed}]); E = spline([{xs}], [{ys}], extrapolate = true)
        W = spline([{xs}], [{closed}], ends = periodic, extrapolate = true); f(x) = dolya(S)\n"
    )
}

const FORMS: [&str; 18] = [
    "S",
    "piecewise(S)",
    "taylor(S)",
    "taylor(S, about = right)",
    "moment_form(S)",
    "slope_form(S)",
    "dolya(S)",
    "dolya(T)",
    "truncated(S)",
    "truncated(S, anchor = 1)",
    "S'",
    "piecewise(S'')",
    "S'''",
    "diff(dolya(S), x)",
    "S - T",
    "E",
    "W",
    "piecewise(W)",
];

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn every_form_keeps_the_bound(
        offset in select(&["0", "-7", "2019", "19752", "1700000000", "-1e12", "1e12"][..]),
        unit in select(&["1", "0.001", "0.37", "60", "1/3", "1/7"][..]),
        steps in prop::collection::vec(1..12i64, 4..6),
        ys in prop::collection::vec(-500..500i64, 6),
        form in select(&FORMS[..]),
        digits in 3..=30i32,
    ) {
        let knots = knots(offset, unit, &steps);
        let script = format!("{}{form}\ndecimal({form}, {digits})", splines(&knots, &ys));
        let (results, _) = trees(&script);
        let mut points = grid(&knots);
        if form.contains('W') {
            let turns = (&knots[knots.len() - 1] - &knots[0]) * whole(1_000_000);
            points.extend(knots.iter().map(|knot| knot + &turns));
        }
        prop_assert!(is_within_bound(&results[0], &results[1], &points, digits), "{script}\n{}", results[1]["text"]);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn digits_are_added_only_where_they_are_needed(
        offset in select(&["0", "5", "20"][..]),
        steps in prop::collection::vec(1..4i64, 4),
        ys in prop::collection::vec(-500..500i64, 4),
        form in select(&["piecewise(S)", "dolya(S)", "truncated(S)"][..]),
        digits in 3..=12i32,
    ) {
        let knots = knots(offset, "1", &steps);
        let script = format!("{}{form}\ndecimal({form}, {digits})", splines(&knots, &ys));
        let (results, notes) = trees(&script);
        let plainly = |x: &BigRational| Evaluator { x, digits: Some(digits) }.value(&results[0]);
        let share = share_of_bound(&results[0], plainly, &grid(&knots), digits);
        if share < number("0.9") {
            prop_assert_eq!(notes, "", "{}", script);
        } else if share > number("1.1") {
            prop_assert!(notes.contains("`taylor`"), "{script}");
        }
    }

    #[test]
    fn a_formula_that_has_lost_its_spline_keeps_the_bound(
        offset in select(&["0", "100", "2019", "1700000000", "1e12"][..]),
        unit in select(&["1", "0.01", "60"][..]),
        ys in prop::collection::vec(-500..500i64, 5),
        digits in 3..=30i32,
    ) {
        let knots = knots(offset, unit, &[1; 5]);
        let setup = format!("{}L = lagrange(knots(S), S(knots(S))); P = pieces(S)[1]\n", splines(&knots, &ys));
        for (name, knots) in [("f", &knots[..]), ("L", &knots[..]), ("P", &knots[1..3])] {
            let script = format!("{setup}{name}\ndecimal({name}, {digits})");
            let (results, _) = trees(&script);
            prop_assert!(is_within_bound(&results[0], &results[1], &grid(knots), digits), "{script}");
        }
    }
}

#[test]
fn a_spline_without_a_form_is_written_about_its_knots_if_powers_cancel() {
    let line = "L = spline([2019, 2020], [1, 4/3], degree = 1)\n";
    assert_outputs(&[
        (
            "decimal(spline([1, 2], [1, 4/3], degree = 1), 3)",
            "piecewise(1 <= x <= 2, 0.667 + 0.333*x)",
        ),
        (
            &format!("{line}decimal(L, 3)"),
            "piecewise(2019 <= x <= 2020, 1 + 0.333*(x - 2019))",
        ),
        (
            &format!("{line}decimal([L(x)], 3)"),
            "[piecewise(2019 <= x <= 2020, 1 + 0.333*(x - 2019))]",
        ),
        (
            &format!("{line}L"),
            "piecewise(2019 <= x <= 2020, -672 + 1/3*x)",
        ),
        (
            "decimal(curve([(0, 1), (1, 2)], at = [5000, 5003]), 3)",
            "(piecewise(5000 <= x <= 5003, 0.333*(x - 5000)), piecewise(5000 <= x <= 5003, 1 + 0.333*(x - 5000)))",
        ),
    ]);
}

#[test]
fn knots_stay_where_they_are() {
    assert_outputs(&[
        (
            "decimal(abs(x - 1700000000.125)/3, 3)",
            "0.333*abs(x - 1700000000.125)",
        ),
        (
            "decimal(piecewise(x < 1.23456, a/3, b), 2)",
            "piecewise(x < 1.23456, 0.33*a, b)",
        ),
        (
            "decimal(a*abs(x - 1e6 - 1/3) + abs(x - 1e6), 2)",
            "a*abs(x - 1000000.33) + abs(x - 1000000)",
        ),
        // The ends of the domain move outward, and a jump cannot move at all.
        (
            "decimal(piecewise(2/3 <= x <= 4/3, x), 4)",
            "piecewise(0.6666 <= x <= 1.334, x)",
        ),
        (
            "decimal(piecewise(x < 1/3, 0, 2/3), 3)",
            "piecewise(x < 1/3, 0, 0.667)",
        ),
        ("decimal(abs(x - 1/3), 4)", "abs(x - 0.3333)"),
    ]);
}

#[test]
fn irrational_knots_get_the_digits_that_they_need() {
    assert_holds(
        "S = spline(1e9 + [0, sqrt(2), 3], [1, 3, 2]); R = decimal(S, 6)
        check abs(subs(R, x = 1e9 + 1) - S(1e9 + 1)) < 3e-4
        check abs(subs(R, x = 1e9 + sqrt(2)) - 3) < 3e-4
        check abs(subs(R, x = 1e9 + 2) - S(1e9 + 2)) < 3e-4",
    );
}

#[test]
fn each_piece_fits_on_its_own_span() {
    let (results, notes) = trees(&format!("{YEARS}pieces(S); decimal(pieces(S), 6)"));
    let pieces = |list: &Value| list["items"].as_array().unwrap().clone();
    for ((exact, rounded), year) in pieces(&results[0])
        .iter()
        .zip_eq(pieces(&results[1]))
        .zip(2019..)
    {
        assert!(is_within_bound(
            exact,
            &rounded,
            &grid(&[whole(year), whole(year + 1)]),
            6
        ));
    }
    assert_eq!(notes.matches("note:").count(), 1);
}

#[test]
fn a_polynomial_of_high_degree_far_from_zero_keeps_the_bound() {
    let knots = knots("1e12", "1", &[1; 16]);
    let ys = (0..16).map(|k| k * k * 37 % 11).join(", ");
    let (results, _) = trees(&format!(
        "L = lagrange([{}], [{ys}]); L; decimal(L, 6)",
        knots.iter().join(", ")
    ));
    assert!(is_within_bound(&results[0], &results[1], &knots, 6));
}

#[test]
fn rounding_twice_changes_no_value() {
    assert_holds(&format!(
        "{YEARS}R = decimal(piecewise(S), 6); Q = decimal(S, 6)\ncheck decimal(R, 6) == R\ncheck decimal(Q, 6) == Q"
    ));
}

#[test]
fn terms_that_cancel_to_nothing_are_not_rounded() {
    assert_holds("S = spline([0, 1, 4], [1, 3, 2])\ncheck decimal(dolya(S) - S(x), 6) == 0");
}

#[test]
fn a_formula_with_other_functions_stays_close() {
    assert_holds(&format!(
        "{YEARS}F = piecewise(S)*exp(x/1000 - 2); R = decimal(F, 6)\ncheck abs(subs(R - F, x = 2020.5)) < 0.04"
    ));
}

#[test]
fn constants_are_collected() {
    assert_outputs(&[
        ("decimal(expand((pi + 1)*a), 6)", "4.14159*a"),
        (
            "decimal(pi*a*b + x + sqrt(2)*b*a + 1 + pi, 3)",
            "4.56*a*b + x + 4.14",
        ),
        ("decimal(3*(pi*a + a)/h, 3)", "12.4*a/h"),
    ]);
}

#[test]
fn the_library_rounds_as_the_language_does() {
    let ys = ["411.7", "414.2", "416.4", "418.5", "421.1"].map(number);
    let spline = Spline::cubic((2019..).map(whole).zip(ys), Ends::Natural).unwrap();
    for (form, name) in [
        (Form::Piecewise, "piecewise"),
        (Form::Taylor, "taylor"),
        (Form::Dolya, "dolya"),
    ] {
        let rounded = spline.form(form).unwrap().decimal(6).unwrap();
        assert_eq!(
            rounded.to_string(),
            output(&format!("{YEARS}decimal({name}(S), 6)"))
        );
    }
}

#[test]
fn numbers_that_count_are_not_rounded() {
    assert_outputs(&[
        (
            "decimal(sum(a[i]/3, i, 123456, n), 3)",
            "sum(0.333*a[i], i, 123456, n)",
        ),
        (
            "decimal(binomial(n, 12345)/3, 3)",
            "0.333*binomial(n, 12345)",
        ),
        (
            "decimal((-1)^(n + 12345)*a/3, 3)",
            "0.333*(-1)^(n + 12345)*a",
        ),
    ]);
}

#[test]
fn terms_with_floor_are_measured_too() {
    assert_holds(
        "F = abs(x - 1)/3 + floor(x)*(pi*10^6*(x + 1)^2 - 3141592*(x^2 + 2x + 1))
        check abs(subs(decimal(F, 4) - F, x = 3/2)) < 1/100",
    );
}

#[test]
fn a_polynomial_through_distant_data_keeps_its_digits_inside_any_formula() {
    let through = "L = lagrange([2001.1, 2002.35, 2003.7, 2005], [1, 3, 2, 5])";
    for formula in [
        "L/x",
        "1/L",
        "exp(L)",
        "sqrt(L)",
        "L + sin(x)",
        "curvature(L)",
    ] {
        assert_holds(&format!(
            "{through}; F = {formula}; check abs(subs(decimal(F, 6)/F, x = 2003) - 1) < 1/1000"
        ));
    }
    assert_holds(&format!(
        "{through}; check subs(decimal(2.4 < L < 2.5, 6), x = 2003)"
    ));
}
