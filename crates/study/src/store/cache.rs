//! The cache folder, and the keys that name its entries.

use crate::Error;
use include_dir::{Dir, DirEntry, include_dir};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

const KEY_LENGTH: usize = 32;
const LOCK: &str = "lock";

/// A hash of all the source code that decides a cached number.
pub(crate) fn code_version() -> &'static str {
    static WORK: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/work");
    static STORE: Dir = include_dir!("$CARGO_MANIFEST_DIR/src/store");
    static VERSION: LazyLock<String> = LazyLock::new(|| {
        fn add(hasher: &mut blake3::Hasher, folder: &Dir) {
            for entry in folder.entries() {
                match entry {
                    DirEntry::Dir(folder) => add(hasher, folder),
                    DirEntry::File(file) => _ = hasher.update(file.contents()),
                }
            }
        }
        let mut hasher = blake3::Hasher::new();
        hasher.update(concat!(env!("CARGO_PKG_VERSION"), include_str!("../equation.rs")).as_bytes());
        // Records hold numbers in the byte order of the machine.
        hasher.update(&1u16.to_ne_bytes());
        let numerics =
            [&zitter_dirac::SOURCES, &zitter_solver::SOURCES, &zitter_reference::SOURCES, &zitter_formula::SOURCES];
        numerics.into_iter().chain([&WORK, &STORE]).for_each(|folder| add(&mut hasher, folder));
        hasher.finalize().to_hex()[..16].to_owned()
    });
    &VERSION
}

/// The name of an entry: a hash of the code's version and of everything else that decides its numbers.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key(pub String);

impl Key {
    /// `Debug` prints numbers at full precision and quotes text, so different inputs never print alike.
    pub fn of(inputs: impl std::fmt::Debug) -> Self {
        let hash = blake3::hash(format!("{} {inputs:?}", code_version()).as_bytes());
        Self(hash.to_hex()[..KEY_LENGTH].to_owned())
    }
}

/// A folder of computed cases and references. Any number of processes may share one.
#[derive(Clone, Debug)]
pub struct Cache {
    folder: PathBuf,
}

/// What a cache holds, or what was removed from it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// Finished cases and references.
    pub finished: usize,
    /// Entries that were begun and not finished.
    pub unfinished: usize,
    /// Their size.
    pub bytes: u64,
}

impl Usage {
    fn add(&mut self, entry: &Path) {
        *(if entry.join(super::ENTRY).exists() { &mut self.finished } else { &mut self.unfinished }) += 1;
        self.bytes += bytes_in(entry);
    }
}

fn bytes_in(path: &Path) -> u64 {
    match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => {
            fs::read_dir(path).into_iter().flatten().flatten().map(|inner| bytes_in(&inner.path())).sum()
        }
        found => found.map_or(0, |found| found.len()),
    }
}

impl Cache {
    /// The cache in `folder`, which is made when it is first written to.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into() }
    }

    /// The folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub(crate) fn entry(&self, key: &Key) -> PathBuf {
        self.folder.join(&key.0)
    }

    /// Takes an entry's lock until the file is dropped. `None` while another process or thread holds it.
    /// The system frees the lock of a process that dies.
    pub(crate) fn try_lock(entry: &Path) -> Result<Option<File>, Error> {
        fs::create_dir_all(entry).map_err(Error::io("create", entry))?;
        let path = entry.join(LOCK);
        let file = File::options().create(true).append(true).open(&path).map_err(Error::io("write", &path))?;
        // Some cluster file systems have no locks. Work may then be done twice, and checksums catch the rest.
        Ok((!matches!(file.try_lock(), Err(TryLockError::WouldBlock))).then_some(file))
    }

    /// The folders that zitter made. Anything else in the cache folder is not ours to count or remove.
    fn entries(&self) -> Result<Vec<PathBuf>, Error> {
        let listing = match fs::read_dir(&self.folder) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(Vec::new()),
            listing => listing.map_err(Error::io("read", &self.folder))?,
        };
        let is_key = |name: &[u8]| name.len() == KEY_LENGTH && name.iter().all(u8::is_ascii_hexdigit);
        let named = listing.flatten().filter(|found| is_key(found.file_name().as_encoded_bytes()));
        Ok(named.map(|found| found.path()).filter(|path| path.join(LOCK).is_file()).collect())
    }

    /// What the cache holds.
    pub fn usage(&self) -> Result<Usage, Error> {
        let mut usage = Usage::default();
        self.entries()?.iter().for_each(|entry| usage.add(entry));
        Ok(usage)
    }

    /// Removes every entry that is not being computed, and says what it removed.
    pub fn clear(&self) -> Result<Usage, Error> {
        let mut removed = Usage::default();
        for entry in self.entries()? {
            if let Some(_lock) = Self::try_lock(&entry)? {
                removed.add(&entry);
                fs::remove_dir_all(&entry).map_err(Error::io("remove", &entry))?;
            }
        }
        Ok(removed)
    }
}
