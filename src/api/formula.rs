//! An exact number, formula or condition.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use num_rational::BigRational;

use super::error::{Result, caught, guarded, unguarded, unstoppable};
use super::{Error, IntoFormula, Session, Value};
use crate::algebra::{self, Atom, Region, Scalar};
use crate::expr::{Bindings, Expr, Guard, Printable, fewest};
use crate::forms::Domain;
use crate::limits;
use crate::print::{self, Code, Format, Output};

/// An exact number, a formula, or a condition such as `x < 1`. It displays in Batten's syntax, and
/// clones are cheap.
///
/// A formula keeps the shape that it was given, and `==` compares shapes. [`equals`](Self::equals)
/// and [`check`](Self::check) compare values. Arithmetic takes any [`IntoFormula`] on the right and
/// gives a `Result`.
///
/// ```
/// use batten::Formula;
///
/// let f: Formula = "(x + a)^2".parse()?;
/// assert_eq!(f.diff("x")?.subs("a", 3)?.to_string(), "2*(x + 3)");
///
/// let rest = (&f - "x^2 + a^2")?.simplify()?;
/// assert_eq!(rest.to_string(), "2*a*x");
/// assert!(f.equals(rest + "x^2 + a^2")?.check()?.holds());
/// # Ok::<(), batten::Error>(())
/// ```
#[derive(Clone)]
pub struct Formula {
    pub(super) expr: Expr,
    /// Of the spline that this is a form of, on which its rounding is to be close.
    pub(super) domain: Option<Domain>,
    pub(super) guard: Guard,
}

impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        unstoppable(|| self.expr == other.expr)
    }
}

impl Eq for Formula {}

impl Hash for Formula {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.expr.hash(state);
    }
}

/// The symbol that `name` is.
pub(super) fn variable(name: impl IntoFormula) -> Result<Atom> {
    let formula = name.into_formula()?;
    let symbol = formula.expr.as_symbol().cloned();
    symbol
        .ok_or_else(|| Error::invalid(format!("a symbol is needed here, and this is {formula:?}")))
}

impl Formula {
    pub(super) fn new(expr: Expr) -> Self {
        Self {
            expr,
            domain: None,
            guard: Guard::default(),
        }
    }

    pub(super) fn of(value: &Scalar) -> Self {
        Self::new(value.into())
    }

    /// The same formula, which is valid only where `guard` is met too.
    pub(super) fn under(mut self, guard: &Guard) -> Self {
        self.guard.extend(guard.clone());
        self
    }

    /// The condition under which it is valid; `None` if it always is. `degree(a*x^2 + x)` is 2 for
    /// `a != 0`. Whatever is made from a formula keeps its condition, and [`check`](Self::check) states it.
    pub fn condition(&self) -> Option<Self> {
        let conditions = self
            .guard
            .provisos()
            .iter()
            .map(|proviso| proviso.condition.clone());
        (!self.guard.is_empty()).then(|| unstoppable(|| Self::new(Expr::all(fewest(conditions)))))
    }

    pub(super) fn quantity(&self) -> Result<&Expr> {
        match self.expr.is_condition() {
            true => Err(Error::invalid(
                "a number or formula is needed here, and this is a condition",
            )),
            false => Ok(&self.expr),
        }
    }

    pub(super) fn combine(
        &self,
        other: impl IntoFormula,
        rule: impl FnOnce(&Expr, &Expr) -> algebra::Result<Expr>,
    ) -> Result<Self> {
        let other = other.into_formula()?;
        let operands = [self.quantity()?, other.quantity()?];
        let result = unguarded(|_| rule(operands[0], operands[1]))?;
        Ok(Self::new(result).under(&self.guard).under(&other.guard))
    }

    fn rewritten(
        &self,
        rule: impl FnOnce(&Expr, &Region) -> algebra::Result<Expr>,
    ) -> Result<Self> {
        let (result, guard) = guarded(|region| rule(&self.expr, region))?.into_parts();
        Ok(Self::new(result).under(&self.guard).under(&guard))
    }

    /// Its symbols, each once, in Batten's order.
    pub fn symbols(&self) -> Vec<Self> {
        unstoppable(|| {
            self.expr
                .symbols()
                .iter()
                .map(|symbol| Self::new(symbol.into()))
                .collect()
        })
    }

    /// The power. One that is not whole needs a base that is not negative.
    ///
    /// # Errors
    /// If it has no real value.
    pub fn pow(&self, exponent: impl IntoFormula) -> Result<Self> {
        self.combine(exponent, Expr::pow)
    }

    /// The condition that the two are equal, for [`check`](Self::check).
    ///
    /// # Errors
    /// If either is a condition itself.
    pub fn equals(&self, other: impl IntoFormula) -> Result<Self> {
        self.combine(other, |left, right| {
            Ok(Expr::equation(left.clone(), right.clone()))
        })
    }

    /// With a symbol replaced, inside indices too.
    ///
    /// # Errors
    /// If `symbol` is none, or the formula is undefined there, or its [condition](Self::condition) is not met.
    pub fn subs(&self, symbol: impl IntoFormula, value: impl IntoFormula) -> Result<Self> {
        self.subs_all([(symbol, value)])
    }

    /// With several symbols replaced at once.
    ///
    /// # Errors
    /// As for [`subs`](Self::subs), and if a symbol is given twice.
    pub fn subs_all(
        &self,
        pairs: impl IntoIterator<Item = (impl IntoFormula, impl IntoFormula)>,
    ) -> Result<Self> {
        let mut bindings = Bindings::new();
        let mut of_values = Guard::default();
        for (symbol, value) in pairs {
            let value = value.into_formula()?;
            of_values.extend(value.guard.clone());
            if bindings
                .insert(variable(symbol)?, value.quantity()?.clone())
                .is_some()
            {
                return Err(Error::invalid("a symbol is given two values"));
            }
        }
        let result = unguarded(|_| self.expr.evaluate(&bindings))?;
        let guard = caught(|| self.guard.substitute(&bindings).map_err(Error::unplaced))?;
        Ok(Self::new(result).under(&guard).under(&of_values))
    }

    /// The derivative. It is undefined where the one-sided ones differ.
    ///
    /// # Errors
    /// If `symbol` is none, or a part has no derivative.
    pub fn diff(&self, symbol: impl IntoFormula) -> Result<Self> {
        let symbol = variable(symbol)?;
        self.quantity()?;
        self.rewritten(|expr, region| expr.derivative(&symbol, 1, region))
    }

    /// A continuous antiderivative.
    ///
    /// # Errors
    /// If `symbol` is none, or Batten finds no closed form.
    pub fn integrate(&self, symbol: impl IntoFormula) -> Result<Self> {
        let symbol = variable(symbol)?;
        self.quantity()?;
        self.rewritten(|expr, region| expr.antiderivative(&symbol, region))
    }

    /// A rational function in lowest terms; with cases, the shortest of its normal forms.
    ///
    /// # Errors
    /// If it is defined nowhere, or past a limit.
    pub fn simplify(&self) -> Result<Self> {
        self.rewritten(Expr::simplify)
    }

    /// With products and powers multiplied out.
    ///
    /// # Errors
    /// As for [`simplify`](Self::simplify).
    pub fn expand(&self) -> Result<Self> {
        self.rewritten(Expr::expand)
    }

    /// In factors over the rationals.
    ///
    /// # Errors
    /// As for [`simplify`](Self::simplify).
    pub fn factor(&self) -> Result<Self> {
        self.rewritten(Expr::factor)
    }

    /// The value, if this is a rational number.
    pub fn to_rational(&self) -> Option<BigRational> {
        unstoppable(|| self.expr.as_number().map(BigRational::from))
    }

    /// The nearest float to a number; an infinity if it is too large for one.
    ///
    /// # Errors
    /// If it has symbols, or is a condition.
    pub fn to_f64(&self) -> Result<f64> {
        if !self.quantity()?.is_constant() {
            return Err(Error::invalid(format!(
                "a number is needed here, and this is {self:?}"
            )));
        }
        unguarded(|_| self.expr.formula()?.nearest_float())
    }

    /// The same with every constant correctly rounded to this many significant digits.
    ///
    /// A formula stays the same function: on the spline's domain its error is at most
    /// 10^(2 - digits) times its largest value. Knots and coefficients get more digits if that needs
    /// them, and a knot that is a decimal is not moved.
    ///
    /// # Errors
    /// If `digits` is zero or past the limit.
    pub fn decimal(&self, digits: u32) -> Result<Self> {
        if digits == 0 {
            return Err(Error::invalid("a decimal has at least 1 digit"));
        }
        unguarded(|_| {
            limits::DIGITS.enforce(digits);
            let rounded = self.expr.rounded(digits, self.domain.as_ref())?;
            Ok(Self {
                expr: rounded.formula,
                ..self.clone()
            })
        })
    }

    /// One bare expression in this format.
    ///
    /// In a format for code it is a float, or for a piecewise polynomial what
    /// [`Spline::code`](super::Spline::code) gives. Anything else becomes a comment that says why not.
    pub fn export(&self, format: Format) -> String {
        let mut output = Output::default();
        output.format = format;
        let mut bytes = Vec::new();
        let write = || match format
            .is_code()
            .then(|| unguarded(|_| Code::formula(&self.expr, format)))
        {
            None => output.value(&Printable::Formula(self.expr.clone()), &mut bytes),
            Some(Ok(code)) => output.code(&code, &mut bytes),
            Some(Err(error)) => output.remark(error.message(), &mut bytes),
        };
        unstoppable(write).expect("writing to memory cannot fail");
        String::from_utf8_lossy(&bytes).trim_end().to_owned()
    }
}

/// Reads one expression of the language, in which no name is defined and no file can be read.
impl FromStr for Formula {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match Session::new().without_files().eval(text)? {
            Value::Formula(formula) => Ok(formula),
            _ => Err(Error::invalid(
                "a number, a formula or a condition is needed here",
            )),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&unstoppable(|| print::formula(&self.expr)))
    }
}

/// As it displays, but with long numbers and long sums cut short.
impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "Formula({})",
            unstoppable(|| print::brief_formula(&self.expr))
        )
    }
}
