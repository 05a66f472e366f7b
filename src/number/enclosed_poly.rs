//! Polynomials whose coefficients are enclosures, and their roots between 0 and 1.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::{Bracket, Enclosure, MOST_SPLITS, SPLITS};

/// How often a range is halved around a peak that is too flat to be isolated.
const MOST_HALVINGS: u32 = 100;

/// Coefficients by ascending power; there is at least one.
pub struct EnclosedPoly<E>(pub SmallVec<E, 4>);

impl<E: Clone> Clone for EnclosedPoly<E> {
    #[inline]
    fn clone(&self) -> Self {
        match &self.0[..] {
            // A cubic is copied several times on each cell, and this is far quicker than a loop.
            [a, b, c, d] => Self([a.clone(), b.clone(), c.clone(), d.clone()].into()),
            _ => Self(self.0.clone()),
        }
    }
}

/// The greatest value of a function, and a guess at where it is taken.
#[derive(Clone)]
pub struct Peak<E> {
    pub value: E,
    pub place: f64,
}

impl<E: Enclosure> Peak<E> {
    pub fn higher(self, other: Self) -> Self {
        let lead = other.value.minus(&self.value);
        let is_beaten = lead.guess(lead.scale()) > 0.0;
        Self {
            value: self.value.extreme(&other.value, Ordering::Greater),
            place: if is_beaten { other.place } else { self.place },
        }
    }

    /// With the place moved from [0, 1] to the range of this start and width.
    pub fn placed(self, start: f64, width: f64) -> Self {
        let place = start + width * self.place;
        Self { place, ..self }
    }
}

impl<E: Enclosure> EnclosedPoly<E> {
    pub fn constant(value: E) -> Self {
        Self(SmallVec::from([value]))
    }

    pub fn is_zero(&self) -> bool {
        self.0
            .iter()
            .all(|coefficient| coefficient.known_sign() == Some(Ordering::Equal))
    }

    pub fn plus(mut self, other: &Self) -> Self {
        for (k, term) in other.0.iter().enumerate() {
            match self.0.get_mut(k) {
                Some(own) => *own = own.plus(term),
                None => self.0.push(term.clone()),
            }
        }
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut terms: SmallVec<E, 4> = SmallVec::new();
        for (i, a) in self.0.iter().enumerate() {
            for (j, b) in other.0.iter().enumerate() {
                match terms.get_mut(i + j) {
                    Some(term) => *term = term.plus(&a.times(b)),
                    None => terms.push(a.times(b)),
                }
            }
        }
        Self(terms)
    }

    pub fn scaled(&self, factor: &E) -> Self {
        Self(
            self.0
                .iter()
                .map(|coefficient| coefficient.times(factor))
                .collect(),
        )
    }

    pub fn value(&self, point: &E) -> E {
        let (top, lower) = (&self.0[self.0.len() - 1], &self.0[..self.0.len() - 1]);
        lower.iter().rfold(top.clone(), |sum, coefficient| {
            sum.times(point).plus(coefficient)
        })
    }

    pub fn value_at_one(&self) -> E {
        self.0[1..]
            .iter()
            .fold(self.0[0].clone(), |sum, coefficient| sum.plus(coefficient))
    }

    pub fn derivative(&self, precision: u64) -> Self {
        if self.0.len() == 1 {
            return Self::constant(E::float(0.0, precision));
        }
        let term = |(k, coefficient): (usize, &E)| match k {
            1 => coefficient.clone(),
            _ => coefficient.times(&E::float(k as f64, precision)),
        };
        Self(self.0.iter().enumerate().skip(1).map(term).collect())
    }

    /// `p(start + width t)`
    pub fn stretched(mut self, start: &E, width: &E) -> Self {
        let terms = &mut self.0[..];
        for lowest in 0..terms.len() {
            for k in (lowest..terms.len() - 1).rev() {
                terms[k] = terms[k].plus(&terms[k + 1].times(start));
            }
        }
        self.dilated(width)
    }

    /// `p(width t)`
    pub fn dilated(mut self, width: &E) -> Self {
        let mut power = width.clone();
        for term in &mut self.0[1..] {
            *term = term.times(&power);
            power = power.times(width);
        }
        self
    }

    /// Holds all its values on [-1, 1].
    pub fn range_about_zero(&self) -> E {
        let widened = |range: E, term: &E| range.plus(&term.both_ways());
        self.0[1..].iter().fold(self.0[0].clone(), widened)
    }

    /// Its Bernstein coefficients on [0, 1], the j-th times `binomial(degree, j)`.
    fn scaled_bernstein(&self) -> SmallVec<E, 4> {
        let mut poly = self.clone();
        let terms = &mut poly.0[..];
        for end in (2..terms.len() + 1).rev() {
            for k in 1..end {
                terms[k] = terms[k].plus(&terms[k - 1]);
            }
        }
        poly.0
    }

    /// A float that it does not exceed on [0, 1]: the greatest Bernstein coefficient.
    pub fn upper_bound(&self) -> f64 {
        let degree = self.0.len() - 1;
        let mut binomial = 1.0;
        let mut bound = f64::NEG_INFINITY;
        for (j, term) in self.scaled_bernstein().iter().enumerate() {
            bound = bound.max((term.to_ball().upper() / binomial).next_up());
            // Exact for the degrees that occur.
            binomial = binomial * (degree - j) as f64 / (j + 1) as f64;
        }
        bound
    }

    /// Its greatest value on [0, 1]. Ties and flat peaks need not be told apart.
    pub fn peak(&self) -> Peak<E> {
        self.peak_within(MOST_HALVINGS)
    }

    fn peak_within(&self, halvings: u32) -> Peak<E> {
        let at = |value: E, place: f64| Peak { value, place };
        let at_ends = at(self.0[0].clone(), 0.0).higher(at(self.value_at_one(), 1.0));
        if let Some(turns) = self.turns() {
            let peaks = turns.iter().map(|turn| at(self.value(turn), turn.guess(0)));
            return peaks.fold(at_ends, Peak::higher);
        }
        // The peak lies between the higher end and the greatest Bernstein coefficient.
        let degree = self.0.len() - 1;
        let mut bound = at_ends.value.clone();
        let mut per_binomial = bound.whole(1);
        for (j, term) in self.scaled_bernstein()[..degree].iter().enumerate() {
            bound = bound.extreme(&term.times(&per_binomial), Ordering::Greater);
            let count = bound.whole(j as i64 + 1);
            per_binomial = per_binomial.times(&count).over_whole(degree - j);
        }
        let is_loose = bound.minus(&at_ends.value).known_sign() == Some(Ordering::Greater);
        if !is_loose || halvings == 0 {
            return at(at_ends.value.joined(&bound), at_ends.place);
        }
        let float = |value: f64| E::float(value, bound.precision());
        let [left, right] = [0.0, 0.5].map(|start| {
            let half = self.clone().stretched(&float(start), &float(0.5));
            half.peak_within(halvings - 1).placed(start, 0.5)
        });
        left.higher(right)
    }

    /// The zeros of the slope strictly between 0 and 1, if the enclosures can tell.
    fn turns(&self) -> Option<SmallVec<E, 2>> {
        let precision = self.0[0].precision();
        let slope = self.derivative(precision);
        let signs = [slope.0[0].known_sign()?, slope.value_at_one().known_sign()?];
        let brackets = slope.isolate(signs, precision)?;
        let turn = |bracket| slope.root(bracket, precision);
        brackets.iter().map(turn).collect()
    }

    /// A bracket for each root strictly between 0 and 1, given the signs at 0 and 1. `None` if the
    /// enclosures cannot tell, as at a double root.
    pub fn isolate(&self, signs: [Ordering; 2], precision: u64) -> Option<SmallVec<Bracket, 1>> {
        let mut found = SmallVec::new();
        let mut pending: SmallVec<_, 4> = SmallVec::from([([0.0, 1.0], signs, 0)]);
        while let Some((ends, signs, splits)) = pending.pop() {
            let [start, end] = ends.map(|end| E::float(end, precision));
            let changes = match splits {
                0 => self.sign_changes(signs),
                _ => self
                    .clone()
                    .stretched(&start, &end.minus(&start))
                    .sign_changes(signs),
            };
            match changes {
                Some((0, _)) => {}
                Some((1, first)) => found.push(Bracket {
                    ends,
                    is_rising: first.is_lt(),
                }),
                _ if splits == MOST_SPLITS => return None,
                _ => {
                    let (middle, sign) = SPLITS.iter().find_map(|share| {
                        let middle = ends[0] + (ends[1] - ends[0]) * share;
                        let sign = self.value(&E::float(middle, precision)).known_sign()?;
                        sign.is_ne().then_some((middle, sign))
                    })?;
                    pending.push(([middle, ends[1]], [sign, signs[1]], splits + 1));
                    pending.push(([ends[0], middle], [signs[0], sign], splits + 1));
                }
            }
        }
        Some(found)
    }

    /// By Descartes' rule, 0 changes mean no root between 0 and 1, and 1 means one. Also gives the
    /// sign just after 0.
    fn sign_changes(&self, ends: [Ordering; 2]) -> Option<(usize, Ordering)> {
        let terms = self.scaled_bernstein();
        let mut first = ends[0];
        let mut last = first;
        let mut changes = 0;
        let inner = &terms[1..terms.len().max(2) - 1];
        for sign in inner.iter().map(E::known_sign).chain([Some(ends[1])]) {
            let sign = sign?.then(last);
            changes += usize::from(last.is_ne() && sign != last);
            first = first.then(sign);
            last = sign;
        }
        first.is_ne().then_some((changes, first))
    }

    /// The root in a bracket, to about `precision` bits.
    pub fn root(&self, bracket: &Bracket, precision: u64) -> Option<E> {
        let scale = self.0.iter().map(E::scale).max().unwrap_or(0);
        let terms: SmallVec<f64, 4> = self.0.iter().map(|term| term.guess(scale)).collect();
        let guess = bracket.guess(|point| {
            let horner = |(value, slope): (f64, f64), term: &f64| {
                (value * point + term, slope * point + value)
            };
            terms.iter().rfold((0.0, 0.0), horner)
        });
        let slope = self.derivative(precision);
        let value = |point: &E| Some(self.value(point));
        bracket.root(guess, precision, value, |point| Some(slope.value(point)))
    }
}
