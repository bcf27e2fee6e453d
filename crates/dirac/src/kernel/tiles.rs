//! A 2D field between its two sets of transforms, cut into square tiles.
//!
//! A band of rows and a strip of columns each touch one tile in every group, so either can be
//! brought into cache, worked on and put back, by several threads at once.

use super::lanes::{Interleaved, LANES};
use crate::Complex;
use bytemuck::Zeroable;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// The lines in a band or a strip.
pub(crate) const SIDE: usize = 8;
const BLOCKS: usize = SIDE / LANES;

/// For each row and component, the values in the tile's columns.
type Tile = [[[Interleaved; BLOCKS]; 2]; SIDE];

pub(crate) struct Tiles {
    /// The locks are never contended: they only prove that bands and strips do not overlap.
    tiles: Vec<Mutex<Tile>>,
    pub bands: usize,
    pub strips: usize,
}

impl Tiles {
    pub fn new([rows, columns]: [usize; 2]) -> Self {
        let (bands, strips) = (rows.div_ceil(SIDE), columns.div_ceil(SIDE));
        Self { tiles: (0..bands * strips).map(|_| Mutex::new(Tile::zeroed())).collect(), bands, strips }
    }

    #[inline(always)]
    fn tile(&self, band: usize, strip: usize) -> MutexGuard<'_, Tile> {
        self.tiles[band * self.strips + strip].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Copies a band to `lines` or back. `lines` has both components of each row in turn.
    #[inline(always)]
    pub fn copy_band<const TO_LINES: bool>(&self, band: usize, lines: &mut [Interleaved]) {
        let (lines, _) = lines.as_chunks_mut::<BLOCKS>();
        for strip in 0..self.strips {
            let mut tile = self.tile(band, strip);
            for (line, part) in tile.as_flattened_mut().iter_mut().enumerate() {
                copy::<_, TO_LINES>(part, &mut lines[line * self.strips + strip]);
            }
        }
    }

    /// Copies a strip to `lines` or back. `lines` has both components of each column in turn.
    #[inline(always)]
    pub fn copy_strip<const TO_LINES: bool>(&self, strip: usize, lines: &mut [Interleaved]) {
        let lines: &mut [[Complex; SIDE]] = bytemuck::cast_slice_mut(lines);
        for band in 0..self.bands {
            let mut tile = self.tile(band, strip);
            let tile: &mut [[[Complex; SIDE]; 2]; SIDE] = bytemuck::cast_mut(&mut *tile);
            for line in 0..2 * SIDE {
                for (row, value) in lines[line * self.bands + band].iter_mut().enumerate() {
                    copy::<_, TO_LINES>(&mut tile[row][line % 2][line / 2], value);
                }
            }
        }
    }
}

#[inline(always)]
fn copy<T: Copy, const TO_LINES: bool>(in_tile: &mut T, in_line: &mut T) {
    if TO_LINES { *in_line = *in_tile } else { *in_tile = *in_line }
}
