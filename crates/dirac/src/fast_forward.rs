//! Many steps at once. For static potentials a stride is one matrix 1 + D, and 2^k strides take k
//! squarings D ← 2D + D². Keeping D, not 1 + D, keeps the rounding as small as that of the increments.

use crate::{Complex, Error, Recurrence, Stepper, cost};
use faer::linalg::matmul::matmul;
use faer::{Accum, Mat, MatMut, MatRef, Par};

/// The largest state for which the matrices are formed: each then takes 16 MB.
const MAX_DIMENSION: usize = 1024;
/// Squaring stops at entries of this size, since their rounding would swamp the stable modes.
const MAX_ENTRY: f64 = 1e3;

/// The matrix D of a stepper whose state has `dimension` entries.
pub(crate) fn increment_matrix(stepper: &mut dyn Stepper, dimension: usize) -> Result<Mat<Complex>, Error> {
    let mut matrix = Mat::zeros(dimension, dimension);
    let mut unit = vec![Complex::ZERO; dimension];
    for j in 0..dimension {
        unit[j] = Complex::ONE;
        let column = stepper.increment(&unit)?;
        if column.len() != dimension {
            return Err(Error::Invalid("the scheme's increment and its state differ in length".into()));
        }
        matrix.col_as_slice_mut(j).copy_from_slice(&column);
        unit[j] = Complex::ZERO;
    }
    Ok(matrix)
}

/// The cheapest way to fast-forward through a list of output steps.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub recurrence: Recurrence,
    pub squarings: usize,
    /// Whether several outputs share the powers. Otherwise each is used as it is formed, and then overwritten.
    keeps_powers: bool,
    pub seconds: f64,
    pub bytes: usize,
}

impl Plan {
    /// `None` if the matrices would be too large.
    pub fn new(recurrence: Recurrence, points: usize, step_seconds: f64, targets: &[u64]) -> Option<Self> {
        let dimension = 2 * points * recurrence.levels;
        if dimension > MAX_DIMENSION || recurrence.levels == 0 || recurrence.stride == 0 {
            return None;
        }
        let starts = std::iter::once(&0).chain(targets);
        let gaps: Vec<u64> = targets.iter().zip(starts).map(|(to, from)| (to - from) / recurrence.stride).collect();
        let keeps_powers = gaps.iter().filter(|&&gap| gap > 0).count() > 1;
        let column = 2.0 * recurrence.stride as f64 * step_seconds + 2e-8 * dimension as f64;
        let plan = |squarings: usize| {
            let below = (1 << squarings) - 1;
            let products: u64 = gaps.iter().map(|gap| (gap >> squarings) + u64::from((gap & below).count_ones())).sum();
            let seconds = dimension as f64 * column
                + squarings as f64 * cost::matrix_product(dimension)
                + products as f64 * cost::vector_product(dimension);
            let matrices = if keeps_powers { squarings + 2 } else { 2 };
            Self { recurrence, squarings, keeps_powers, seconds, bytes: 16 * dimension * dimension * matrices }
        };
        (0..56).map(plan).min_by(|a, b| a.seconds.total_cmp(&b.seconds))
    }
}

/// The increments over 1, 2, 4, ... strides.
pub(crate) struct Powers {
    plan: Plan,
    increments: Vec<Mat<Complex>>,
    /// Room for the next power.
    spare: Mat<Complex>,
}

impl Powers {
    pub fn new(plan: Plan) -> Self {
        Self { plan, increments: Vec::new(), spare: Mat::new() }
    }

    /// Whether a run at step `position` that is `gap` steps from its next output can jump.
    pub fn applies(&self, position: u64, gap: u64) -> bool {
        position + 1 >= self.plan.recurrence.levels as u64 && gap >= self.plan.recurrence.stride
    }

    /// Forms one more power or makes one jump of at most `gap` steps. Returns the steps taken.
    pub fn advance(&mut self, stepper: &mut dyn Stepper, gap: u64) -> Result<u64, Error> {
        let mut state = stepper.state().ok_or_else(|| Error::Invalid("the scheme does not offer its state".into()))?;
        // The shortest jump comes first, so that the way to one output never needs an earlier power again.
        let stride = self.plan.recurrence.stride;
        let level = ((gap / stride).trailing_zeros() as usize).min(self.plan.squarings);
        let (n, mut steps) = (state.len(), 0);
        if let Some(increment) = self.increments.get(level) {
            let mut change = vec![Complex::ZERO; n];
            let out = MatMut::from_column_major_slice_mut(&mut change, n, 1);
            matmul(
                out,
                Accum::Replace,
                increment,
                MatRef::from_column_major_slice(&state, n, 1),
                Complex::ONE,
                Par::Seq,
            );
            state.iter_mut().zip(change).for_each(|(value, change)| *value += change);
            steps = stride << level;
        } else if self.increments.is_empty() {
            self.increments.push(increment_matrix(stepper, n)?);
        } else {
            self.square();
        }
        stepper.restore(&state);
        Ok(steps)
    }

    fn square(&mut self) {
        let top = self.increments.len() - 1;
        let (last, mut next) = (&mut self.increments[top], std::mem::replace(&mut self.spare, Mat::new()));
        let n = last.nrows();
        next.resize_with(n, n, |_, _| Complex::ZERO);
        matmul(&mut next, Accum::Replace, &*last, &*last, Complex::ONE, Par::Seq);
        let mut is_moderate = true;
        for j in 0..n {
            let entries: &mut [f64] = bytemuck::cast_slice_mut(next.col_as_slice_mut(j));
            for (entry, last) in entries.iter_mut().zip(bytemuck::cast_slice::<_, f64>(last.col_as_slice(j))) {
                *entry += 2.0 * last;
                is_moderate &= entry.abs() < MAX_ENTRY;
            }
        }
        if !is_moderate {
            self.plan.squarings = top;
            return;
        }
        if !self.plan.keeps_powers {
            std::mem::swap(last, &mut self.spare);
        }
        self.increments.push(next);
    }
}
