//! The computations whose results are cached. Any change to this folder changes every cache key.

pub(crate) mod case;
mod drive;
mod exact;
mod program;
pub(crate) mod reference;
pub(crate) mod sight;

use crate::store::Shelf;
use crate::study::Combination;
use crate::{Error, Options};
use serde::{Deserialize, Serialize};
use std::path::Path;
use std::sync::Arc;
use zitter_dirac::{Grid, Scales, Scheme, Setup, Space, Threads, stability};

pub(crate) enum Job<'a> {
    Reference(reference::Job<'a>),
    /// The error of a grid with exact time stepping.
    Floor {
        grid: Grid,
        space: Space,
    },
    Case(case::Job<'a>),
    SpectralRate(Arc<dyn Scheme>, Combination<'a>),
    StabilityLimit(Arc<dyn Scheme>, Combination<'a>, Scales),
}

/// What a job found.
#[derive(Debug, Default)]
pub(crate) struct Entry {
    pub head: Head,
    pub numbers: Vec<f64>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Head {
    /// When the run blew up, if it did.
    pub unstable_at: Option<f64>,
    /// Reasons to doubt the numbers.
    pub caveats: Vec<String>,
    /// The measured seconds of stepping.
    pub seconds: f64,
    /// The solutions on the entry's shelf.
    pub kept: usize,
    pub reference: Option<reference::Summary>,
}

/// What a job in progress may use.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub name: &'a str,
    /// The entry's folder, whose lock is held.
    pub folder: &'a Path,
    /// Whether to ignore what an earlier attempt left there.
    pub fresh: bool,
    pub options: &'a Options,
    pub threads: &'a Arc<Threads>,
    pub is_stopping: &'a dyn Fn() -> bool,
    /// Takes the estimated seconds of the work just done.
    pub report: &'a dyn Fn(f64),
}

impl Context<'_> {
    fn proceed(&self) -> Result<(), Error> {
        if (self.is_stopping)() { Err(Error::Interrupted) } else { Ok(()) }
    }
}

pub(crate) fn setup(case: &Combination) -> Setup {
    let mut setup = Setup::new(&case.instance.equation.problem(), &case.grid, case.clock.tau);
    setup.t_end = Some(case.instance.equation.t_end);
    setup
}

impl Job<'_> {
    /// Where the solutions of an entry in `folder` are kept.
    pub fn shelf(&self, entry: &Entry, folder: &Path) -> Option<Shelf> {
        match self {
            Self::Reference(job) => {
                Some(reference::shelf(folder, &entry.head.reference.as_ref()?.trajectory(job.instance)?))
            }
            Self::Case(job) => job.keeps_fields.then(|| Shelf::new(folder.into(), job.case.grid)),
            _ => None,
        }
    }

    pub fn compute(&self, truth: Option<&reference::Truth>, context: Context) -> Result<Entry, Error> {
        let numbers = match self {
            Self::Reference(job) => return job.compute(context),
            Self::Case(job) => return job.compute(truth, context),
            Self::Floor { grid, space } => truth.map_or(Ok(Vec::new()), |truth| truth.floor(grid, *space, context))?,
            Self::SpectralRate(scheme, case) => {
                vec![stability::log_spectral_radius(&**scheme, &setup(case))? / case.clock.tau]
            }
            Self::StabilityLimit(scheme, case, scales) => {
                stability::limit(&**scheme, &setup(case), scales, || context.proceed())?.into_iter().collect()
            }
        };
        Ok(Entry { head: Head::default(), numbers })
    }
}
