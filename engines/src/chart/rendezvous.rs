//! Where the two premises of a rule meet, whichever is found first.

use rustc_hash::FxHashMap;

use crate::forest::ItemId;

const END: u32 = u32::MAX;

/// Under each key, the rules that wait for an item and the items that they may take.
pub(super) struct Rendezvous<W> {
    /// The last waiter and the last item under each key.
    heads: FxHashMap<u64, [u32; 2]>,
    waiters: Vec<(W, u32)>,
    items: Vec<(ItemId, u32)>,
}

/// A place in one of the lists. Later arrivals do not show up in it.
pub(super) struct Cursor(u32);

impl<W: Copy> Rendezvous<W> {
    pub(super) fn new() -> Self {
        Rendezvous { heads: FxHashMap::default(), waiters: Vec::new(), items: Vec::new() }
    }

    /// Adds a waiter, and returns the items already there.
    #[inline]
    pub(super) fn wait(&mut self, key: u64, waiter: W) -> Cursor {
        let [last, items] = self.heads.entry(key).or_insert([END; 2]);
        self.waiters.push((waiter, std::mem::replace(last, self.waiters.len() as u32)));
        Cursor(*items)
    }

    /// Adds an item, and returns the waiters already there.
    #[inline]
    pub(super) fn offer(&mut self, key: u64, item: ItemId) -> Cursor {
        let [waiters, last] = self.heads.entry(key).or_insert([END; 2]);
        self.items.push((item, std::mem::replace(last, self.items.len() as u32)));
        Cursor(*waiters)
    }

    #[inline]
    pub(super) fn next_item(&self, cursor: &mut Cursor) -> Option<ItemId> {
        let &(item, next) = self.items.get(cursor.0 as usize)?;
        cursor.0 = next;
        Some(item)
    }

    #[inline]
    pub(super) fn next_waiter(&self, cursor: &mut Cursor) -> Option<W> {
        let &(waiter, next) = self.waiters.get(cursor.0 as usize)?;
        cursor.0 = next;
        Some(waiter)
    }
}
