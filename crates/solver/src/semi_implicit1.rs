//! The scheme that is implicit in B = mass·σ3 + Gⁿ, started with an Euler step. With K = L - mass·σ3,
//!
//! ```text
//! i (Φⁿ⁺¹ - Φⁿ⁻¹)/(2τ) = KΦⁿ + B (Φⁿ⁺¹ + Φⁿ⁻¹)/2,
//! so  Φⁿ⁺¹ = Φⁿ⁻¹ - 2iτKΦⁿ - 2iτB (1 + iτB)⁻¹ (Φⁿ⁻¹ - iτKΦⁿ).
//! ```

use crate::two_step::Method;
use zitter_dirac::kernel::{Coefficient, Memory, Rule, Simd, Spinor};
use zitter_dirac::{Complex, Scales};

pub(crate) struct SemiImplicit1;

impl Method<2> for SemiImplicit1 {
    const STABILITY: &str = "τ < 1/(speed·max |μ|)";
    const POINTWISE_MASS: bool = true;

    fn first_step(tau: f64, k: f64) -> [Complex; 2] {
        [-Complex::I * tau * k, Complex::ZERO]
    }

    fn later_steps(tau: f64, k: f64) -> [Complex; 2] {
        [-2.0 * Complex::I * tau * k, -Complex::I * tau * k]
    }

    fn pointwise(is_first: bool, tau: f64, b: f64) -> Complex {
        if is_first { -Complex::I * tau * b } else { -2.0 * Complex::I * tau * b / Complex::new(1.0, tau * b) }
    }

    fn stability_bound(scales: &Scales) -> Option<f64> {
        Some(1.0 / scales.momentum)
    }
}

impl Rule<2> for SemiImplicit1 {
    const MEMORY: Memory = Memory::Solution;

    #[inline(always)]
    fn operand<S: Simd>([_, half]: [Coefficient<S>; 2], phi: Spinor<S>, before: Spinor<S>) -> Spinor<S> {
        before + half * phi
    }

    #[inline(always)]
    fn increment<S: Simd>(
        [whole, _]: [Coefficient<S>; 2],
        phi: Spinor<S>,
        _: Spinor<S>,
        product: Spinor<S>,
    ) -> Spinor<S> {
        whole * phi + product
    }
}
