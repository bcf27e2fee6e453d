//! Products with a 2×2 matrix at every grid point.

use super::lanes::{Block, Coefficient, LANES};
use super::samples::Samples;
use crate::Complex;
use fearless_simd::prelude::*;

/// One entry of a matrix at every point, padded like [`Samples`].
#[derive(Clone, Default)]
struct Entries {
    re: Vec<f64>,
    im: Vec<f64>,
}

impl Entries {
    fn resize(&mut self, length: usize) {
        self.re.resize(length, 0.0);
        self.im.resize(length, 0.0);
    }

    #[inline(always)]
    fn set(&mut self, index: usize, value: Complex) {
        (self.re[index], self.im[index]) = (value.re, value.im);
    }

    #[inline(always)]
    fn blocks(&self, start: usize) -> impl Iterator<Item = (&[f64; LANES], &[f64; LANES])> {
        blocks(&self.re, start).iter().zip(blocks(&self.im, start))
    }
}

/// A function of G at the grid points.
#[derive(Default)]
pub struct Multiplier {
    /// The diagonal entries, then the upper and the lower one if there are any.
    entries: [Entries; 4],
}

impl Multiplier {
    #[inline]
    pub(crate) fn is_set(&self) -> bool {
        !self.entries[0].re.is_empty()
    }

    /// Becomes f(G + mass·σ3), through the eigenvalues v ± |b| of that matrix v + b·σ.
    #[inline(never)]
    pub(crate) fn set(&mut self, samples: &Samples, dim: usize, mass: f64, f: impl Fn(f64) -> Complex) {
        let [v, a1, _] = samples.values();
        let is_diagonal = if dim == 1 { mass == 0.0 } else { !samples.is_magnetic() };
        self.entries[..if is_diagonal { 2 } else { 4 }].iter_mut().for_each(|entries| entries.resize(v.len()));
        let [first, second, upper, lower] = &mut self.entries;
        if !samples.is_magnetic() && mass == 0.0 {
            v.iter().enumerate().for_each(|(index, &v)| first.set(index, f(v)));
            second.re.copy_from_slice(&first.re);
            return second.im.copy_from_slice(&first.im);
        }
        for index in 0..v.len() {
            if is_diagonal {
                let b = if dim == 1 { -a1[index] } else { mass };
                first.set(index, f(v[index] + b));
                second.set(index, f(v[index] - b));
                continue;
            }
            let [v, a1, a2] = samples.at(index);
            let (d, o) = if dim == 1 { (-a1, Complex::from(mass)) } else { (mass, Complex::new(-a1, -a2)) };
            let radius = (d * d + o.norm_sqr()).sqrt();
            let (above, below) = (f(v + radius), f(v - radius));
            let (even, odd) = ((above + below) / 2.0, (above - below) / (2.0 * radius).max(f64::MIN_POSITIVE));
            first.set(index, even + odd * d);
            second.set(index, even - odd * d);
            upper.set(index, odd * o.conj());
            lower.set(index, odd * o);
        }
    }
}

/// What the field is multiplied by.
#[derive(Clone, Copy)]
pub(crate) enum Pointwise<'a> {
    Potential(&'a Samples),
    Function(&'a Multiplier),
}

impl Pointwise<'_> {
    /// Multiplies the line (u, v), whose first point has the flat index `start`.
    #[inline(always)]
    pub fn apply<S: Simd, B: Block>(self, simd: S, start: usize, u: &mut [B], v: &mut [B]) {
        let spinors = u.iter_mut().zip(v);
        match self {
            Self::Potential(samples) => match samples.values() {
                [g, a1, _] if a1.is_empty() => {
                    for ((u, v), g) in spinors.zip(blocks(g, start)) {
                        let g = B::reals(simd, g);
                        u.scale(simd, g);
                        v.scale(simd, g);
                    }
                }
                [g, a1, a2] if a2.is_empty() => {
                    for ((u, v), (g, a)) in spinors.zip(blocks(g, start).iter().zip(blocks(a1, start))) {
                        let (g, a) = (B::reals(simd, g), B::reals(simd, a));
                        u.scale(simd, g - a);
                        v.scale(simd, g + a);
                    }
                }
                [g, a1, a2] => {
                    let vectors = blocks(a1, start).iter().zip(blocks(a2, start));
                    for ((u, v), (g, a)) in spinors.zip(blocks(g, start).iter().zip(vectors)) {
                        let (g, a, p, q) = (B::reals(simd, g), complex::<S, B>(simd, a), u.load(simd), v.load(simd));
                        u.store(p.scaled_minus(g, a.conj_times(q)));
                        v.store(q.scaled_minus(g, a.times(p)));
                    }
                }
            },
            Self::Function(Multiplier { entries: [first, second, upper, lower] }) => {
                let diagonal = spinors.zip(first.blocks(start).zip(second.blocks(start)));
                if upper.re.is_empty() {
                    for ((u, v), (first, second)) in diagonal {
                        u.store(complex::<S, B>(simd, first).times(u.load(simd)));
                        v.store(complex::<S, B>(simd, second).times(v.load(simd)));
                    }
                    return;
                }
                for (((u, v), (first, second)), (upper, lower)) in
                    diagonal.zip(upper.blocks(start).zip(lower.blocks(start)))
                {
                    let (p, q) = (u.load(simd), v.load(simd));
                    u.store(complex::<S, B>(simd, first).times(p) + complex::<S, B>(simd, upper).times(q));
                    v.store(complex::<S, B>(simd, lower).times(p) + complex::<S, B>(simd, second).times(q));
                }
            }
        }
    }
}

#[inline(always)]
fn blocks(values: &[f64], start: usize) -> &[[f64; LANES]] {
    values[start..].as_chunks().0
}

#[inline(always)]
fn complex<S: Simd, B: Block>(simd: S, (re, im): (&[f64; LANES], &[f64; LANES])) -> Coefficient<S> {
    Coefficient { re: B::reals(simd, re), im: B::reals(simd, im) }
}
