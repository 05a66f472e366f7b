//! Piecewise functions in each target.

use itertools::Itertools;

use super::dialect::{Cases, Strength, Style};
use super::printer::{Doc, Printed, Printer};
use crate::expr::Expr;

impl<'a> Printer<'a> {
    pub fn condition(&self, condition: &Expr) -> Doc<'a> {
        self.testing(|| self.expr(condition).0)
    }

    pub fn cases(&self, piecewise: &Expr) -> Printed<'a> {
        let (branches, otherwise) = piecewise.branches();
        let branches = branches.collect_vec();
        let Cases::Listed {
            whole,
            partial,
            branch,
            separator,
        } = self.dialect.cases
        else {
            return self.indicators(piecewise, &branches, otherwise);
        };
        let docs = self.shown(&branches).into_iter().map(|shown| match shown {
            Some((condition, value)) => {
                self.fill(branch, vec![self.condition(condition), self.expr(value).0])
            }
            None => self.gap(&branches),
        });
        let listed = self.separated(separator, docs.collect());
        let doc = match otherwise {
            Some(value) => self.fill(whole, vec![listed, self.expr(value).0]),
            None => self.fill(partial, vec![listed]),
        };
        // A lone brace does not show where the cases end.
        (
            doc,
            if self.dialect.style == Style::Typeset {
                Strength::Relation
            } else {
                Strength::Atom
            },
        )
    }
}
