//! The groups, environments, items and elements that are open. However badly the text nests them,
//! each `Open` gets its `Close`.

use super::Scanner;
use crate::document::Content;
use crate::document::outline::{Boundary, Part};

/// How many open blocks an end is matched against, so that stray ends take linear time.
const REACH: usize = 100;

pub struct Block {
    name: String,
    /// Whether its start was a boundary, and not only layout.
    is_part: bool,
    /// The level of the definitions outside it, if it is a group of TeX's.
    level: Option<usize>,
}

impl Scanner<'_> {
    pub(super) fn open(&mut self, name: &str, part: Option<Part>) {
        let is_group = self.is_tex() && name != "\\item";
        self.reader.blocks.push(Block {
            name: name.to_owned(),
            is_part: part.is_some(),
            level: is_group.then(|| self.reader.macros.level()),
        });
        if let Some(part) = part {
            self.emit(Content::Boundary(Boundary::Open(part)));
        }
    }

    /// The place of the innermost block with this name.
    pub(super) fn block(&self, name: &str) -> Option<usize> {
        let mut blocks = self.reader.blocks.iter().enumerate().rev().take(REACH);
        blocks
            .find(|(_, block)| block.name == name)
            .map(|(place, _)| place)
    }

    /// Closes the innermost block with this name, and all that are still open in it.
    pub(super) fn close(&mut self, name: &str) {
        if let Some(place) = self.block(name) {
            self.close_from(place);
        }
    }

    /// Closes the innermost block, if it has this name.
    pub(super) fn close_innermost(&mut self, name: &str) {
        if self
            .reader
            .blocks
            .last()
            .is_some_and(|block| block.name == name)
        {
            self.close(name);
        }
    }

    pub(super) fn close_from(&mut self, place: usize) {
        for block in self.reader.blocks.split_off(place).into_iter().rev() {
            if let Some(level) = block.level {
                self.reader.macros.restore(level);
            }
            if block.is_part {
                self.emit(Content::Boundary(Boundary::Close));
            }
        }
    }
}
