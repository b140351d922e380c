//! The language server. Only this module knows the protocol's types: a handler converts, calls a
//! feature of [`crate::ide`], and converts back.

mod capabilities;
mod convert;
mod extensions;
mod handlers;
mod positions;
mod progress;
mod publisher;
mod semantic_tokens;
mod settings;
mod state;
mod transport;
mod uris;

use std::io;
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use tokio::sync::Notify;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Url;
use tower_lsp::{Client, LspService};

use self::publisher::Publisher;
use self::state::{State, View};
use crate::ide::Session;
use crate::threads::{self, STACK_BYTES, lock};

/// How many requests are worked on at once.
const REQUEST_THREADS: usize = 8;

/// Serves one client on standard input and output.
pub(crate) fn serve() -> ExitCode {
    let protocol = threads::builder().spawn(run);
    protocol.and_then(|thread| thread.join().unwrap_or(Ok(ExitCode::FAILURE))).unwrap_or_else(|error| {
        eprintln!("error: the language server could not start: {error}");
        ExitCode::FAILURE
    })
}

fn run() -> io::Result<ExitCode> {
    let mut builder = tokio::runtime::Builder::new_current_thread();
    let runtime =
        builder.enable_time().max_blocking_threads(REQUEST_THREADS).thread_stack_size(STACK_BYTES).build()?;
    let wake = Arc::new(Notify::new());
    let state = Arc::new(Mutex::new(State::new(Session::start(&wake)?)));
    let builder = LspService::build(|client: Client| {
        let publisher = Arc::new(Publisher::new(client.clone(), Arc::clone(&state), wake));
        Server { client, state, publisher }
    });
    let (service, socket) = extensions::register(builder).finish();
    runtime.spawn(Arc::clone(&service.inner().publisher).run());
    let code = runtime.block_on(transport::run(service, socket));
    runtime.shutdown_background();
    Ok(code)
}

struct Server {
    client: Client,
    state: Arc<Mutex<State>>,
    publisher: Arc<Publisher>,
}

/// Stops a request's search when the request is cancelled, which drops its future.
struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl Server {
    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        self.publisher.wake();
        change(&mut self.state());
    }

    /// Answers off the protocol thread, from the text as it is now. A file that cannot be read gets `null`.
    async fn answer<T: Send + 'static>(
        &self,
        uri: &Url,
        work: impl FnOnce(&View) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(view) = self.state().view(uri) else { return Ok(None) };
        let _cancel = CancelOnDrop(Arc::clone(&view.cancel));
        Ok(in_background(move || work(&view)).await)
    }
}

/// A panic in `work` is passed on, and the transport answers for it.
async fn in_background<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    tokio::task::spawn_blocking(work).await.unwrap_or_else(|error| std::panic::resume_unwind(Box::new(error)))
}
