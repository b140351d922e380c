//! The bottom-up parser.
//!
//! A side of an item that has no words has no position either. So a foot is one item, not one for each
//! span, and an auxiliary tree with words on one side costs no more than an initial tree.

use super::rendezvous::Rendezvous;
use super::{AXIOM, Chart};
use crate::budget::Budget;
use crate::forest::{Forest, Interval, ItemId, NO_ITEM, Span};
use crate::options::Limit;
use crate::rules::{Body, Dot, Input, Position, Rule, Rules};

/// In a key, the edge of a side with no words.
const FREE: Position = Position::MAX;
/// In a key, any edge at all.
const ANY: Position = Position::MAX - 1;

/// How a guest stands to its host.
#[derive(Clone, Copy)]
enum Role {
    Left,
    Right,
    Around,
}

struct Cky<'a, 'b> {
    rules: &'a Rules,
    chart: Chart,
    /// Hosts, with their rules, wait for guests.
    meetings: Rendezvous<(u32, ItemId)>,
    budget: &'a mut Budget<'b>,
}

pub(crate) fn cky(rules: &Rules, input: &Input, budget: &mut Budget) -> Result<Forest, Limit> {
    let mut parser = Cky { rules, chart: Chart::default(), meetings: Rendezvous::new(), budget };
    let mut roles = vec![[false; 3]; rules.dots.len()];
    for rule in &rules.rules {
        match premises(rule) {
            (_, Some((guest, role))) => roles[guest as usize][role as usize] = true,
            (None, None) => parser.axiom(rule, input)?,
            (Some(_), None) => {}
        }
    }
    let hosted = rules.index(|rule| premises(rule).0);
    let mut item: ItemId = 0;
    while let Some(&dot) = parser.chart.dots.get(item as usize) {
        for &rule in hosted.of(dot) {
            parser.as_host(rule, item)?;
        }
        for role in [Role::Left, Role::Right, Role::Around] {
            if roles[dot as usize][role as usize] {
                parser.as_guest(dot, role, item)?;
            }
        }
        item += 1;
    }
    let whole = Span { left: Interval { start: 0, end: input.len() }, right: Interval::NONE };
    Ok(parser.chart.finish(rules.goal, whole, parser.budget))
}

/// The premise that sets a rule off, and the one that it then waits for.
fn premises(rule: &Rule) -> (Option<Dot>, Option<(Dot, Role)>) {
    match rule.body {
        Body::Word(_) | Body::Empty | Body::Foot => (None, None),
        Body::Unary(only) => (Some(only), None),
        Body::Concat(left, right) if rule.guest_first => (Some(right), Some((left, Role::Left))),
        Body::Concat(left, right) => (Some(left), Some((right, Role::Right))),
        Body::Wrap { outer, inner, .. } => (Some(inner), Some((outer, Role::Around))),
    }
}

fn key(guest: Dot, role: Role, first: Position, second: Position) -> u64 {
    u64::from(guest) << 34 | (role as u64) << 32 | u64::from(first) << 16 | u64::from(second)
}

fn start(side: Interval) -> Position {
    if side.is_empty() { FREE } else { side.start }
}

fn end(side: Interval) -> Position {
    if side.is_empty() { FREE } else { side.end }
}

/// One side after the other, if they touch.
#[inline]
fn then(first: Interval, second: Interval) -> Option<Interval> {
    match (first.is_empty(), second.is_empty()) {
        (true, _) => Some(second),
        (_, true) => Some(first),
        _ => (first.end == second.start).then_some(Interval { start: first.start, end: second.end }),
    }
}

impl Cky<'_, '_> {
    fn axiom(&mut self, rule: &Rule, input: &Input) -> Result<(), Limit> {
        let Body::Word(word) = rule.body else { return self.add(rule, Span::NONE, AXIOM) };
        for (_, start) in input.tokens.iter().zip(0..).filter(|(token, _)| **token == word) {
            self.add(rule, Span { left: Interval { start, end: start + 1 }, right: Interval::NONE }, AXIOM)?;
        }
        Ok(())
    }

    /// The side at which an item ends: the right one if it has a gap.
    fn last_side(&self, item: ItemId) -> Interval {
        let span = self.chart.forest.span(item);
        if self.rules.dots[self.chart.dots[item as usize] as usize].has_gap { span.right } else { span.left }
    }

    fn as_host(&mut self, number: u32, host: ItemId) -> Result<(), Limit> {
        let rule = &self.rules.rules[number as usize];
        let span = self.chart.forest.span(host);
        let Some((guest, role)) = premises(rule).1 else { return self.add(rule, span, [host, NO_ITEM]) };
        let (first, last) = (start(span.left), end(self.last_side(host)));
        let wanted = |edge: Position| if edge == FREE { [None, Some(ANY)] } else { [Some(edge), Some(FREE)] };
        let (firsts, seconds) = match role {
            Role::Left => (wanted(first), wanted(FREE)),
            Role::Right => (wanted(last), wanted(FREE)),
            Role::Around => (wanted(first), wanted(last)),
        };
        for first in firsts.into_iter().flatten() {
            for second in seconds.into_iter().flatten() {
                let mut guests = self.meetings.wait(key(guest, role, first, second), (number, host));
                while let Some(guest) = self.meetings.next_item(&mut guests) {
                    self.combine(rule, host, guest)?;
                }
            }
        }
        Ok(())
    }

    fn as_guest(&mut self, dot: Dot, role: Role, guest: ItemId) -> Result<(), Limit> {
        let span = self.chart.forest.span(guest);
        let (first, second) = match role {
            Role::Left => (end(self.last_side(guest)), None),
            Role::Right => (start(span.left), None),
            Role::Around => (end(span.left), Some(start(span.right))),
        };
        for first in [first, ANY] {
            for second in second.into_iter().chain([ANY]) {
                let mut hosts = self.meetings.offer(key(dot, role, first, second), guest);
                while let Some((rule, host)) = self.meetings.next_waiter(&mut hosts) {
                    self.combine(&self.rules.rules[rule as usize], host, guest)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn combine(&mut self, rule: &Rule, host: ItemId, guest: ItemId) -> Result<(), Limit> {
        let premises = if rule.guest_first { [guest, host] } else { [host, guest] };
        match self.cover(rule.body, premises.map(|item| self.chart.forest.span(item))) {
            Some(span) => self.add(rule, span, premises),
            None => self.budget.spend(0),
        }
    }

    #[inline]
    fn cover(&self, body: Body, [first, second]: [Span; 2]) -> Option<Span> {
        let has_gap = |dot: Dot| self.rules.dots[dot as usize].has_gap;
        let (left, right) = match body {
            Body::Concat(left, _) if has_gap(left) => (first.left, then(first.right, second.left)?),
            Body::Wrap { inner, .. } if has_gap(inner) => {
                (then(first.left, second.left)?, then(second.right, first.right)?)
            }
            Body::Wrap { .. } => (then(then(first.left, second.left)?, first.right)?, Interval::NONE),
            _ => (then(first.left, second.left)?, second.right),
        };
        (right.is_empty() || left.end <= right.start).then_some(Span { left, right })
    }

    #[inline]
    fn add(&mut self, rule: &Rule, span: Span, premises: [ItemId; 2]) -> Result<(), Limit> {
        let window = self.rules.dots[rule.head as usize].window;
        let fits = |side: Interval| side.is_empty() || (window.start <= side.start && side.end <= window.end);
        if fits(span.left) && fits(span.right) {
            self.chart.add(rule, span, premises, self.budget).map(drop)
        } else {
            self.budget.spend(0)
        }
    }
}
