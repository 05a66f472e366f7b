//! The tree of a document's parts, as it is seen while reading.
//!
//! Scopes are numbered as they open. So when one ends, the lines in it are exactly those whose
//! scope has at least its number.

use super::text::Entry;
use crate::document::{Boundary, Part};

struct Scope {
    number: usize,
    part: Part,
    /// Of a title: a lower one ends it. A block has none, and lasts until it is closed.
    rank: Option<u16>,
    /// A closed example stays while its hints and solutions follow.
    is_closed: bool,
}

/// A scope that has just ended.
#[derive(Clone, Copy)]
pub struct Ended {
    pub number: usize,
    pub part: Part,
}

#[derive(Default)]
pub struct Scopes {
    /// The outermost comes first.
    open: Vec<Scope>,
    count: usize,
}

/// Deeper scopes are not told apart, so that time stays linear.
const DEEPEST: usize = 100;

/// An answer is inside its example, and a cell or an item inside either, whatever their titles' levels.
fn rank(level: u8, part: Part) -> u16 {
    let run_in = u16::from(Boundary::RUN_IN);
    match part {
        Part::Answer => run_in + 1,
        Part::Cell => run_in + 2,
        Part::Item => run_in + 3,
        _ => level.into(),
    }
}

impl Scopes {
    /// The number of the innermost scope; 0 for the document itself.
    pub fn current(&self) -> usize {
        self.open.last().map_or(0, |scope| scope.number)
    }

    /// The number of the example, or else of the section, in which letters keep their meaning.
    pub fn topic(&self) -> usize {
        let inner_first = || self.open.iter().rev();
        let is_section = |scope: &&Scope| scope.part == Part::Plain && scope.rank.is_some();
        inner_first()
            .find(|scope| scope.part == Part::Example)
            .or_else(|| inner_first().find(is_section))
            .map_or(0, |scope| scope.number)
    }

    pub fn is_in_example(&self) -> bool {
        self.open.iter().any(|scope| scope.part == Part::Example)
    }

    /// Ends the innermost scopes while they pass the test.
    fn end_while(&mut self, test: impl Fn(&Scope) -> bool) -> Vec<Ended> {
        let ended = std::iter::from_fn(|| self.open.pop_if(|scope| test(scope)));
        ended
            .map(|Scope { number, part, .. }| Ended { number, part })
            .collect()
    }

    /// Moves to the entry, and gives the scopes that end before it.
    pub fn pass(&mut self, entry: &Entry) -> Vec<Ended> {
        match entry {
            Entry::Boundary(boundary) => self.cross(*boundary),
            // An example that no answer follows is over.
            _ => self.end_while(|scope| scope.is_closed),
        }
    }

    fn cross(&mut self, boundary: Boundary) -> Vec<Ended> {
        let (level, part) = match boundary {
            Boundary::Title(level, part) => (Some(level), part),
            Boundary::Open(part) => (None, part),
            Boundary::Close => return self.close(),
        };
        // "Solution of the system" is a section like any other.
        let part = match part {
            Part::Answer if level.is_some() && !self.is_in_example() => Part::Plain,
            part => part,
        };
        let rank = level.map(|level| rank(level, part));
        let ended = self.end_while(|scope| match scope.is_closed {
            true => part != Part::Answer,
            false => rank.zip(scope.rank).is_some_and(|(new, old)| new <= old),
        });
        if self.open.len() < DEEPEST {
            self.count += 1;
            self.open.push(Scope {
                number: self.count,
                part,
                rank,
                is_closed: false,
            });
        }
        ended
    }

    fn close(&mut self) -> Vec<Ended> {
        let is_block = |scope: &Scope| scope.rank.is_none() && !scope.is_closed;
        if !self.open.iter().any(is_block) {
            return Vec::new();
        }
        let mut ended = self.end_while(|scope| !is_block(scope));
        match self.open.last_mut() {
            Some(block) if block.part == Part::Example => block.is_closed = true,
            _ => {
                let number = self.current();
                ended.extend(self.end_while(|scope| scope.number == number));
            }
        }
        ended
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers(ended: Vec<Ended>) -> Vec<usize> {
        ended.iter().map(|scope| scope.number).collect()
    }

    #[test]
    fn an_example_lasts_through_its_answers() {
        let mut scopes = Scopes::default();
        scopes.cross(Boundary::Open(Part::Example));
        assert!(scopes.cross(Boundary::Close).is_empty());
        scopes.cross(Boundary::Open(Part::Answer));
        assert_eq!(scopes.topic(), 1);
        assert_eq!(numbers(scopes.cross(Boundary::Close)), [2]);
        assert_eq!(numbers(scopes.cross(Boundary::Open(Part::Example))), [1]);
        scopes.cross(Boundary::Close);
        assert_eq!(
            numbers(scopes.pass(&Entry::Statement(Default::default()))),
            [3]
        );
    }

    #[test]
    fn a_title_ends_the_sections_that_are_not_higher() {
        let mut scopes = Scopes::default();
        for level in [1, 2, 3] {
            scopes.cross(Boundary::Title(level, Part::Plain));
        }
        let ended = scopes.cross(Boundary::Title(2, Part::Plain));
        assert_eq!(numbers(ended), [3, 2]);
        assert!(scopes.cross(Boundary::Close).is_empty());
    }
}
