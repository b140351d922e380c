//! What can be told about features from how they are written, without unifying them.

use std::fmt;

use tag_lsp_engines::{Features, Symbol, Value};

/// Two values that no unification can reconcile.
pub(super) struct Clash<'a> {
    /// The innermost feature first.
    path: Vec<Symbol>,
    values: [&'a Value; 2],
}

/// A variable's value, if it is written with one.
pub(super) fn constant(mut value: &Value) -> Option<&Value> {
    while let Value::Variable(_, inner) = value {
        value = inner.as_deref()?;
    }
    Some(value)
}

pub(super) fn clash<'a>(ours: &'a Features, theirs: &'a Features) -> Option<Clash<'a>> {
    ours.0.iter().find_map(|(name, value)| {
        let mut found = values_clash(value, theirs.get(*name)?)?;
        found.path.push(*name);
        Some(found)
    })
}

pub(super) fn values_clash<'a>(ours: &'a Value, theirs: &'a Value) -> Option<Clash<'a>> {
    match (constant(ours)?, constant(theirs)?) {
        (Value::Structure(ours), Value::Structure(theirs)) => clash(ours, theirs),
        (Value::Atoms(ours), Value::Atoms(theirs)) if ours.iter().any(|atom| theirs.contains(atom)) => None,
        (ours, theirs) => Some(Clash { path: Vec::new(), values: [ours, theirs] }),
    }
}

/// Visits each use of a variable, in written order, with the value that it is given there.
pub(super) fn variables<'a>(features: &'a Features, visit: &mut impl FnMut(Symbol, Option<&'a Value>)) {
    for (_, value) in &features.0 {
        let mut next = Some(value);
        while let Some(Value::Variable(name, inner)) = next {
            next = inner.as_deref();
            visit(*name, next);
        }
        if let Some(Value::Structure(inner)) = next {
            variables(inner, visit);
        }
    }
}

impl fmt::Display for Clash<'_> {
    /// "`agr.num` cannot be both `sg` and `pl`"
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path: Vec<&str> = self.path.iter().rev().map(Symbol::as_str).collect();
        let subject = if path.is_empty() { "it".to_owned() } else { format!("`{}`", path.join(".")) };
        write!(f, "{subject} cannot be both `{}` and `{}`", self.values[0], self.values[1])
    }
}
