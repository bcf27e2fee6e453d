//! From the differences between successive refinements to the error of the finest.
//!
//! A difference measures the coarser of two runs. The finer one's error is bounded by the sum of the
//! differences still to come, and little credit is taken for fast convergence.

/// A ratio of successive differences below this shows the fast convergence of smooth data.
const FAST: f64 = 1.0 / 30.0;
/// The slowest convergence that is extrapolated. A jump in the data gives 0.82.
const SLOWEST: f64 = 0.85;

/// The largest size, or NaN if there is one.
pub(crate) fn largest(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).max_by(f64::total_cmp).unwrap_or(0.0)
}

/// The last two sets of differences along one axis, each with one for each time.
#[derive(Default)]
pub(crate) struct Trend {
    before: Option<Vec<f64>>,
    now: Vec<f64>,
}

impl Trend {
    /// A trend whose last refinement showed these differences.
    pub fn after(differences: Vec<f64>) -> Self {
        Self { before: Some(differences), now: Vec::new() }
    }

    /// Keeps the present differences, so that the next are those of a further refinement.
    pub fn refine(&mut self) {
        self.before = Some(std::mem::take(&mut self.now));
    }

    /// The factor by which the differences last fell, or 0 before the first refinement.
    pub fn ratio(&self) -> f64 {
        self.before.as_ref().map_or(0.0, |before| largest(&self.now) / largest(before))
    }

    fn remainder(&self) -> f64 {
        let ratio = self.ratio().min(SLOWEST);
        (ratio / (1.0 - ratio)).max(1.0)
    }

    /// The errors of the finer of two grids.
    pub fn in_space(&mut self, differences: Vec<f64>) -> Vec<f64> {
        self.now = differences;
        let factor = match self.before {
            None => 2.0,
            _ if self.ratio() < FAST => 0.1,
            _ => self.remainder(),
        };
        self.now.iter().map(|difference| factor * difference).collect()
    }

    /// The errors of a run from its differences to those with 1/2 and with 0.38 of its steps.
    ///
    /// Across a kink or a jump in time two runs may agree by chance. So unless the three show order six,
    /// by differences in a ratio near 5, the larger difference counts, and so does the one before.
    pub fn in_time(&mut self, differences: Vec<f64>, to_coarsest: &[f64]) -> Vec<f64> {
        self.now = differences;
        if self.ratio() < FAST && (4.0..7.0).contains(&(largest(to_coarsest) / largest(&self.now))) {
            return self.now.clone();
        }
        let before = self.before.as_ref().filter(|_| self.ratio() >= FAST);
        let error = |(k, now): (usize, &f64)| {
            largest(&[self.remainder() * now, to_coarsest[k], before.map_or(0.0, |before| before[k] / 2.0)])
        };
        self.now.iter().enumerate().map(error).collect()
    }
}
