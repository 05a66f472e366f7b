//! How far printed decimals may be from the values that they stand for.

use crate::algebra::{Scalar, Signs};
use crate::expr::{Expr, Head};
use crate::number::Rational;
use crate::prove::Claim;
use crate::syntax::{Kind, Node, Operator};

/// The digits before and after the mark of a number as it is printed.
fn digits(number: &Node, text: &str) -> [String; 2] {
    let printed = number.span.of(text).replace("\\,", "");
    // Several commas group thousands.
    let mark = if printed.matches(',').count() == 1 {
        ','
    } else {
        '.'
    };
    let (whole, fraction) = printed.split_once(mark).unwrap_or((&printed, ""));
    [whole, fraction].map(|part| part.chars().filter(char::is_ascii_digit).collect())
}

fn power_of_ten(exponent: i64) -> Option<Rational> {
    let size = u32::try_from(exponent.abs())
        .ok()
        .filter(|size| *size < 1000)?;
    let power = Rational::from(10).pow(size);
    Some(if exponent < 0 { power.recip() } else { power })
}

/// The unit of the last digit, if the side is one number such as `3.88` or `1.2 \cdot 10^{-3}`.
/// A whole number is exact, unless `is_approximate`: then its last zeros are no digits.
pub fn last_place(side: &Node, text: &str, is_approximate: bool) -> Option<Rational> {
    match &side.kind {
        Kind::Negate(inner) => last_place(inner, text, is_approximate),
        Kind::Number(_) => match digits(side, text) {
            [_, fraction] if !fraction.is_empty() => power_of_ten(-(fraction.len() as i64)),
            [whole, _] if is_approximate => {
                let zeros = whole.len() - whole.trim_end_matches('0').len().max(1).min(whole.len());
                power_of_ten(zeros as i64)
            }
            _ => None,
        },
        _ => {
            let [mantissa, scale] = side.as_pair(Operator::Times)?;
            let Kind::Power(parts) = &scale.kind else {
                return None;
            };
            let exponent = parts[1]
                .as_integer()
                .filter(|_| parts[0].as_integer() == Some(10))?;
            Some(last_place(mantissa, text, is_approximate)? * power_of_ten(exponent)?)
        }
    }
}

/// The relative error of the roughest decimal in it. `0.5` and `1.25` count as exact.
pub fn roughness(node: &Node, text: &str) -> Rational {
    let mut roughest = Rational::from(0);
    node.walk(&mut |part| {
        if let Kind::Number(value) = &part.kind
            && let [whole, fraction] = digits(part, text)
            && (whole + &fraction).trim_start_matches('0').len() > 1
            && !(fraction.len() < 3 && fraction.ends_with(['5', '0']))
            && let Some(unit) = last_place(part, text, false)
        {
            roughest = roughest.clone().max(unit / value.abs());
        }
    });
    roughest
}

fn size(value: &Scalar) -> Option<Scalar> {
    Some(if value.sign().ok()?.is_lt() {
        -value
    } else {
        value.clone()
    })
}

/// The claim that the constant `gap` is at most half a `unit` in size.
pub fn being_rounded_off(gap: &Scalar, unit: &Rational) -> Claim {
    let half = Expr::from(unit * Rational::ratio(1, 2));
    let sides = vec![-&half, gap.into(), half];
    Claim::Condition(Expr::raw(Head::Chain(vec![Signs::NON_POSITIVE; 2]), sides))
}

/// Whether rounding or cutting off can explain the `gap` from `value`. True where it cannot be told.
pub fn may_be_rounded(
    gap: &Scalar,
    value: &Scalar,
    unit: Option<Rational>,
    roughness: Rational,
) -> bool {
    let Some((gap, value)) = size(gap).zip(size(value)) else {
        return true;
    };
    let slack = Scalar::from(unit.unwrap_or_else(|| 0.into())) + value * Scalar::from(roughness);
    !gap.compare(&slack).is_ok_and(|order| order.is_ge())
}
