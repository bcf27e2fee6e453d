//! The eigenvector propagator, for static potentials on small grids. Its cost does not grow with t.

use faer::{Col, Mat, Side};
use zitter_dirac::kernel::System;
use zitter_dirac::{Complex, Error, cost};

/// Larger problems would keep a stop request waiting.
pub(crate) const MAX_DIMENSION: usize = 800;

pub(crate) fn seconds(dimension: usize) -> f64 {
    8.0 * cost::matrix_product(dimension) + 1e-7 * (dimension * dimension) as f64
}

/// The initial data as a sum of eigenvectors of H.
pub(crate) struct Eigenmodes {
    vectors: Mat<Complex>,
    values: Vec<f64>,
    amplitudes: Col<Complex>,
}

impl Eigenmodes {
    pub fn new(system: &mut System) -> Result<Self, Error> {
        let initial = system.pack(&[system.now()]);
        let (dimension, generator) = (initial.len(), system.tabulate(|delta| [-Complex::I * delta]));
        let (mut hamiltonian, mut unit) = (Mat::zeros(dimension, dimension), vec![Complex::ZERO; dimension]);
        for j in 0..dimension {
            unit[j] = Complex::ONE;
            system.unpack(&unit);
            let mut column = system.now().clone();
            system.apply_potential(0.0, &mut column);
            column.add_product(Complex::I, &generator, system.now());
            hamiltonian.col_as_slice_mut(j).copy_from_slice(&system.pack(&[&column]));
            unit[j] = Complex::ZERO;
        }
        let decomposition = hamiltonian.self_adjoint_eigen(Side::Lower);
        let vectors =
            decomposition.map_err(|_| Error::Invalid("the eigenvalues of H did not converge".into()))?.U().to_owned();
        // The solver's eigenvalues are off by rounding times ‖H‖, Rayleigh quotients by rounding times themselves.
        let images = &hamiltonian * &vectors;
        let quotient = |j| (vectors.col(j).adjoint() * images.col(j)).re / vectors.col(j).squared_norm_l2();
        let values = (0..dimension).map(quotient).collect();
        let amplitudes = vectors.adjoint() * Col::from_fn(dimension, |i| initial[i]);
        Ok(Self { vectors, values, amplitudes })
    }

    pub fn at(&self, t: f64) -> Vec<Complex> {
        let turned = Col::from_fn(self.values.len(), |j| self.amplitudes[j] * Complex::cis(-t * self.values[j]));
        (&self.vectors * turned).iter().copied().collect()
    }
}
