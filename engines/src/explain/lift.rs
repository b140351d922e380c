//! The constraints that can be lifted, and how far from a derivation each fault leaves a sentence.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::fault::{Clash, Fault, Meeting, Source, Spot, Written};
use crate::derivation::Derivation;
use crate::grammar::Grammar;
use crate::model::{Adjunction, Node, NodeRef, Symbol};
use crate::select::Half;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Kind {
    Locality,
    Sic,
    Link,
    Adjunction,
    /// At a node that has a SAC.
    Sac,
    Features,
    Trees,
    /// All that binds a d-tree's components together.
    Components,
    /// Adjunction at a foot.
    Foot,
    /// At a node that has no SAC.
    NewSac,
    Unfilled,
    Words,
    Start,
    Label,
}

impl Kind {
    pub(super) const ALL: [Kind; 14] = {
        use Kind::*;
        [
            Locality, Sic, Link, Adjunction, Sac, Features, Trees, Components, Foot, NewSac, Unfilled, Words,
            Start, Label,
        ]
    };

    /// The least that a fault of this kind weighs. A constraint that was written to rule things out is
    /// the likeliest cause, and a structure that would have to be written differently the least likely.
    pub(super) fn weight(self) -> u32 {
        match self {
            Kind::Locality => 7,
            Kind::Sic | Kind::Link => 8,
            Kind::Adjunction | Kind::Sac | Kind::Features => 10,
            Kind::Trees | Kind::Components => 11,
            Kind::Foot | Kind::NewSac | Kind::Unfilled | Kind::Words | Kind::Start => 14,
            Kind::Label => 15,
        }
    }

    /// Whether lifting it leaves the structures whole and only waives a condition on them.
    pub(super) fn is_condition(self) -> bool {
        self <= Kind::Features
    }

    pub(super) fn of_adjunction(site: &Node) -> Kind {
        if site.adjunction == Adjunction::Unmarked { Kind::Foot } else { Kind::Adjunction }
    }

    pub(super) fn of_sisters(site: &Node) -> Kind {
        if site.left.is_empty() && site.right.is_empty() { Kind::NewSac } else { Kind::Sac }
    }
}

/// Something to leave out of the grammar. Structures go by their names.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Lift {
    All(Kind),
    /// What a node demands, of this kind.
    Node(Kind, Symbol, NodeRef),
    Link(Symbol, usize),
    /// That a structure's trees or components stay together.
    Whole(Symbol),
    /// A feature, wherever it is written.
    Feature(Symbol),
    /// Which words a structure has towards its end: they may be blanks.
    Endings,
    /// One written value.
    Value(Writer, Vec<Symbol>),
}

/// A written feature structure, whichever instance uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Writer {
    Node(Symbol, NodeRef, Half),
    /// By the address of its features.
    Lexicon(usize),
    Start(usize),
}

impl Written {
    fn lift(&self, derivation: &Derivation) -> Lift {
        let writer = match self.source {
            Source::Node(spot, half) => {
                Writer::Node(derivation.instances[spot.instance].structure.name, spot.at, half)
            }
            Source::Lexicon { instance, equation } => Writer::Lexicon(
                Arc::as_ptr(&derivation.instances[instance].equations[equation].features).addr(),
            ),
            Source::Start(number) => Writer::Start(number),
        };
        Lift::Value(writer, self.path.clone())
    }

    fn feature(&self) -> Option<Symbol> {
        self.path.last().copied()
    }
}

impl Clash {
    /// Two words that disagree are a likelier cause than a word and a tree, or than the start condition,
    /// and those than a word that is at odds with its own tree, which was probably not the one meant.
    fn unlikeliness(&self) -> u32 {
        let side = |values: &[Written]| {
            let ranks = values.iter().map(|written| match written.source {
                Source::Lexicon { .. } => 0,
                Source::Node(..) => 1,
                Source::Start(_) => 2,
            });
            ranks.min().unwrap_or(0)
        };
        let sides = [side(&self.odd), side(&self.rest)];
        match self.meeting {
            Meeting::Within(_) | Meeting::Unadjoined(_) if sides.contains(&0) => 3,
            _ => sides[0] + sides[1],
        }
    }

    /// Whether both are one disagreement, between the same two bundles of features.
    pub fn goes_with(&self, other: &Clash) -> bool {
        let bundle = |clash: &Clash| {
            [&clash.odd[0], &clash.rest[0]]
                .map(|it| (it.source.instance(), it.path[..it.path.len() - 1].to_vec()))
        };
        let ([first, second], theirs) = (bundle(self), bundle(other));
        self.meeting == other.meeting
            && !first.1.is_empty()
            && theirs.contains(&first)
            && theirs.contains(&second)
    }
}

impl Source {
    fn instance(self) -> Option<usize> {
        match self {
            Source::Node(Spot { instance, .. }, _) | Source::Lexicon { instance, .. } => Some(instance),
            Source::Start(_) => None,
        }
    }
}

impl Fault {
    pub(super) fn kind(&self, derivation: &Derivation) -> Kind {
        match self {
            Fault::Clash(_) | Fault::Cycle(_) => Kind::Features,
            Fault::Adjunction { site, .. } | Fault::Obligatory(site) => {
                Kind::of_adjunction(derivation.node(*site))
            }
            Fault::Sic { .. } => Kind::Sic,
            Fault::Sac { site, .. } => Kind::of_sisters(derivation.node(*site)),
            Fault::Link { .. } => Kind::Link,
            Fault::Incomplete { .. } => Kind::Trees,
            Fault::Dominance(_)
            | Fault::Island { .. }
            | Fault::SubsertedTwice { .. }
            | Fault::Heads { .. } => Kind::Components,
            Fault::Locality { .. } => Kind::Locality,
            Fault::Start => Kind::Start,
            Fault::Unfilled(_) => Kind::Unfilled,
            Fault::Label { .. } => Kind::Label,
            Fault::MissingWords(_) => Kind::Words,
        }
    }

    /// The least that must be lifted for this fault to be none.
    pub(super) fn lifts(&self, derivation: &Derivation) -> Vec<Lift> {
        let name = |instance: usize| derivation.instances[instance].structure.name;
        let kind = self.kind(derivation);
        vec![match *self {
            Fault::Clash(Clash { odd: ref values, .. }) => {
                return values.iter().map(|written| written.lift(derivation)).collect();
            }
            Fault::Cycle(ref values) => {
                return values.iter().filter_map(Written::feature).map(Lift::Feature).collect();
            }
            Fault::Adjunction { site, .. }
            | Fault::Obligatory(site)
            | Fault::Sic { edge: site, .. }
            | Fault::Sac { site, .. }
            | Fault::Unfilled(site)
            | Fault::Label { site, .. }
            | Fault::MissingWords(site) => Lift::Node(kind, name(site.instance), site.at),
            Fault::Link { instance, link } => Lift::Link(name(instance), link),
            Fault::Incomplete { instance, .. }
            | Fault::Dominance(Spot { instance, .. })
            | Fault::Island { edge: Spot { instance, .. }, .. }
            | Fault::SubsertedTwice { instance, .. } => Lift::Whole(name(instance)),
            Fault::Heads { .. } | Fault::Locality { .. } | Fault::Start => Lift::All(kind),
        }]
    }

    /// A wider lift, which is the same for faults that a writer would take as one.
    pub(super) fn topic(&self, derivation: &Derivation) -> Vec<Lift> {
        match self {
            Fault::Clash(Clash { odd, rest, .. }) => {
                let names = BTreeSet::from_iter([&odd[0], &rest[0]].into_iter().filter_map(Written::feature));
                names.into_iter().map(Lift::Feature).collect()
            }
            Fault::MissingWords(leaf) => {
                vec![Lift::Whole(derivation.instances[leaf.instance].structure.name)]
            }
            _ => self.lifts(derivation),
        }
    }
}

/// What a fault adds when an earlier one is about the same constraint, feature or lack of words.
const REPEAT: u32 = 5;

/// How far `faults` leave a derivation from being one.
pub(super) fn weigh(grammar: &Grammar, derivation: &Derivation, faults: &[Fault]) -> u32 {
    let weights = faults.iter().enumerate().map(|(place, fault)| {
        let kind = fault.kind(derivation);
        let repeats = faults[..place].iter().filter_map(|earlier| match (earlier, fault) {
            (Fault::Clash(earlier), Fault::Clash(clash)) if clash.goes_with(earlier) => Some(0),
            (Fault::Unfilled(earlier), Fault::Unfilled(site)) => {
                (earlier.instance == site.instance).then_some(REPEAT)
            }
            _ => (kind.is_condition() && earlier.topic(derivation) == fault.topic(derivation))
                .then_some(REPEAT),
        });
        repeats.min().unwrap_or_else(|| kind.weight() + surcharge(grammar, derivation, fault))
    });
    weights.sum()
}

/// How much less likely a cause a fault is than others of its kind.
fn surcharge(grammar: &Grammar, derivation: &Derivation, fault: &Fault) -> u32 {
    match *fault {
        Fault::Clash(ref clash) => clash.unlikeliness() + clash.odd.len() as u32 - 1,
        Fault::Incomplete { ref missing, .. } => missing.len() as u32 - 1,
        // Large grammars close nodes by the hundred, without a sentence in mind.
        Fault::Adjunction { site, .. } if derivation.node(site).adjunction == Adjunction::Null => 2,
        Fault::Dominance(_) | Fault::SubsertedTwice { .. } | Fault::Heads { .. } => 3,
        Fault::Sac { head, site, .. } if fault.kind(derivation) == Kind::Sac => {
            // A SAC that names the tree for its other side comes nearer than one that never does.
            let (node, head) = (derivation.node(site), &derivation.instances[head].structure);
            3 * u32::from([&node.left, &node.right].iter().all(|sac| !grammar.allows_sister(sac, head)))
        }
        _ => 0,
    }
}

/// The lifts of one attempt.
#[derive(Clone, Copy)]
pub(super) struct Lifted<'a>(pub(super) &'a [Lift]);

impl Lifted<'_> {
    pub(super) fn all(self, kind: Kind) -> bool {
        self.0.contains(&Lift::All(kind))
    }

    /// Whether `lift`, which is of that kind, is among them.
    pub(super) fn has(self, kind: Kind, lift: &Lift) -> bool {
        self.all(kind) || self.0.contains(lift)
    }

    pub(super) fn at(self, kind: Kind, structure: Symbol, at: NodeRef) -> bool {
        self.has(kind, &Lift::Node(kind, structure, at))
    }

    /// Whether a structure may be used though the sentence lacks some of its words.
    pub(super) fn drops_words(self) -> bool {
        self.0.iter().any(|lift| {
            matches!(
                lift,
                Lift::All(Kind::Trees | Kind::Words) | Lift::Node(Kind::Words, ..) | Lift::Whole(_)
            )
        })
    }

    pub(super) fn drops_values(self) -> bool {
        self.0.iter().any(|lift| matches!(lift, Lift::Feature(_) | Lift::Value(..)))
    }
}
