//! The command line: one module for each command, each a thin front on `analysis`.

mod arguments;
mod check;
mod compare;
mod console;
mod diagnostics;
mod diff;
mod files;
mod fmt;
mod generate;
mod import;
mod jobs;
mod limits;
mod new;
mod parse;
mod why;

use std::mem::ManuallyDrop;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::{Arguments, Command};
use self::console::Console;
use self::limits::Limits;
use crate::analysis::Workspace;
use crate::threads;

pub(crate) fn run() -> ExitCode {
    let Some(command) = Arguments::parse().command else { return crate::lsp::serve() };
    std::thread::scope(|scope| match threads::builder().spawn_scoped(scope, || execute(&command)) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => execute(&command),
    })
}

fn execute(command: &Command) -> ExitCode {
    let console = &Console::new();
    // Freeing a large grammar would only delay the exit.
    let workspace = &mut *ManuallyDrop::new(Workspace::default());
    workspace.set_limits(command.limits().map(Limits::files).unwrap_or_default());
    let outcome = match command {
        Command::Serve(_) => return crate::lsp::serve(),
        Command::New(arguments) => new::run(console, arguments),
        Command::Check(arguments) => check::run(console, workspace, arguments),
        Command::Parse(arguments) => parse::run(console, workspace, arguments),
        Command::Generate(arguments) => generate::run(console, workspace, arguments),
        Command::Compare(arguments) => compare::run(console, workspace, arguments),
        Command::Diff(arguments) => diff::run(console, workspace, arguments),
        Command::Fmt(arguments) => fmt::run(console, arguments),
        Command::Import(arguments) => import::run(console, arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "tag-lsp", &mut script);
            console.print_bytes(&script);
            Ok(())
        }
    };
    if let Err(failure) = outcome {
        console.report(failure);
    }
    ExitCode::from(console.exit() as u8)
}
