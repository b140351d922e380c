//! Tells the client what has changed: diagnostics, hints, tests and progress.
//!
//! Each round works everything out from the present state and sends what differs from the last round.
//! So a late result cannot overwrite a newer one, and a diagnostic goes when its cause does.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use rustc_hash::{FxHashMap, FxHashSet};
use tokio::sync::{Notify, watch};
use tower_lsp::Client;
use tower_lsp::lsp_types::{Diagnostic, MessageType, Url};

use super::extensions::TestsChanged;
use super::state::State;
use super::{convert, progress};
use crate::ide::verdicts;
use crate::threads::lock;

/// How often verdicts are sent while more are coming.
const BUSY_INTERVAL: Duration = Duration::from_millis(25);
/// How often the disk is looked at, since a watcher sees only the project's folders.
const IDLE_INTERVAL: Duration = Duration::from_secs(1);
const REFRESH_INTERVAL: Duration = Duration::from_millis(100);

/// For each file, its version if it is open, and its diagnostics.
type Diagnostics = BTreeMap<Url, (Option<i32>, Vec<Diagnostic>)>;

pub(super) struct Publisher {
    client: Client,
    state: Arc<Mutex<State>>,
    wake: Arc<Notify>,
    /// Held for a whole round, so that rounds go out in order.
    sent: tokio::sync::Mutex<Diagnostics>,
    rounds: watch::Sender<()>,
    /// How many tests are pending, and how many there are.
    counts: watch::Sender<(usize, usize)>,
}

impl Publisher {
    pub(super) fn new(client: Client, state: Arc<Mutex<State>>, wake: Arc<Notify>) -> Publisher {
        let (sent, rounds, counts) = Default::default();
        Publisher { client, state, wake, sent, rounds, counts }
    }

    /// Asks for a round once the messages that have arrived are dealt with.
    pub(super) fn wake(&self) {
        self.wake.notify_one();
    }

    /// Returns when `is_ready`, and the diagnostics of that state have been sent.
    pub(super) async fn wait_until(&self, mut is_ready: impl FnMut() -> bool) {
        let mut rounds = self.rounds.subscribe();
        while !is_ready() {
            rounds.changed().await.ok();
        }
        self.round().await;
    }

    pub(super) async fn run(self: Arc<Self>) {
        tokio::spawn(Arc::clone(&self).refresh());
        let (client, counts, state) = (self.client.clone(), self.counts.subscribe(), Arc::clone(&self.state));
        tokio::spawn(progress::report(client, counts, move || lock(&state).abilities.progress));
        loop {
            let is_busy = lock(&self.state).session.is_busy();
            let interval = if is_busy { BUSY_INTERVAL } else { IDLE_INTERVAL };
            let has_paused = tokio::time::timeout(interval, self.wake.notified()).await.is_err() && !is_busy;
            if has_paused {
                lock(&self.state).session.check_disk();
            }
            self.round().await;
            lock(&self.state).session.explain_failures(has_paused);
        }
    }

    /// Hints and the list of tests are pulled by the client, which is told when to.
    async fn refresh(self: Arc<Self>) {
        let mut rounds = self.rounds.subscribe();
        while rounds.changed().await.is_ok() {
            self.client.send_notification::<TestsChanged>(serde_json::json!({})).await;
            if lock(&self.state).abilities.refreshes_hints {
                let client = self.client.clone();
                tokio::spawn(async move { client.inlay_hint_refresh().await });
            }
            tokio::time::sleep(REFRESH_INTERVAL).await;
        }
    }

    async fn round(&self) {
        let mut sent = self.sent.lock().await;
        let Ok(gathered) = catch_unwind(AssertUnwindSafe(|| self.gather())) else {
            let message = "tag-lsp has a bug, and could not analyse this text. Its log has the details.";
            return self.client.show_message(MessageType::ERROR, message).await;
        };
        let Some(present) = gathered else { return };
        self.rounds.send_replace(());
        let gone: Vec<Url> = sent.keys().filter(|uri| !present.contains_key(uri)).cloned().collect();
        for uri in gone {
            self.client.publish_diagnostics(uri.clone(), Vec::new(), None).await;
            sent.remove(&uri);
        }
        for (uri, published) in present {
            if sent.get(&uri) != Some(&published) {
                self.client.publish_diagnostics(uri.clone(), published.1.clone(), published.0).await;
                sent.insert(uri, published);
            }
        }
    }

    /// `None` if nothing has changed.
    fn gather(&self) -> Option<Diagnostics> {
        let mut state = lock(&self.state);
        if !state.session.take_news() {
            return None;
        }
        let views = state.views();
        let counts = views.iter().map(|view| verdicts::progress(&view.revision, None));
        let counts = counts.fold((0, 0), |sum, one| (sum.0 + one.0, sum.1 + one.1));
        self.counts.send_if_modified(|old| std::mem::replace(old, counts) != counts);
        let open = state.versions.iter().map(|(uri, &version)| (uri.clone(), (Some(version), Vec::new())));
        let mut all: Diagnostics = open.collect();
        for view in &views {
            let mut files: FxHashMap<usize, Vec<Diagnostic>> = FxHashMap::default();
            for diagnostic in verdicts::diagnostics(&view.revision) {
                files.entry(diagnostic.at.file).or_default().push(convert::diagnostic(view, &diagnostic));
            }
            for (uri, mut found) in
                files.into_iter().filter_map(|(file, found)| Some((view.uri(file)?, found)))
            {
                // Two grammars that share a file find the same faults in it.
                let (_, known) = all.entry(uri).or_default();
                let key =
                    |it: &Diagnostic| (it.range.start.line, it.range.start.character, it.message.clone());
                let keys: FxHashSet<_> = known.iter().map(key).collect();
                found.retain(|it| keys.is_empty() || !keys.contains(&key(it)));
                known.append(&mut found);
            }
        }
        Some(all)
    }
}
