//! Counting derivations on a forest without cycles. `ways` says how many steps an edge's label stands
//! for, if more than one.

use num_bigint::BigUint;

use super::{Edge, Forest, ItemId, Order};

impl Edge {
    /// `factor` times the edge's own ways and those of its premises, leaving out the premise `without`.
    pub(crate) fn product(
        &self,
        factor: Option<&BigUint>,
        inside: &[BigUint],
        without: Option<usize>,
    ) -> BigUint {
        let premises =
            [self.host, self.guest].into_iter().enumerate().filter(|(place, _)| Some(*place) != without);
        let mut factors =
            premises.filter_map(|(_, item): (usize, ItemId)| inside.get(item as usize)).chain(factor);
        match (factors.next(), factors.next()) {
            (Some(first), Some(second)) => factors.fold(first * second, |product, next| product * next),
            (only, _) => only.cloned().unwrap_or_else(|| BigUint::from(1_u8)),
        }
    }
}

/// For each item, the number of ways to derive it.
pub(crate) fn inside_counts<'a>(
    forest: &Forest,
    order: &Order,
    ways: impl Fn(u32) -> Option<&'a BigUint>,
) -> Vec<BigUint> {
    let mut inside = vec![BigUint::ZERO; forest.len()];
    for &item in &order.items {
        inside[item as usize] =
            forest.edges(item).map(|edge| edge.product(ways(edge.label), &inside, None)).sum();
    }
    inside
}

/// For each item, the number of ways to derive the root from it.
pub(crate) fn outside_counts<'a>(
    forest: &Forest,
    order: &Order,
    inside: &[BigUint],
    ways: impl Fn(u32) -> Option<&'a BigUint>,
) -> Vec<BigUint> {
    let mut outside = vec![BigUint::ZERO; forest.len()];
    forest.root.iter().for_each(|&root| outside[root as usize] = BigUint::from(1_u8));
    for &item in order.items.iter().rev() {
        for edge in forest.edges(item) {
            for (place, premise) in [edge.host, edge.guest].into_iter().enumerate() {
                if (premise as usize) < outside.len() {
                    let share = edge.product(ways(edge.label), inside, Some(place)) * &outside[item as usize];
                    outside[premise as usize] += share;
                }
            }
        }
    }
    outside
}
