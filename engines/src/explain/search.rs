//! The search for the nearest miss: lift constraints, parse, and audit what comes out.

use std::cell::OnceCell;
use std::collections::{BTreeSet, VecDeque};

use rustc_hash::FxHashSet;

use super::audit::{Checks, audit, restack};
use super::fault::{Excess, Fault};
use super::lift::{Kind, Lift, Lifted, weigh};
use super::relax::Relaxed;
use super::variant::worded_leaves;
use super::widen::partly_selected;
use super::{NearMiss, size};
use crate::allowance::Allowance;
use crate::grammar::Grammar;
use crate::model::{Adjunction, Features, Formalism, NodeKind, Sic, Symbol, Value};
use crate::options::Options;
use crate::parse::Status;
use crate::rules::Input;
use crate::select::Anchored;

/// How many derivations of one relaxed parse are audited, and how many are looked at to find them.
const MAX_AUDITS: usize = 40;
const MAX_LOOKS: usize = 2000;

/// How much more than the nearest miss another may weigh and still be mentioned, and how many are.
const SLACK: u32 = 2;
const MAX_MISSES: usize = 2;

/// Past this weight a miss says less than the pieces do, unless it offends one kind of condition only.
const MAX_WEIGHT: u32 = 25;

/// With fewer bundles of features than this, their members are also lifted one by one.
const FEW_BUNDLES: usize = 8;

/// What unpacking and auditing cost for each node of a derivation, in chart items.
const UNITS_PER_NODE: usize = 3;

struct Candidate {
    miss: NearMiss,
    /// Its faults' weight and its number of empty leaves, for silence can be posited anywhere; then its size.
    rank: (u32, usize),
    lifts: Vec<Lift>,
}

/// What one relaxed parse came to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Attempt {
    Nothing,
    /// Every derivation was audited.
    Exhausted,
    Sampled,
}

struct Searching<'a, 'b> {
    grammar: &'a Grammar,
    sentence: &'a [Symbol],
    input: &'a Input,
    selected: &'a [Anchored],
    partial: &'a OnceCell<Vec<Anchored>>,
    allowance: &'a mut Allowance<'b>,
    with_features: bool,
    /// The structures that some derivation uses when features are ignored.
    usable: Option<FxHashSet<Symbol>>,
    tried: FxHashSet<Vec<Lift>>,
    /// The nearest first.
    candidates: Vec<Candidate>,
}

/// The nearest miss, then others that are about as near. `input` is the sentence, or a tree over it.
pub(super) fn near_misses(
    grammar: &Grammar,
    sentence: &[Symbol],
    input: &Input,
    selected: &[Anchored],
    allowance: &mut Allowance,
) -> Vec<NearMiss> {
    let mut searching = Searching {
        grammar,
        sentence,
        input,
        selected,
        partial: &OnceCell::new(),
        with_features: !allowance.given().ignore_features,
        allowance,
        usable: None,
        tried: FxHashSet::default(),
        candidates: Vec::new(),
    };
    searching.run();
    let mut candidates = searching.candidates.into_iter();
    let Some(best) = candidates.next() else { return Vec::new() };
    // Structures can be bent in many ways, so only conditions are worth a second mention.
    let near = candidates.filter(|other| {
        other.rank.0 <= best.rank.0 + SLACK
            && other.miss.faults.len() <= best.miss.faults.len()
            && other.miss.kinds().all(Kind::is_condition)
    });
    let others: Vec<NearMiss> = near.take(MAX_MISSES - 1).map(|other| other.miss).collect();
    std::iter::once(best.miss).chain(others).collect()
}

impl NearMiss {
    fn kinds(&self) -> impl Iterator<Item = Kind> {
        self.faults.iter().map(|fault| fault.kind(&self.derivation))
    }
}

impl<'a> Searching<'a, '_> {
    fn run(&mut self) {
        let kinds: Vec<Kind> = Kind::ALL.into_iter().filter(|&kind| self.applies(kind)).collect();
        for &kind in &kinds {
            if kind == Kind::Features {
                self.lift_features();
            } else if kind.weight()
                <= self.best_weight().saturating_add(SLACK * u32::from(kind.is_condition()))
            {
                self.attempt(vec![Lift::All(kind)]);
            }
        }
        self.shrink();
        let mut pairs: Vec<[Kind; 2]> = Vec::new();
        for (place, &first) in kinds.iter().enumerate() {
            pairs.extend(kinds[place + 1..].iter().map(|&second| [first, second]));
        }
        let weight = |pair: &[Kind; 2]| pair[0].weight() + pair[1].weight();
        pairs.sort_by_key(weight);
        for pair in pairs {
            if weight(&pair) < self.best_weight().min(MAX_WEIGHT + 1) {
                self.attempt(pair.map(Lift::All).to_vec());
                self.shrink();
            }
        }
        self.tighten_bound();
    }

    fn best_weight(&self) -> u32 {
        self.candidates.first().map_or(u32::MAX, |best| best.rank.0)
    }

    /// Whether the sentence's structures have any constraint of a kind.
    fn applies(&self, kind: Kind) -> bool {
        let formalism = self.grammar.formalism();
        let mut structures = self.selected.iter().map(|copy| &copy.structure);
        let mut nodes = structures.clone().flat_map(|structure| structure.nodes()).map(|(_, node)| node);
        let mut all = self.grammar.items().structures.iter();
        match kind {
            // A given derived tree leaves no room to bend structures.
            _ if self.input.bracketed && !kind.is_condition() => false,
            Kind::Locality => formalism != Formalism::Vector && structures.any(|it| it.trees.len() > 1),
            Kind::Sic => {
                nodes.any(|node| matches!(&node.kind, NodeKind::DEdge(sic) if *sic != Sic::default()))
            }
            Kind::Link => structures.any(|it| !it.links.is_empty()),
            Kind::Adjunction => nodes.any(|node| node.adjunction != Adjunction::Unmarked),
            Kind::Sac => nodes.any(|node| Kind::of_sisters(node) == Kind::Sac),
            Kind::Features => self.with_features,
            Kind::Trees => all.any(|it| it.trees.len() > 1),
            Kind::Components => nodes.any(|node| matches!(node.kind, NodeKind::DEdge(_))),
            Kind::Foot => nodes.any(|node| node.kind == NodeKind::Foot),
            Kind::NewSac => formalism == Formalism::DTree,
            Kind::Words => all.any(|it| worded_leaves(it).len() > 1),
            Kind::Unfilled | Kind::Start | Kind::Label => true,
        }
    }

    /// Ignores all features and, if that lets in too many derivations to audit, ever fewer of them.
    fn lift_features(&mut self) {
        if self.attempt(vec![Lift::All(Kind::Features)]) != Attempt::Sampled {
            return;
        }
        let (mut names, mut nested) = (BTreeSet::new(), BTreeSet::new());
        for copy in self.pool(Lifted(&[])) {
            let written = copy.structure.nodes().flat_map(|(_, node)| [&node.top, &node.bottom]);
            written
                .chain(copy.equations.iter().map(|it| &*it.features))
                .for_each(|it| bundles(it, None, &mut names, &mut nested));
        }
        if names.len() < FEW_BUNDLES {
            names.append(&mut nested);
        }
        let names = Vec::from_iter(names);
        let mut groups = VecDeque::from([&names[..]]);
        while let Some(group) = groups.pop_front() {
            let (left, right) = group.split_at(group.len() / 2);
            for half in [left, right].into_iter().filter(|_| group.len() > 1) {
                if self.attempt(half.iter().copied().map(Lift::Feature).collect()) == Attempt::Sampled {
                    groups.push_back(half);
                }
            }
        }
    }

    /// Tries to do without each fault of the nearest miss, until each is needed.
    fn shrink(&mut self) {
        while let Some(best) = self.candidates.first().filter(|best| best.miss.faults.len() > 1) {
            let (rank, NearMiss { derivation, faults }) = (best.rank, &best.miss);
            let exact: Vec<Vec<Lift>> = faults.iter().map(|fault| fault.lifts(derivation)).collect();
            // Lifting a feature everywhere leaves room for a clash elsewhere to replace several.
            let broad: Vec<Vec<Lift>> = faults.iter().map(|fault| fault.topic(derivation)).collect();
            let without_one = [&broad, &exact].into_iter().flat_map(|all| {
                all.iter()
                    .map(|spared| all.iter().filter(|lifts| *lifts != spared).flatten().cloned().collect())
            });
            let improved = without_one.filter(|lifts: &Vec<Lift>| !lifts.is_empty()).any(|lifts| {
                self.attempt(lifts);
                self.candidates[0].rank < rank
            });
            if !improved {
                break;
            }
        }
    }

    /// Looks for a derivation that exceeds the formalism's bound by less.
    fn tighten_bound(&mut self) {
        let formalism = self.grammar.formalism();
        let measure = |best: &Candidate| match &best.miss.faults[..] {
            [Fault::Locality { excess: Excess::Distance { edges, .. }, .. }] => Some(*edges),
            [Fault::Locality { excess: Excess::Delay { instances, .. }, .. }] => Some(instances.len() as u32),
            _ => None,
        };
        let Some((bound, needed)) = formalism.bound().zip(self.candidates.first().and_then(measure)) else {
            return;
        };
        for looser in (bound + 1..needed).map(|bound| formalism.with_bound(bound)) {
            if let Some(miss) = self.miss_under(looser) {
                self.candidates[0].miss = miss;
                return;
            }
        }
    }

    fn miss_under(&mut self, formalism: Formalism) -> Option<NearMiss> {
        let options = self.allowance.options(2);
        let other = self.grammar.without_lexicon(formalism);
        let parse = self.allowance.read(&other, self.input, self.selected.to_vec(), &options)?;
        let mut derivation = parse.derivations().next()?;
        derivation.formalism = self.grammar.formalism();
        let faults = audit(self.grammar, &derivation, Checks { features: false, locality: true });
        (!faults.is_empty()).then_some(NearMiss { derivation, faults })
    }

    /// The copies that can take part when `lifted` is.
    fn pool(&mut self, lifted: Lifted) -> Vec<&'a Anchored> {
        let only_values = lifted.0.iter().all(|lift| matches!(lift, Lift::Feature(_) | Lift::Value(..)));
        let usable = self.usable.as_ref().filter(|_| only_values);
        let mut pool: Vec<&Anchored> = self
            .selected
            .iter()
            .filter(|copy| usable.is_none_or(|it| it.contains(&copy.structure.name)))
            .collect();
        if lifted.drops_words() {
            pool.extend(
                self.partial.get_or_init(|| {
                    partly_selected(self.grammar, self.sentence, self.selected, self.allowance)
                }),
            );
        }
        pool
    }

    fn attempt(&mut self, mut lifts: Vec<Lift>) -> Attempt {
        // In `r-mctag` a link is part of what makes a set local.
        let unlinks = lifts.iter().any(|lift| matches!(lift, Lift::All(Kind::Link) | Lift::Link(..)));
        if unlinks && self.grammar.formalism() == Formalism::Segmented {
            lifts.push(Lift::All(Kind::Locality));
        }
        lifts.sort();
        lifts.dedup();
        match self.tried.insert(lifts.clone()) {
            true => self.parse_and_audit(Lifted(&lifts)).unwrap_or(Attempt::Nothing),
            false => Attempt::Nothing,
        }
    }

    fn parse_and_audit(&mut self, lifted: Lifted) -> Option<Attempt> {
        self.allowance.spend(0)?;
        let (relaxed, copies) = Relaxed::new(self.grammar, &self.pool(lifted), lifted)?;
        let ignore_features = !self.with_features || lifted.all(Kind::Features);
        let options = Options { ignore_features, max_links: None, ..self.allowance.options(2) };
        let parse = self.allowance.read(&relaxed.grammar, self.input, copies, &options)?;
        (parse.status() == Status::Accepted).then_some(())?;
        if lifted.0 == [Lift::All(Kind::Features)] && parse.search.cut.is_none() {
            self.usable = Some(relaxed.originals(&parse.structures_used()));
        }
        let checks = Checks { features: self.with_features, locality: lifted.all(Kind::Locality) };
        let mut audits = 0;
        for (looks, derivation) in relaxed.derivations(&parse).enumerate() {
            if audits == MAX_AUDITS || looks == MAX_LOOKS {
                return Some(Attempt::Sampled);
            }
            if let Some((mut derivation, mut faults)) = relaxed.restore(&derivation) {
                audits += 1;
                if checks.locality {
                    restack(&mut derivation);
                }
                faults.extend(audit(self.grammar, &derivation, checks));
                self.consider(NearMiss { derivation, faults });
            }
            self.allowance.spend(UNITS_PER_NODE * size(&derivation))?;
        }
        Some(Attempt::Exhausted)
    }

    fn consider(&mut self, miss: NearMiss) {
        let NearMiss { derivation, faults } = &miss;
        let weight = weigh(self.grammar, derivation, faults);
        let nodes = derivation.instances.iter().flat_map(|copy| copy.structure.nodes());
        let empty = nodes.filter(|(_, node)| node.kind == NodeKind::Terminal(Vec::new())).count();
        let rank = (weight + empty as u32, size(derivation));
        let Some(first) = miss.kinds().next() else { return };
        if weight > MAX_WEIGHT && !miss.kinds().all(|kind| kind == first && kind.is_condition()) {
            return;
        }
        // Misses about the same features or constraints are one explanation.
        let mut lifts: Vec<Lift> = faults.iter().flat_map(|fault| fault.topic(derivation)).collect();
        lifts.sort();
        lifts.dedup();
        if self.candidates.iter().any(|other| other.lifts == lifts && other.rank <= rank) {
            return;
        }
        self.candidates.retain(|other| other.lifts != lifts);
        let place = self.candidates.partition_point(|other| other.rank <= rank);
        self.candidates.insert(place, Candidate { miss, rank, lifts });
        self.candidates.truncate(2 * MAX_MISSES);
    }
}

/// Collects the features that are given atoms. One that is `nested` counts under the name of its bundle,
/// as number and person under agreement, since these tend to clash together.
fn bundles(
    features: &Features,
    parent: Option<Symbol>,
    names: &mut BTreeSet<Symbol>,
    nested: &mut BTreeSet<Symbol>,
) {
    for (name, value) in &features.0 {
        let mut value = value;
        while let Value::Variable(_, Some(inner)) = value {
            value = inner;
        }
        match value {
            Value::Atoms(_) => {
                names.insert(parent.unwrap_or(*name));
                nested.extend(parent.and(Some(*name)));
            }
            Value::Structure(inner) => bundles(inner, Some(*name), names, nested),
            Value::Variable(..) => {}
        }
    }
}
