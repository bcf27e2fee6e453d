//! The transforms inside a 1D step on 2^k points. All other transforms are rustfft's.
//!
//! A step does not care in which order the modes lie, and its arithmetic wants real and imaginary parts
//! apart. So these transforms leave the modes in digit-reversed order and work on [`Split`] blocks, which
//! spares all reordering and nearly all shuffles. The forward one decimates in frequency, and the inverse
//! undoes its stages one by one.

use super::lanes::{Block, Coefficient, LANES, Split, transposed};
use crate::{Complex, Grid};
use bytemuck::Zeroable;
use fearless_simd::Simd;
use std::f64::consts::TAU;

/// The last two stages are done in registers, on this many points.
const LEAF: usize = 4 * LANES;
/// Stages on up to this many blocks follow each other while the blocks are in the first-level cache.
const CACHED_BLOCKS: usize = 256;

/// Splits each group of `blocks` blocks into `radix` shorter transforms.
struct Stage {
    radix: usize,
    blocks: usize,
    /// For each block of a part, the factors of all parts but the first.
    twiddles: Vec<Split>,
}

impl Stage {
    fn new(radix: usize, points: usize) -> Self {
        let mut twiddles = vec![Split::zeroed(); (radix - 1) * points / radix / LANES];
        for (j, part) in (0..points / radix).flat_map(|j| (1..radix).map(move |part| (j, part))) {
            let twiddle = Complex::cis(-TAU * ((j * part) as f64 / points as f64));
            twiddles[j / LANES * (radix - 1) + part - 1].set(j % LANES, twiddle);
        }
        Self { radix, blocks: points / LANES, twiddles }
    }

    #[inline(always)]
    fn apply<S: Simd, const FORWARD: bool>(&self, simd: S, mut blocks: &mut [Split]) {
        while let Some((group, rest)) = blocks.split_at_mut_checked(self.blocks) {
            blocks = rest;
            let (low, high) = group.split_at_mut(self.blocks / 2);
            if self.radix == 2 {
                for ((a, b), twiddle) in low.iter_mut().zip(high).zip(&self.twiddles) {
                    let (x, y, w) = (a.load(simd), b.load(simd), twiddle.load(simd));
                    let y = if FORWARD { y } else { w.conj_times(y) };
                    a.store(x + y);
                    b.store(if FORWARD { w.times(x - y) } else { x - y });
                }
                continue;
            }
            let ((a, b), (c, d)) = (low.split_at_mut(self.blocks / 4), high.split_at_mut(self.blocks / 4));
            for (((a, b), (c, d)), twiddles) in
                a.iter_mut().zip(b).zip(c.iter_mut().zip(d)).zip(self.twiddles.as_chunks().0)
            {
                let values = twiddled::<S, FORWARD>(simd, load(simd, [a, b, c, d]), twiddles);
                store(values, [a, b, c, d]);
            }
        }
    }
}

pub(crate) struct Radix4 {
    /// From the longest stage to the shortest. The first `uncached` are longer than [`CACHED_BLOCKS`].
    stages: Vec<Stage>,
    uncached: usize,
    leaf_twiddles: [Split; 3],
}

impl Radix4 {
    /// `None` unless the grid is a line of 2^k points that fill a leaf.
    pub fn new(grid: &Grid) -> Option<Self> {
        let mut points = Some(grid.size()).filter(|&n| grid.dim() == 1 && n.is_power_of_two() && n >= LEAF)?;
        let mut stages = Vec::new();
        while points > LEAF {
            let radix = if points.ilog2() % 2 == 1 { 2 } else { 4 };
            stages.push(Stage::new(radix, points));
            points /= radix;
        }
        let uncached = stages.iter().filter(|stage| stage.blocks > CACHED_BLOCKS).count();
        Some(Self { stages, uncached, leaf_twiddles: Stage::new(4, LEAF).twiddles.try_into().ok()? })
    }

    /// Where the forward transform leaves the mode with this index.
    pub fn slot(&self, mut index: usize) -> usize {
        let mut start = 0;
        for stage in &self.stages {
            start += index % stage.radix * (stage.blocks * LANES / stage.radix);
            index /= stage.radix;
        }
        start + index
    }

    #[inline(always)]
    fn leaves<S: Simd, const FORWARD: bool>(&self, simd: S, blocks: &mut [Split]) {
        for [a, b, c, d] in blocks.as_chunks_mut().0 {
            let values = load(simd, [a, b, c, d]);
            let values = if FORWARD {
                butterfly::<S, true>(transposed(twiddled::<S, true>(simd, values, &self.leaf_twiddles)))
            } else {
                twiddled::<S, false>(simd, transposed(butterfly::<S, false>(values)), &self.leaf_twiddles)
            };
            store(values, [a, b, c, d]);
        }
    }

    /// Transforms one line or several, without normalising.
    #[inline(always)]
    pub fn forward<S: Simd>(&self, simd: S, lines: &mut [Split]) {
        if self.stages.is_empty() {
            return self.leaves::<S, true>(simd, lines);
        }
        let (long, short) = self.stages.split_at(self.uncached);
        for start in (0..lines.len()).step_by(CACHED_BLOCKS) {
            for stage in long.iter().filter(|stage| start & (stage.blocks - 1) == 0) {
                stage.apply::<S, true>(simd, &mut lines[start..start + stage.blocks]);
            }
            let end = lines.len().min(start + CACHED_BLOCKS);
            for stage in short {
                stage.apply::<S, true>(simd, &mut lines[start..end]);
            }
            self.leaves::<S, true>(simd, &mut lines[start..end]);
        }
    }

    /// Undoes [`Radix4::forward`], up to the number of points as a factor.
    #[inline(always)]
    pub fn inverse<S: Simd>(&self, simd: S, lines: &mut [Split]) {
        if self.stages.is_empty() {
            return self.leaves::<S, false>(simd, lines);
        }
        let (long, short) = self.stages.split_at(self.uncached);
        for start in (0..lines.len()).step_by(CACHED_BLOCKS) {
            let end = lines.len().min(start + CACHED_BLOCKS);
            self.leaves::<S, false>(simd, &mut lines[start..end]);
            for stage in short.iter().rev() {
                stage.apply::<S, false>(simd, &mut lines[start..end]);
            }
            for stage in long.iter().rev().filter(|stage| end & (stage.blocks - 1) == 0) {
                stage.apply::<S, false>(simd, &mut lines[end - stage.blocks..end]);
            }
        }
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, [a, b, c, d]: [&Split; 4]) -> [Coefficient<S>; 4] {
    [a.load(simd), b.load(simd), c.load(simd), d.load(simd)]
}

#[inline(always)]
fn store<S: Simd>(values: [Coefficient<S>; 4], blocks: [&mut Split; 4]) {
    for k in 0..4 {
        blocks[k].store(values[k]);
    }
}

/// The transform of four values.
#[inline(always)]
fn butterfly<S: Simd, const FORWARD: bool>([a, b, c, d]: [Coefficient<S>; 4]) -> [Coefficient<S>; 4] {
    let (even, odd, real, turned) = (a + c, b + d, a - c, if FORWARD { d - b } else { b - d }.times_i());
    [even + odd, real + turned, even - odd, real - turned]
}

/// A butterfly and then the twiddles, or the inverse of that.
#[inline(always)]
fn twiddled<S: Simd, const FORWARD: bool>(
    simd: S,
    values: [Coefficient<S>; 4],
    [w1, w2, w3]: &[Split; 3],
) -> [Coefficient<S>; 4] {
    let (w1, w2, w3) = (w1.load(simd), w2.load(simd), w3.load(simd));
    if FORWARD {
        let [a, b, c, d] = butterfly::<S, true>(values);
        [a, w1.times(b), w2.times(c), w3.times(d)]
    } else {
        let [a, b, c, d] = values;
        butterfly::<S, false>([a, w1.conj_times(b), w2.conj_times(c), w3.conj_times(d)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Field, Spectrum};
    use fearless_simd::{Level, dispatch};

    #[test]
    fn agrees_with_rustfft_and_is_undone_by_its_inverse() {
        for (n, level) in (4..=15).flat_map(|k| [(1 << k, Level::baseline()), (1 << k, Level::new())]) {
            let grid = Grid::new(&[[0.0, n as f64]], &[n]).unwrap();
            let field = Field::from_fn(&grid, |x, _| [Complex::cis(x * x), Complex::cis(x.powf(1.5))]);
            let (radix4, mut lines) = (Radix4::new(&grid).unwrap(), vec![Split::zeroed(); 2 * n / LANES]);
            field.values().iter().enumerate().for_each(|(j, &value)| lines[j / LANES].set(j % LANES, value));
            let error = |lines: &[Split], slot: &dyn Fn(usize) -> usize, expected: &Field| {
                let found = (0..2 * n).map(slot).map(|slot| lines[slot / LANES].get(slot % LANES) / n as f64);
                Field::from_values(&grid, found.collect()).unwrap().distance(expected) / expected.mass().sqrt()
            };
            dispatch!(level, simd => radix4.forward(simd, &mut lines));
            assert!(error(&lines, &|j| j / n * n + radix4.slot(j % n), &Spectrum::of(&field).0) < 1e-15, "{n}");
            dispatch!(level, simd => radix4.inverse(simd, &mut lines));
            assert!(error(&lines, &|j| j, &field) < 1e-15, "{n}");
        }
    }
}
