//! The cache: checksummed records, written atomically, in one folder for each unit of work.

mod cache;
pub(crate) mod record;
mod shelf;

pub use cache::{Cache, Usage};
pub(crate) use cache::{Key, code_version};
pub(crate) use shelf::{Shelf, ShelfWriter};
