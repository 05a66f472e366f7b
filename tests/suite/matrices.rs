//! Matrices against plain arithmetic, and polynomial systems with planted solutions.

use itertools::Itertools;
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;

use crate::oracle::{Number, list, numbers, points, rationals, solve, whole};
use crate::support::{assert_errors, assert_holds, assert_outputs, messages, output, seeded};

fn matrix(rows: &[Vec<Number>]) -> String {
    format!("matrix([{}])", rows.iter().map(|row| list(row)).join(", "))
}

/// By Laplace's expansion.
fn determinant(rows: &[Vec<Number>]) -> Number {
    let term = |k: usize| {
        let others = rows.iter().enumerate().filter(|row| row.0 != k);
        let minor = others.map(|(_, row)| row[1..].to_vec()).collect_vec();
        &rows[k][0] * determinant(&minor) * whole((-1_i64).pow(k as u32))
    };
    match rows.len() {
        0 => whole(1),
        size => (0..size).map(term).sum(),
    }
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_product_is_rows_times_columns(
        a in vec(vec(rationals(), 3), 2),
        columns in vec(vec(rationals(), 3), 1..=4),
    ) {
        let entries = a.iter().cartesian_product(&columns);
        let entries = entries.map(|(row, column)| row.iter().zip(column).map(|(u, v)| u * v).sum());
        let script = format!("{}*transpose({})", matrix(&a), matrix(&columns));
        let printed = output(&script);
prop_assert_eq!(numbers(printed.trim_start_matches("matrix")), entries.collect::<Vec<Number>>());
    }

    #[test]
    fn solving_and_inverting_agree_with_elimination(rows in vec(vec(rationals(), 5), 4)) {
        let square = rows.iter().map(|row| row[..4].to_vec()).collect_vec();
        let side = rows.iter().map(|row| row[4].clone()).collect_vec();
        let script = format!(
            "A = {}; b = {}; [det(A), solve(A, b), A^-1*b, A^2*inverse(A)^3*b]",
            matrix(&square),
            list(&side)
        );
        let solution = solve(rows);
        let expected = [vec![determinant(&square)], solution.clone(), solution.clone(), solution];
        prop_assert_eq!(numbers(&output(&script)), expected.concat());
    }

    #[test]
    fn the_system_of_a_spline_gives_its_derivatives((xs, ys) in points(4..=7)) {
        for ends in ["natural", "not_a_knot", "clamped(1, -2)"] {
            assert_holds(&format!(
                "xs = {}; S = spline(xs, {}, ends = {ends})
                [A, b] = system(S); check solve(A, b) == S''(xs)
                [A, b] = system(S, by = slopes); check solve(A, b) == S'(xs)",
                list(&xs),
                list(&ys)
            ));
        }
    }

    /// In sheared coordinates the solutions are a grid; the factor `u^2 + 1` adds no real one.
    #[test]
    fn a_polynomial_system_has_just_its_planted_solutions(
        us in btree_set(-4..=4_i64, 1..=3),
        vs in btree_set(-4..=4_i64, 1..=2),
        shear in -2..=2_i64,
    ) {
        let p = us.iter().map(|root| format!("(u - ({root}))")).join("*");
        let q = vs.iter().map(|root| format!("(y - ({root}))")).join("*");
        let printed = output(&format!(
            "u = x + ({shear})*y; p = {p}*(u^2 + 1); q = {q}^2
            solve(expand([p + x*q, q]) == [0, 0], [x, y])"
        ));
        let grid = us.iter().cartesian_product(&vs);
        let planted = grid.map(|(u, v)| [u - shear * v, *v]).sorted();
        let expected = planted.map(|[x, y]| format!("[x == {x}, y == {y}]")).join(", ");
        prop_assert_eq!(printed, format!("[{expected}]"));
    }
}

#[test]
fn a_system_may_have_irrational_solutions_or_none() {
    assert_holds(
        "both = [x^2 + y^2 == 1, y == x^2]; found = solve(both, [x, y])
        check len(found) == 2 and subs(both, found[0]) and subs(both, found[1])",
    );
    assert_outputs(&[
        ("solve([x^2 + y^2 == -1, x == y], [x, y])", "[]"),
        (
            "solve([x*y == 0, (x^2 - x)/x == y], [x, y])",
            "[[x == 1, y == 0]]",
        ),
    ]);
}

#[test]
fn what_a_matrix_cannot_do_is_refused() {
    assert_errors(&[
        ("matrix([[1, 2], [2, 4]])^-1", "singular"),
        ("1/matrix([[1]])", "no division by a matrix"),
        ("exp(matrix([[1]]))", "does not take a matrix"),
    ]);
}

#[test]
fn an_index_reaches_the_latest_definition() {
    assert_outputs(&[
        (
            "A[i, j] = i + j; A = matrix([[5, 6], [7, 8]]); A[0, 1]",
            "6",
        ),
        ("A = matrix([[5]]); f(A) = decimal(A) + A[0, 0]; f(1)", "6"),
        (
            "L = [[1, 2], [3, 4]]; L[0, 1] = 9; [L[0], L[1, 1]]",
            "[[1, 9], 4]",
        ),
    ]);
    assert_errors(&[(
        "xs = [1, 2]; d[i, 0] = xs[i]; export(d, maple)",
        "no one formula",
    )]);
}

#[test]
fn a_solution_against_an_assumption_gets_a_note() {
    let notes = |system: &str| messages(&format!("assume t > 0; solve([{system}], [t, u])"));
    assert!(notes("t^2 == 4, u == t").contains("does not use the assumption t > 0"));
    assert_eq!(notes("t^2 == 4, u == t, t > 0"), "");
}
