//! Packing values out of the heap, in a form that is equal exactly when the values say the same.

use super::heap::{ATOM, Address, Heap, STRUCTURE, TAG_BITS, UNBOUND, link, resolve, tag, values};

/// The result of packing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Packed {
    Done {
        depth: u32,
    },
    /// A structure contains itself.
    Cyclic,
    TooDeep,
}

/// Packing recurses no further than this. A search has a lower bound of its own.
const MAX_DEPTH: u32 = 4000;

// A mark below these counts the references to a cell.
const ENTERED: u32 = 1 << 30;
const PLACED: u32 = 1 << 31;

impl Heap {
    /// Writes the values at `roots` to `code`, the roots first. Whatever they do not reach is dropped,
    /// and so is a feature whose value is unbound and unshared.
    pub(crate) fn pack(&mut self, roots: &[Address], code: &mut Vec<u32>) -> Packed {
        self.marks.clear();
        self.marks.resize(self.cells.len(), 0);
        let mut depth = 0;
        for &root in roots {
            match self.survey::<true>(root, 0) {
                Ok(reached) => depth = depth.max(reached),
                Err(fault) => return fault,
            }
        }
        for changed in 0..self.changed.len() {
            if let Err(fault) = self.survey::<false>(self.changed[changed], 0) {
                return fault;
            }
        }
        code.clear();
        code.resize(roots.len(), UNBOUND);
        for (&root, place) in roots.iter().zip(0..) {
            self.emit(resolve(&self.cells, root), place, code);
        }
        Packed::Done { depth }
    }

    /// Looks for cycles below `at`, and counts references if the values are `KEPT`.
    #[inline]
    fn survey<const KEPT: bool>(&mut self, at: Address, depth: u32) -> Result<u32, Packed> {
        let at = resolve(&self.cells, at);
        if tag(self.cells[at as usize]) != STRUCTURE {
            self.marks[at as usize] += u32::from(KEPT);
            return Ok(depth);
        }
        match self.marks[at as usize] {
            0 => self.survey_structure::<KEPT>(at, depth),
            ENTERED => Err(Packed::Cyclic),
            _ => Ok(depth),
        }
    }

    fn survey_structure<const KEPT: bool>(&mut self, at: Address, depth: u32) -> Result<u32, Packed> {
        if depth == MAX_DEPTH {
            return Err(Packed::TooDeep);
        }
        self.marks[at as usize] = ENTERED;
        let mut deepest = depth;
        for value in values(&self.cells, at) {
            deepest = deepest.max(self.survey::<KEPT>(value, depth + 1)?);
        }
        self.marks[at as usize] = 1;
        Ok(deepest)
    }

    #[inline]
    fn emit(&mut self, at: Address, place: Address, code: &mut Vec<u32>) {
        let (cell, mark) = (self.cells[at as usize], self.marks[at as usize]);
        if tag(cell) == ATOM {
            code[place as usize] = cell;
        } else if mark & PLACED != 0 {
            code[place as usize] = link(place, mark & !PLACED);
        } else if tag(cell) == STRUCTURE {
            code[place as usize] = link(place, code.len() as Address);
            self.emit_structure(at, code);
        } else {
            self.marks[at as usize] = PLACED | place;
            code[place as usize] = cell;
        }
    }

    fn emit_structure(&mut self, at: Address, code: &mut Vec<u32>) {
        let header = code.len() as Address;
        self.marks[at as usize] = PLACED | header;
        code.push(STRUCTURE);
        for value in values(&self.cells, at) {
            let target = resolve(&self.cells, value);
            if self.cells[target as usize] != UNBOUND || self.marks[target as usize] != 1 {
                // The value's cell holds its address in the heap until it is emitted below.
                code.extend([self.cells[value as usize - 1], target]);
                code[header as usize] += 1 << TAG_BITS;
            }
        }
        for place in values(code, header) {
            self.emit(code[place as usize], place, code);
        }
    }
}
