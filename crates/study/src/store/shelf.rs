//! A run's solutions on disk, in blocks of bounded size.

use super::record;
use crate::Error;
use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use zitter_dirac::{Field, Grid};
use zitter_reference::trajectory::Snapshot;

const BLOCK_BYTES: usize = 1 << 20;
/// A comparison reads from two shelves in turn.
const BLOCKS_HELD: usize = 2;

/// Reads the solutions of one run.
#[derive(Clone, Debug)]
pub(crate) struct Shelf {
    /// Tells this shelf's blocks from those of an earlier one in the same folder.
    id: u64,
    folder: PathBuf,
    grid: Grid,
}

impl Shelf {
    pub fn new(folder: PathBuf, grid: Grid) -> Self {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT.fetch_add(1, Ordering::Relaxed), folder, grid }
    }

    /// The numbers in one solution: its time, then its values.
    fn stride(&self) -> usize {
        1 + 4 * self.grid.size()
    }

    fn per_block(&self) -> usize {
        (BLOCK_BYTES / (8 * self.stride())).max(1)
    }

    fn path(&self, block: usize) -> PathBuf {
        self.folder.join(format!("fields-{block}"))
    }

    fn block(&self, block: usize, solutions: usize) -> Option<Vec<f64>> {
        let ((), numbers) = record::read(&self.path(block)).whole()?;
        (numbers.len() >= solutions * self.stride()).then_some(numbers)
    }

    /// Whether the first `count` solutions are all there and undamaged.
    pub fn holds(&self, count: usize) -> bool {
        let per_block = self.per_block();
        (0..count.div_ceil(per_block))
            .all(|block| self.block(block, per_block.min(count - block * per_block)).is_some())
    }

    pub fn get(&self, index: usize) -> Result<Snapshot, Error> {
        type Held = Vec<((u64, usize), Vec<f64>)>;
        thread_local!(static HELD: RefCell<Held> = const { RefCell::new(Vec::new()) });
        let (block, within) = (index / self.per_block(), index % self.per_block());
        HELD.with_borrow_mut(|held| {
            let numbers = match held.iter().position(|(key, _)| *key == (self.id, block)) {
                Some(position) => held.remove(position).1,
                None => self.block(block, within + 1).unwrap_or_default(),
            };
            let Some([time, values @ ..]) = numbers.chunks_exact(self.stride()).nth(within) else {
                let path = self.path(block);
                return Err(Error::Failed(format!("{} changed while it was in use; run again", path.display())));
            };
            let snapshot =
                Snapshot { time: *time, field: Field::from_values(&self.grid, bytemuck::cast_slice(values).to_vec())? };
            if self.per_block() > 1 {
                held.insert(0, ((self.id, block), numbers));
                held.truncate(BLOCKS_HELD);
            }
            Ok(snapshot)
        })
    }

    /// A writer that goes on after the first `count` solutions. `None` if those are not all there.
    pub fn writer(&self, count: usize) -> Option<ShelfWriter> {
        let (block, within) = (count / self.per_block(), count % self.per_block());
        self.holds(count).then_some(())?;
        let mut pending = if within > 0 { self.block(block, within)? } else { Vec::new() };
        pending.truncate(within * self.stride());
        Some(ShelfWriter { shelf: self.clone(), block, pending })
    }
}

/// Adds solutions to a shelf, in order.
pub(crate) struct ShelfWriter {
    shelf: Shelf,
    block: usize,
    pending: Vec<f64>,
}

impl ShelfWriter {
    pub fn push(&mut self, &Snapshot { time, ref field }: &Snapshot) -> Result<(), Error> {
        let values: &[f64] = bytemuck::cast_slice(field.values());
        if self.pending.len() / self.shelf.stride() + 1 < self.shelf.per_block() {
            self.pending.push(time);
            self.pending.extend_from_slice(values);
        } else {
            record::write(&self.shelf.path(self.block), &(), &[&self.pending, &[time], values], false)?;
            self.pending.clear();
            self.block += 1;
        }
        Ok(())
    }

    /// Writes the block that is not yet full.
    pub fn flush(&self) -> Result<(), Error> {
        if self.pending.is_empty() {
            Ok(())
        } else {
            record::write(&self.shelf.path(self.block), &(), &[&self.pending], false)
        }
    }
}
