//! Immutable expression trees with shared nodes.

use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHasher;

use super::pending::{Meaning, Pending};
use crate::algebra::{Applied, Atom, AtomKind, Function, Scalar, Signs};
use crate::number::Rational;
use crate::number::decimal::Decimal;
use crate::spline::Outside;
use crate::{effort, limits, memory};

/// What a node is; its operands are kept beside it.
#[derive(Debug, Clone, PartialEq)]
pub enum Head {
    Number(Rational),
    Decimal(Decimal),
    /// A symbol, pi, or `root(p, k)`.
    Atom(Atom),
    Sum,
    /// A numeric coefficient comes first. A divisor is a power with a negative exponent.
    Product,
    Power,
    Call(Function),
    /// Conditions and values in turn, and perhaps a last value for "otherwise".
    Piecewise,
    Truth(bool),
    /// Each operand less the next one has one of these signs.
    Chain(Vec<Signs>),
    And,
    Or,
    Not,
    /// A value that has not been worked out.
    Pending(Pending),
}

/// A formula or a condition. Equality is structural.
#[derive(Debug, Clone)]
pub struct Expr(Arc<ExprData>);

#[derive(Debug)]
struct ExprData {
    head: Head,
    operands: Box<[Expr]>,
    traits: Traits,
    depth: u16,
    size: u32,
    hash: u64,
    /// The normal form, where it is known or was costly.
    scalar: OnceLock<Scalar>,
}

impl ExprData {
    /// With its counts of references, and the allocator's headers.
    fn bytes(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.operands) + 40
    }
}

impl Drop for ExprData {
    fn drop(&mut self) {
        memory::release(self.bytes());
    }
}

/// What occurs anywhere in a tree.
#[derive(Debug, Clone, Copy, Default)]
pub struct Traits {
    pub symbols: bool,
    /// abs, sign, min, max or piecewise.
    pub cases: bool,
    pub piecewise: bool,
    pub floor: bool,
    /// Something that can be undefined on a whole interval.
    pub gaps: bool,
    /// Something that can be undefined, or not analytic, at single points.
    pub poles: bool,
    pub pending: bool,
    /// A sum or product with symbolic bounds.
    pub binders: bool,
}

impl Traits {
    fn of(head: &Head, operands: &[Expr]) -> Self {
        use Function::{Acos, Asin, Binomial, Cbrt, Factorial, Floor, Log, Sqrt, Tan};
        let mut all = Self::default();
        for own in operands.iter().map(Expr::traits) {
            all.symbols |= own.symbols;
            all.cases |= own.cases;
            all.piecewise |= own.piecewise;
            all.floor |= own.floor;
            all.gaps |= own.gaps;
            all.poles |= own.poles;
            all.pending |= own.pending;
            all.binders |= own.binders;
        }
        match head {
            Head::Atom(atom) => {
                all.symbols = atom.is_symbol();
                all.poles = atom.as_applied().is_some_and(Applied::may_be_singular);
            }
            // The cases of a term differ from one index to the next, so none can be split on.
            Head::Call(function) if function.is_repeated() => {
                all = Self {
                    symbols: true,
                    gaps: all.gaps,
                    poles: true,
                    pending: all.pending,
                    binders: true,
                    ..Self::default()
                };
            }
            Head::Pending(pending) => {
                all.pending = true;
                if let Meaning::Deferred(_) = pending.meaning() {
                    (all.cases, all.piecewise, all.gaps) = (true, true, true);
                }
                if let (Meaning::Spline(spline, _), true) = (pending.meaning(), all.symbols) {
                    all.cases = true;
                    all.piecewise = true;
                    all.gaps |= spline.outside == Outside::Undefined || !spline.is_continuous();
                }
            }
            _ if !all.symbols => {}
            Head::Piecewise => {
                all.cases = true;
                all.piecewise = true;
                all.gaps |= operands.len().is_multiple_of(2);
            }
            Head::Power
                if operands[0]
                    .as_number()
                    .is_some_and(|base| base.sign().is_gt()) => {}
            Head::Power => match operands[1].as_integer() {
                Some(exponent) => all.poles |= exponent < 0,
                None => all.gaps = true,
            },
            Head::Call(Sqrt | Log | Acos | Asin | Factorial | Binomial) => all.gaps = true,
            Head::Call(Cbrt | Tan) => all.poles = true,
            Head::Call(Floor) => all.floor = true,
            Head::Call(function) => all.cases |= function.has_cases(),
            _ => {}
        }
        all
    }
}

impl Expr {
    /// Exactly this node, with nothing evaluated or merged.
    pub fn raw(head: Head, operands: Vec<Expr>) -> Self {
        effort::spend(1 + operands.len());
        let depth = 1 + operands
            .iter()
            .map(|operand| operand.0.depth)
            .max()
            .unwrap_or(0);
        let size = 1 + operands
            .iter()
            .map(|operand| operand.size() as u64)
            .sum::<u64>();
        limits::FORMULA_DEPTH.enforce(depth);
        limits::FORMULA_SIZE.enforce(size);
        let mut hasher = FxHasher::default();
        std::mem::discriminant(&head).hash(&mut hasher);
        match &head {
            // Hashing a large number by value would force it into lowest terms.
            Head::Number(value) => value.small_parts().hash(&mut hasher),
            Head::Atom(atom) => hash_atom(atom, &mut hasher),
            Head::Call(function) => function.hash(&mut hasher),
            Head::Pending(pending) if let Meaning::Number(_, index) = pending.meaning() => {
                index.hash(&mut hasher)
            }
            _ => {}
        }
        operands.hash(&mut hasher);
        let traits = Traits::of(&head, &operands);
        let operands = operands.into();
        let hash = hasher.finish();
        let node = Arc::new(ExprData {
            head,
            operands,
            traits,
            depth,
            size: size as u32,
            hash,
            scalar: OnceLock::new(),
        });
        memory::hold(node.bytes());
        Self(node)
    }

    pub fn head(&self) -> &Head {
        &self.0.head
    }

    pub fn operands(&self) -> &[Expr] {
        &self.0.operands
    }

    pub fn traits(&self) -> Traits {
        self.0.traits
    }

    pub fn cache(&self) -> &OnceLock<Scalar> {
        &self.0.scalar
    }

    /// The same for clones, and different for all other live nodes.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    pub fn is_constant(&self) -> bool {
        !self.0.traits.symbols
    }

    /// Whether evaluating it at some real values can fail.
    pub fn may_be_undefined(&self) -> bool {
        self.0.traits.gaps || self.0.traits.poles
    }

    pub fn is_condition(&self) -> bool {
        matches!(
            self.head(),
            Head::Truth(_) | Head::Chain(_) | Head::And | Head::Or | Head::Not
        )
    }

    pub fn as_number(&self) -> Option<&Rational> {
        match self.head() {
            Head::Number(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.as_number()?.to_i64()
    }

    pub fn as_symbol(&self) -> Option<&Atom> {
        match self.head() {
            Head::Atom(atom) if atom.is_symbol() => Some(atom),
            _ => None,
        }
    }

    /// The two sides of `a == b`.
    pub fn as_equation(&self) -> Option<(&Expr, &Expr)> {
        match (self.head(), self.operands()) {
            (Head::Chain(relations), [left, right]) if relations[0] == Signs::ZERO => {
                Some((left, right))
            }
            _ => None,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.as_number().is_some_and(Rational::is_zero)
    }

    /// The base and its whole exponent, which is 1 for anything but such a power.
    pub fn as_power(&self) -> (&Expr, i64) {
        match (self.head(), self.operands()) {
            (Head::Power, [base, exponent]) => exponent
                .as_integer()
                .map_or((self, 1), |exponent| (base, exponent)),
            _ => (self, 1),
        }
    }

    /// A square or cube root, or a power whose exponent is not a whole number.
    pub(super) fn is_root(&self) -> bool {
        match self.head() {
            Head::Power => self.operands()[1].as_integer().is_none(),
            head => matches!(head, Head::Call(Function::Sqrt | Function::Cbrt)),
        }
    }

    /// The first argument, if this is a call of `function`.
    pub fn argument_of(&self, function: Function) -> Option<&Expr> {
        (*self.head() == Head::Call(function)).then(|| &self.operands()[0])
    }

    /// The operands if this node has the given head, else the node itself.
    pub fn spread(&self, head: &Head) -> &[Expr] {
        if self.head() == head {
            self.operands()
        } else {
            std::slice::from_ref(self)
        }
    }

    /// The condition and value of each branch of a piecewise node, and its "otherwise".
    pub fn branches(&self) -> (impl Iterator<Item = (&Expr, &Expr)> + Clone, Option<&Expr>) {
        let (pairs, rest) = self.operands().as_chunks();
        (
            pairs.iter().map(|[condition, value]| (condition, value)),
            rest.first(),
        )
    }

    /// Each link of a chain node.
    pub fn links(&self) -> impl Iterator<Item = (&Expr, Signs, &Expr)> {
        let relations = match self.head() {
            Head::Chain(relations) => &relations[..],
            _ => &[],
        };
        self.operands()
            .windows(2)
            .zip(relations)
            .map(|(pair, &signs)| (&pair[0], signs, &pair[1]))
    }

    /// Whether some node passes the test.
    pub fn contains(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.operands().iter().any(|own| own.contains(test))
    }

    /// Visits nodes from the top down, and the operands of those for which `visit` is true.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr) -> bool) {
        if visit(self) {
            self.operands()
                .iter()
                .for_each(|operand| operand.walk(visit));
        }
    }
}

fn hash_atom(atom: &Atom, hasher: &mut FxHasher) {
    match atom.kind() {
        AtomKind::Symbol { name, indices } => {
            name.text.hash(hasher);
            for index in indices {
                let numerator = index.numerator();
                numerator
                    .coefficients()
                    .for_each(|c| c.small_parts().hash(hasher));
            }
        }
        AtomKind::Algebraic { value, .. } => value.coefficients()[0]
            .iter_u64_digits()
            .next()
            .hash(hasher),
        _ => {}
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || self.0.hash == other.0.hash
                && self.head() == other.head()
                && self.operands() == other.operands()
    }
}

impl Eq for Expr {}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl From<Rational> for Expr {
    fn from(value: Rational) -> Self {
        Self::raw(Head::Number(value), Vec::new())
    }
}

impl From<i64> for Expr {
    fn from(value: i64) -> Self {
        Rational::from(value).into()
    }
}

impl From<bool> for Expr {
    fn from(value: bool) -> Self {
        Self::raw(Head::Truth(value), Vec::new())
    }
}
