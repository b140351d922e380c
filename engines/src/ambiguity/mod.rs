//! Where a sentence's derivations differ, worked out on the forest.

mod facts;

use std::cmp::Reverse;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use self::facts::{Answer, Facts, Question};
use crate::budget::Budget;
use crate::derivation::Operation;
use crate::forest::{Edge, Forest, Order, inside_counts, outside_counts, refine};
use crate::model::{NodeRef, Symbol};
use crate::options::{Limit, Options};
use crate::parse::Parse;
use crate::rules::Step;
use crate::select::Anchored;
use crate::shape::ShapeId;

/// Why a sentence has several derivations.
#[derive(Clone, Debug, Default)]
pub struct Ambiguity {
    /// In the order of their words. None is settled by another.
    pub choices: Vec<Choice>,
    /// The structures whose trees or components can be paired into instances in several ways.
    pub regrouped: Vec<Symbol>,
    /// If the derivations are infinitely many, the wordless structures that can repeat without end.
    pub repeatable: Vec<Symbol>,
}

/// A point at which derivations differ.
#[derive(Clone, Debug)]
pub struct Choice {
    /// The word that it is about, by its place in the sentence, from 0.
    pub word: usize,
    pub topic: Topic,
    /// Two or more, the most frequent first. No derivation takes two of them.
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Topic {
    /// Which tree holds the word, and where it attaches.
    Tree,
    /// Which lexicon entry or reading the word has.
    Entry,
    /// Where the wordless tree attaches that the word's tree is attached to.
    WordlessHost,
}

#[derive(Clone, Debug)]
pub struct Alternative {
    /// How many derivations take it.
    pub count: BigUint,
    /// For [`Topic::Entry`], the very copy; otherwise one with the right structure and words.
    pub copy: Arc<Anchored>,
    pub tree: usize,
    /// `None` at the root of the derivation, and for [`Topic::Entry`].
    pub site: Option<Site>,
}

/// Where a tree attaches.
#[derive(Clone, Debug)]
pub struct Site {
    pub host: Arc<Anchored>,
    pub at: NodeRef,
    /// The place in the sentence of a word of the host's tree, if it has one.
    pub word: Option<usize>,
    /// A sister's place among others is not told.
    pub operation: Operation,
}

/// A forest whose edges say what they decide.
struct Survey<'a> {
    facts: Facts<'a>,
    forest: Forest,
    order: Order,
}

#[doc(hidden)]
impl Parse {
    /// At most `most` of the choices on which the derivations differ. Only the limits in `options` count.
    pub fn ambiguity(&self, most: usize, options: &Options) -> Result<Ambiguity, Limit> {
        let (legend, forest) = (&self.search.legend, &self.search.forest);
        if self.order.is_cyclic() {
            let edges = self.order.looping.iter().flat_map(|&item| forest.edges(item));
            let exported = edges.filter_map(|edge| match *legend.step(edge.label).0 {
                Step::Export(shape, _) | Step::ExportSet(shape) => Some(shape),
                _ => None,
            });
            let wordless =
                |&shape: &ShapeId| legend.shapes[shape as usize].copies[0].words().next().is_none();
            return Ok(Ambiguity {
                repeatable: legend.names(exported.filter(wordless)),
                ..Ambiguity::default()
            });
        }
        self.search.cut.map_or(Ok(()), Err)?;
        let mut budget = Budget::new(options);
        let mut facts = Facts::new(legend);
        let refined = refine(forest, &mut facts, &mut budget)?;
        let survey = Survey { facts, order: Order::of(&refined), forest: refined };
        let edges = self.order.items.iter().flat_map(|&item| forest.edges(item));
        let regrouped = edges.flat_map(|edge| legend.step(edge.label).1.regrouped()).copied();
        Ok(Ambiguity {
            choices: survey.choices(most, &mut budget)?,
            regrouped: legend.names(regrouped),
            repeatable: Vec::new(),
        })
    }
}

type Tally = Vec<(Answer, BigUint)>;

impl Survey<'_> {
    fn choices(&self, most: usize, budget: &mut Budget) -> Result<Vec<Choice>, Limit> {
        let mut open: Vec<(Question, Tally)> = self.tally(budget)?;
        // A choice of tree tends to settle many attachments, so those come first.
        open.sort_by_key(|((word, topic), answers)| {
            let same_tree = answers.iter().all(|(answer, _)| answer.shape == answers[0].0.shape);
            Reverse((*topic, same_tree, Reverse(answers.len()), *word))
        });
        let mut choices: Vec<Choice> = Vec::new();
        while let Some((question, answers)) = open.pop().filter(|_| choices.len() < most) {
            let mut unsettled: Vec<Question> = Vec::new();
            for (answer, _) in &answers {
                unsettled.extend(self.still_open(question, *answer, budget)?);
            }
            open.retain(|(other, _)| unsettled.contains(other));
            let alternatives =
                answers.into_iter().map(|(answer, count)| self.alternative(answer, count)).collect();
            choices.push(Choice { word: usize::from(question.0), topic: question.1, alternatives });
        }
        choices.sort_by_key(|choice| (choice.word, choice.topic));
        Ok(choices)
    }

    /// The questions with several answers, and the number of derivations that give each.
    fn tally(&self, budget: &mut Budget) -> Result<Vec<(Question, Tally)>, Limit> {
        let ways = |label: u32| self.facts.ways(label);
        let inside = inside_counts(&self.forest, &self.order, ways);
        let outside = outside_counts(&self.forest, &self.order, &inside, ways);
        let mut counts: FxHashMap<Question, FxHashMap<Answer, BigUint>> = FxHashMap::default();
        for &item in &self.order.items {
            for edge in self.forest.edges(item) {
                budget.spend(0)?;
                for &(question, answer) in self.facts.of(edge.label) {
                    let share = edge.product(ways(edge.label), &inside, None) * &outside[item as usize];
                    *counts.entry(question).or_default().entry(answer).or_default() += share;
                }
            }
        }
        let open = counts.into_iter().filter(|(_, answers)| answers.len() > 1).map(|(question, answers)| {
            let mut answers: Tally = answers.into_iter().collect();
            answers.sort_by(|(first, ours), (second, theirs)| theirs.cmp(ours).then(first.cmp(second)));
            (question, answers)
        });
        Ok(open.collect())
    }

    /// The questions that still have several answers once `question` has this one.
    fn still_open(
        &self,
        question: Question,
        answer: Answer,
        budget: &mut Budget,
    ) -> Result<Vec<Question>, Limit> {
        let mut possible = vec![false; self.forest.len()];
        let agrees = |edge: &Edge, possible: &[bool]| {
            self.facts.of(edge.label).iter().all(|fact| fact.0 != question || fact.1 == answer)
                && edge.premises().all(|premise| possible[premise as usize])
        };
        for &item in &self.order.items {
            budget.spend(0)?;
            possible[item as usize] = self.forest.edges(item).any(|edge| agrees(edge, &possible));
        }
        let mut used = vec![false; self.forest.len()];
        self.forest.root.iter().for_each(|&root| used[root as usize] = true);
        let mut answers: FxHashMap<Question, Option<Answer>> = FxHashMap::default();
        for &item in self.order.items.iter().rev() {
            let edges = used[item as usize].then(|| self.forest.edges(item));
            for edge in edges.into_iter().flatten().filter(|edge| agrees(edge, &possible)) {
                edge.premises().for_each(|premise| used[premise as usize] = true);
                for &(other, given) in self.facts.of(edge.label) {
                    let only = answers.entry(other).or_insert(Some(given));
                    *only = only.filter(|&it| it == given);
                }
            }
        }
        Ok(answers.into_iter().filter(|(_, only)| only.is_none()).map(|(other, _)| other).collect())
    }

    fn alternative(&self, answer: Answer, count: BigUint) -> Alternative {
        let legend = self.facts.legend;
        let site = answer.site.map(|(shape, at, operation)| Site {
            host: legend.copy(shape, 0),
            at,
            word: answer.host_word.map(usize::from),
            operation,
        });
        Alternative { count, copy: legend.copy(answer.shape, answer.copy), tree: answer.tree, site }
    }
}
