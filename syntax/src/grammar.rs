//! The grammar of one item, over its tokens. Parsers are boxed to keep compile times short.

use chumsky::error::{Error, LabelError};
use chumsky::input::MapExtra;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;

use crate::ast::*;
use crate::{Kind, Span, Token};

/// The token at which parsing stopped, and the kinds that would have let it go on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub(crate) at: usize,
    wanted: u64,
}

impl Failure {
    pub(crate) fn wants(self, kind: Kind) -> bool {
        self.wanted & 1 << kind as u8 != 0
    }
}

impl<'a> Error<'a, &'a [Token]> for Failure {
    fn merge(self, other: Failure) -> Failure {
        Failure { at: self.at, wanted: self.wanted | other.wanted }
    }
}

impl<'a, L> LabelError<'a, &'a [Token], L> for Failure {
    fn expected_found<E>(_: E, _: Option<MaybeRef<'a, Token>>, span: SimpleSpan) -> Failure {
        Failure { at: span.start, wanted: 0 }
    }
}

type Extra = extra::Err<Failure>;
pub(crate) type Rule<'a, T> = Boxed<'a, 'a, &'a [Token], T, Extra>;

/// One token that passes `test`; `wanted` stands for all such in messages.
fn one<'a>(
    wanted: Kind,
    test: impl Fn(Kind) -> bool + Copy,
) -> impl Parser<'a, &'a [Token], Token, Extra> + Copy {
    custom::<_, &'a [Token], Token, Extra>(move |input| match input.peek() {
        Some(token) if test(token.kind) => {
            input.skip();
            Ok(token)
        }
        _ => Err(Failure { at: *input.cursor().inner(), wanted: 1 << wanted as u8 }),
    })
}

fn token<'a>(kind: Kind) -> impl Parser<'a, &'a [Token], Token, Extra> + Copy {
    one(kind, move |found| found == kind)
}

fn name<'a>() -> impl Parser<'a, &'a [Token], Span, Extra> + Copy {
    one(Kind::Name, Kind::is_name).map(|token| token.span)
}

fn text<'a>() -> impl Parser<'a, &'a [Token], Span, Extra> + Copy {
    one(Kind::String, Kind::is_string).map(|token| token.span)
}

fn name_after<'a>(kind: Kind) -> impl Parser<'a, &'a [Token], Span, Extra> + Copy {
    token(kind).ignore_then(name())
}

/// The span of the tokens just parsed.
fn covered<'a>(extra: &mut MapExtra<'a, '_, &'a [Token], Extra>) -> Span {
    let tokens = extra.slice();
    tokens.first().zip(tokens.last()).map_or_else(Span::default, |(first, last)| first.span.to(last.span))
}

/// One or more, without the spare room that collecting leaves: most lists have one element.
fn list<'a, T: 'a>(element: Rule<'a, T>) -> Rule<'a, Vec<T>> {
    element.separated_by(token(Kind::Comma)).at_least(1).collect().map(tight).boxed()
}

fn tight<T>(mut list: Vec<T>) -> Vec<T> {
    list.shrink_to_fit();
    list
}

fn bracketed<'a, T: 'a>(open: Kind, close: Kind, least: usize, element: Rule<'a, T>) -> Rule<'a, Vec<T>> {
    let elements = element.separated_by(token(Kind::Comma)).allow_trailing().at_least(least).collect();
    elements.map(tight).delimited_by(token(open), token(close)).boxed()
}

fn features<'a>() -> Rule<'a, Features> {
    let rule = recursive(|features| {
        let value = recursive(|value| {
            let is_atom = |kind: Kind| kind.is_name() || matches!(kind, Kind::Plus | Kind::Minus);
            let atom = one(Kind::Name, is_atom).map(|token| token.span);
            let more = token(Kind::Bar).ignore_then(atom).repeated().collect::<Vec<Span>>();
            let atoms = atom.then(more).map(|(first, mut rest)| {
                if rest.is_empty() {
                    return Value::Atom(first);
                }
                rest.insert(0, first);
                Value::Atoms(rest)
            });
            let variable = name_after(Kind::Question)
                .then(token(Kind::Colon).ignore_then(value).or_not())
                .map(|(name, value): (Span, Option<Value>)| Value::Variable(name, value.map(Box::new)));
            choice((atoms, variable, features.map(Value::Structure)))
        });
        let pair = name().then_ignore(token(Kind::Equals)).then(value).boxed();
        bracketed(Kind::OpenBracket, Kind::CloseBracket, 0, pair)
            .map_with(|pairs, extra| Features { span: covered(extra), pairs })
    });
    rule.boxed()
}

fn category<'a>(features: &Rule<'a, Features>) -> Rule<'a, Category> {
    name().then(features.clone().or_not()).map(|(label, features)| Category { label, features }).boxed()
}

fn path<'a>() -> Rule<'a, Path> {
    name().then(name_after(Kind::Dot).or_not()).map(|(name, part)| Path { name, part }).boxed()
}

/// Any number of constraints. `rule` reads one keyword and its list.
fn constraints<'a>(rule: Rule<'a, (Token, Vec<Target>)>) -> Rule<'a, Vec<Constraint>> {
    let constraint =
        rule.map_with(|(keyword, targets), extra| Constraint { span: covered(extra), keyword, targets });
    constraint.repeated().collect().boxed()
}

fn targets<'a>(target: Rule<'a, Target>) -> Rule<'a, Vec<Target>> {
    bracketed(Kind::OpenBrace, Kind::CloseBrace, 1, target)
}

fn head<'a>(features: &Rule<'a, Features>) -> Rule<'a, Head> {
    let trees = targets(path().map(Target::Path).boxed()).or_not().map(Option::unwrap_or_default);
    let named = name().map(|name| Target::Path(Path { name, part: None }));
    let sisters = targets(name_after(Kind::Root).map(Target::Root).or(named).boxed());
    let constraint = choice((
        token(Kind::AtNa).map(|keyword| (keyword, Vec::new())),
        token(Kind::AtOa).or(token(Kind::AtSa)).then(trees),
        token(Kind::AtLeft).or(token(Kind::AtRight)).then(sisters),
    ));
    let parts = group((
        name(),
        name_after(Kind::Hash).or_not(),
        one(Kind::Substitution, Kind::is_mark).or_not(),
        features.clone().then(features.clone().or_not()).or_not(),
        constraints(constraint.boxed()),
    ));
    let head = parts.map_with(|(label, name, mark, halves, constraints), extra| {
        let (top, bottom) = halves.map_or((None, None), |(top, bottom)| (Some(top), bottom));
        Head { span: covered(extra), label, name, mark, top, bottom, constraints }
    });
    head.boxed()
}

fn node<'a>(features: &Rule<'a, Features>) -> Rule<'a, Node> {
    let dotted = name().then(name_after(Kind::Dot)).map(|(name, part)| Path { name, part: Some(part) });
    let patterns = targets(dotted.map(Target::Path).or(category(features).map(Target::Category)).boxed());
    let sics = constraints(token(Kind::AtSic).or(token(Kind::AtOnly)).then(patterns).boxed());
    let edge = token(Kind::DEdge).then(sics).map(|(dots, sics)| DEdge { dots: dots.span, sics }).boxed();
    let head = head(features);
    let leaf = |span: Span, head: Option<Head>| Node { span, head, edge: None, children: Vec::new() };
    let rule = recursive(move |node| {
        let below = choice((
            edge.then(node.clone()).map(|(edge, lower)| (Some(edge), vec![lower])),
            node.repeated().at_least(1).collect().map(|children| (None, tight(children))),
        ));
        let inner =
            head.clone().then(below).delimited_by(token(Kind::OpenParen), token(Kind::CloseParen)).map_with(
                |(head, (edge, children)), extra| Node {
                    span: covered(extra),
                    head: Some(head),
                    edge,
                    children,
                },
            );
        let terminal = one(Kind::String, |kind| kind.is_string() || kind == Kind::Epsilon);
        choice((
            inner,
            terminal.map(move |token| leaf(token.span, None)),
            head.clone().map(move |head| leaf(head.span, Some(head))),
        ))
    });
    rule.boxed()
}

/// What a set holds.
pub(crate) enum Member {
    Tree(Tree),
    Link(Link),
}

fn tree<'a>(node: Rule<'a, Node>) -> Rule<'a, Tree> {
    let parts = name_after(Kind::Tree).then_ignore(token(Kind::Equals)).then(node);
    parts.map_with(|(name, root), extra| Tree { span: covered(extra), name, root: Box::new(root) }).boxed()
}

fn member<'a>(tree: Rule<'a, Tree>) -> Rule<'a, Member> {
    let link = name_after(Kind::Link).then_ignore(token(Kind::Greater)).then(path());
    let link = link.map_with(|(from, to), extra| Link { span: covered(extra), from, to });
    tree.map(Member::Tree).or(link.map(Member::Link)).boxed()
}

pub(crate) fn set_of(name: Name, members: Vec<Member>) -> Ast {
    let mut set = Set { name, trees: Vec::new(), links: Vec::new() };
    for member in members {
        match member {
            Member::Tree(tree) => set.trees.push(tree),
            Member::Link(link) => set.links.push(link),
        }
    }
    Ast::Set(set)
}

fn specs<'a>(features: &Rule<'a, Features>, least: usize) -> Rule<'a, Vec<Spec>> {
    let on_node = group((name_after(Kind::Hash), features.clone(), features.clone().map(Box::new).or_not()));
    let spec = choice((
        name_after(Kind::Plus).map(Spec::Template),
        features.clone().map(Spec::Anchor),
        on_node.map(|(name, top, bottom)| Spec::Node { name, top, bottom }),
    ));
    spec.repeated().at_least(least).collect().map(tight).boxed()
}

fn entry<'a>(specs: Rule<'a, Vec<Spec>>) -> Rule<'a, Ast> {
    let filler = text().then(name_after(Kind::Hash).or_not()).map(|(text, anchor)| Filler { text, anchor });
    let keyword = token(Kind::Word).or(token(Kind::Lemma));
    let heading = choice((
        keyword.then(filler.repeated().at_least(1).collect()).map(|(it, fillers)| (it.kind, None, fillers)),
        name_after(Kind::Default).map(|label| (Kind::Default, Some(label), Vec::new())),
    ));
    let selector =
        name().then(specs).map_with(|(name, specs), extra| Selector { span: covered(extra), name, specs });
    let parts = heading.then_ignore(token(Kind::Equals)).then(list(selector.boxed()));
    let entry = parts.map(|((keyword, label, fillers), selectors)| {
        Ast::Entry(Entry { keyword, label, fillers: tight(fillers), selectors })
    });
    entry.boxed()
}

fn form<'a>(specs: Rule<'a, Vec<Spec>>) -> Rule<'a, Ast> {
    let reading = group((text(), name_after(Kind::Colon).or_not(), specs))
        .map_with(|(lemma, label, specs), extra| Reading { span: covered(extra), lemma, label, specs });
    let heading = token(Kind::Form).ignore_then(text()).then_ignore(token(Kind::Equals));
    heading.then(list(reading.boxed())).map(|(text, readings)| Ast::Form { text, readings }).boxed()
}

fn test<'a>(node: Rule<'a, Node>) -> Rule<'a, Ast> {
    let dep = text().then_ignore(token(Kind::Greater)).then(text()).boxed();
    let clause = choice((
        token(Kind::Parses).then(token(Kind::Number).map(|number| Claim::Parses(number.span))),
        token(Kind::Derives).then(node.map(|node| Claim::Derives(Box::new(node)))),
        token(Kind::Deps).then(bracketed(Kind::OpenParen, Kind::CloseParen, 1, dep).map(Claim::Deps)),
    ));
    let clause = clause.map_with(|(keyword, claim), extra| Clause { span: covered(extra), keyword, claim });
    let body = choice((
        group((token(Kind::Accept), text(), clause.boxed().repeated().collect())),
        group((token(Kind::Reject), text(), empty().to(Vec::new()))),
    ));
    let test = token(Kind::Todo).or_not().then(body).map(|(todo, (keyword, sentence, clauses))| {
        Ast::Test(Test { todo: todo.map(|todo| todo.span), keyword, sentence, clauses })
    });
    test.boxed()
}

/// The rules for an item, and for a member of a set on its own. They are built for every edit, so
/// they share their parts.
pub(crate) fn rules<'a>() -> (Rule<'a, Ast>, Rule<'a, Member>) {
    let features = features();
    let (node, optional_specs) = (node(&features), specs(&features, 0));
    let tree = tree(node.clone());
    let member = member(tree.clone());
    let defines = |keyword: Kind| name_after(keyword).then_ignore(token(Kind::Equals));
    let bound = token(Kind::Number).delimited_by(token(Kind::OpenParen), token(Kind::CloseParen));
    let formalism = name_after(Kind::Formalism).then(bound.map(|number| number.span).or_not());
    let members =
        member.clone().repeated().collect().delimited_by(token(Kind::OpenBrace), token(Kind::CloseBrace));
    let family = defines(Kind::Family).then(list(name().boxed()));
    // The commonest items come first.
    let rules = [
        form(optional_specs.clone()),
        entry(optional_specs),
        tree.map(Ast::Tree).boxed(),
        test(node),
        name_after(Kind::Set).then(members).map(|(name, members)| set_of(name, members)).boxed(),
        family.map(|(name, members)| Ast::Family { name, members }).boxed(),
        defines(Kind::Features)
            .then(specs(&features, 1))
            .map(|(name, specs)| Ast::Template { name, specs })
            .boxed(),
        token(Kind::Include).ignore_then(text()).map(Ast::Include).boxed(),
        token(Kind::Start).ignore_then(list(category(&features))).map(Ast::Start).boxed(),
        formalism.map(|(name, bound)| Ast::Formalism { name, bound }).boxed(),
    ];
    (choice(rules).boxed(), member)
}
