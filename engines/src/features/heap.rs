//! The scratch memory in which feature structures unify.
//!
//! A value is one 32-bit cell. A structure is a header followed by (feature, value) pairs, sorted by
//! feature. Links are relative, so packed values load with one copy of memory.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::model::{Features, Symbol, Value};

/// A cell's place in the heap.
pub(crate) type Address = u32;

/// The cells that named variables stand for.
pub(crate) type Scope = FxHashMap<Symbol, Address>;

pub(super) const TAG_BITS: u32 = 3;
pub(super) const UNBOUND: u32 = 0;
pub(super) const ATOM: u32 = 1;
/// Two or more atoms, of which unification may yet choose one.
pub(super) const CHOICE: u32 = 2;
pub(super) const STRUCTURE: u32 = 3;
const LINK: u32 = 4;

pub(super) fn tag(cell: u32) -> u32 {
    cell & ((1 << TAG_BITS) - 1)
}

pub(super) fn link(from: Address, to: Address) -> u32 {
    to.wrapping_sub(from) << TAG_BITS | LINK
}

/// Follows links to the cell that holds the value.
#[inline]
pub(super) fn resolve(cells: &[u32], mut at: Address) -> Address {
    while tag(cells[at as usize]) == LINK {
        at = at.wrapping_add_signed(cells[at as usize] as i32 >> TAG_BITS);
    }
    at
}

/// The value cells of the structure whose header is at `at`. Each follows its feature.
#[inline]
pub(super) fn values(cells: &[u32], at: Address) -> impl Iterator<Item = Address> + use<> {
    (0..cells[at as usize] >> TAG_BITS).map(move |arc| at + 2 + 2 * arc)
}

type Atoms = SmallVec<[u32; 4]>;

#[derive(Default)]
pub(crate) struct Heap {
    pub(super) cells: Vec<u32>,
    /// The structures that unification has changed: any cycle passes through one.
    pub(super) changed: Vec<Address>,
    pub(super) marks: Vec<u32>,
    pub(super) names: Vec<Symbol>,
    numbers: FxHashMap<Symbol, u32>,
    choices: Vec<Atoms>,
    choice_numbers: FxHashMap<Atoms, u32>,
    pending: Vec<(Address, Address)>,
}

impl Heap {
    /// Forgets all cells. Packed values stay valid.
    pub(crate) fn clear(&mut self) {
        self.cells.clear();
        self.changed.clear();
    }

    /// Copies packed values in. Their roots start at the address returned.
    pub(crate) fn load(&mut self, code: &[u32]) -> Address {
        let base = self.cells.len() as Address;
        self.cells.extend_from_slice(code);
        base
    }

    /// Replaces the value at `at` by the one at `with`, which must already say all that it says.
    pub(crate) fn overwrite(&mut self, at: Address, with: Address) {
        self.cells[at as usize] = link(at, with);
    }

    pub(crate) fn unbound(&mut self) -> Address {
        self.load(&[UNBOUND])
    }

    /// Builds written features; `None` if their variables' values clash.
    pub(crate) fn build(&mut self, features: &Features, scope: &mut Scope) -> Option<Address> {
        let mut arcs: SmallVec<[(u32, &Value); 12]> =
            features.0.iter().map(|(name, value)| (self.number(*name), value)).collect();
        arcs.sort_unstable_by_key(|&(feature, _)| feature);
        let header = self.load(&[(arcs.len() as u32) << TAG_BITS | STRUCTURE]);
        self.cells.extend(arcs.iter().flat_map(|&(feature, _)| [feature, UNBOUND]));
        for (at, (_, value)) in values(&self.cells, header).zip(arcs) {
            self.fill(at, value, scope)?;
        }
        Some(header)
    }

    /// Writes a value into a new, unbound cell.
    fn fill(&mut self, at: Address, value: &Value, scope: &mut Scope) -> Option<()> {
        match value {
            Value::Atoms(atoms) => {
                let mut atoms: Atoms = atoms.iter().map(|&atom| self.number(atom)).collect();
                atoms.sort_unstable();
                atoms.dedup();
                self.cells[at as usize] = self.atoms_cell(atoms)?;
            }
            Value::Structure(features) => {
                let header = self.build(features, scope)?;
                self.overwrite(at, header);
            }
            Value::Variable(name, value) => {
                if let Some(value) = value {
                    self.fill(at, value, scope)?;
                }
                let first = *scope.entry(*name).or_insert(at);
                return (first == at || self.unify(at, first)).then_some(());
            }
        }
        Some(())
    }

    fn number(&mut self, name: Symbol) -> u32 {
        *self.numbers.entry(name).or_insert_with(|| {
            self.names.push(name);
            self.names.len() as u32 - 1
        })
    }

    fn atoms_cell(&mut self, atoms: Atoms) -> Option<u32> {
        match atoms[..] {
            [] => None,
            [atom] => Some(atom << TAG_BITS | ATOM),
            _ => {
                let number = self.choice_numbers.entry(atoms).or_insert_with_key(|atoms| {
                    self.choices.push(atoms.clone());
                    self.choices.len() as u32 - 1
                });
                Some(*number << TAG_BITS | CHOICE)
            }
        }
    }

    pub(super) fn atoms(&self, cell: u32) -> Atoms {
        match tag(cell) {
            CHOICE => self.choices[(cell >> TAG_BITS) as usize].clone(),
            _ => smallvec::smallvec![cell >> TAG_BITS],
        }
    }

    /// Makes two values one. After a failure the heap holds part of the work.
    /// A structure may come to contain itself; packing finds that.
    pub(crate) fn unify(&mut self, first: Address, second: Address) -> bool {
        self.pending.clear();
        self.pending.push((first, second));
        while let Some((first, second)) = self.pending.pop() {
            if !self.unify_cells(resolve(&self.cells, first), resolve(&self.cells, second)) {
                return false;
            }
        }
        true
    }

    #[inline]
    fn unify_cells(&mut self, first: Address, second: Address) -> bool {
        let (ours, theirs) = (self.cells[first as usize], self.cells[second as usize]);
        match (tag(ours), tag(theirs)) {
            _ if first == second => {}
            (UNBOUND, _) => self.bind(first, second),
            (_, UNBOUND) => self.bind(second, first),
            (ATOM, ATOM) => return ours == theirs,
            (STRUCTURE, STRUCTURE) => return self.merge(first, second),
            (STRUCTURE, _) | (_, STRUCTURE) => return false,
            _ => {
                let (mut common, other) = (self.atoms(ours), self.atoms(theirs));
                common.retain(|atom| other.contains(atom));
                let Some(cell) = self.atoms_cell(common) else { return false };
                self.cells[second as usize] = cell;
                self.overwrite(first, second);
            }
        }
        true
    }

    fn bind(&mut self, variable: Address, value: Address) {
        self.overwrite(variable, value);
        if tag(self.cells[value as usize]) == STRUCTURE {
            self.changed.push(value);
        }
    }

    /// Replaces two structures by one with the features of both.
    fn merge(&mut self, first: Address, second: Address) -> bool {
        let end = |header: Address| header + 1 + 2 * (self.cells[header as usize] >> TAG_BITS);
        let (our_end, their_end) = (end(first), end(second));
        let (mut ours, mut theirs) = (first + 1, second + 1);
        let merged = self.unbound();
        while ours < our_end || theirs < their_end {
            let our_feature = if ours < our_end { self.cells[ours as usize] } else { u32::MAX };
            let their_feature = if theirs < their_end { self.cells[theirs as usize] } else { u32::MAX };
            let value = if our_feature <= their_feature { ours + 1 } else { theirs + 1 };
            if our_feature == their_feature {
                let (one, other) = (self.cells[value as usize], self.cells[theirs as usize + 1]);
                if tag(one) != ATOM || tag(other) != ATOM {
                    self.pending.push((value, theirs + 1));
                } else if one != other {
                    return false;
                }
            }
            ours += 2 * u32::from(our_feature <= their_feature);
            theirs += 2 * u32::from(their_feature <= our_feature);
            let at = self.cells.len() as Address + 1;
            self.cells.extend([our_feature.min(their_feature), link(at, value)]);
        }
        self.cells[merged as usize] = ((self.cells.len() as u32 - merged) / 2) << TAG_BITS | STRUCTURE;
        self.overwrite(first, merged);
        self.overwrite(second, merged);
        self.changed.push(merged);
        true
    }
}
