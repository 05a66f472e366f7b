//! Exact values of sin, cos, tan and their inverses.

use std::sync::OnceLock;

use num_traits::ToPrimitive;

use crate::algebra::{Atom, AtomKind, Error, Function, Result, Scalar, UniPoly};
use crate::effort;
use crate::number::Rational;

/// The largest denominator of a multiple of pi whose cosine becomes an algebraic number.
pub const FINEST_ANGLE: i64 = 60;
/// The same for a fraction of an arc cosine, as in the trigonometric roots of a cubic.
const FINEST_ARC: i64 = 6;

fn pi() -> Scalar {
    Scalar::from(&Atom::pi())
}

/// `(r, rest)` with `angle = r pi + rest`.
fn split_turns(angle: &Scalar) -> (Rational, Scalar) {
    let coefficient = UniPoly::of(angle, &Atom::pi())
        .filter(|_| angle.is_polynomial())
        .map(|poly| poly.coefficient(1));
    match coefficient {
        Some(Scalar::Number(turns)) => (turns.clone(), angle - Scalar::from(turns) * pi()),
        _ => (Rational::ZERO, angle.clone()),
    }
}

impl Atom {
    /// `(k, n)` in lowest terms, with `0 <= k < 2n`, if this is a sine or cosine equal to `cos(k pi/n)`.
    pub fn turns(&self) -> Option<(i64, i64)> {
        let (AtomKind::Call(function, arguments)
        | AtomKind::Algebraic {
            spelling: Some((function, arguments)),
            ..
        }) = self.kind()
        else {
            return None;
        };
        let (Function::Sin | Function::Cos, [Scalar::Fraction(angle)]) = (function, &arguments[..])
        else {
            return None;
        };
        let is_multiple_of_pi = matches!(angle.numerator.atoms(), [only] if matches!(only.kind(), AtomKind::Pi))
            && angle.denominator.is_number()
            && angle.numerator.term_count() == 1
            && angle.numerator.degrees() == [1];
        let turns = is_multiple_of_pi.then(|| angle.numerator.leading())?;
        let shift = Rational::ratio(i64::from(*function == Function::Sin), 2);
        let (k, n) = (turns - shift).reduced().small_parts()?;
        Some((k.rem_euclid(n.checked_mul(2)?), n))
    }
}

/// `cos(turns pi)` in the first quadrant, written as a sine if that has the smaller denominator.
pub fn cosine_of_turns(turns: &Rational) -> Scalar {
    const SIZE: usize = FINEST_ANGLE as usize + 1;
    static KNOWN: [[OnceLock<Scalar>; SIZE / 2 + 1]; SIZE] =
        [const { [const { OnceLock::new() }; _] }; _];
    let find = || {
        let complement = Rational::ratio(1, 2) - turns;
        let (function, turns) = match complement.parts().1 < turns.parts().1 {
            true => (Function::Sin, complement),
            false => (Function::Cos, turns.clone()),
        };
        wave(function, &(Scalar::from(turns) * pi())).expect("a cosine is defined everywhere")
    };
    let slot = |(k, n): (i64, i64)| KNOWN.get(n as usize)?.get(k as usize);
    match turns.small_parts().and_then(slot) {
        Some(slot) => effort::kept(slot, || effort::uncounted(find)).clone(),
        None => find(),
    }
}

impl Scalar {
    /// With the sines and cosines of multiples of pi in the first quadrant, so that a function of
    /// them shows its symmetry: `sin(cos(6 pi/7))` is `-sin(cos(pi/7))`.
    pub fn in_first_quadrant(&self) -> Result<Self> {
        self.replace_atoms(&mut |atom| {
            let folded = atom.turns().map(|(k, n)| {
                let k = k.min(2 * n - k);
                let size = cosine_of_turns(&Rational::ratio(k.min(n - k), n));
                if k > n - k { -size } else { size }
            });
            Ok(folded.filter(|folded| folded.as_atom() != Some(atom)))
        })
    }
}

/// `T_n`, with `T_n(cos a) = cos(n a)`.
fn chebyshev(n: i64) -> UniPoly {
    let twice_z = UniPoly::new(vec![Scalar::ZERO, 2i64.into()]);
    let start = (
        UniPoly::constant(Scalar::ONE),
        UniPoly::new(vec![Scalar::ZERO, Scalar::ONE]),
    );
    (0..n)
        .fold(start, |(previous, current), _| {
            (current.clone(), &twice_z * current - previous)
        })
        .0
}

/// A polynomial with the root `cos(turns pi + rest)`, if `rest` is a multiple of an arc cosine.
fn cosine_equation(turns: &Rational, rest: &Scalar) -> Option<UniPoly> {
    let (arcs, cosine, finest) = match rest {
        _ if rest.is_zero() => (Rational::ZERO, Scalar::ONE, FINEST_ANGLE),
        _ => {
            let arcs = rest.numerator().leading();
            let arc = rest / Scalar::from(arcs.clone());
            let cosine = arc.as_atom()?.argument_of(Function::Acos)?.clone();
            let finest = if cosine.is_algebraic() { FINEST_ARC } else { 1 };
            (arcs, cosine, finest)
        }
    };
    let n = Rational::ONE
        .gcd(turns)
        .gcd(&arcs)
        .recip()
        .to_i64()
        .filter(|&n| n <= finest)?;
    let multiple = (arcs * Rational::from(n))
        .abs()
        .to_i64()
        .filter(|&k| k <= FINEST_ANGLE)?;
    let value = chebyshev(multiple).value(&cosine);
    let is_odd = (turns * Rational::from(n)).floor().bit(0);
    Some(chebyshev(n) - UniPoly::constant(if is_odd { -value } else { value }))
}

/// sin or cos.
pub fn wave(function: Function, angle: &Scalar) -> Result<Scalar> {
    let (turns, rest) = split_turns(angle);
    // From here on the value is cos(turns pi + rest).
    let turns = if function == Function::Sin {
        turns - Rational::ratio(1, 2)
    } else {
        turns
    };
    match cosine_equation(&turns, &rest) {
        Some(linear) if linear.degree() == 1 => return Ok(-linear.coefficient(0)),
        Some(equation) => return function.as_root_of(std::slice::from_ref(angle), &equation),
        None => {}
    }
    let (turns, rest) = if rest.looks_negative() {
        (-turns, -rest)
    } else {
        (turns, rest)
    };
    let quarters = (&turns * Rational::from(2)).floor();
    let rest = [rest + Scalar::from(turns - Rational::new(quarters.clone(), 2.into())) * pi()];
    let [cosine, sine] =
        of_arc(&rest[0])?.unwrap_or_else(|| [Function::Cos, Function::Sin].map(|f| f.atom(&rest)));
    Ok(match (quarters & num_bigint::BigInt::from(3)).to_u8() {
        Some(0) => cosine,
        Some(1) => -sine,
        Some(2) => -cosine,
        _ => sine,
    })
}

/// The cosine and the sine of an angle that is one `acos` or `atan`.
fn of_arc(angle: &Scalar) -> Result<Option<[Scalar; 2]>> {
    Ok(match angle.as_atom().and_then(Atom::as_call) {
        Some((Function::Acos, [u])) => {
            Some([u.clone(), Function::Sqrt.apply(&[Scalar::ONE - u.pow(2)])?])
        }
        Some((Function::Atan, [u])) => {
            let cosine = Function::Sqrt.apply(&[Scalar::ONE + u.pow(2)])?.recip();
            Some([cosine.clone(), u * cosine])
        }
        _ => None,
    })
}

pub fn tan(angle: &Scalar) -> Result<Scalar> {
    let sine = wave(Function::Sin, angle)?;
    let cosine = wave(Function::Cos, angle)?;
    if cosine.is_constant() && cosine.sign()?.is_eq() {
        return Err(Error::undefined("tan is undefined at {}").with([angle]));
    }
    Ok(match angle {
        _ if sine.is_algebraic() && cosine.is_algebraic() => sine / cosine,
        _ if of_arc(angle)?.is_some() => sine / cosine,
        _ if angle.looks_negative() => -Function::Tan.atom(&[-angle]),
        _ => Function::Tan.atom(std::slice::from_ref(angle)),
    })
}

pub fn acos(cosine: &Scalar) -> Result<Scalar> {
    require_unit("acos", cosine)?;
    if let Some(angle) = special_angle(cosine, f64::acos)?
        && wave(Function::Cos, &angle)?.equals(cosine)
    {
        return Ok(angle);
    }
    Ok(Function::Acos.atom(std::slice::from_ref(cosine)))
}

/// `pi/2 - acos`, with a positive-looking argument, so that it is seen to be odd.
pub fn asin(sine: &Scalar) -> Result<Scalar> {
    require_unit("asin", sine)?;
    if sine.looks_negative() {
        return Ok(-asin(&-sine)?);
    }
    Ok(pi() * Scalar::ratio(1, 2) - acos(sine)?)
}

pub fn atan(tangent: &Scalar) -> Result<Scalar> {
    if tangent.looks_negative() {
        return Ok(-atan(&-tangent)?);
    }
    if let Some(angle) = special_angle(tangent, f64::atan)?
        && wave(Function::Sin, &angle)?.equals(&(tangent * wave(Function::Cos, &angle)?))
    {
        return Ok(angle);
    }
    Ok(Function::Atan.atom(std::slice::from_ref(tangent)))
}

fn require_unit(name: &str, value: &Scalar) -> Result<()> {
    if value.is_constant()
        && (value.compare(&Scalar::ONE)?.is_gt() || value.compare(&-Scalar::ONE)?.is_lt())
    {
        let message = format!("{name} is undefined at {{}}: it needs a number from -1 to 1");
        return Err(Error::undefined(message).with([value]));
    }
    Ok(())
}

/// A float proposes the only special angle that `arc` can give; exact arithmetic must confirm it.
fn special_angle(value: &Scalar, arc: fn(f64) -> f64) -> Result<Option<Scalar>> {
    if !value.is_algebraic() {
        return Ok(None);
    }
    let parts = arc(value.approximate()?.to_f64()) / std::f64::consts::PI * FINEST_ANGLE as f64;
    let is_near = (parts - parts.round()).abs() < 1e-6;
    Ok(is_near.then(|| Scalar::ratio(parts.round() as i64, FINEST_ANGLE) * pi()))
}
