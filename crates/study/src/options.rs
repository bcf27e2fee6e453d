//! How a study is run, and how a run in progress is watched and stopped.

use crate::Cache;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How a study is run. Only `literal` changes the numbers, and only by rounding.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Where cases and references are kept.
    pub cache: Cache,
    /// By default the CPUs that Slurm grants, or all of them.
    pub threads: usize,
    /// Take every step one by one.
    pub literal: bool,
    /// Compute everything, whatever is cached.
    pub fresh: bool,
    /// Run the programs that the study names.
    pub allow_commands: bool,
    /// The bytes that the runs in progress may hold together. By default most of what is free.
    pub memory: Option<u64>,
    /// How often a long run saves itself.
    pub checkpoint_interval: Duration,
    /// Shared with whoever watches the run.
    pub monitor: Arc<Monitor>,
}

impl Options {
    /// The defaults, with the cache in this folder.
    pub fn new(cache: impl Into<PathBuf>) -> Self {
        Self {
            cache: Cache::new(cache),
            threads: crate::machine::threads(),
            literal: false,
            fresh: false,
            allow_commands: false,
            memory: None,
            checkpoint_interval: Duration::from_secs(30),
            monitor: Arc::default(),
        }
    }
}

/// How far a run has got.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The cases, references and other pieces of work that have to be computed.
    pub total: usize,
    /// Those of them that are done.
    pub done: usize,
    /// The pieces that were in the cache.
    pub cached: usize,
    /// The share of the estimated cost that is done.
    pub share: f64,
}

/// A window on a run, for another thread.
#[derive(Debug, Default)]
pub struct Monitor {
    stopping: AtomicBool,
    saving: AtomicUsize,
    progress: Mutex<Progress>,
    notices: Mutex<Vec<String>>,
}

/// The data behind these locks are whole between any two statements, so a panic elsewhere does not spoil them.
pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Monitor {
    /// Asks the run to save what is in progress and return [`crate::Error::Interrupted`].
    pub fn stop(&self) {
        self.stopping.store(true, Ordering::Relaxed);
    }

    /// Whether [`Monitor::stop`] was called.
    pub fn is_stopping(&self) -> bool {
        self.stopping.load(Ordering::Relaxed)
    }

    /// Whether a checkpoint is being written.
    pub fn is_saving(&self) -> bool {
        self.saving.load(Ordering::Relaxed) > 0
    }

    /// How far the run has got.
    pub fn progress(&self) -> Progress {
        *locked(&self.progress)
    }

    /// What has happened to the cache since the last call: damaged entries, and runs that were resumed.
    pub fn take_notices(&self) -> Vec<String> {
        std::mem::take(&mut locked(&self.notices))
    }

    pub(crate) fn notice(&self, notice: String) {
        locked(&self.notices).push(notice);
    }

    pub(crate) fn update(&self, change: impl FnOnce(&mut Progress)) {
        change(&mut locked(&self.progress));
    }

    pub(crate) fn saving<T>(&self, save: impl FnOnce() -> T) -> T {
        self.saving.fetch_add(1, Ordering::Relaxed);
        let result = save();
        self.saving.fetch_sub(1, Ordering::Relaxed);
        result
    }
}
