//! Drives the tower-lsp service over standard input and output.
//!
//! Each handler runs up to its first `await` before the next message is looked at, so edits apply in
//! order and a request sees the text that it was asked about. A panic costs one message.

mod framing;

use std::io;
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::time::Duration;

use futures::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use tokio::sync::mpsc::{self, UnboundedSender};
use tower::Service;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use framing::Incoming;

/// Where messages queue. `None` says that the client is gone.
#[derive(Clone)]
struct Inbox(UnboundedSender<Option<Incoming>>);

impl Inbox {
    fn close(&self) {
        self.0.send(None).ok();
    }

    fn send_to_client(&self, message: &impl Serialize) {
        if framing::write(&mut io::stdout().lock(), message).is_err() {
            self.close();
        }
    }
}

/// Serves until the client says `exit` or is gone.
pub(super) async fn run(mut service: LspService<impl LanguageServer>, socket: ClientSocket) -> ExitCode {
    let (sender, mut messages) = mpsc::unbounded_channel();
    let inbox = Inbox(sender);
    let reader = inbox.clone();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = framing::read(&mut input) {
            reader.0.send(Some(message)).ok();
        }
        reader.close();
    });
    let (mut outgoing, mut responses) = socket.split();
    let writer = inbox.clone();
    tokio::spawn(async move {
        while let Some(request) = outgoing.next().await {
            writer.send_to_client(&request);
        }
    });

    let mut code = ExitCode::FAILURE;
    while let Some(Some(message)) = messages.recv().await {
        match message {
            Incoming::Malformed(error) => inbox.send_to_client(&error),
            Incoming::Response(response) => drop(responses.send(response).await),
            Incoming::Request(request) => {
                match request.method() {
                    "exit" => break,
                    "shutdown" => code = ExitCode::SUCCESS,
                    "initialize" => watch_client(&request, &inbox),
                    _ => {}
                }
                dispatch(&mut service, request, &inbox);
            }
        }
    }
    code
}

fn dispatch(service: &mut LspService<impl LanguageServer>, request: Request, inbox: &Inbox) {
    let (id, method) = (request.id().cloned(), request.method().to_owned());
    let handler = AssertUnwindSafe(service.call(request)).catch_unwind();
    let inbox = inbox.clone();
    let mut answer = Box::pin(async move {
        let response = match handler.await {
            // tower-lsp leaves unknown `$/` requests unanswered.
            Ok(response) => response.ok().flatten().ok_or_else(Error::method_not_found),
            Err(_) => Err(Error {
                message: format!("tag-lsp has a bug: {method} failed").into(),
                ..Error::internal_error()
            }),
        };
        if let Some(id) = id {
            inbox.send_to_client(&response.unwrap_or_else(|error| Response::from_error(id, error)));
        }
    });
    // Unconstrained, or tokio could make the handler yield before it has begun.
    if tokio::task::unconstrained(&mut answer).now_or_never().is_none() {
        tokio::spawn(answer);
    }
}

/// Leaves when the editor's process does, even if something else holds standard input open.
fn watch_client(initialize: &Request, inbox: &Inbox) {
    let id = initialize.params().and_then(|params| params.get("processId")?.as_i64()?.try_into().ok());
    // A process that cannot be seen from the start is on another machine, or outside this container.
    let Some(id) = id.filter(|&id| is_running(id)) else { return };
    let inbox = inbox.clone();
    tokio::spawn(async move {
        while is_running(id) {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        inbox.close();
    });
}

#[cfg(unix)]
fn is_running(id: i32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    let id = Some(id).filter(|&id| id > 0).and_then(Pid::from_raw);
    id.is_some_and(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
}

#[cfg(not(unix))]
fn is_running(_: i32) -> bool {
    false
}
