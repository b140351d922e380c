//! Visiting a forest from the bottom up, though wordless trees may tie items into cycles.

use std::convert::Infallible;

use super::{Forest, ItemId, NO_ITEM};

pub(super) trait Visitor {
    type Error;

    /// Takes items that all derive from each other, after all else that they derive from.
    fn visit(&mut self, items: &[ItemId], cyclic: bool) -> Result<(), Self::Error>;

    /// Whether a visited item came to nothing, so that the guests of edges that it hosts do not matter.
    fn is_barren(&self, _item: ItemId) -> bool {
        false
    }
}

const UNSEEN: u32 = 0;
const VISITED: u32 = u32::MAX;

/// An item whose premises are being walked.
struct Walk {
    item: ItemId,
    edge: u32,
    at_guest: bool,
    /// The earliest unvisited item that it derives from, by its place in the stack.
    earliest: u32,
    cyclic: bool,
}

/// Tarjan's algorithm, without recursion, over what the root derives from.
pub(super) fn visit_components<V: Visitor>(forest: &Forest, visitor: &mut V) -> Result<(), V::Error> {
    let Some(root) = forest.root else { return Ok(()) };
    // For an item on the stack, its place there, from 1.
    let mut places = vec![UNSEEN; forest.len()];
    let (mut stack, mut walks): (Vec<ItemId>, Vec<Walk>) = (Vec::new(), Vec::new());
    let mut entering = Some(root);
    loop {
        if let Some(item) = entering.take() {
            stack.push(item);
            places[item as usize] = stack.len() as u32;
            let edge = forest.items[item as usize].last_edge;
            walks.push(Walk { item, edge, at_guest: false, earliest: stack.len() as u32, cyclic: false });
        }
        let Some(walk) = walks.last_mut() else { return Ok(()) };
        while let Some(edge) = forest.edges.get(walk.edge as usize).filter(|_| entering.is_none()) {
            let premise = if !walk.at_guest {
                edge.host
            } else {
                walk.edge = edge.next;
                let barren = places.get(edge.host as usize) == Some(&VISITED) && visitor.is_barren(edge.host);
                if barren { NO_ITEM } else { edge.guest }
            };
            walk.at_guest = !walk.at_guest;
            match places.get(premise as usize) {
                None | Some(&VISITED) => {}
                Some(&UNSEEN) => entering = Some(premise),
                Some(&place) => (walk.earliest, walk.cyclic) = (walk.earliest.min(place), true),
            }
        }
        if entering.is_some() {
            continue;
        }
        let (place, earliest, cyclic) = (places[walk.item as usize], walk.earliest, walk.cyclic);
        walks.pop();
        if earliest == place {
            let items = &stack[place as usize - 1..];
            visitor.visit(items, cyclic)?;
            items.iter().for_each(|&item| places[item as usize] = VISITED);
            stack.truncate(place as usize - 1);
        } else if let Some(parent) = walks.last_mut() {
            (parent.earliest, parent.cyclic) = (parent.earliest.min(earliest), true);
        }
    }
}

/// The items that the root derives from, each after its premises unless they form a cycle.
#[derive(Default)]
pub(crate) struct Order {
    pub(crate) items: Vec<ItemId>,
    /// Those of them that derive from themselves.
    pub(crate) looping: Vec<ItemId>,
}

impl Order {
    pub(crate) fn of(forest: &Forest) -> Order {
        let mut order = Order::default();
        let Ok(()) = visit_components(forest, &mut order);
        order
    }

    pub(crate) fn is_cyclic(&self) -> bool {
        !self.looping.is_empty()
    }
}

impl Visitor for Order {
    type Error = Infallible;

    fn visit(&mut self, items: &[ItemId], cyclic: bool) -> Result<(), Infallible> {
        self.items.extend(items.iter().rev());
        if cyclic {
            self.looping.extend(items);
        }
        Ok(())
    }
}
