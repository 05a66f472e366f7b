//! The search for a change of variable.

use itertools::Itertools;

use super::{Found, Integrator};
use crate::algebra::real::relations::radical_order;
use crate::algebra::{Atom, Function, Result, Scalar, Substitution};

impl Integrator<'_> {
    pub(super) fn by_substitution(&self, f: &Scalar) -> Found {
        let f = &f.replace_atoms(&mut |atom| match atom.as_call() {
            Some((Function::Tan, angle)) if self.is_call(atom) => Ok(Some(
                Function::Sin.apply(angle)? / Function::Cos.apply(angle)?,
            )),
            _ => Ok(None),
        })?;
        let t = Atom::fresh("t");
        for (inner, change) in self.substitutions(f, &Scalar::from(&t))? {
            let slope = inner.derivative(self.variable)?;
            if slope.is_identically_zero() {
                continue;
            }
            let outer = f / slope;
            let Ok(in_t) = outer.substitute(&change) else {
                continue;
            };
            // Whatever the change did to signs, this proves that f = g(inner) inner'.
            let is_exact = || in_t.at(&t, &inner).is_ok_and(|back| back.equals(&outer));
            if in_t.depends_on(self.variable) || !is_exact() {
                continue;
            }
            let there = |point: &Scalar| inner.at(self.variable, point).ok();
            let moved = Self {
                inside: self.inside.as_ref().and_then(there),
                ..self.clone()
            };
            if let Some(integral) = moved.integral(&in_t.at(&t, &self.variable.into())?)? {
                return integral.at(self.variable, &inner).map(Some);
            }
        }
        Ok(None)
    }

    /// Formulas that might serve as the new variable `t`, each with what it does to the atoms.
    fn substitutions(&self, f: &Scalar, t: &Scalar) -> Result<Vec<(Scalar, Substitution)>> {
        let calls = f.calls().into_iter().filter(|atom| self.is_call(atom));
        let calls = calls.sorted().dedup().collect_vec();
        let mut found = Vec::new();
        for &atom in &calls {
            let argument = &atom.parts()[0];
            let alike = calls.iter().filter(|other| other.parts()[0] == *argument);
            let mut change = Substitution::from([(atom.clone(), t.clone())]);
            match (self.linear(argument), root_order(atom)) {
                // Roots of one linear formula are powers of the finest.
                (Some(linear), Some(own)) => {
                    let roots = alike.filter_map(|&root| Some((root, root_order(root)?)));
                    let roots = roots.collect_vec();
                    let finest = roots.iter().map(|root| root.1).fold(1, num_integer::lcm);
                    let x = (t.pow(finest) - linear.coefficient(0)) / linear.leading();
                    change.insert(self.variable.clone(), x);
                    for (root, order) in roots {
                        change.insert(root.clone(), t.pow(finest / order));
                    }
                    let exponent = Scalar::ratio(1, finest.into());
                    let inner = match finest == own {
                        true => atom.into(),
                        false => Function::Power.apply(&[argument.clone(), exponent])?,
                    };
                    found.push((inner, change));
                }
                (linear, _) => {
                    // exp(k u) is a power of exp(u).
                    for other in calls
                        .iter()
                        .filter(|_| atom.argument_of(Function::Exp).is_some())
                    {
                        let exponent = other.argument_of(Function::Exp);
                        if let Some(k) = exponent.and_then(|own| (own / argument).as_integer()) {
                            change.insert((*other).clone(), t.checked_pow(k)?);
                        }
                    }
                    found.push((atom.into(), change));
                    if linear.is_none() && argument.depends_on(self.variable) {
                        let at_t = alike.filter_map(|other| {
                            let (function, arguments) = other.as_call()?;
                            let arguments = [std::slice::from_ref(t), &arguments[1..]].concat();
                            Some(((*other).clone(), function.apply(&arguments).ok()?))
                        });
                        found.push((argument.clone(), at_t.collect()));
                    }
                }
            }
        }
        for order in 2..=3 {
            let root = [Function::Sqrt, Function::Cbrt][order - 2].atom(std::slice::from_ref(t));
            let power = Scalar::from(self.variable).pow(order as u32);
            let change = Substitution::from([(self.variable.clone(), root.clone())]);
            // Only if the root then drops out is anything gained.
            let changed = (f / power.derivative(self.variable)?).substitute(&change);
            let has_root = |value: Scalar| value.calls().into_iter().any(|own| root == own.into());
            if changed.is_ok_and(|changed| !has_root(changed)) {
                found.push((power, change));
            }
        }
        Ok(found)
    }
}

/// The n of an n-th root.
fn root_order(atom: &Atom) -> Option<u32> {
    radical_order(atom).filter(|_| atom.argument_of(Function::Abs).is_none())
}
