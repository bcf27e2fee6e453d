//! L + G on whole fields, written plainly.

use crate::kernel::Samples;
use crate::{Complex, Field, Grid, Problem, Space, Spectrum};

/// The operator L + G(t) on one grid, with the potentials taken at the grid points.
pub struct Hamiltonian {
    speed: f64,
    mass: f64,
    space: Space,
    samples: Samples,
}

impl Hamiltonian {
    /// `space` decides how derivatives are taken.
    pub fn new(problem: &Problem, grid: &Grid, space: Space) -> Self {
        Self { speed: problem.speed, mass: problem.mass, space, samples: Samples::new(problem, grid) }
    }

    /// (L + G(t)) Φ.
    pub fn apply(&mut self, t: f64, field: &Field) -> Field {
        let grid = field.grid();
        let mut hat = Spectrum::of(field);
        for index in 0..grid.size() {
            let ([u, v], [px, py]) = (hat.0.get(index), grid.symbol(self.space, index));
            let p = self.speed * Complex::new(px, py);
            hat.0.set(index, [self.mass * u + p.conj() * v, p * u - self.mass * v]);
        }
        let mut result = hat.into_field();
        self.samples.move_to(t);
        for index in 0..grid.size() {
            let ([u, v], [lu, lv], [g, a1, a2]) = (field.get(index), result.get(index), self.samples.at(index));
            let a = Complex::new(a1, a2);
            result.set(index, [lu + g * u - a.conj() * v, lv + g * v - a * u]);
        }
        result
    }

    /// h^d Σ Re(Φj* ((L + G(t))Φ)j).
    pub fn energy(&mut self, t: f64, field: &Field) -> f64 {
        field.dot(&self.apply(t, field))
    }
}
