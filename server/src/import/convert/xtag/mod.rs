//! An XTAG grammar's folder: trees, templates, lexicon, defaults, morphology and start condition.

mod equations;
mod lexicon;
mod lisp;
mod morphology;
mod templates;
mod trees;

use std::path::{Path, PathBuf};

use tag_lsp_engines::{Family, Features};

use super::draft::{Draft, Group};
use super::graph::Unsolved;
use super::input::{Error, Files, Input};
use equations::Solver;
use lexicon::Targets;
use lisp::Lisp;

const MISSING: &str = "parts of the grammar that are missing or empty";

struct Folder<'a> {
    dir: &'a Path,
    files: &'a dyn Files,
    /// The `defgrammar` form of the `.gram` file.
    index: Option<&'a Lisp<'a>>,
}

fn stem(path: &Path) -> &str {
    path.file_stem().and_then(|stem| stem.to_str()).unwrap_or_default()
}

impl Folder<'_> {
    /// The file names that the index lists under `keyword`.
    fn listed(&self, keyword: &str) -> Vec<&str> {
        let list =
            self.index.and_then(|index| index.find(&|it| it.list().first().is_some_and(|it| it.is(keyword))));
        let items = list.into_iter().flat_map(|list| &list.list()[1..]);
        items.filter(|item| item.items.is_none()).map(|item| item.text).collect()
    }

    /// The files of one kind: those that the index lists or, if it lists none that exist, all.
    fn read(&self, folder: &str, extension: &str, keyword: Option<&str>) -> Result<Vec<Input>, Error> {
        let mut paths: Vec<PathBuf> = self.files.list(&self.dir.join(folder));
        paths.retain(|it| {
            it.extension().is_some_and(|it| it.eq_ignore_ascii_case(extension)) && !stem(it).starts_with('.')
        });
        let listed = keyword.map(|keyword| self.listed(keyword)).unwrap_or_default();
        if paths.iter().any(|path| listed.contains(&stem(path))) {
            paths.retain(|path| listed.contains(&stem(path)));
        }
        paths.iter().map(|path| Input::read(path, self.files)).collect()
    }
}

pub(super) fn read(dir: &Path, files: &dyn Files) -> Result<Draft, Error> {
    let mut draft = Draft::new("XTAG");
    let index_file = Folder { dir, files, index: None }.read("", "gram", None)?.into_iter().next();
    let index = index_file.as_ref().map(lisp::read).transpose()?;
    let folder = Folder { dir, files, index: index.as_ref() };
    let has_start = |list: &Lisp| list.property(":start-feature").is_some();
    let start = index.as_ref().and_then(|index| index.find(&has_start)?.property(":start-feature"));
    if let (Some(input), Some(start)) = (&index_file, start) {
        draft.start_features = start_features(input, start.text)?;
    } else {
        draft.report.dropped(MISSING, "the :start-feature of *.gram");
    }

    // The index's list of families is not to be trusted, so every file is read.
    let tree_files = folder.read("grammar", "trees", None)?;
    if tree_files.is_empty() {
        return Err(Error::in_file(dir, "expected an XTAG grammar: a folder that holds grammar/*.trees"));
    }
    let mut targets = Targets::default();
    let loose = folder.listed(":tree-files");
    for input in &tree_files {
        let title = stem(&input.path);
        let is_family = if loose.is_empty() { title.starts_with('T') } else { !loose.contains(&title) };
        read_trees(input, is_family, &mut targets, &mut draft)?;
    }

    let templates = folder.read("syntax", "lex", Some(":templates-files"))?;
    targets.templates = templates::read(&templates, &mut draft)?;
    let defaults = folder.read("syntax", "dat", Some(":syntax-default"))?;
    let lexicon = folder.read("syntax", "flat", Some(":lexicon-files"))?;
    for input in lexicon.iter().chain(&defaults) {
        lexicon::read(input, &targets, &mut draft)?;
    }
    let mappings = folder.read("", "mapping", None)?;
    let labels = morphology::labels(&mappings)?;
    let forms = folder.read("morphology", "flat", Some(":morphology-files"))?;
    for input in &forms {
        morphology::read(input, &labels, &targets.templates, &mut draft)?;
    }
    morphology::add_co_anchors(&mut draft);
    let parts = [
        (templates, "syntax/*.lex"),
        (lexicon, "syntax/*.flat"),
        (defaults, "syntax/*.dat"),
        (forms, "morphology/*.flat"),
        (mappings, "*.mapping"),
    ];
    for (_, files) in parts.iter().filter(|(found, _)| found.iter().all(|it| it.lines().next().is_none())) {
        draft.report.dropped(MISSING, files);
    }
    Ok(draft)
}

fn start_features(input: &Input, written: &str) -> Result<Features, Error> {
    let equations = equations::read(written, input)?;
    let solve = || -> Result<Features, Unsolved> {
        let mut solver = Solver::default();
        equations.iter().try_for_each(|equation| solver.solve(equation))?;
        let root = solver.cell(None)?;
        Ok(solver.graph.read(&[root], "")?.remove(0))
    };
    solve().map_err(|problem| input.error_at(written, problem))
}

fn read_trees(input: &Input, is_family: bool, targets: &mut Targets, draft: &mut Draft) -> Result<(), Error> {
    let mut group = Group { title: stem(&input.path).to_owned(), ..Group::default() };
    let (mut written_names, mut members) = (Vec::new(), Vec::new());
    for tree in trees::read(input, draft)? {
        if targets.trees.contains_key(tree.written_name) {
            draft.report.dropped("trees with the name of an earlier one", tree.written_name);
        } else {
            if tree.is_consistent {
                targets.trees.insert(tree.written_name.to_owned(), tree.structure.clone());
                members.push(tree.structure.name);
            }
            group.structures.push((tree.doc, tree.structure));
        }
        written_names.push(tree.written_name.to_owned());
    }
    if written_names.is_empty() {
        draft.report.dropped(MISSING, format_args!("{}.trees", group.title));
    }
    if is_family && !members.is_empty() {
        // File names spell a capital P as `_p`, for file systems that ignore case.
        let written = group.title.replace("_p", "P");
        let name = draft.names.fresh(&written);
        group.families.push(Family { name, members });
        targets.families.insert(written, (name, written_names));
    }
    draft.groups.push(group);
    Ok(())
}
