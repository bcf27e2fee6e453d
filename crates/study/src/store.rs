//! The cache: checksummed records, written atomically, in one folder for each unit of work.

mod cache;
pub(crate) mod record;
mod shelf;

pub use cache::{Cache, Usage};
pub(crate) use cache::{Key, code_version};
pub(crate) use shelf::{Shelf, ShelfWriter};

/// The record of a finished unit of work. It is written last.
pub(crate) const ENTRY: &str = "entry";
/// The record of a run in progress.
pub(crate) const CHECKPOINT: &str = "checkpoint";
/// Why the last attempt failed. Only a gathering job reads it: a run always tries again.
pub(crate) const FAILURE: &str = "failure";
