//! Carries the operand to the grid points and the product back.
//!
//! In 1D the field in flight is one line of modes. In 2D it is transformed along y only. Each half of
//! a step then does its transforms and its pointwise work on a few lines while they are in cache.

use super::lanes::{Interleaved, LANES, Split};
use super::multiplier::Pointwise;
use super::radix4::Radix4;
use super::rule::{Arrays, INCREMENT, LOAD, Rule};
use super::tiles::{SIDE, Tiles, copy_band, copy_strip};
use crate::{Complex, Grid, Setup, Threads, fourier};
use bytemuck::Zeroable;
use fearless_simd::{Level, dispatch};
use rustfft::{Fft, FftDirection};
use std::sync::Arc;

/// Below this many points, waking a second thread costs more than it gains.
const PARALLEL_POINTS: usize = 1 << 14;

/// The transforms along one direction, for lines that are padded to `blocks` blocks.
struct Axis {
    forward: Arc<dyn Fft<f64>>,
    inverse: Arc<dyn Fft<f64>>,
    points: usize,
    blocks: usize,
}

impl Axis {
    fn new(points: usize, padded_to: usize) -> Self {
        let [forward, inverse] = [FftDirection::Forward, FftDirection::Inverse].map(|way| fourier::plan(points, way));
        Self { forward, inverse, points, blocks: points.next_multiple_of(padded_to) / LANES }
    }

    fn scratch_blocks(&self) -> usize {
        self.forward.get_inplace_scratch_len().max(self.inverse.get_inplace_scratch_len()).div_ceil(LANES)
    }

    #[inline(always)]
    fn transform(&self, fft: &dyn Fft<f64>, lines: &mut [Interleaved], scratch: &mut [Interleaved]) {
        let [lines, scratch] = [lines, scratch].map(bytemuck::cast_slice_mut::<_, Complex>);
        if self.points == self.blocks * LANES {
            return fft.process_with_scratch(lines, scratch);
        }
        for line in lines.chunks_exact_mut(self.blocks * LANES) {
            let (line, padding) = line.split_at_mut(self.points);
            fft.process_with_scratch(line, scratch);
            padding.fill(Complex::ZERO);
        }
    }
}

#[derive(Clone)]
struct Workspace {
    lines: Vec<Interleaved>,
    scratch: Vec<Interleaved>,
}

pub(crate) struct Engine {
    level: Level,
    x: Axis,
    /// Stands in for `x` where it applies. The line in flight then holds [`Split`] blocks.
    radix4: Option<Radix4>,
    plane: Option<(Axis, Tiles)>,
    workspaces: Vec<Workspace>,
    threads: Arc<Threads>,
}

impl Engine {
    pub fn new(setup: &Setup, grid: &Grid) -> Self {
        let [nx, ny] = grid.extents();
        let plane = (grid.dim() == 2).then(|| (Axis::new(ny, SIDE), Tiles::new([nx, ny])));
        let x = Axis::new(nx, if plane.is_some() { SIDE } else { LANES });
        let (lines, scratch) = match &plane {
            None => (2 * x.blocks, x.scratch_blocks()),
            Some((y, _)) => (2 * SIDE * x.blocks.max(y.blocks), x.scratch_blocks().max(y.scratch_blocks())),
        };
        let [lines, scratch] = [lines, scratch].map(|blocks| vec![Interleaved::zeroed(); blocks]);
        Self {
            level: if setup.portable { Level::baseline() } else { Level::new() },
            x,
            radix4: Radix4::new(grid),
            plane,
            workspaces: vec![Workspace { lines, scratch }],
            threads: if grid.size() < PARALLEL_POINTS { Arc::default() } else { Arc::clone(&setup.threads) },
        }
    }

    /// Where in a line the mode with this index along x lies.
    pub fn slot(&self, index: usize) -> usize {
        let in_lane_order = index - index % LANES + Interleaved::LANE[index % LANES];
        self.radix4.as_ref().map_or(in_lane_order, |radix4| radix4.slot(index))
    }

    /// Multiplies the field in flight at the grid points.
    #[inline]
    pub fn multiply(&mut self, factor: Pointwise) {
        let Some(radix4) = &self.radix4 else { return self.multiply_interleaved(factor) };
        let line: &mut [Split] = bytemuck::cast_slice_mut(&mut self.workspaces[0].lines);
        multiply_split(self.level, radix4, factor, line);
    }

    fn multiply_interleaved(&mut self, factor: Pointwise) {
        let level = self.level;
        let on_line = |axis: &Axis, start: usize, line: &mut [Interleaved], scratch: &mut [Interleaved]| {
            axis.transform(&*axis.inverse, line, scratch);
            let (u, v) = line.split_at_mut(axis.blocks);
            dispatch!(level, simd => factor.apply(simd, start, &mut u[..axis.points.div_ceil(LANES)], v));
            axis.transform(&*axis.forward, line, scratch);
        };
        let Some((y, tiles)) = &mut self.plane else {
            let Workspace { lines, scratch } = &mut self.workspaces[0];
            return on_line(&self.x, 0, lines, scratch);
        };
        let (rows, workspaces) = (self.x.points, share(&mut self.workspaces, &self.threads));
        self.threads.for_each(workspaces, tiles.bands().enumerate(), |Workspace { lines, scratch }, (index, band)| {
            dispatch!(level, _ => copy_band::<true>(band, lines));
            for (row, line) in (index * SIDE..rows).take(SIDE).zip(lines.chunks_exact_mut(2 * y.blocks)) {
                on_line(y, row * y.points, line, scratch);
            }
            dispatch!(level, _ => copy_band::<false>(band, lines));
        });
    }

    /// Runs one of a rule's passes over all modes.
    #[inline]
    pub fn pass<R: Rule<K>, const K: usize, const PASS: u8>(&mut self, arrays: Arrays<K>) {
        if self.radix4.is_none() {
            return self.pass_interleaved::<R, K, PASS>(arrays);
        }
        let line: &mut [Split] = bytemuck::cast_slice_mut(&mut self.workspaces[0].lines);
        let (u, v) = line.split_at_mut(self.x.blocks);
        dispatch!(self.level, simd => arrays.pass::<_, R, PASS, true>(simd, u, v));
    }

    #[inline(never)]
    fn pass_interleaved<R: Rule<K>, const K: usize, const PASS: u8>(&mut self, arrays: Arrays<K>) {
        let (level, x) = (self.level, &self.x);
        let Some((_, tiles)) = &mut self.plane else {
            let (u, v) = self.workspaces[0].lines.split_at_mut(x.blocks);
            return dispatch!(level, simd => arrays.pass::<_, R, PASS, true>(simd, u, v));
        };
        let line_blocks = x.points.div_ceil(LANES);
        let strips = tiles.strips().zip(arrays.chunks(SIDE * line_blocks));
        let workspaces = share(&mut self.workspaces, &self.threads);
        self.threads.for_each(workspaces, strips, |Workspace { lines, scratch }, (strip, arrays)| {
            if PASS == LOAD {
                lines.fill(Interleaved::zeroed());
            } else {
                dispatch!(level, _ => copy_strip::<true>(strip, lines));
            }
            for (arrays, line) in arrays.chunks(line_blocks).zip(lines.chunks_exact_mut(2 * x.blocks)) {
                if PASS != LOAD {
                    x.transform(&*x.forward, line, scratch);
                }
                let (u, v) = line.split_at_mut(x.blocks);
                dispatch!(level, simd => arrays.pass::<_, R, PASS, false>(simd, u, v));
                if PASS != INCREMENT {
                    x.transform(&*x.inverse, line, scratch);
                }
            }
            if PASS != INCREMENT {
                dispatch!(level, _ => copy_strip::<false>(strip, lines));
            }
        });
    }
}

fn multiply_split(level: Level, radix4: &Radix4, factor: Pointwise, line: &mut [Split]) {
    dispatch!(level, simd => {
        radix4.inverse(simd, line);
        let (u, v) = line.split_at_mut(line.len() / 2);
        factor.apply(simd, 0, u, v);
        radix4.forward(simd, line);
    });
}

/// One workspace for each thread that this run may use now.
fn share<'a>(workspaces: &'a mut Vec<Workspace>, threads: &Threads) -> &'a mut [Workspace] {
    let count = threads.share();
    while workspaces.len() < count {
        workspaces.push(workspaces[0].clone());
    }
    &mut workspaces[..count]
}
