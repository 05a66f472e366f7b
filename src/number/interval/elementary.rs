//! Enclosures of pi and the elementary functions, from `dashu-float`'s correctly rounded values.

use std::cell::RefCell;

use dashu_float::round::mode::HalfEven;
use dashu_float::{Context, FBig, Repr};
use num_bigint::BigInt;
use num_traits::Signed;
use rustc_hash::FxHashMap;

use crate::number::integer::{from_dashu, to_dashu};
use crate::number::{Interval, Rational};
use crate::{effort, limits};

type Float = FBig<HalfEven, 2>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Routine {
    Exp,
    Log,
    Sin,
    Cos,
    Acos,
    Atan,
}

/// A routine, the mantissa and exponent of its argument, and a precision.
type Request = (Routine, BigInt, i64, u64);

thread_local! {
    /// The same few constants recur in every coefficient of a spline through a function's values.
    static RECENT: RefCell<FxHashMap<Request, Interval>> = RefCell::default();
}

const MOST_RECENT: usize = 2048;
/// exp of more than 2^21 would have over a million digits.
const EXP_MAGNITUDE: i64 = 21;
/// A tiny value has no such digits, and only its exponent must fit.
const DECAY_MAGNITUDE: i64 = 36;
/// [`Interval::bounded_exp`] is not followed above 2^20.
const GROWTH_MAGNITUDE: i64 = 20;
const STEPS_PER_BIT: usize = 6;

impl Interval {
    pub fn pi(precision: u64) -> Self {
        Self::widened(Float::pi(precision as usize + 2), precision)
    }

    /// A correctly rounded value is within half a unit in its last place; this allows two.
    fn widened(value: Float, precision: u64) -> Self {
        let (mantissa, exponent) = value.into_repr().into_parts();
        let mantissa = from_dashu(mantissa);
        let padding = (precision + 2).saturating_sub(mantissa.bits());
        let middle = mantissa << padding;
        Self::new(
            &middle - 2,
            middle + 2,
            exponent as i64 - padding as i64,
            precision,
        )
    }

    fn value_at(&self, end: &BigInt, routine: Routine) -> Option<Self> {
        effort::spend((self.precision * self.precision / 256) as usize);
        // At low precision the routine's fixed cost prevails, which matters in a search of many tries.
        if effort::is_rough() {
            effort::spend(STEPS_PER_BIT * self.precision as usize);
        }
        let request = (routine, end.clone(), self.exponent, self.precision);
        if let Some(known) = RECENT.with_borrow(|recent| recent.get(&request).cloned()) {
            return Some(known);
        }
        let context = Context::<HalfEven>::new(self.precision as usize + 2);
        let argument = Repr::<2>::new(to_dashu(end), self.exponent as isize);
        let rounded = match routine {
            Routine::Exp => context.exp(&argument, None),
            Routine::Log => context.ln(&argument, None),
            Routine::Sin => context.sin(&argument, None),
            Routine::Cos => context.cos(&argument, None),
            Routine::Acos => context.acos(&argument, None),
            Routine::Atan => context.atan(&argument, None),
        };
        let value = Self::widened(rounded.ok()?.value(), self.precision);
        RECENT.with_borrow_mut(|recent| {
            if recent.len() >= MOST_RECENT {
                recent.clear();
            }
            recent.insert(request, value.clone());
        });
        Some(value)
    }

    fn monotone(&self, routine: Routine) -> Option<Self> {
        Some(
            self.value_at(&self.low, routine)?
                .hull(&self.value_at(&self.high, routine)?),
        )
    }

    /// For a function whose slope is at most 1 in magnitude.
    fn lipschitz(&self, routine: Routine) -> Option<Self> {
        limits::DIGITS.enforce_bits(self.magnitude().max(0) as u64);
        let width = &self.high - &self.low;
        let spread = Self::new(-&width, width, self.exponent, self.precision);
        Some(self.value_at(&self.low, routine)?.add(&spread))
    }

    pub fn exp(&self) -> Option<Self> {
        let most = if self.high.is_negative() {
            DECAY_MAGNITUDE
        } else {
            EXP_MAGNITUDE
        };
        if self.magnitude() > most {
            // A wide interval says nothing yet about the size of its member.
            self.sign()?;
            limits::NUMBER_SIZE.exceed();
        }
        self.monotone(Routine::Exp)
    }

    /// As `exp`, but far to the left it gives a tiny bound, and far to the right `None`.
    pub fn bounded_exp(&self) -> Option<Self> {
        if self.is_below(GROWTH_MAGNITUDE)
            || self.high.is_negative() && self.is_below(DECAY_MAGNITUDE)
        {
            return self.exp();
        }
        let highest = self.upper_end();
        if highest.is_below(GROWTH_MAGNITUDE)
            || self.high.is_negative() && highest.is_below(DECAY_MAGNITUDE)
        {
            return Some(highest.exp()?.with_zero());
        }
        let tiny = self
            .whole(1)
            .times_power_of_two(-(1 << (DECAY_MAGNITUDE - 1)));
        self.high.is_negative().then(|| tiny.with_zero())
    }

    pub fn log(&self) -> Option<Self> {
        self.low
            .is_positive()
            .then(|| self.monotone(Routine::Log))?
    }

    pub fn sin(&self) -> Option<Self> {
        self.lipschitz(Routine::Sin)
    }

    pub fn cos(&self) -> Option<Self> {
        self.lipschitz(Routine::Cos)
    }

    pub fn atan(&self) -> Option<Self> {
        self.monotone(Routine::Atan)
    }

    pub fn acos(&self) -> Option<Self> {
        let inside = self.low() >= -Rational::ONE && self.high() <= Rational::ONE;
        inside.then(|| self.monotone(Routine::Acos))?
    }
}
