//! The `tag-lsp` binary.

mod analysis;
mod cli;
mod ide;
mod import;
mod lsp;
mod memory;
mod render;
mod threads;
mod wording;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::run()
}
