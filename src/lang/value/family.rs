//! What defines the members of an indexed name.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Value;
use super::callable::Callable;
use crate::algebra::{Atom, Scalar};
use crate::expr::Guarded;

/// `h[i] = ...` gives the rule, and `h[0] = ...` an exception to it.
#[derive(Clone, Default)]
pub struct Family {
    pub rule: Option<Arc<Rule>>,
    /// Rules with a fixed index, as `d[i, 0] = ...` and `P[0](x) = ...`. Only a recurrence or a
    /// family of functions looks at them.
    pub cases: BTreeMap<Vec<Scalar>, Arc<Rule>>,
    pub members: BTreeMap<Vec<Scalar>, Guarded<Value>>,
}

#[derive(Clone)]
pub struct Rule {
    /// For each index, a parameter or its fixed value.
    pub pattern: Vec<Scalar>,
    /// Its parameters are those in the pattern, and then those of the member, if that is a function.
    pub callable: Arc<Callable>,
    /// How many the member has.
    pub arity: usize,
}

/// How some indices fit a pattern.
pub struct Fit {
    /// For the parameters in the pattern.
    pub values: Vec<Scalar>,
    /// Each index that the pattern fixes, with the value that it must have.
    pub demands: Vec<[Scalar; 2]>,
}

impl Rule {
    /// Those of the indices, and those of the member.
    pub fn parameters(&self) -> (&[Atom], &[Atom]) {
        let all = &self.callable.parameters;
        all.split_at(all.len() - self.arity)
    }

    /// `None` for another number of indices.
    pub fn fit(&self, key: &[Scalar]) -> Option<Fit> {
        let mut fit = Fit {
            values: Vec::new(),
            demands: Vec::new(),
        };
        let parameters = self.parameters().0;
        for (written, index) in self.pattern.iter().zip(key) {
            match parameters
                .iter()
                .position(|own| written.as_atom() == Some(own))
            {
                Some(place) if place == fit.values.len() => fit.values.push(index.clone()),
                Some(earlier) => fit
                    .demands
                    .push([index.clone(), fit.values[earlier].clone()]),
                None => fit.demands.push([index.clone(), written.clone()]),
            }
        }
        (key.len() == self.pattern.len()).then_some(fit)
    }
}

impl Family {
    pub fn rules(&self) -> impl Iterator<Item = &Arc<Rule>> {
        self.cases.values().chain(&self.rule)
    }

    /// Whether its rule names the family, and something stops that.
    pub fn is_recurrence(&self) -> bool {
        let recursion = self
            .rule
            .as_ref()
            .and_then(|rule| rule.callable.recursion());
        recursion.is_some_and(|recursion| {
            !(self.members.is_empty() && self.cases.is_empty() && recursion.tested.is_empty())
        })
    }

    /// Whether it is a recurrence or a family of functions.
    pub fn has_schemes(&self) -> bool {
        self.is_recurrence() || self.rules().any(|rule| rule.arity > 0)
    }
}
