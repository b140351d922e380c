//! Outlines of whole items and clauses, in the snippet syntax that editors share.

use tag_lsp_engines::Formalism;

/// What is listed, and what is inserted. The label's first word is the keyword.
pub(super) type Snippet = (&'static str, &'static str);

pub(super) const FORMALISM: Snippet = ("formalism", "formalism ${1:tag}");

pub(super) const CLAUSES: [Snippet; 3] = [
    ("parses", "parses ${1:1}"),
    ("derives", "derives (${1:S} $0)"),
    ("deps", "deps(\"${1:head}\" > \"${2:dependent}\")"),
];

pub(super) const TESTS: [Snippet; 2] = [("accept", "accept \"$1\""), ("reject", "reject \"$1\"")];

const TREE: Snippet = ("tree", "tree ${1:name} = (${2:S} ${3:NP!} ${4:V<>})");
const AUXILIARY: Snippet = ("tree (auxiliary)", "tree ${1:name} = (${2:VP} ${3:Adv<>} ${2:VP}*)");
const D_TREE: Snippet =
    ("tree (with a d-edge)", "tree ${1:name} = (${2:S} ${3:NP!} (${4:VP} .. (${4:VP} ${5:V<>})))");
const SISTERS: Snippet =
    ("tree (with sister-adjunction)", "tree ${1:name} = (${2:NP} @left{root ${3:AdjP}} ${4:N<>})");

pub(super) const MEMBERS: [Snippet; 3] = [TREE, AUXILIARY, ("link", "link ${1:upper} > ${2:lower}")];

const SET: Snippet = (
    "set",
    "set ${1:name} {\n  tree ${2:upper} = (${3:S} ${4:NP!} ${3:S}*)\n  tree ${5:lower} = (${3:S} ${6:V<>})\n  \
     link ${2:upper} > ${5:lower}\n}",
);
const PAIR: Snippet = (
    "set",
    "set ${1:name} {\n  tree ${2:upper} = (${3:S} ${4:NP!} ${3:S}*)\n  tree ${5:lower} = (${6:VP} ${7:V<>} ${6:VP}*)\n  \
     link ${2:upper} > ${5:lower}\n}",
);

const EVERYWHERE: [Snippet; 10] = [
    TREE,
    ("word", "word \"${1:word}\" = ${2:tree}"),
    ("lemma", "lemma \"${1:lemma}\" = ${2:tree}"),
    ("form", "form \"${1:form}\" = \"${2:lemma}\""),
    ("default", "default ${1:N} = ${2:tree}"),
    ("family", "family ${1:name} = ${2:tree}"),
    ("features", "features ${1:name} = [${2:feature}=${3:value}]"),
    ("start", "start ${1:S}"),
    ("include", "include \"$1\""),
    ("todo", "todo accept \"$1\""),
];

pub(super) fn items(formalism: Option<Formalism>) -> impl Iterator<Item = Snippet> {
    let own: &[Snippet] = match formalism {
        None => &[FORMALISM],
        Some(Formalism::Tag) => &[AUXILIARY],
        Some(Formalism::DTree) => &[D_TREE, SISTERS],
        Some(Formalism::Vector) => &[AUXILIARY, SET],
        Some(_) => &[AUXILIARY, PAIR],
    };
    own.iter().copied().chain(EVERYWHERE).chain(TESTS)
}
