//! Products with a 2×2 matrix at every grid point.

use super::lanes::{Coefficient, Interleaved, LANES, Reals};
use super::samples::Samples;
use crate::Complex;
use fearless_simd::prelude::*;

/// A function of G at the grid points.
#[derive(Default)]
pub struct Multiplier {
    /// The diagonal entries, then the upper and the lower one if there are any. Padded like [`Samples`].
    entries: [Vec<Complex>; 4],
}

impl Multiplier {
    pub(crate) fn is_set(&self) -> bool {
        !self.entries[0].is_empty()
    }

    /// Becomes f(G + mass·σ3), through the eigenvalues v ± |b| of that matrix v + b·σ.
    #[inline]
    pub(crate) fn set(&mut self, samples: &Samples, dim: usize, mass: f64, f: impl Fn(f64) -> Complex) {
        let [v, a1, _] = samples.values();
        let is_diagonal = if dim == 1 { mass == 0.0 } else { !samples.is_magnetic() };
        self.entries[..if is_diagonal { 2 } else { 4 }]
            .iter_mut()
            .for_each(|entries| entries.resize(v.len(), Complex::ZERO));
        let [first, second, upper, lower] = &mut self.entries;
        if !samples.is_magnetic() && mass == 0.0 {
            first.iter_mut().zip(v).for_each(|(entry, &v)| *entry = f(v));
            return second.copy_from_slice(first);
        }
        for index in 0..v.len() {
            if is_diagonal {
                let b = if dim == 1 { -a1[index] } else { mass };
                (first[index], second[index]) = (f(v[index] + b), f(v[index] - b));
                continue;
            }
            let [v, a1, a2] = samples.at(index);
            let (d, o) = if dim == 1 { (-a1, Complex::from(mass)) } else { (mass, Complex::new(-a1, -a2)) };
            let radius = (d * d + o.norm_sqr()).sqrt();
            let (above, below) = (f(v + radius), f(v - radius));
            let (even, odd) = ((above + below) / 2.0, (above - below) / (2.0 * radius).max(f64::MIN_POSITIVE));
            (first[index], second[index]) = (even + odd * d, even - odd * d);
            (upper[index], lower[index]) = (odd * o.conj(), odd * o);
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
    pub fn apply<S: Simd>(self, simd: S, start: usize, u: &mut [Interleaved], v: &mut [Interleaved]) {
        match self {
            Self::Potential(samples) => match samples.values() {
                [g, a1, _] if a1.is_empty() => {
                    for ((u, v), g) in u.iter_mut().zip(v).zip(blocks(g, start)) {
                        let g = Reals::load_array_ref(simd, g);
                        scale(simd, u, g);
                        scale(simd, v, g);
                    }
                }
                [g, a1, a2] if a2.is_empty() => {
                    for ((u, v), (g, a)) in u.iter_mut().zip(v).zip(blocks(g, start).iter().zip(blocks(a1, start))) {
                        let (g, a) = (Reals::load_array_ref(simd, g), Reals::load_array_ref(simd, a));
                        scale(simd, u, g - a);
                        scale(simd, v, g + a);
                    }
                }
                [g, a1, a2] => {
                    let vectors = blocks(a1, start).iter().zip(blocks(a2, start));
                    for ((u, v), (g, (a1, a2))) in u.iter_mut().zip(v).zip(blocks(g, start).iter().zip(vectors)) {
                        let g = Reals::load_array_ref(simd, g);
                        let a =
                            Coefficient { re: Reals::load_array_ref(simd, a1), im: Reals::load_array_ref(simd, a2) };
                        let (p, q) = (Coefficient::gather(simd, &u.0), Coefficient::gather(simd, &v.0));
                        p.scaled_minus(g, a.conj_times(q)).scatter(&mut u.0);
                        q.scaled_minus(g, a.times(p)).scatter(&mut v.0);
                    }
                }
            },
            Self::Function(Multiplier { entries: [first, second, upper, _] }) if upper.is_empty() => {
                for (line, entries) in [(u, first), (v, second)] {
                    for (block, entries) in line.iter_mut().zip(blocks(entries, start)) {
                        Coefficient::gather(simd, entries)
                            .times(Coefficient::gather(simd, &block.0))
                            .scatter(&mut block.0);
                    }
                }
            }
            Self::Function(Multiplier { entries }) => {
                let [first, second, upper, lower] = entries.each_ref().map(|entries| &entries[start..]);
                let [u, v] = [u, v].map(bytemuck::cast_slice_mut::<_, Complex>);
                for (j, (u, v)) in u.iter_mut().zip(v).enumerate() {
                    (*u, *v) = (first[j] * *u + upper[j] * *v, lower[j] * *u + second[j] * *v);
                }
            }
        }
    }
}

#[inline(always)]
fn blocks<T>(values: &[T], start: usize) -> &[[T; LANES]] {
    values[start..].as_chunks().0
}

#[inline(always)]
fn scale<S: Simd>(simd: S, block: &mut Interleaved, factors: Reals<S>) {
    let (low, high) = bytemuck::cast_slice_mut(&mut block.0).split_at_mut(LANES);
    let (first, second) = factors.interleave(factors);
    (Reals::from_slice(simd, low) * first).store_slice(low);
    (Reals::from_slice(simd, high) * second).store_slice(high);
}
