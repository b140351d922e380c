//! Shows that tests are being judged, once that has taken more than a moment.

use std::time::Duration;

use tokio::sync::watch;
use tower_lsp::Client;
use tower_lsp::lsp_types::*;

const DELAY: Duration = Duration::from_millis(300);
const INTERVAL: Duration = Duration::from_millis(100);

/// `counts` gives how many tests are pending, and how many there are.
pub(super) async fn report(
    client: Client,
    mut counts: watch::Receiver<(usize, usize)>,
    is_wanted: impl Fn() -> bool,
) {
    for number in 1.. {
        if counts.wait_for(|&(pending, _)| pending > 0).await.is_err() || !is_wanted() {
            return;
        }
        let is_brief =
            tokio::time::timeout(DELAY, counts.wait_for(|&(pending, _)| pending == 0)).await.is_ok();
        if is_brief {
            continue;
        }
        let token = NumberOrString::String(format!("tests-{number}"));
        let create = WorkDoneProgressCreateParams { token: token.clone() };
        if client.send_request::<request::WorkDoneProgressCreate>(create).await.is_err() {
            return;
        }
        let send = |progress| {
            let params =
                ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(progress) };
            client.send_notification::<notification::Progress>(params)
        };
        let title = "Parsing tests".to_owned();
        send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
            title,
            percentage: Some(0),
            ..Default::default()
        }))
        .await;
        while let (pending @ 1.., all) = { *counts.borrow_and_update() } {
            let message = Some(format!("{} of {all}", all - pending));
            let percentage = Some((100 * (all - pending) / all) as u32);
            send(WorkDoneProgress::Report(WorkDoneProgressReport { message, percentage, cancellable: None }))
                .await;
            tokio::time::sleep(INTERVAL).await;
            if counts.changed().await.is_err() {
                return;
            }
        }
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
    }
}
