//! From files to grammars, diagnostics and verdicts.
