//! The Earley parser: one pass from left to right, which looks only for what the start label and the
//! words so far predict. Its treatment of feet follows Becker and Rambow (1995), section 4.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rendezvous::Rendezvous;
use super::{AXIOM, Chart};
use crate::budget::Budget;
use crate::forest::{Forest, Interval, ItemId, NO_ITEM, Span};
use crate::options::Limit;
use crate::rules::{Body, Dot, Input, Position, RuleIndex, Rules};

/// Why an item is wanted.
#[derive(Clone, Copy)]
enum Waiter {
    /// As a rule's first premise.
    First(u32),
    /// As a rule's second premise, after this one.
    Second(u32, ItemId),
    /// To give a span to the gap of this foot rule.
    Gap(u32),
}

/// What a waiter takes up, roughly.
const WAITER_BYTES: usize = 32;

struct Earley<'a, 'b> {
    rules: &'a Rules,
    by_head: &'a RuleIndex,
    input: &'a Input,
    chart: Chart,
    meetings: Rendezvous<Waiter>,
    budget: &'a mut Budget<'b>,
    position: Position,
    /// For each dot, the position at which it was last predicted.
    predicted: Vec<Option<Position>>,
    predictions: Vec<Dot>,
    /// The unprocessed items that end here, and those that end at the next position.
    agenda: Vec<ItemId>,
    scanned: Vec<ItemId>,
    /// For each foot, the sites at which its trees have been predicted.
    sites: FxHashMap<Dot, Vec<Dot>>,
    known_sites: FxHashSet<(Dot, Dot)>,
    gaps: FxHashSet<(u32, Position)>,
}

pub(crate) fn earley(rules: &Rules, input: &Input, budget: &mut Budget) -> Result<Forest, Limit> {
    let mut parser = Earley {
        rules,
        by_head: &rules.index(|rule| Some(rule.head)),
        input,
        chart: Chart::default(),
        meetings: Rendezvous::new(),
        budget,
        position: 0,
        predicted: vec![None; rules.dots.len()],
        predictions: vec![rules.goal],
        agenda: Vec::new(),
        scanned: Vec::new(),
        sites: FxHashMap::default(),
        known_sites: FxHashSet::default(),
        gaps: FxHashSet::default(),
    };
    loop {
        if let Some(dot) = parser.predictions.pop() {
            parser.predict(dot)?;
        } else if let Some(item) = parser.agenda.pop() {
            parser.complete(item)?;
        } else if parser.scanned.is_empty() {
            return Ok(parser.chart.finish(rules.goal, gapless(0, input.len()), parser.budget));
        } else {
            std::mem::swap(&mut parser.agenda, &mut parser.scanned);
            parser.gaps.clear();
            parser.position += 1;
        }
    }
}

fn spanning(start: Position, gap: (Position, Position), end: Position) -> Span {
    Span { left: Interval { start, end: gap.0 }, right: Interval { start: gap.1, end } }
}

fn gapless(start: Position, end: Position) -> Span {
    spanning(start, (end, end), end)
}

/// Items that start at a position and, if it is given, end at another.
fn key(dot: Dot, start: Position, end: Option<Position>) -> u64 {
    u64::from(dot) << 32 | u64::from(start) << 16 | u64::from(end.unwrap_or(Position::MAX))
}

impl Earley<'_, '_> {
    fn predict(&mut self, dot: Dot) -> Result<(), Limit> {
        let here = self.position;
        for &number in self.by_head.of(dot) {
            match self.rules.rules[number as usize].body {
                Body::Word(word) if self.input.tokens.get(here as usize) == Some(&word) => {
                    self.add(number, gapless(here, here + 1), AXIOM)?;
                }
                Body::Word(_) => {}
                Body::Empty => self.add(number, gapless(here, here), AXIOM)?,
                Body::Foot => {
                    for site in self.sites.get(&dot).cloned().unwrap_or_default() {
                        self.expect(site, Waiter::Gap(number))?;
                    }
                }
                Body::Unary(first) | Body::Concat(first, _) => self.expect(first, Waiter::First(number))?,
                Body::Wrap { outer, inner, foot } => {
                    self.predict_site(foot, inner)?;
                    self.expect(outer, Waiter::First(number))?;
                }
            }
        }
        Ok(())
    }

    /// From now on, reaching `foot` predicts what lies below this site.
    fn predict_site(&mut self, foot: Dot, site: Dot) -> Result<(), Limit> {
        if self.known_sites.insert((foot, site)) {
            self.sites.entry(foot).or_default().push(site);
            if self.predicted[foot as usize] == Some(self.position) {
                self.expect(site, Waiter::Gap(self.by_head.of(foot)[0]))?;
            }
        }
        Ok(())
    }

    /// Wants an item for `dot` that starts here.
    fn expect(&mut self, dot: Dot, waiter: Waiter) -> Result<(), Limit> {
        let (here, window) = (self.position, self.rules.dots[dot as usize].window);
        if here < window.start || here > window.end {
            return Ok(());
        }
        if self.predicted[dot as usize].replace(here) != Some(here) {
            self.predictions.push(dot);
        }
        self.wait(key(dot, here, None), waiter)
    }

    fn wait(&mut self, key: u64, waiter: Waiter) -> Result<(), Limit> {
        self.budget.spend(WAITER_BYTES)?;
        let mut items = self.meetings.wait(key, waiter);
        while let Some(item) = self.meetings.next_item(&mut items) {
            self.resume(waiter, item)?;
        }
        Ok(())
    }

    fn complete(&mut self, item: ItemId) -> Result<(), Limit> {
        let (dot, span) = (self.chart.dots[item as usize], self.chart.forest.span(item));
        for end in [None, Some(span.right.end)] {
            let mut waiters = self.meetings.offer(key(dot, span.left.start, end), item);
            while let Some(waiter) = self.meetings.next_waiter(&mut waiters) {
                self.resume(waiter, item)?;
            }
        }
        Ok(())
    }

    fn resume(&mut self, waiter: Waiter, item: ItemId) -> Result<(), Limit> {
        let span = self.chart.forest.span(item);
        match waiter {
            Waiter::Gap(rule) => self.complete_foot(rule, span.left.start),
            Waiter::First(rule) => match self.rules.rules[rule as usize].body {
                Body::Concat(_, second) => self.expect(second, Waiter::Second(rule, item)),
                Body::Wrap { inner, .. } => {
                    self.wait(key(inner, span.left.end, Some(span.right.start)), Waiter::Second(rule, item))
                }
                _ => self.add(rule, span, [item, NO_ITEM]),
            },
            Waiter::Second(rule, first) => self.complete_pair(rule, first, item),
        }
    }

    /// Something below a site spans from `start` to here, so a foot may too.
    fn complete_foot(&mut self, rule: u32, start: Position) -> Result<(), Limit> {
        if self.gaps.insert((rule, start)) {
            self.add(rule, spanning(start, (start, self.position), self.position), AXIOM)?;
        }
        Ok(())
    }

    fn complete_pair(&mut self, rule: u32, first: ItemId, second: ItemId) -> Result<(), Limit> {
        let gap = |item: ItemId| {
            let span = self.chart.forest.span(item);
            let has_gap = self.rules.dots[self.chart.dots[item as usize] as usize].has_gap;
            has_gap.then_some((span.left.end, span.right.start))
        };
        let gap = match self.rules.rules[rule as usize].body {
            Body::Wrap { .. } => gap(second),
            _ => gap(first).or(gap(second)),
        };
        let (start, end) = (self.chart.forest.span(first).left.start, self.position);
        self.add(rule, spanning(start, gap.unwrap_or((end, end)), end), [first, second])
    }

    fn add(&mut self, rule: u32, span: Span, premises: [ItemId; 2]) -> Result<(), Limit> {
        let rule = &self.rules.rules[rule as usize];
        if span.right.end > self.rules.dots[rule.head as usize].window.end {
            return self.budget.spend(0);
        }
        if let Some(item) = self.chart.add(rule, span, premises, self.budget)? {
            if span.right.end == self.position { &mut self.agenda } else { &mut self.scanned }.push(item);
        }
        Ok(())
    }
}
