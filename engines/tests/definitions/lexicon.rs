//! `lemma`, `form`, `default` and templates count as the `word` entries that they abbreviate. The enumerator
//! vouches for those.

use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tag_lsp_engines::{
    Count, Entry, EntryKind, Family, Features, Filler, Form, Formalism, Grammar, Items, Node, NodeKind,
    Options, Reading, Selector, Spec, Structure, Symbol, Template, Tree, Value, words,
};

const LABELS: [&str; 2] = ["N", "V"];
const LEMMAS: [&str; 4] = ["a", "b", "l", "a b"];
const FORMS: [&str; 3] = ["a", "b", "b a"];
const TARGETS: [&str; 7] = ["N", "V", "NN", "NV", "VN", "VV", "all"];
const TEMPLATES: [&str; 3] = ["t0", "t1", "t2"];

fn pick(rng: &mut ChaCha8Rng, choices: &[&str]) -> Symbol {
    (*choices.choose(rng).unwrap()).into()
}

fn several<T>(
    rng: &mut ChaCha8Rng,
    least: usize,
    most: usize,
    make: impl Fn(&mut ChaCha8Rng) -> T,
) -> Vec<T> {
    (0..rng.random_range(least..=most)).map(|_| make(rng)).collect()
}

fn features(rng: &mut ChaCha8Rng) -> Features {
    let mut value = || match rng.random_range(0..4) {
        0 => Some(Value::Atoms(vec![pick(rng, &["p", "q"])])),
        1 => Some(Value::Variable(pick(rng, &["x", "y"]), None)),
        _ => None,
    };
    Features(["f", "g"].into_iter().filter_map(|name| Some((name.into(), value()?))).collect())
}

fn specs(rng: &mut ChaCha8Rng) -> Vec<Spec> {
    several(rng, 0, 2, |rng| match rng.random_range(0..3) {
        0 => Spec::Anchor(Arc::new(features(rng))),
        1 => Spec::Template(pick(rng, &TEMPLATES)),
        _ => Spec::Node {
            name: pick(rng, &["S", "n0", "n1"]),
            top: Arc::new(features(rng)),
            bottom: Arc::default(),
        },
    })
}

/// A flat tree with one anchor for each letter of its name.
fn structure(rng: &mut ChaCha8Rng, name: &str) -> Arc<Structure> {
    let mut nodes = vec![Node::new("S".into(), NodeKind::Inner)];
    for place in 0..name.len() {
        let anchor = Node::new(name[place..=place].into(), NodeKind::Anchor);
        nodes.push(Node { name: Some(format!("n{place}").as_str().into()), top: features(rng), ..anchor });
        nodes[0].children.push(place + 1);
    }
    let trees = vec![Tree { name: name.into(), nodes }];
    Arc::new(Structure { name: name.into(), is_set: false, trees, links: Vec::new() })
}

fn grammar(rng: &mut ChaCha8Rng) -> Items {
    let entry = |rng: &mut ChaCha8Rng| {
        let selectors = several(rng, 1, 2, |rng| Selector { target: pick(rng, &TARGETS), specs: specs(rng) });
        let fillers = several(rng, 1, 2, |rng| Filler { text: pick(rng, &LEMMAS), anchor: None });
        Arc::new(match rng.random_range(0..4) {
            0 => Entry { kind: EntryKind::Default(pick(rng, &LABELS)), fillers: Vec::new(), selectors },
            _ => Entry { kind: EntryKind::Lemma, fillers, selectors },
        })
    };
    let reading = |rng: &mut ChaCha8Rng| {
        let label = Some(pick(rng, &LABELS)).filter(|_| rng.random_bool(0.7));
        Reading { lemma: pick(rng, &LEMMAS), label, specs: specs(rng) }
    };
    let members: Vec<Symbol> = TARGETS[..6].iter().map(|&name| name.into()).collect();
    Items {
        start: Vec::new(),
        structures: members.iter().map(|name| structure(rng, name)).collect(),
        families: vec![Arc::new(Family { name: "all".into(), members })],
        entries: several(rng, 2, 6, entry),
        forms: several(rng, 1, 4, |rng| {
            Arc::new(Form { text: pick(rng, &FORMS), readings: several(rng, 1, 3, reading) })
        }),
        templates: TEMPLATES.map(|name| Arc::new(Template { name: name.into(), specs: specs(rng) })).into(),
    }
}

/// Specs with templates written out, the anchor's features on `anchor`, and variables that `path` keeps apart.
fn written_out(items: &Items, specs: &[Spec], anchor: Symbol, path: &str) -> Vec<Spec> {
    let apart = |features: &Features| {
        let renamed = |value: &Value| match value {
            Value::Variable(name, _) => Value::Variable(format!("{path}{name}").as_str().into(), None),
            atom => atom.clone(),
        };
        Arc::new(Features(features.0.iter().map(|(name, value)| (*name, renamed(value))).collect()))
    };
    let out = |(place, spec): (usize, &Spec)| match spec {
        Spec::Anchor(features) => {
            vec![Spec::Node { name: anchor, top: Arc::default(), bottom: apart(features) }]
        }
        Spec::Node { name, top, bottom } => {
            vec![Spec::Node { name: *name, top: apart(top), bottom: apart(bottom) }]
        }
        Spec::Template(name) if path.contains(name.as_str()) => Vec::new(),
        Spec::Template(name) => {
            let template = items.templates.iter().find(|it| it.name == *name).unwrap();
            written_out(items, &template.specs, anchor, &format!("{path}{place}{name}/"))
        }
    };
    specs.iter().enumerate().flat_map(out).collect()
}

/// The same grammar with one `word` entry for each copy.
fn spelled_out(items: &Items) -> Items {
    let readings =
        || items.forms.iter().flat_map(|form| form.readings.iter().map(|reading| (form.text, reading)));
    let trees = |it: &Selector| {
        let target = it.target;
        TARGETS[..6].iter().copied().filter(move |name| target == "all" || target == *name)
    };
    let has_own_entry = |reading: &Reading, label: &str| {
        let heads = |it: &&Arc<Entry>| it.fillers.first().is_some_and(|first| first.text == reading.lemma);
        items.entries.iter().filter(heads).any(|entry| {
            let mut all = entry.selectors.iter().flat_map(trees);
            all.any(|tree| tree.len() == entry.fillers.len() && tree.starts_with(label))
        })
    };
    let ways = |entry: &Entry, place: usize, label: &str| -> Vec<(Symbol, &[Spec])> {
        let lemma = entry.fillers.get(place).map(|filler| filler.text);
        let fills = |reading: &Reading| match entry.kind {
            EntryKind::Default(own) => {
                own == label && reading.label == Some(own) && !has_own_entry(reading, label)
            }
            _ => Some(reading.lemma) == lemma && reading.label.is_none_or(|own| own == label),
        };
        let itself = lemma.filter(|&lemma| readings().all(|(_, reading)| reading.lemma != lemma));
        let forms = readings().filter(|(_, reading)| fills(reading)).map(|(text, it)| (text, &it.specs[..]));
        forms.chain(itself.map(|text| (text, &[][..]))).collect()
    };
    let mut entries = Vec::new();
    for (entry, selector) in
        items.entries.iter().flat_map(|entry| entry.selectors.iter().map(move |it| (entry, it)))
    {
        for tree in trees(selector).filter(|tree| tree.len() == entry.fillers.len().max(1)) {
            let mut copies = vec![(Vec::new(), written_out(items, &selector.specs, "n0".into(), ""))];
            for place in 0..tree.len() {
                let mut longer = Vec::new();
                for (text, specs) in ways(entry, place, &tree[place..=place]) {
                    let own =
                        written_out(items, specs, format!("n{place}").as_str().into(), &format!("r{place}/"));
                    longer.extend(copies.iter().map(|(fillers, specs)| {
                        (
                            [&fillers[..], &[Filler { text, anchor: None }]].concat(),
                            [&specs[..], &own].concat(),
                        )
                    }));
                }
                copies = longer;
            }
            entries.extend(copies.into_iter().map(|(fillers, specs)| {
                let selectors = vec![Selector { target: tree.into(), specs }];
                Arc::new(Entry { kind: EntryKind::Word, fillers, selectors })
            }));
        }
    }
    Items { entries, forms: Vec::new(), templates: Vec::new(), ..items.clone() }
}

#[test]
fn the_lexicon_counts_as_its_spelled_out_entries() {
    let (mut accepted, mut blocked) = (0, 0);
    for seed in 0..1000 {
        let items = grammar(&mut ChaCha8Rng::seed_from_u64(seed));
        let [short, long] =
            [items.clone(), spelled_out(&items)].map(|items| Grammar::new(Formalism::Tag, items));
        for sentence in
            ["a", "b", "l", "a a", "a b", "b a", "b b", "l a", "b a a", "a a b", "b a b a"].map(words)
        {
            let count = |grammar: &Grammar, ignore_features| {
                grammar.parse(&sentence, &Options { ignore_features, ..Options::default() }).count().unwrap()
            };
            let counts = [false, true].map(|ignoring| count(&short, ignoring));
            assert_eq!(
                counts,
                [false, true].map(|ignoring| count(&long, ignoring)),
                "{sentence:?} in {items:#?}"
            );
            accepted += usize::from(counts[0] > Count::Finite(0_u8.into()));
            blocked += usize::from(counts[0] < counts[1]);
        }
    }
    assert!(
        accepted > 500 && blocked > 200,
        "{accepted} accepted, {blocked} with copies that features block"
    );
}
