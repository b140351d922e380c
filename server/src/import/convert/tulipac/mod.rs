//! The tulipac format, as Alto reads it.

mod cursor;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use tag_lsp_engines::{
    Adjunction, Entry, EntryKind, Family, Features, Filler, Node, NodeId, NodeKind, Selector, Spec, Symbol,
    Tree, Value,
};

use self::cursor::{Cursor, Use};
use super::MAX_DEPTH;
use super::build::{append, shape_fault, single, terminal};
use super::draft::{Draft, Group};
use super::graph::{Graph, Unsolved};
use super::input::{Error, Files, Input};
use super::names::{phrase, symbol};

struct Word {
    text: Symbol,
    target: Use,
    is_family: bool,
    features: Features,
}

struct Reader<'a> {
    files: &'a dyn Files,
    inputs: Vec<Arc<Input>>,
    seen: FxHashSet<PathBuf>,
    trees: Vec<Tree>,
    families: Vec<(Symbol, Vec<Use>)>,
    words: Vec<Word>,
    draft: Draft,
}

pub(super) fn read(path: &Path, files: &dyn Files) -> Result<Draft, Error> {
    let mut reader = Reader {
        files,
        inputs: Vec::new(),
        seen: FxHashSet::from_iter([files.identity(path)]),
        trees: Vec::new(),
        families: Vec::new(),
        words: Vec::new(),
        draft: Draft::new("tulipac"),
    };
    reader.file(Input::read(path, files)?, 0)?;
    reader.resolve()
}

/// A lemma's and a word's features together, with variables apart from any tree's.
fn lexical_features(parts: [&Features; 2]) -> Result<Features, Unsolved> {
    let mut graph = Graph::default();
    let (root, variables) = (graph.unknown()?, graph.unknown()?);
    for (name, value) in parts.into_iter().flat_map(|features| &features.0) {
        let cell = match value {
            Value::Variable(variable, _) => graph.feature(variables, *variable)?,
            Value::Atoms(atoms) => graph.atoms(atoms.iter().copied())?,
            Value::Structure(_) => graph.unknown()?,
        };
        let feature = graph.feature(root, *name)?;
        graph.unify(feature, cell)?;
    }
    Ok(graph.read(&[root], "lexical-")?.remove(0))
}

impl Reader<'_> {
    fn file(&mut self, input: Input, depth: usize) -> Result<(), Error> {
        let input = Arc::new(input);
        let mut at = Cursor { input: &input, file: self.inputs.len(), rest: &input.text };
        self.inputs.push(Arc::clone(&input));
        at.skip();
        while !at.rest.is_empty() {
            if at.eat("tree") {
                self.tree(&mut at)?;
            } else if at.eat("family") {
                self.family(&mut at)?;
            } else if at.eat("word") {
                self.entry(&mut at, false)?;
            } else if at.eat("lemma") {
                self.entry(&mut at, true)?;
            } else if at.eat("#include") {
                self.include(&mut at, depth)?;
            } else {
                return Err(at.expected("`tree`, `family`, `word`, `lemma` or `#include`"));
            }
        }
        Ok(())
    }

    fn include(&mut self, at: &mut Cursor, depth: usize) -> Result<(), Error> {
        let offset = at.offset();
        let name = at.name("a file's name in quotes")?;
        let path = at.input.path.parent().unwrap_or(Path::new("")).join(name);
        if depth >= MAX_DEPTH {
            return Err(at.input.error(offset, format!("includes nest more than {MAX_DEPTH} deep")));
        }
        if !self.seen.insert(self.files.identity(&path)) {
            self.draft.report.dropped("includes of a file that is already read", name);
            return Ok(());
        }
        let input = Input::read(&path, self.files);
        self.file(
            input.map_err(|error| at.input.error(offset, format!("cannot include {error}")))?,
            depth + 1,
        )
    }

    fn tree(&mut self, at: &mut Cursor) -> Result<(), Error> {
        let offset = at.offset();
        let mut tree = Tree { name: symbol(at.name("the tree's name")?), nodes: Vec::new() };
        at.expect(":")?;
        self.node(at, &mut tree, None, 0)?;
        if let Some(fault) = shape_fault(&tree.nodes) {
            return Err(at
                .input
                .error(offset, format!("`{}` is not an elementary tree: {fault}", tree.name)));
        }
        self.trees.push(tree);
        Ok(())
    }

    fn node(
        &mut self,
        at: &mut Cursor,
        tree: &mut Tree,
        parent: Option<NodeId>,
        depth: usize,
    ) -> Result<(), Error> {
        if depth >= MAX_DEPTH {
            return Err(at.input.error(at.offset(), format!("the tree is more than {MAX_DEPTH} nodes deep")));
        }
        let label = symbol(at.name(if depth == 0 { "a node's label" } else { "a node's label or `}`" })?);
        let marks = [("!", NodeKind::Substitution), ("*", NodeKind::Foot), ("+", NodeKind::Anchor)];
        let kind = marks.into_iter().find(|(mark, _)| at.eat(mark)).map_or(NodeKind::Inner, |(_, kind)| kind);
        let mut node = Node::new(label, kind);
        if at.eat("@") {
            match at.name("an annotation")? {
                "NA" => node.adjunction = Adjunction::Null,
                other => self.draft.report.dropped("annotations other than @NA", format_args!("@{other}")),
            }
        }
        (node.top, node.bottom) = (at.features()?, at.features()?);
        let id = append(&mut tree.nodes, parent, node);
        if at.eat("{") {
            while !at.eat("}") {
                self.node(at, tree, Some(id), depth + 1)?;
            }
        }
        if tree.nodes[id].kind == NodeKind::Inner && tree.nodes[id].children.is_empty() {
            append(&mut tree.nodes, Some(id), terminal(""));
            self.draft
                .report
                .repaired("leaves with no mark, read as empty", format_args!("{label} in {}", tree.name));
        }
        Ok(())
    }

    fn family(&mut self, at: &mut Cursor) -> Result<(), Error> {
        let name = symbol(at.name("the family's name")?);
        at.expect(":")?;
        at.expect("{")?;
        let mut members = vec![at.used(false)?];
        while at.eat(",") && !at.rest.starts_with('}') {
            members.push(at.used(false)?);
        }
        self.families.push((name, members));
        at.expect("}")
    }

    fn entry(&mut self, at: &mut Cursor, is_lemma: bool) -> Result<(), Error> {
        let head = phrase(at.name("a word")?);
        at.expect(":")?;
        let is_family = at.rest.starts_with('<');
        let (target, shared) = (at.used(is_family)?, at.features()?);
        let mut add = |at: &Cursor, text: Symbol, own: Features| {
            match lexical_features([&shared, &own]) {
                Ok(features) => self.words.push(Word { text, target, is_family, features }),
                Err(Unsolved::Clash) => self.draft.report.dropped("words that contradict their lemma", text),
                Err(problem) => return Err(at.input.error(target.offset, problem)),
            }
            Ok(())
        };
        if !is_lemma {
            return add(at, head, Features::default());
        }
        at.expect("{")?;
        while !at.eat("}") {
            at.expect("word")?;
            let text = phrase(at.name("a word")?);
            let own = if at.eat(":") { at.features()? } else { Features::default() };
            add(at, text, own)?;
        }
        Ok(())
    }

    /// Trees and families have a namespace each here, and in both the last definition stands.
    fn resolve(self) -> Result<Draft, Error> {
        let Reader { inputs, trees, families, words, mut draft, .. } = self;
        let undefined = |kind: &str, used: Use| {
            inputs[used.file].error(used.offset, format!("there is no {kind} named `{}`", used.name))
        };
        let mut group = Group::default();
        // By whether it is a family and by its name: its new name, and how many anchors its trees have.
        let mut targets: FxHashMap<(bool, Symbol), (Symbol, Vec<usize>)> = FxHashMap::default();
        for tree in trees.into_iter().rev() {
            if targets.contains_key(&(false, tree.name)) {
                draft.report.dropped("definitions that a later one replaces", tree.name);
                continue;
            }
            let structure = single(tree);
            let name = draft.names.fresh(&structure.name);
            targets.insert((false, name), (name, vec![structure.anchors().count()]));
            group.structures.push((String::new(), structure));
        }
        for (written, uses) in families.into_iter().rev() {
            if targets.contains_key(&(true, written)) {
                draft.report.dropped("definitions that a later one replaces", written);
                continue;
            }
            let anchors = |&used: &Use| {
                targets.get(&(false, used.name)).map(|it| it.1[0]).ok_or_else(|| undefined("tree", used))
            };
            let anchors = uses.iter().map(anchors).process_results(|counts| counts.unique().collect())?;
            let name = draft.names.fresh(&written);
            if name != written {
                draft.report.repaired("families renamed, since a tree has their name", name);
            }
            targets.insert((true, written), (name, anchors));
            group
                .families
                .push(Family { name, members: uses.iter().map(|used| used.name).unique().collect_vec() });
        }
        group.structures.reverse();
        group.families.reverse();
        draft.groups.push(group);
        for Word { text, target, is_family, features } in words {
            let kind = if is_family { "family" } else { "tree" };
            let (name, anchors) =
                targets.get(&(is_family, target.name)).ok_or_else(|| undefined(kind, target))?;
            let specs = Vec::from_iter((!features.is_empty()).then(|| Spec::Anchor(Arc::new(features))));
            for &count in anchors {
                if count == 0 {
                    draft
                        .report
                        .dropped("words given to a tree with no anchor", format_args!("{text}, {name}"));
                    continue;
                }
                let selectors = vec![Selector { target: *name, specs: specs.clone() }];
                let fillers = vec![Filler { text, anchor: None }; count];
                draft.entries.push(Entry { kind: EntryKind::Word, fillers, selectors });
            }
        }
        Ok(draft)
    }
}
