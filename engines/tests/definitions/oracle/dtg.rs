//! D-Tree Grammar: regions, d-edges, subsertion, SACs and SICs.

use tag_lsp_engines::{Attachment, NodeId, NodeKind, Operation, Pattern, Sic, Sister};

use super::{Candidate, Fault, require, subtree};

fn is_sister(at: &Attachment) -> bool {
    matches!(at.operation, Operation::Left(_) | Operation::Right(_))
}

impl Candidate<'_> {
    pub(super) fn dtg_rules(&self) -> Result<(), Fault> {
        let mut heads: Vec<(Option<Attachment>, usize)> = Vec::new();
        for instance in 0..self.instances.len() {
            let members = self.members(instance);
            let region = self.region(members[0]);
            require(members.iter().all(|&part| self.region(part) == region), "an instance spans regions")?;
            match self.substitutions(instance).len() {
                0 => heads.push((region, members[0])),
                1 => {}
                _ => return Err("an instance is subserted twice"),
            }
        }
        for part in 0..self.parts.len() {
            let here = heads.iter().filter(|(region, _)| *region == self.region(part));
            require(here.count() == 1, "a region does not have exactly one head")?;
        }
        let allowed = heads.iter().all(|&(region, head)| region.is_none_or(|at| self.sac_allows(at, head)));
        require(allowed, "a SAC does not allow its sister")?;
        for lower in (0..self.parts.len()).filter(|&part| self.parts[part].root != 0) {
            let (sic, inserted) = self.inserted_above(lower).ok_or("a d-edge does not dominate")?;
            require(inserted.iter().all(|&exit| self.sic_allows(sic, exit)), "a SIC does not hold")?;
        }
        Ok(())
    }

    /// The sister-adjunction that begins a part's region; `None` in the root region.
    fn region(&self, part: usize) -> Option<Attachment> {
        self.path(part).find(is_sister)
    }

    fn substitutions(&self, instance: usize) -> Vec<Attachment> {
        let sites = self.members(instance).into_iter().filter_map(|part| self.parts[part].attachment);
        sites.filter(|at| at.operation == Operation::Substitute).collect()
    }

    pub(super) fn sa_parent(&self, instance: usize) -> Option<usize> {
        let at = self.substitutions(instance).pop().or_else(|| self.region(self.members(instance)[0]))?;
        Some(self.parts[at.parent].instance)
    }

    fn sac_allows(&self, at: Attachment, head: usize) -> bool {
        let site = &self.tree(at.parent).nodes[at.node];
        let list = if matches!(at.operation, Operation::Left(_)) { &site.left } else { &site.right };
        list.iter().any(|sister| match *sister {
            Sister::Named(name) => self.oracle.names(name, self.copy(head).structure),
            Sister::Root(label) => self.tree(head).nodes[0].label == label,
        })
    }

    /// The SIC of the d-edge that ends in the component `lower`, and where the path leaves each component
    /// inserted in it. `None` if the component is not below that d-edge's upper end.
    pub(super) fn inserted_above(&self, lower: usize) -> Option<(&Sic, Vec<Attachment>)> {
        let mut inserted = Vec::new();
        for at in self.path(lower) {
            let site = &self.tree(at.parent).nodes[at.node];
            if let NodeKind::DEdge(sic) = &site.kind
                && self.parts[at.parent].instance == self.parts[lower].instance
                && site.children[0] == self.parts[lower].root
            {
                return Some((sic, inserted));
            }
            inserted.push(at);
        }
        None
    }

    fn sic_allows(&self, sic: &Sic, exit: Attachment) -> bool {
        let (part, nodes) = (exit.parent, self.nodes(exit.parent));
        let matches = |patterns: &[Pattern], node| patterns.iter().any(|it| self.matches(it, part, node));
        let mut on_path = nodes.iter().filter(|&&node| subtree(self.tree(part), node).contains(&exit.node));
        nodes.len() == 1
            || (!on_path.any(|&node| matches(&sic.forbidden, node))
                && sic.only.as_ref().is_none_or(|only| matches(only, self.parts[part].root)))
    }

    fn matches(&self, pattern: &Pattern, part: usize, id: NodeId) -> bool {
        let (copy, node) = (self.copy(part), &self.tree(part).nodes[id]);
        match pattern {
            Pattern::Node { tree, node: name } => copy.structure.name == *tree && node.name == Some(*name),
            Pattern::Category(category) => {
                category.label == node.label && category.features.0.iter().all(|it| node.top.0.contains(it))
            }
        }
    }
}
