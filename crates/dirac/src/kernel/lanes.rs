//! Complex numbers and spinors, several modes at a time, with real and imaginary parts apart.

use crate::Complex;
use bytemuck::{Pod, Zeroable};
use fearless_simd::{f64x4, prelude::*};
use std::ops::{Add, Mul, Sub};

pub(crate) const LANES: usize = 4;
pub(crate) type Reals<S> = f64x4<S>;

/// Complex numbers as the transforms want them, aligned for vector loads.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Interleaved(pub [Complex; LANES]);

/// Complex numbers as the vector arithmetic wants them.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub(crate) struct Split {
    pub re: [f64; LANES],
    pub im: [f64; LANES],
}

impl Split {
    pub fn get(&self, lane: usize) -> Complex {
        Complex::new(self.re[lane], self.im[lane])
    }

    pub fn set(&mut self, lane: usize, value: Complex) {
        (self.re[lane], self.im[lane]) = (value.re, value.im);
    }
}

/// The value f(δ) of a function of Γ. On the lower branch it acts as f(-δ), which must be its conjugate.
#[derive(Clone, Copy)]
pub struct Coefficient<S: Simd> {
    pub(crate) re: Reals<S>,
    pub(crate) im: Reals<S>,
}

impl<S: Simd> Coefficient<S> {
    #[inline(always)]
    pub(crate) fn load(simd: S, split: &Split) -> Self {
        Self { re: Reals::load_array_ref(simd, &split.re), im: Reals::load_array_ref(simd, &split.im) }
    }

    #[inline(always)]
    pub(crate) fn store(self, split: &mut Split) {
        self.re.store_slice(&mut split.re);
        self.im.store_slice(&mut split.im);
    }

    #[inline(always)]
    pub(crate) fn gather(simd: S, values: &[Complex; LANES]) -> Self {
        let (low, high) = bytemuck::cast_slice(values).split_at(LANES);
        let (re, im) = Reals::from_slice(simd, low).deinterleave(Reals::from_slice(simd, high));
        Self { re, im }
    }

    #[inline(always)]
    pub(crate) fn scatter(self, values: &mut [Complex; LANES]) {
        let (low, high) = bytemuck::cast_slice_mut(values).split_at_mut(LANES);
        let (first, second) = self.re.interleave(self.im);
        first.store_slice(low);
        second.store_slice(high);
    }

    #[inline(always)]
    pub(crate) fn times(self, z: Self) -> Self {
        Self { re: self.re.mul_sub(z.re, self.im * z.im), im: self.re.mul_add(z.im, self.im * z.re) }
    }

    #[inline(always)]
    pub(crate) fn conj_times(self, z: Self) -> Self {
        Self { re: self.re.mul_add(z.re, self.im * z.im), im: self.re.mul_sub(z.im, self.im * z.re) }
    }

    #[inline(always)]
    pub(crate) fn scaled(self, factor: Reals<S>) -> Self {
        Self { re: factor * self.re, im: factor * self.im }
    }

    /// factor·self + z.
    #[inline(always)]
    pub(crate) fn scaled_plus(self, factor: Reals<S>, z: Self) -> Self {
        Self { re: factor.mul_add(self.re, z.re), im: factor.mul_add(self.im, z.im) }
    }

    /// factor·self - z.
    #[inline(always)]
    pub(crate) fn scaled_minus(self, factor: Reals<S>, z: Self) -> Self {
        Self { re: factor.mul_sub(self.re, z.re), im: factor.mul_sub(self.im, z.im) }
    }
}

/// A spinor. In the eigenbasis its components belong to +δ and -δ.
#[derive(Clone, Copy)]
pub struct Spinor<S: Simd>(pub(crate) Coefficient<S>, pub(crate) Coefficient<S>);

impl<S: Simd> Spinor<S> {
    #[inline(always)]
    pub(crate) fn load(simd: S, [upper, lower]: &[Split; 2]) -> Self {
        Self(Coefficient::load(simd, upper), Coefficient::load(simd, lower))
    }

    #[inline(always)]
    pub(crate) fn store(self, [upper, lower]: &mut [Split; 2]) {
        self.0.store(upper);
        self.1.store(lower);
    }

    #[inline(always)]
    pub(crate) fn zero(simd: S) -> Self {
        Self::load(simd, &Zeroable::zeroed())
    }

    /// i times the spinor.
    #[inline(always)]
    pub fn times_i(self) -> Self {
        Self(Coefficient { re: -self.0.im, im: self.0.re }, Coefficient { re: -self.1.im, im: self.1.re })
    }
}

macro_rules! componentwise {
    ($trait:ident, $method:ident) => {
        impl<S: Simd> $trait for Spinor<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(
                    Coefficient { re: self.0.re.$method(other.0.re), im: self.0.im.$method(other.0.im) },
                    Coefficient { re: self.1.re.$method(other.1.re), im: self.1.im.$method(other.1.im) },
                )
            }
        }
    };
}
componentwise!(Add, add);
componentwise!(Sub, sub);

impl<S: Simd> Mul<Spinor<S>> for Coefficient<S> {
    type Output = Spinor<S>;

    #[inline(always)]
    fn mul(self, spinor: Spinor<S>) -> Spinor<S> {
        Spinor(self.times(spinor.0), self.conj_times(spinor.1))
    }
}
