//! What is cut short on a terminal.

use itertools::Itertools;

use super::*;
use crate::algebra::Atom;
use crate::expr::{Expr, Head};
use crate::number::Rational;
use crate::number::integer::power_of_ten;

const ADVICE: &str =
    "(cut short: `export(ans, text)` prints it whole, and `decimal(ans)` rounds it)\n";

fn on_screen(format: Format) -> Output {
    Output {
        format,
        screen_width: Some(80),
        ..Output::default()
    }
}

fn printed(output: &mut Output, object: &Printable) -> String {
    let mut bytes = Vec::new();
    output.value(object, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn count_to(last: i64) -> Printable {
    Printable::List((1..=last).map(|k| Printable::Formula(k.into())).collect())
}

#[test]
fn a_terminal_gets_both_ends_of_a_long_list() {
    let expected =
        format!("[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, … 85 more …, 96, 97, 98, 99, 100]\n{ADVICE}");
    assert_eq!(
        printed(&mut on_screen(Format::Pretty), &count_to(100)),
        expected
    );
    assert!(!printed(&mut on_screen(Format::Pretty), &count_to(40)).contains('…'));
}

#[test]
fn a_terminal_gets_both_ends_of_a_long_number() {
    let number = Printable::Formula(Rational::from(power_of_ten(200) + 7).into());
    let expected = format!("100000000000…(201 digits)…000000000007 ≈ 1.000000000e200\n{ADVICE}");
    assert_eq!(printed(&mut on_screen(Format::Pretty), &number), expected);
}

#[test]
fn a_terminal_gets_both_ends_of_many_cases() {
    let branch = |k: i64| [Expr::equation((&Atom::x()).into(), k.into()), k.into()];
    let cases = Printable::Formula(Expr::raw(
        Head::Piecewise,
        (1..=100).flat_map(branch).collect(),
    ));
    let text = printed(&mut on_screen(Format::Pretty), &cases);
    let lines = text.lines().collect_vec();
    assert_eq!(
        [lines[0], lines[10], lines[15]],
        [
            "⎧ 1             if x = 1",
            "⎪ … 85 more …",
            "⎩ 100           if x = 100"
        ]
    );
    assert!(text.ends_with(ADVICE));
}

#[test]
fn nothing_else_is_cut_short() {
    let list = count_to(100);
    let piped = printed(
        &mut Output {
            format: Format::Pretty,
            ..Output::default()
        },
        &list,
    );
    let exported =
        on_screen(Format::Pretty).exporting(Format::Pretty, |output| printed(output, &list));
    for text in [
        piped,
        exported,
        printed(&mut on_screen(Format::Text), &list),
    ] {
        assert_eq!(text.matches(',').count(), 99);
    }
}
