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

use tokio::sync::mpsc::{self, UnboundedSender};
use tower::Service;
use tower_lsp::jsonrpc::{Error, Request, Response};
use tower_lsp::{ClientSocket, LanguageServer, LspService};

use framing::Incoming;

/// The main loop's queue of messages. `None` says that the client is gone.
type Inbox = UnboundedSender<Option<Incoming>>;

/// Serves until the client says `exit` or is gone.
pub(super) async fn run(mut service: LspService<impl LanguageServer>, mut socket: ClientSocket) -> ExitCode {
    let (inbox, mut messages) = mpsc::unbounded_channel();
    let (outbox, mut answers) = mpsc::unbounded_channel();
    let reader = inbox.clone();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(message) = framing::read(&mut input) {
            reader.send(Some(message)).ok();
        }
        reader.send(None).ok();
    });
    let (mut code, mut output) = (ExitCode::FAILURE, io::stdout());
    loop {
        // In this order, so that an answer follows the notifications that were sent before it.
        let written = tokio::select! {
            biased;
            Some(request) = socket.next() => framing::write(&mut output, &request),
            Some(answer) = answers.recv() => framing::write(&mut output, &answer),
            message = messages.recv() => match message.flatten() {
                None => return code,
                Some(Incoming::Malformed(error)) => framing::write(&mut output, &error),
                Some(Incoming::Response(response)) => socket.send(response).await.map_err(io::Error::other),
                Some(Incoming::Request(request)) => {
                    match request.method() {
                        "exit" => return code,
                        "shutdown" => code = ExitCode::SUCCESS,
                        "initialize" => watch_client(&request, inbox.clone()),
                        _ => {}
                    }
                    dispatch(&mut service, request, outbox.clone());
                    Ok(())
                }
            },
        };
        if written.is_err() {
            return code;
        }
    }
}

fn dispatch(
    service: &mut LspService<impl LanguageServer>,
    request: Request,
    outbox: UnboundedSender<Response>,
) {
    let (id, method) = (request.id().cloned(), request.method().to_owned());
    let handler = AssertUnwindSafe(service.call(request)).catch_unwind();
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
            outbox.send(response.unwrap_or_else(|error| Response::from_error(id, error))).ok();
        }
    });
    // Unconstrained, or tokio could make the handler yield before it has begun.
    if tokio::task::unconstrained(&mut answer).now_or_never().is_none() {
        tokio::spawn(answer);
    }
}

/// Leaves when the editor's process does, even if something else holds standard input open.
fn watch_client(initialize: &Request, inbox: Inbox) {
    let id = initialize.params().and_then(|params| params.get("processId")?.as_i64()?.try_into().ok());
    // A process that cannot be seen from the start is on another machine, or outside this container.
    let Some(id) = id.filter(|&id| is_running(id)) else { return };
    tokio::spawn(async move {
        while is_running(id) {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        inbox.send(None).ok();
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
