//! One fault in a linguist's words, with the places that it is about.

use tag_lsp_engines::internal::{Excess, Fault, Spot};
use tag_lsp_engines::{Adjunction, Formalism, Grammar, NodeKind, NodeRef, Operation, Symbol};

use super::Cite;
use super::names::{Names, quoted, some_of};
use crate::render::constraints;
use crate::wording::{listed, tree_name};

#[derive(Default)]
pub(super) struct Cause {
    /// Its name in JSON.
    pub(super) kind: &'static str,
    pub(super) text: String,
    pub(super) notes: Vec<String>,
    /// The line most responsible first.
    pub(super) cites: Vec<(Cite, String)>,
    /// Short notes for the picture.
    pub(super) marks: Vec<(Spot, String)>,
}

impl Cause {
    pub(super) fn new(kind: &'static str, text: String) -> Cause {
        Cause { kind, text, ..Cause::default() }
    }

    pub(super) fn cite(mut self, cite: Cite, label: impl Into<String>) -> Cause {
        self.cites.push((cite, label.into()));
        self
    }

    pub(super) fn mark(mut self, spot: Spot, note: impl Into<String>) -> Cause {
        self.marks.push((spot, note.into()));
        self
    }
}

impl Names<'_> {
    pub(super) fn cite(&self, spot: Spot) -> Cite {
        Cite::Node(self.structure(spot.instance).name, spot.at)
    }

    /// A node's first constraint whose keyword starts so, as it is written.
    fn constraint(&self, spot: Spot, keyword: &str) -> String {
        let mut all = constraints(self.derivation.node(spot)).into_iter();
        all.find(|written| written[1..].starts_with(keyword)).unwrap_or_default()
    }

    fn cite_root(&self, part: usize) -> Cite {
        self.cite(self.derivation.root_of(part))
    }

    pub(super) fn cause(&self, grammar: &Grammar, fault: &Fault) -> Cause {
        let derivation = self.derivation;
        match *fault {
            Fault::Clash(ref clash) => self.clash(clash),
            Fault::Cycle(ref places) => self.cycle(places),
            Fault::Adjunction { part, site } => self.adjunction(part, site),
            Fault::Obligatory(site) => {
                let constraint = self.constraint(site, "");
                Cause::new(
                    "adjunction",
                    format!("nothing adjoins at {}, which is `{constraint}`", self.node(site)),
                )
                .cite(self.cite(site), "something must adjoin here")
                .mark(site, "nothing adjoins at @OA")
            }
            Fault::Sic { edge, node, pattern } => self.sic(edge, node, pattern),
            Fault::Sac { part, head, site } => self.sac(grammar, part, head, site),
            Fault::Link { instance, link } => self.link(instance, link),
            Fault::Incomplete { instance, ref missing } => self.incomplete(instance, missing),
            Fault::Dominance(edge) => {
                let lower = self.lower_end(edge).unwrap_or(edge);
                let below = derivation.part_at(lower).map(|part| self.attaches(part)).unwrap_or_default();
                let text = format!(
                    "{} does not hold: its lower component {below}, which is not below its upper end",
                    self.d_edge(edge)
                );
                Cause::new("dominance", text)
                    .cite(
                        Cite::Edge(self.structure(edge.instance).name, edge.at),
                        "this must dominate its lower component",
                    )
                    .mark(edge, format!("must dominate {}", self.label(lower)))
                    .mark(lower, "outside its d-edge")
            }
            Fault::Island { edge, site, region } => {
                let (reach, phrase) = (self.d_edge(edge), self.part(region));
                let text = format!(
                    "{reach} would reach into {phrase}, which {} and so is an island",
                    self.attaches(region)
                );
                Cause::new("island", text)
                    .cite(Cite::Edge(self.structure(edge.instance).name, edge.at), "this d-edge")
                    .cite(self.cite(site), "no d-edge can reach into what sister-adjoins here")
                    .mark(derivation.root_of(region), "island")
                    .mark(self.lower_end(edge).unwrap_or(edge), "cut off from its d-edge")
            }
            Fault::SubsertedTwice { instance, sites } => {
                let places = listed(sites.map(|site| format!("at {}", self.node(site))));
                let text = format!(
                    "{} would be subserted twice, {places}; a d-tree can be only once",
                    self.instance(instance)
                );
                sites.into_iter().fold(Cause::new("subsertion", text), |cause, site| {
                    cause
                        .cite(self.cite(site), "one of its components would go here")
                        .mark(site, "subserted twice")
                })
            }
            Fault::Heads { region, ref heads } => {
                let text = match heads.len() {
                    0 => format!(
                        "{} and the d-trees below it would each be subserted into another, so that none is the head",
                        self.part(region)
                    ),
                    _ => format!(
                        "{} would not be subserted anywhere, but only one can be the head",
                        listed(heads.iter().map(|&it| self.instance(it)))
                    ),
                };
                Cause::new("subsertion", text)
                    .cite(self.cite_root(region), "the phrase that begins here needs exactly one head")
                    .mark(derivation.root_of(region), format!("{} heads", heads.len()))
            }
            Fault::Locality { instance, ref excess } => self.locality(instance, excess),
            Fault::Start => {
                let root = derivation.root_of(0);
                let mut labels: Vec<&str> =
                    grammar.items().start.iter().map(|it| it.label.as_str()).collect();
                labels.dedup();
                let (found, wanted) = (derivation.node(root).label, labels.join(" or "));
                let text =
                    format!("it parses as {found}, by {}, but a sentence must be {wanted}", self.part(0));
                Cause::new("start", text)
                    .cite(self.cite(root), format!("the root is {found}"))
                    .cite(Cite::Start(0), "what a sentence may be")
                    .mark(root, format!("not {wanted}"))
            }
            Fault::Unfilled(site) => {
                Cause::new("unfilled", format!("nothing fills {}, {}", self.node(site), self.gap(site)))
                    .cite(self.cite(site), "this is left unfilled")
                    .mark(site, "unfilled")
            }
            Fault::Label { part, site } => {
                let (found, wanted) =
                    (derivation.node(derivation.root_of(part)).label, derivation.node(site).label);
                let place = self.lower_end(site).map_or_else(|| self.node(site), |_| self.d_edge(site));
                Cause::new("label", format!("{} is {found}, but {place} takes {wanted}", self.part(part)))
                    .cite(self.cite(site), format!("this takes {wanted}"))
                    .cite(self.cite_root(part), format!("this is {found}"))
                    .mark(site, format!("not {wanted}"))
            }
            Fault::MissingWords(leaf) => {
                let words = quoted(derivation.instances[leaf.instance].words_at(leaf.at));
                let text = format!("{} also needs {words} {}", self.instance(leaf.instance), self.gap(leaf));
                Cause::new("missing-word", text)
                    .cite(self.cite(leaf), "the sentence lacks this")
                    .mark(leaf, "missing")
            }
        }
    }

    fn adjunction(&self, part: usize, site: Spot) -> Cause {
        let adjunction = &self.derivation.node(site).adjunction;
        let constraint = self.constraint(site, "");
        let (reason, label, mark) = match adjunction {
            Adjunction::Unmarked => (
                "but a foot takes no adjunction unless it has `@SA` or `@OA`".to_owned(),
                "this foot is closed",
                "closed foot",
            ),
            Adjunction::Null => ("which is `@NA`".to_owned(), "nothing may adjoin here", "@NA"),
            _ => (
                format!("whose `{constraint}` does not allow it"),
                "only these may adjoin here",
                &*constraint,
            ),
        };
        let text = format!("{} would have to adjoin at {}, {reason}", self.part(part), self.node(site));
        Cause::new("adjunction", text)
            .cite(self.cite(site), label)
            .cite(self.cite_root(part), "this would adjoin there")
            .mark(site, mark)
    }

    fn sic(&self, edge: Spot, node: Spot, pattern: Option<usize>) -> Cause {
        let constraint = self.constraint(edge, if pattern.is_some() { "sic" } else { "only" });
        let (written, part) = (self.derivation.node(node), self.derivation.part_at(node).unwrap_or(0));
        let features = if written.top.is_empty() { String::new() } else { written.top.to_string() };
        let verb = if pattern.is_some() { "forbids" } else { "does not allow" };
        let text = format!(
            "a component of {} would have to be inserted in {}, whose SIC `{constraint}` {verb} its `{}{features}`",
            self.part(part),
            self.d_edge(edge),
            self.label(node).trim_end_matches('↓'),
        );
        Cause::new("sic", text)
            .cite(Cite::Edge(self.structure(edge.instance).name, edge.at), "the SIC is on this d-edge")
            .cite(self.cite(node), "this would be inserted in it")
            .mark(node, format!("blocked by {constraint}"))
    }

    fn sac(&self, grammar: &Grammar, part: usize, head: usize, site: Spot) -> Cause {
        let node = self.derivation.node(site);
        let mut sides = [("left", &node.left), ("right", &node.right)];
        if self.derivation.parts[part]
            .attachment
            .is_some_and(|at| matches!(at.operation, Operation::Right(_)))
        {
            sides.reverse();
        }
        let [(side, sisters), (other_side, others)] = sides;
        let reason = if grammar.allows_sister(others, self.structure(head)) {
            format!("whose SAC `{}` allows it only on the {other_side}", self.constraint(site, other_side))
        } else if sisters.is_empty() {
            format!("which has no SAC `@{side}{{…}}`")
        } else {
            format!("whose SAC `{}` does not allow it", self.constraint(site, side))
        };
        let (guest, host) = (self.instance(head), self.node(site));
        Cause::new("sac", format!("{guest} would have to sister-adjoin on the {side} of {host}, {reason}"))
            .cite(
                self.cite(site),
                format!("`{}` is not allowed on the {side} here", self.structure(head).name),
            )
            .mark(self.derivation.root_of(part), format!("not allowed by @{side}"))
    }

    fn link(&self, instance: usize, number: usize) -> Cause {
        let structure = self.structure(instance);
        let link = structure.links[number];
        let (source, target) = (&structure.trees[link.from], &structure.trees[link.to.tree]);
        let foot = Spot { instance, at: NodeRef { tree: link.from, node: source.foot().unwrap_or(0) } };
        let lower = Spot { instance, at: link.to };
        let node = target.nodes[link.to.node].name.filter(|_| link.to.node > 0);
        let written = format!(
            "{} > {}{}",
            source.name,
            target.name,
            node.map(|it| format!(".{it}")).unwrap_or_default()
        );
        let part = |spot: Spot| self.part(self.derivation.part_at(spot).unwrap_or(0));
        let below = node.map_or_else(|| part(lower), |_| format!("{} in {}", self.label(lower), part(lower)));
        let text = format!(
            "the link `{written}` does not hold: the foot of {} would not dominate {below}",
            part(foot)
        );
        Cause::new("link", text)
            .cite(Cite::Link(structure.name, number), "this link")
            .mark(foot, format!("must dominate {}", target.name))
            .mark(lower, format!("not below the foot of {}", source.name))
    }

    fn incomplete(&self, instance: usize, missing: &[usize]) -> Cause {
        let (copy, structure) = (&self.derivation.instances[instance], self.structure(instance));
        let absent = |&tree: &usize| {
            let nodes = || structure.nodes().filter(|(at, _)| at.tree == tree);
            let words: Vec<Symbol> = nodes().flat_map(|(at, _)| copy.words_at(at)).copied().collect();
            let site = nodes().find(|(_, node)| node.kind == NodeKind::Substitution);
            let hint = match site {
                _ if !words.is_empty() => format!(" ({})", quoted(&words)),
                Some((_, site)) if site.top.is_empty() => format!(" (with its {})", site.label),
                Some((_, site)) => format!(" (with its `{}{}`)", site.label, site.top),
                None => String::new(),
            };
            format!("`{}`{hint}", tree_name(structure, tree))
        };
        let present: Vec<usize> = self.derivation.parts_of(instance).collect();
        let (have, lack) =
            (listed(present.iter().map(|&part| self.part(part))), listed(missing.iter().map(absent)));
        let be = |count: usize| if count == 1 { "is" } else { "are" };
        let text =
            format!("{have} {} left over: the set's {lack} {} missing", be(present.len()), be(missing.len()));
        let cause = missing.iter().fold(Cause::new("incomplete-set", text), |cause, &tree| {
            cause.cite(
                Cite::Node(structure.name, NodeRef { tree, node: 0 }),
                "this tree of the set is not used",
            )
        });
        let lacking = listed(missing.iter().map(|&tree| structure.trees[tree].name.to_string()));
        present.into_iter().fold(cause, |cause, part| {
            cause
                .cite(self.cite_root(part), "this one is")
                .mark(self.derivation.root_of(part), format!("lacks {lacking}"))
        })
    }

    fn locality(&self, instance: usize, excess: &Excess) -> Cause {
        let (derivation, set) = (self.derivation, self.structure(instance).name);
        let formalism = derivation.formalism;
        let parts: Vec<usize> = derivation.parts_of(instance).collect();
        let segment = |instance: usize| {
            let mut sites: Vec<Spot> =
                derivation.parts_of(instance).filter_map(|it| derivation.site_of(it)).collect();
            sites.retain(|site| site.instance != instance);
            sites.sort();
            let ends: Vec<String> = sites.iter().map(|&site| self.label(site)).collect();
            format!("`{}` (from {})", self.structure(instance).name, ends.join(" to "))
        };
        let hosts = || {
            let host = |part: usize| {
                derivation.parts[part].attachment.map(|at| self.part(at.parent)).unwrap_or_default()
            };
            listed(parts.iter().map(|&part| format!("{} would attach to {}", self.part(part), host(part))))
        };
        let (text, mark) = match excess {
            Excess::Root => {
                let text = format!(
                    "{} would be the root of the derivation, which in `{formalism}` cannot belong to a set",
                    self.part(0)
                );
                (text, "root in a set".to_owned())
            }
            Excess::Hosts => {
                let rule = match formalism {
                    Formalism::SetLocal => "to the trees of one other instance",
                    Formalism::Segmented => {
                        "to one tree, the upper above the lower, or to another set's upper foot and lower root"
                    }
                    _ => "to one tree",
                };
                (
                    format!("{}, but in `{formalism}` a set's trees must attach {rule}", hosts()),
                    "not local".to_owned(),
                )
            }
            &Excess::Distance { ancestor, edges } => {
                let depth = |part: &usize| derivation.ancestry(*part).count();
                let lowest = parts.iter().copied().max_by_key(depth).unwrap_or(0);
                let text = format!(
                    "the set `{set}` would span a distance of {edges}, more than `{formalism}` allows: {} is {edges} edges below {}, the nearest tree above the whole set",
                    self.part(lowest),
                    self.part(ancestor)
                );
                (text, format!("distance {edges}"))
            }
            Excess::Delay { part, instances } => {
                let text = format!(
                    "{} sets would be delayed through {}, more than `{formalism}` allows: {} each have trees both inside and outside its subtree",
                    instances.len(),
                    self.part(*part),
                    some_of(instances.iter().rev().map(|&it| self.instance(it)).collect())
                );
                (text, format!("one of {} delays", instances.len()))
            }
            &Excess::SegmentFoot(foot) => {
                let text = format!(
                    "the site-segment of {} would hold {}, which `r-mctag` allows only at its lower end",
                    segment(instance),
                    self.node(foot)
                );
                (text, "site-segment holds a foot".to_owned())
            }
            &Excess::SegmentCrossing(other) => {
                let host =
                    parts.iter().filter_map(|&it| derivation.site_of(it)).find(|it| it.instance != instance);
                let host = host.map(|site| self.host(site)).unwrap_or_default();
                let text = format!(
                    "the site-segments of {} and {} would cross in {host}, and in `r-mctag` they must nest or stay apart",
                    segment(instance),
                    segment(other)
                );
                (text, "site-segments cross".to_owned())
            }
        };
        let cause = Cause::new("locality", text)
            .cite(Cite::Formalism, "the formalism sets the limit")
            .cite(self.cite_root(parts[0]), format!("the trees of `{set}` would go beyond it"));
        parts.iter().fold(cause, |cause, &part| cause.mark(derivation.root_of(part), &mark))
    }
}
