//! One file of the cache: a magic word, the format version, a checksum, a JSON head, and numbers.

use crate::Error;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::Path;

const MAGIC: &[u8; 8] = b"zitter\0\x01";
const CHECKSUM: usize = 32;

/// What a path held.
pub(crate) enum Found<T> {
    Whole(T),
    Missing,
    Damaged,
}

impl<T> Found<T> {
    pub fn whole(self) -> Option<T> {
        if let Self::Whole(value) = self { Some(value) } else { None }
    }
}

/// The checksum covers the names of the file and its folder, so a record cannot pass for another.
fn hasher(path: &Path) -> blake3::Hasher {
    let mut hasher = blake3::Hasher::new();
    for name in path.iter().rev().take(2) {
        hasher.update(name.as_encoded_bytes()).update(b"/");
    }
    hasher
}

/// Replaces the record at `path`. Only the holder of the folder's lock may call this.
///
/// A record that a power cut tears is only recomputed, so `sync` is for those that took long to make.
pub(crate) fn write(path: &Path, head: &impl Serialize, numbers: &[&[f64]], sync: bool) -> Result<(), Error> {
    let head = serde_json::to_vec(head).map_err(|error| Error::Failed(error.to_string()))?;
    let length = (head.len() as u64).to_le_bytes();
    let parts = || [&length[..], &head].into_iter().chain(numbers.iter().map(|part| bytemuck::cast_slice(part)));
    let mut hasher = hasher(path);
    parts().for_each(|part| _ = hasher.update(part));
    let temporary = path.with_extension("partial");
    let attempt = || {
        let mut file = std::io::BufWriter::new(File::create(&temporary)?);
        file.write_all(MAGIC)?;
        file.write_all(hasher.finalize().as_bytes())?;
        parts().try_for_each(|part| file.write_all(part))?;
        let file = file.into_inner()?;
        if sync {
            file.sync_data()?;
        }
        fs::rename(&temporary, path)
    };
    attempt().inspect_err(|_| _ = fs::remove_file(&temporary)).map_err(Error::io("write", path))
}

pub(crate) fn read<H: DeserializeOwned>(path: &Path) -> Found<(H, Vec<f64>)> {
    let parse = |bytes: &[u8]| {
        let (checksum, body) = bytes.strip_prefix(MAGIC)?.split_at_checked(CHECKSUM)?;
        (hasher(path).update(body).finalize().as_bytes() == checksum).then_some(())?;
        let (length, rest) = body.split_first_chunk()?;
        let (head, numbers) = rest.split_at_checked(usize::try_from(u64::from_le_bytes(*length)).ok()?)?;
        let numbers = numbers.as_chunks().0.iter().map(|&bytes| f64::from_ne_bytes(bytes)).collect();
        Some((serde_json::from_slice(head).ok()?, numbers))
    };
    match fs::read(path) {
        Ok(bytes) => parse(&bytes).map_or(Found::Damaged, Found::Whole),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Found::Missing,
        Err(_) => Found::Damaged,
    }
}
