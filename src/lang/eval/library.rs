//! What the evaluator knows of the built-in functions.

use std::ops::RangeInclusive;

use super::call::Call;
use crate::algebra::Function;
use crate::expr::Reason;
use crate::lang::error::Result;
use crate::lang::value::Value;
use crate::lang::value::callable::Dependence;

pub struct Library {
    pub topics: &'static [(&'static str, &'static [Builtin])],
    /// What other systems call our functions.
    pub other_names: &'static [(&'static str, &'static str)],
    /// The function of numbers that has this name.
    pub elementary: fn(&str) -> Option<Function>,
}

pub struct Builtin {
    /// Begins with the name.
    pub signature: &'static str,
    /// How many arguments it takes, options aside.
    pub arity: RangeInclusive<usize>,
    pub options: &'static [&'static str],
    pub help: &'static str,
    /// Statements, one a line. A test runs them.
    pub example: &'static str,
    pub run: fn(&mut Call<'_, '_>) -> Result<Value>,
}

impl Builtin {
    /// For a function that takes `symbol = value` for any symbol.
    pub const ANY_OPTION: &'static [&'static str] = &["*"];

    pub fn name(&self) -> &'static str {
        self.signature.split('(').next().unwrap_or_default()
    }
}

impl Library {
    pub fn all(&self) -> impl Iterator<Item = &'static Builtin> + use<> {
        self.topics.iter().flat_map(|topic| topic.1)
    }

    pub fn find(&self, name: &str) -> Option<&'static Builtin> {
        self.all().find(|builtin| {
            builtin
                .signature
                .strip_prefix(name)
                .is_some_and(|rest| rest.starts_with('('))
        })
    }

    /// Our name for a function that has this name elsewhere.
    pub fn known_as(&self, name: &str) -> Option<&'static str> {
        self.other_names
            .iter()
            .find(|names| names.0 == name)
            .map(|names| names.1)
    }

    /// Whether a call of this name gives a number, as `sin` and `max` do.
    pub fn is_elementary(&self, name: &str) -> bool {
        (self.elementary)(name).is_some()
    }

    /// The function of one argument with this name, such as `sin`.
    pub fn unary(&self, name: &str) -> Option<Function> {
        (self.elementary)(name).filter(|_| {
            self.find(name)
                .is_some_and(|builtin| builtin.arity == (1..=1))
        })
    }

    /// Whether it can work with values that are pending. The others are given exact ones.
    pub fn takes_pending(&self, builtin: &Builtin) -> bool {
        const AWARE: &str = "decimal len sum subs diff integrate table taylor coefficients moments slopes plot \
            pieces degree smoothness defect jumps smooth multiplicity piecewise limit series \
            roots solve intersect extrema inflections minimum maximum length area curvature nearest to_bezier to_bspline";
        self.is_elementary(builtin.name()) || AWARE.split(' ').any(|name| name == builtin.name())
    }

    /// When it matters whether a parameter in its arguments is replaced before the call or after.
    pub fn dependence(&self, builtin: &Builtin) -> Dependence {
        match builtin.name() {
            name if self.is_elementary(name) => Dependence::None,
            "piecewise" | "det" | "matrix" | "transpose" | "len" | "lhs" | "rhs" | "interval"
            | "equivalent" => Dependence::None,
            "simplify" | "expand" | "factor" | "sum" | "product" => Dependence::Shape,
            "diff" | "integrate" | "collect" | "coeff" | "series" | "subs" | "table" => {
                Dependence::Formulas
            }
            "spline" | "hermite" | "lagrange" | "curve" | "bezier" => Dependence::Formulas,
            _ => Dependence::Any,
        }
    }

    /// Why its answer has a condition, if it has one.
    pub fn reason(&self, builtin: &Builtin) -> Reason {
        match builtin.name() {
            "integrate" => Reason::Integral,
            "jumps" => Reason::ListLength,
            _ => Reason::GeneralValues,
        }
    }

    /// Whether its closed forms are audited before they are shown.
    pub fn is_calculus(&self, builtin: &Builtin) -> bool {
        matches!(
            builtin.name(),
            "limit" | "series" | "sum" | "product" | "integrate"
        )
    }

    /// Whether it chooses one of several right ways to write its answer, and may choose another for
    /// numbers: a shorter list of pieces, another constant of integration, another rounding.
    pub fn is_formal(&self, builtin: &Builtin, arguments: usize) -> bool {
        match builtin.name() {
            "pieces" | "knots" | "coefficients" | "moments" | "slopes" | "to_bezier"
            | "to_bspline" | "truncated" | "decimal" => true,
            name => name == "integrate" && arguments == 2,
        }
    }

    /// Whether it rewrites a function of one variable, and so leaves that variable free in its answer.
    pub fn keeps_variable(&self, builtin: &Builtin) -> bool {
        const FORMS: &str =
            "taylor moment_form slope_form dolya truncated pieces piecewise curvature";
        FORMS.split(' ').any(|name| name == builtin.name())
    }
}
