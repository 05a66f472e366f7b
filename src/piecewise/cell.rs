//! The parts into which ascending breaks cut the real line.

use std::cmp::Ordering;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// Cells are ordered from left to right.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cell {
    /// The open interval that has this many breaks to its left.
    Span(usize),
    /// The break with this index.
    Point(usize),
}

impl Side {
    pub fn opposite(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    /// The sign of `x - point` on this side of a point.
    pub fn direction(self) -> Ordering {
        match self {
            Self::Left => Ordering::Less,
            Self::Right => Ordering::Greater,
        }
    }
}

impl Cell {
    pub const FIRST: Self = Self::Span(0);

    /// How many cells lie to its left.
    pub(super) fn position(self) -> usize {
        match self {
            Self::Span(index) => 2 * index,
            Self::Point(index) => 2 * index + 1,
        }
    }

    pub(super) fn at(position: usize) -> Self {
        if position.is_multiple_of(2) {
            Self::Span(position / 2)
        } else {
            Self::Point(position / 2)
        }
    }

    pub fn is_point(self) -> bool {
        matches!(self, Self::Point(_))
    }

    /// Its neighbour. The first cell has none on its left.
    pub fn left(self) -> Self {
        Self::at(self.position() - 1)
    }

    pub fn right(self) -> Self {
        Self::at(self.position() + 1)
    }

    pub fn beside(self, side: Side) -> Self {
        if side == Side::Left {
            self.left()
        } else {
            self.right()
        }
    }

    /// The two spans beside a point.
    pub fn neighbours(self) -> [Self; 2] {
        [self.left(), self.right()]
    }

    /// A span itself, and for a point the span on this side.
    pub fn span_toward(self, side: Side) -> Self {
        if self.is_point() {
            self.beside(side)
        } else {
            self
        }
    }
}

impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        self.position().cmp(&other.position())
    }
}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
