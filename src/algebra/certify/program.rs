//! A formula in one variable as a list of steps, and their Taylor series on an interval.

use std::collections::BTreeMap;

use super::series::Series;
use crate::algebra::real::relations::radical_order;
use crate::algebra::{Atom, Error, Function, Poly, Result, Scalar, UniPoly};
use crate::number::Interval;

/// Operands are the places of earlier steps.
#[derive(Debug)]
pub enum Operation {
    /// In the variable, with constant coefficients from degree 0 up.
    Polynomial(Vec<Scalar>),
    Sum(usize, usize),
    Product(usize, usize),
    Quotient(usize, usize),
    Root(usize, u32),
    Exp(usize),
    Log(usize),
    Sin(usize),
    Cos(usize),
    Acos(usize),
}

#[derive(Debug)]
pub struct Step {
    pub operation: Operation,
    /// What the step computes.
    pub formula: Scalar,
}

#[derive(Debug)]
pub struct Program {
    pub variable: Atom,
    /// The last one gives the whole formula.
    pub steps: Vec<Step>,
}

struct Compiler {
    program: Program,
    places: BTreeMap<Scalar, usize>,
}

impl Compiler {
    fn place_of(&mut self, formula: &Scalar) -> Result<usize> {
        if let Some(&place) = self.places.get(formula) {
            return Ok(place);
        }
        let operation = self.operation(formula)?;
        Ok(self.push(operation, formula.clone()))
    }

    fn push(&mut self, operation: Operation, formula: Scalar) -> usize {
        let place = self.program.steps.len();
        self.places.insert(formula.clone(), place);
        self.program.steps.push(Step { operation, formula });
        place
    }

    fn is_moving_call(&self, atom: &Atom) -> bool {
        atom.as_call().is_some() && atom.depends_on(&self.program.variable)
    }

    fn operation(&mut self, formula: &Scalar) -> Result<Operation> {
        if let Some(poly) = UniPoly::of(formula, &self.program.variable) {
            let coefficients = (0..=poly.degree()).map(|k| poly.coefficient(k));
            return Ok(Operation::Polynomial(coefficients.collect()));
        }
        if !formula.is_polynomial() {
            let above = self.place_of(&formula.numerator().into())?;
            return Ok(Operation::Quotient(
                above,
                self.place_of(&formula.denominator().into())?,
            ));
        }
        if let Some((function, arguments)) = formula.as_atom().and_then(Atom::as_call) {
            return self.call(function, arguments, formula);
        }
        let groups = formula
            .numerator()
            .group_by(|atom| self.is_moving_call(atom));
        match &groups[..] {
            [(calls, factor)] if *factor == Poly::one() => self.monomial(calls),
            [(calls, factor)] => self.pair(Operation::Product, calls, factor),
            _ => {
                let half = &groups[..groups.len() / 2];
                let first: Poly = half.iter().map(|(calls, factor)| calls * factor).sum();
                self.pair(Operation::Sum, &first, &(&formula.numerator() - &first))
            }
        }
    }

    fn pair(
        &mut self,
        join: fn(usize, usize) -> Operation,
        a: &Poly,
        b: &Poly,
    ) -> Result<Operation> {
        Ok(join(
            self.place_of(&a.clone().into())?,
            self.place_of(&b.clone().into())?,
        ))
    }

    /// A product of several calls, or a power of one.
    fn monomial(&mut self, calls: &Poly) -> Result<Operation> {
        let (first, degree) = (&calls.atoms()[0], calls.degrees()[0]);
        let taken = if calls.atoms().len() == 1 {
            degree / 2
        } else {
            degree
        };
        let part = Poly::from(first).pow(taken);
        self.pair(Operation::Product, &part, &calls.over(&part))
    }

    fn call(
        &mut self,
        function: Function,
        arguments: &[Scalar],
        whole: &Scalar,
    ) -> Result<Operation> {
        let inner = self.place_of(&arguments[0])?;
        Ok(match function {
            Function::Sqrt => Operation::Root(inner, 2),
            Function::Cbrt => Operation::Root(inner, 3),
            Function::Exp => Operation::Exp(inner),
            Function::Log => Operation::Log(inner),
            Function::Sin => Operation::Sin(inner),
            Function::Cos => Operation::Cos(inner),
            Function::Acos => Operation::Acos(inner),
            Function::Atan => {
                // atan u = pi/2 - acos(u/sqrt(1 + u^2))
                let secant = Function::Sqrt.apply(&[Scalar::ONE + arguments[0].pow(2)])?;
                let complement = Function::Acos.atom(&[&arguments[0] / secant]);
                self.operation(&(Scalar::from(&Atom::pi()) * Scalar::ratio(1, 2) - complement))?
            }
            Function::Tan => {
                let sine = self.push(Operation::Sin(inner), Function::Sin.atom(arguments));
                let cosine = self.push(Operation::Cos(inner), Function::Cos.atom(arguments));
                Operation::Quotient(sine, cosine)
            }
            Function::Power => match whole.as_atom().and_then(radical_order) {
                Some(degree) => Operation::Root(inner, degree),
                None => {
                    let exponent = &arguments[1] * Function::Log.apply(&arguments[..1])?;
                    Operation::Exp(self.place_of(&exponent)?)
                }
            },
            _ => return Err(Error::unsupported("{} is not elementary").with([whole])),
        })
    }
}

impl Program {
    /// For a formula with no other symbol.
    pub fn new(formula: &Scalar, variable: &Atom) -> Result<Self> {
        let program = Self {
            variable: variable.clone(),
            steps: Vec::new(),
        };
        let mut compiler = Compiler {
            program,
            places: BTreeMap::new(),
        };
        compiler.place_of(formula)?;
        Ok(compiler.program)
    }

    pub fn formula(&self) -> &Scalar {
        &self.steps[self.steps.len() - 1].formula
    }

    /// `None` if this precision cannot enclose a coefficient.
    pub fn at_precision(&self, precision: u64) -> Option<Evaluator<'_>> {
        let enclosed = |step: &Step| match &step.operation {
            Operation::Polynomial(coefficients) => coefficients
                .iter()
                .map(|c| c.enclose(precision))
                .collect::<Option<_>>()
                .map(Series),
            _ => Some(Series(Vec::new())),
        };
        let polynomials = self.steps.iter().map(enclosed).collect::<Option<_>>()?;
        Some(Evaluator {
            program: self,
            polynomials,
            precision,
        })
    }
}

/// A program with its constants enclosed.
pub struct Evaluator<'a> {
    pub program: &'a Program,
    /// The coefficients of the steps that are polynomials.
    pub polynomials: Vec<Series>,
    pub precision: u64,
}

impl Evaluator<'_> {
    /// For each step, its Taylor coefficients about every point of `center + spread`. A step has
    /// them only if that proves it analytic there.
    pub fn steps(
        &self,
        center: &Interval,
        spread: Option<&Interval>,
        terms: usize,
    ) -> Vec<Option<Series>> {
        let mut done = Vec::with_capacity(self.polynomials.len());
        for (step, polynomial) in self.program.steps.iter().zip(&self.polynomials) {
            // Moving to the center first keeps the cancellation among the terms of a polynomial.
            let moved = || match spread {
                Some(spread) => polynomial
                    .shifted(center, usize::MAX)
                    .shifted(spread, terms),
                None => polynomial.shifted(center, terms),
            };
            done.push(apply(&step.operation, &done, moved, terms));
        }
        done
    }

    /// The last of the [`steps`](Self::steps).
    pub fn series(
        &self,
        center: &Interval,
        spread: Option<&Interval>,
        terms: usize,
    ) -> Option<Series> {
        self.steps(center, spread, terms).pop()?
    }
}

fn apply(
    operation: &Operation,
    done: &[Option<Series>],
    polynomial: impl Fn() -> Series,
    terms: usize,
) -> Option<Series> {
    let of = |place: usize| done[place].as_ref();
    match *operation {
        Operation::Polynomial(_) => Some(polynomial()),
        Operation::Sum(a, b) => Some(of(a)?.add(of(b)?)),
        Operation::Product(a, b) => Some(of(a)?.mul(of(b)?, terms)),
        Operation::Quotient(a, b) => of(a)?.over(of(b)?, terms),
        Operation::Root(a, degree) => of(a)?.root(degree, terms),
        Operation::Exp(a) => of(a)?.exp(terms),
        Operation::Log(a) => of(a)?.log(terms),
        Operation::Sin(a) => of(a)?.sin_and_cos(terms).map(|[sine, _]| sine),
        Operation::Cos(a) => of(a)?.sin_and_cos(terms).map(|[_, cosine]| cosine),
        Operation::Acos(a) => of(a)?.acos(terms),
    }
}
