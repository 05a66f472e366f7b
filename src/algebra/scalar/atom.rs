//! The indeterminates of polynomials: symbols, and whatever polynomials cannot express.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::sync::Arc;

use crate::algebra::certify::Proved;
use crate::algebra::{Name, NameKind, RealAlgebraic, Scalar};
use crate::limits;

/// Derives `PartialOrd`, `PartialEq` and `Eq` from `Ord`.
macro_rules! order_from_cmp {
    ($type:ty) => {
        impl PartialOrd for $type {
            fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.cmp(other).is_eq()
            }
        }
        impl Eq for $type {}
    };
}
pub(crate) use order_from_cmp;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Function {
    Sqrt,
    Cbrt,
    /// A base and an exponent that is not an integer.
    Power,
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Acos,
    Atan,
    // In a normal form these four are written by acos and exp.
    Asin,
    Sinh,
    Cosh,
    Tanh,
    Abs,
    Sign,
    Min,
    Max,
    Floor,
    Factorial,
    Binomial,
    // In trees too, these two are written by floor.
    Ceil,
    Round,
    /// A term, its index, and the index's two bounds.
    Sum,
    Product,
}

impl Function {
    pub fn name(self) -> &'static str {
        match self {
            Self::Sqrt => "sqrt",
            Self::Cbrt => "cbrt",
            Self::Power => "power",
            Self::Exp => "exp",
            Self::Log => "log",
            Self::Sin => "sin",
            Self::Cos => "cos",
            Self::Tan => "tan",
            Self::Acos => "acos",
            Self::Atan => "atan",
            Self::Asin => "asin",
            Self::Sinh => "sinh",
            Self::Cosh => "cosh",
            Self::Tanh => "tanh",
            Self::Abs => "abs",
            Self::Sign => "sign",
            Self::Min => "min",
            Self::Max => "max",
            Self::Floor => "floor",
            Self::Factorial => "factorial",
            Self::Binomial => "binomial",
            Self::Ceil => "ceil",
            Self::Round => "round",
            Self::Sum => "sum",
            Self::Product => "product",
        }
    }

    /// Whether the function switches between formulas by the sign of something.
    pub fn has_cases(self) -> bool {
        matches!(self, Self::Abs | Self::Sign | Self::Min | Self::Max)
    }

    /// Whether the function is analytic wherever it is defined, the ends of its domain aside.
    pub fn is_elementary(self) -> bool {
        self <= Self::Tanh
    }

    /// Whether it binds an index.
    pub fn is_repeated(self) -> bool {
        matches!(self, Self::Sum | Self::Product)
    }
}

#[derive(Debug, Clone)]
pub enum AtomKind {
    /// A real unknown such as `h` or `x[i - 1]`.
    Symbol {
        name: Name,
        indices: Vec<Scalar>,
    },
    Pi,
    Call(Function, Vec<Scalar>),
    /// A number without a closed form.
    Proved(Arc<Proved>),
    /// `spelling` is the call that the number came from; it only affects how it is shown.
    Algebraic {
        value: RealAlgebraic,
        spelling: Option<(Function, Vec<Scalar>)>,
    },
}

/// Ordered structurally: symbols, calls on symbols, transcendental constants, algebraic numbers.
#[derive(Debug, Clone)]
pub struct Atom(Arc<AtomData>);

#[derive(Debug)]
struct AtomData {
    kind: AtomKind,
    is_constant: bool,
    has_proved: bool,
    depth: u32,
    size: u64,
}

impl Atom {
    pub fn new(kind: AtomKind) -> Self {
        let inner: Vec<&Scalar> = match &kind {
            AtomKind::Symbol { indices: inner, .. } | AtomKind::Call(_, inner) => {
                inner.iter().collect()
            }
            AtomKind::Algebraic {
                spelling: Some((_, inner)),
                ..
            } => inner.iter().collect(),
            AtomKind::Proved(number) => number.parts(),
            _ => Vec::new(),
        };
        let atoms = || inner.iter().flat_map(|value| value.atoms());
        // The variable inside a number without a closed form is bound.
        let is_proved = matches!(kind, AtomKind::Proved(_));
        let is_constant =
            is_proved || !matches!(kind, AtomKind::Symbol { .. }) && atoms().all(Atom::is_constant);
        let has_proved = is_proved || atoms().any(Atom::has_proved);
        let depth = 1 + atoms().map(|atom| atom.0.depth).max().unwrap_or(0);
        let size = 1 + atoms().map(|atom| atom.0.size).sum::<u64>();
        limits::NESTING.enforce(depth);
        limits::FORMULA_SIZE.enforce(size);
        Self(Arc::new(AtomData {
            kind,
            is_constant,
            has_proved,
            depth,
            size,
        }))
    }

    pub fn symbol(name: &str) -> Self {
        Self::indexed(name, Vec::new())
    }

    pub fn indexed(name: &str, indices: Vec<Scalar>) -> Self {
        Self::named(Name::new(name, NameKind::User), indices)
    }

    pub fn named(name: Name, indices: Vec<Scalar>) -> Self {
        Self::new(AtomKind::Symbol { name, indices })
    }

    /// A variable of some method, which differs from every symbol of the user's.
    pub fn fresh(text: &str) -> Self {
        Self::named(Name::new(text, NameKind::Fresh), Vec::new())
    }

    /// The name, if this is a symbol.
    pub fn name(&self) -> Option<&Name> {
        match self.kind() {
            AtomKind::Symbol { name, .. } => Some(name),
            _ => None,
        }
    }

    /// The symbol of another kind with the same letters and indices. Any other atom stays itself.
    pub fn of_kind(&self, kind: NameKind) -> Self {
        match self.name() {
            Some(name) => Self::named(Name::new(&name.text, kind), self.parts().to_vec()),
            None => self.clone(),
        }
    }

    /// The variable of results about splines.
    pub fn x() -> Self {
        Self::symbol("x")
    }

    /// The variable of a polynomial that is wanted only for its coefficients or its roots.
    pub fn auxiliary() -> Self {
        Self::fresh("")
    }

    pub fn pi() -> Self {
        Self::new(AtomKind::Pi)
    }

    pub fn kind(&self) -> &AtomKind {
        &self.0.kind
    }

    pub fn is_constant(&self) -> bool {
        self.0.is_constant
    }

    pub fn has_proved(&self) -> bool {
        self.0.has_proved
    }

    pub fn is_symbol(&self) -> bool {
        matches!(self.kind(), AtomKind::Symbol { .. })
    }

    pub fn as_algebraic(&self) -> Option<&RealAlgebraic> {
        match self.kind() {
            AtomKind::Algebraic { value, .. } => Some(value),
            _ => None,
        }
    }

    pub fn as_call(&self) -> Option<(Function, &[Scalar])> {
        match self.kind() {
            AtomKind::Call(function, arguments) => Some((*function, arguments)),
            _ => None,
        }
    }

    /// The argument, if this is a call of the one-argument `function`.
    pub fn argument_of(&self, function: Function) -> Option<&Scalar> {
        self.as_call()
            .filter(|call| call.0 == function)
            .map(|call| &call.1[0])
    }

    /// An indexed symbol does not depend on its index: it is an unknown of its own.
    pub fn depends_on(&self, symbol: &Atom) -> bool {
        match self.kind() {
            AtomKind::Symbol { .. } => {
                self == symbol || self.arguments().iter().any(|a| a.depends_on(symbol))
            }
            AtomKind::Call(_, arguments) => arguments.iter().any(|a| a.depends_on(symbol)),
            _ => false,
        }
    }

    /// Like [`depends_on`](Self::depends_on), but an occurrence in an index counts too.
    pub fn mentions(&self, symbol: &Atom) -> bool {
        self == symbol || self.parts().iter().any(|part| part.mentions(symbol))
    }

    /// The indices of a symbol, or the arguments of a call.
    pub fn parts(&self) -> &[Scalar] {
        match self.kind() {
            AtomKind::Symbol { indices: parts, .. } | AtomKind::Call(_, parts) => parts,
            _ => &[],
        }
    }

    /// Those of a call, or of a function without a formula.
    fn arguments(&self) -> &[Scalar] {
        let applied = || self.as_applied().map(|value| value.arguments);
        let of_call = self.as_call().map(|call| call.1);
        of_call.or_else(applied).unwrap_or_default()
    }

    pub fn collect_symbols(&self, symbols: &mut BTreeSet<Atom>) {
        if self.is_symbol() {
            symbols.insert(self.clone());
        }
        let arguments = self.arguments();
        for atom in arguments.iter().flat_map(Scalar::atoms) {
            atom.collect_symbols(symbols);
        }
        if self.is_repeated()
            && let Some(index) = arguments[1].as_atom()
        {
            symbols.retain(|symbol| !symbol.mentions(index));
        }
    }

    fn rank(&self) -> u8 {
        match self.kind() {
            AtomKind::Symbol { .. } => 0,
            AtomKind::Call(..) if !self.is_constant() => 1,
            AtomKind::Pi => 2,
            AtomKind::Call(..) => 3,
            AtomKind::Proved(_) => 4,
            AtomKind::Algebraic { .. } => 5,
        }
    }
}

impl Ord for Atom {
    fn cmp(&self, other: &Self) -> Ordering {
        use AtomKind::{Algebraic, Call, Symbol};
        if Arc::ptr_eq(&self.0, &other.0) {
            return Ordering::Equal;
        }
        self.rank()
            .cmp(&other.rank())
            .then_with(|| match (self.kind(), other.kind()) {
                (
                    Symbol {
                        name: a,
                        indices: i,
                    },
                    Symbol {
                        name: b,
                        indices: j,
                    },
                ) => a.cmp(b).then_with(|| i.cmp(j)),
                (AtomKind::Proved(a), AtomKind::Proved(b)) => a.cmp(b),
                (Call(f, a), Call(g, b)) => (f, a).cmp(&(g, b)),
                (Algebraic { value: a, .. }, Algebraic { value: b, .. }) => a.cmp(b),
                _ => Ordering::Equal,
            })
    }
}

order_from_cmp!(Atom);
