//! The Chebyshev propagator of Tal-Ezer and Kosloff, for static potentials. With R ≥ ‖H‖,
//!
//! ```text
//! e^{-itH} = J0(Rt) + 2 Σ Jk(Rt) Uk,    Uk = (-i)^k Tk(H/R),    Uk+1 = Uk-1 - 2i (H/R) Uk.
//! ```

use zitter_dirac::Complex;
use zitter_dirac::kernel::{Coefficient, Factor, Memory, Modes, Rule, Simd, Spinor, System, Table};

/// The largest R·t of one expansion. Longer ones waste fewer terms, and shorter ones checkpoint sooner.
pub(crate) const MAX_ARGUMENT: f64 = 400.0;

/// Enough terms for the first one left out to be below rounding.
pub(crate) fn terms(argument: f64) -> usize {
    (argument.abs() + 12.0 * argument.abs().cbrt()) as usize + 8
}

/// J0(x), J1(x), ... by Miller's backward recurrence, on ratios so that nothing overflows.
fn bessel(x: f64) -> Vec<f64> {
    let mut values = vec![0.0; terms(x) + 20];
    for k in (1..values.len() - 1).rev() {
        let denominator = 2.0 * k as f64 - x * values[k + 1];
        values[k] = x / if denominator == 0.0 { f64::EPSILON } else { denominator };
    }
    values[0] = 1.0;
    (1..values.len()).for_each(|k| values[k] *= values[k - 1]);
    let scale = 2.0 * values.iter().step_by(2).sum::<f64>() - 1.0;
    values.truncate(terms(x));
    values.iter().map(|value| value / scale).collect()
}

struct Recursion;

impl Rule<2> for Recursion {
    const MEMORY: Memory = Memory::Solution;

    #[inline(always)]
    fn increment<S: Simd>(
        [gamma, weight]: [Coefficient<S>; 2],
        u: Spinor<S>,
        _: Spinor<S>,
        gu: Spinor<S>,
    ) -> Spinor<S> {
        gamma * u - (weight * gu).times_i()
    }
}

/// One expansion, summed a few terms at a time.
pub(crate) struct Expansion {
    pub radius: f64,
    table: Table<2>,
    weights: Vec<f64>,
    next_term: usize,
    pub sum: Modes,
}

impl Expansion {
    pub fn new(system: &mut System) -> Self {
        let radius = (1.001 * (system.max_delta() + system.potential_bound(0.0))).max(1e-100);
        let table = system.tabulate(|delta| [-2.0 * Complex::I * delta / radius, (2.0 / radius).into()]);
        Self { radius, table, weights: Vec::new(), next_term: 0, sum: system.zeros() }
    }

    pub fn is_summing(&self) -> bool {
        self.next_term < self.weights.len()
    }

    /// Begins to carry `start` over the time `duration`.
    pub fn begin(&mut self, system: &mut System, start: &Modes, duration: f64) {
        self.weights = bessel(self.radius * duration);
        let (now, memory) = system.state_mut();
        now.copy_from(start);
        memory.clear();
        // With nothing before it, the recursion gives 2·U1.
        system.step::<Recursion, 2>(&self.table, Factor::Potential(0.0));
        self.sum.copy_from(start);
        self.sum.combine(self.weights[0], self.weights[1].into(), system.now());
        system.now_mut().combine(0.5, Complex::ZERO, start);
        self.next_term = 2;
    }

    pub fn add_terms(&mut self, system: &mut System, count: usize) {
        for weight in self.weights[self.next_term..].iter().take(count) {
            system.step::<Recursion, 2>(&self.table, Factor::Potential(0.0));
            self.sum.add_scaled(2.0 * weight, system.now());
            self.next_term += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn bessel_values_match_the_tables() {
        assert!((super::bessel(1.0)[0] - 0.765_197_686_557_966_6).abs() < 3e-16);
        assert!((super::bessel(-10.0)[1] + 0.043_472_746_168_861_44).abs() < 3e-16);
        assert!((super::bessel(100.0)[0] - 0.019_985_850_304_223_12).abs() < 1e-15);
        for x in [1e-20, 0.01, 3.0, 50.0, super::MAX_ARGUMENT] {
            assert!(super::bessel(x).last().is_some_and(|last| last.abs() < 1e-16), "{x}");
        }
    }
}
