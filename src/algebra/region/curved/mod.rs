//! Whether a region with curved constraints has any point.
//!
//! Every step keeps all points or adds some, so a region that is found empty is empty. A point
//! that is found may be one of those added, and must be checked.

mod calls;
mod cells;
mod polynomials;
mod quadratic;
mod steps;
mod system;

use crate::algebra::{Region, Result, Scalar, Signs};

pub enum Finding<T> {
    Empty,
    Point(T),
    Unknown,
}

impl<T> Finding<T> {
    /// Of a union: the first part that is not empty.
    fn of_union(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut parts = parts.into_iter();
        parts.find(|part| !part.is_empty()).unwrap_or(Self::Empty)
    }

    fn is_empty(&self) -> bool {
        matches!(self, Self::Empty)
    }
}

type Relation = (Scalar, Signs);

impl Region {
    /// Only points at which all constraints have values count. A point comes as the part of the
    /// region in which the constrained symbols have its values.
    pub fn probe(&self) -> Finding<Self> {
        let mut is_settled = false;
        let cases = self.by_cases(|case| {
            if is_settled {
                return Ok(Finding::Unknown);
            }
            let finding = case.probe_case()?;
            is_settled = !finding.is_empty();
            Ok(finding)
        });
        let Ok(cases) = cases else {
            return Finding::Unknown;
        };
        let findings = cases.into_iter().map(|case| case.value);
        Finding::of_union(findings.map(|finding| finding.unwrap_or(Finding::Unknown)))
    }

    fn probe_case(&self) -> Result<Finding<Self>> {
        let finding = polynomials::solve(&self.rewritten(&self.constraints)?)?;
        if !finding.is_empty() && self.has_calls() && self.is_empty_by_calls()? {
            return Ok(Finding::Empty);
        }
        Ok(match finding {
            Finding::Point(values) => self
                .pinned(&values)
                .map_or(Finding::Unknown, Finding::Point),
            Finding::Empty => Finding::Empty,
            Finding::Unknown => Finding::Unknown,
        })
    }

    /// What is known of the functions is used twice: as they are written, and as the rules write them.
    fn is_empty_by_calls(&self) -> Result<bool> {
        let Some(informed) = self.with_facts_about_calls() else {
            return Ok(true);
        };
        let rewritten = self.rewritten(&informed.constraints)?;
        let Some(informed) = informed
            .with_all(&rewritten)
            .and_then(|region| region.with_facts_about_calls())
        else {
            return Ok(true);
        };
        Ok(polynomials::solve(&self.rewritten(&informed.constraints)?)?.is_empty())
    }

    fn rewritten(&self, relations: &[Relation]) -> Result<Vec<Relation>> {
        let rewritten = |(value, signs): &Relation| Ok((self.by_rules(value)?, *signs));
        relations.iter().map(rewritten).collect()
    }

    fn with_all(self, relations: &[Relation]) -> Option<Self> {
        let mut relations = relations.iter();
        relations.try_fold(self, |region, (value, signs)| region.with(value, *signs))
    }
}
