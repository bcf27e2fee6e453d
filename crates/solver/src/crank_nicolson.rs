//! The Crank-Nicolson scheme. With H = L + G(tⁿ + τ/2) and D = Φⁿ⁺¹ - Φⁿ,
//!
//! ```text
//! i D/τ = H (Φⁿ + D/2).
//! ```
//!
//! Where τ‖G‖/2 is small, the iteration D ← -iτ (1 + iτΓ/2)⁻¹ (ΓΦⁿ + G (Φⁿ + D/2)) contracts by that
//! factor. Otherwise conjugate gradients solve (1 + τ²H²/4) D = -iτ (1 - iτH/2) HΦⁿ.

use std::sync::Arc;
use zitter_dirac::kernel::{Modes, System, Table};
use zitter_dirac::{Complex, Error, Field, Info, Invariant, Recurrence, Scales, Scheme, Setup, Space, Stepper};

const MAX_CONTRACTION: f64 = 0.5;
const MAX_ITERATIONS: usize = 100_000;
/// A step whose equation is off by more than this share of |Φ| is an error.
const MAX_RESIDUAL: f64 = 1e-10;

pub(crate) struct CrankNicolson {
    info: Info,
    space: Space,
}

impl CrankNicolson {
    pub fn scheme((mut info, space): (Info, Space)) -> Arc<dyn Scheme> {
        info.stability = "any τ".into();
        info.conserves = vec![Invariant::Mass, Invariant::Energy];
        info.recurrence = Some(Recurrence::new(1, 1));
        Arc::new(Self { info, space })
    }
}

/// The iterations that bring an error down to rounding when each multiplies it by `contraction`.
fn iterations(contraction: f64) -> u64 {
    ((f64::EPSILON / 2.0).ln() / contraction.ln()).ceil().clamp(1.0, MAX_ITERATIONS as f64) as u64
}

impl Scheme for CrankNicolson {
    fn info(&self) -> Info {
        self.info.clone()
    }

    fn stepper(&self, setup: &Setup) -> Result<Box<dyn Stepper>, Error> {
        let (mut system, tau) = (System::new(setup, self.space), setup.tau);
        let resolvent = |delta: f64| Complex::new(1.0, tau * delta / 2.0).inv();
        Ok(Box::new(Running {
            tau,
            static_bound: system.is_static().then(|| system.potential_bound(0.0)),
            generator: system.tabulate(|delta| [-Complex::I * delta]),
            resolvent: system.tabulate(|delta| [resolvent(delta)]),
            free_increment: system.tabulate(|delta| [-Complex::I * tau * delta * resolvent(delta)]),
            change: system.zeros(),
            work: std::array::from_fn(|_| system.zeros()),
            system,
        }))
    }

    fn transforms_per_step(&self, scales: &Scales, tau: f64) -> Option<u64> {
        let contraction = tau.abs() * scales.potential / 2.0;
        let root_of_condition = (tau * (scales.delta + scales.potential) / 2.0).hypot(1.0);
        Some(if contraction < MAX_CONTRACTION {
            4 * iterations(contraction)
        } else {
            8 + 8 * iterations((root_of_condition - 1.0) / (root_of_condition + 1.0))
        })
    }
}

struct Running {
    system: System,
    tau: f64,
    static_bound: Option<f64>,
    /// -iΓ.
    generator: Table<1>,
    resolvent: Table<1>,
    free_increment: Table<1>,
    /// D.
    change: Modes,
    work: [Modes; 5],
}

impl Running {
    fn solve(&mut self, t: f64) -> Result<(), Error> {
        self.change.clear();
        let contraction = self.tau.abs() * self.static_bound.unwrap_or_else(|| self.system.potential_bound(t)) / 2.0;
        if contraction >= MAX_CONTRACTION || contraction.is_nan() {
            return self.conjugate_gradients(t);
        }
        let [midpoint, ..] = &mut self.work;
        for _ in 0..iterations(contraction) {
            midpoint.copy_from(self.system.now());
            midpoint.add_scaled(0.5, &self.change);
            self.system.apply_potential(t, midpoint);
            self.change.clear();
            self.change.add_product(Complex::ONE, &self.free_increment, self.system.now());
            self.change.add_product(-Complex::I * self.tau, &self.resolvent, midpoint);
        }
        Ok(())
    }

    fn conjugate_gradients(&mut self, t: f64) -> Result<(), Error> {
        let Self { system, tau, generator, change, work: [start, residual, direction, once, twice], .. } = self;
        start.copy_from(system.now());
        let size = start.dot(start);
        let mut hamiltonian = |input: &Modes, output: &mut Modes| {
            output.copy_from(input);
            system.apply_potential(t, output);
            output.add_product(Complex::I, generator, input);
        };
        hamiltonian(start, once);
        hamiltonian(once, residual);
        residual.combine(-*tau * *tau / 2.0, -Complex::I * *tau, once);
        direction.copy_from(residual);
        // The matrix is at least 1, so the residual bounds the error of D, and |D| ≤ min(2|Φ|, τ|HΦ|).
        let goal = (f64::EPSILON / 2.0).powi(2) * (4.0 * size).min(*tau * *tau * once.dot(once));
        let (mut square, mut iterations) = (residual.dot(residual), 0);
        while square > goal && square.is_finite() && iterations < MAX_ITERATIONS {
            iterations += 1;
            hamiltonian(direction, once);
            hamiltonian(once, twice);
            twice.combine(*tau * *tau / 4.0, Complex::ONE, direction);
            let length = square / direction.dot(twice);
            change.add_scaled(length, direction);
            residual.add_scaled(-length, twice);
            let before = std::mem::replace(&mut square, residual.dot(residual));
            direction.combine(square / before, Complex::ONE, residual);
        }
        // The recursive residual can go on falling after the true one has stalled, so check the equation.
        direction.combine(0.0, 0.5.into(), change);
        direction.add_scaled(1.0, start);
        hamiltonian(direction, residual);
        residual.combine(*tau, -Complex::I, change);
        let residual = (residual.dot(residual) / size.max(f64::MIN_POSITIVE)).sqrt();
        if residual <= MAX_RESIDUAL { Ok(()) } else { Err(Error::NotConverged { residual, iterations }) }
    }
}

impl Stepper for Running {
    fn step(&mut self, n: u64) -> Result<(), Error> {
        self.solve((n as f64 + 0.5) * self.tau)?;
        self.system.now_mut().add_scaled(1.0, &self.change);
        Ok(())
    }

    fn solution(&self) -> Field {
        self.system.to_field(self.system.now())
    }

    fn mass(&self) -> f64 {
        self.system.mass()
    }

    fn state(&self) -> Option<Vec<Complex>> {
        Some(self.system.pack(&[self.system.now()]))
    }

    fn restore(&mut self, state: &[Complex]) {
        self.system.unpack(state);
    }

    fn increment(&mut self, state: &[Complex]) -> Result<Vec<Complex>, Error> {
        self.system.unpack(state);
        self.solve(0.0)?;
        Ok(self.system.pack(&[&self.change]))
    }
}
