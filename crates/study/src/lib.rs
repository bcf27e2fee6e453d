//! Convergence studies for the Dirac equation.
#![allow(dead_code, unused_imports)]

mod column;
mod error;
#[doc(hidden)]
pub mod fit;
#[doc(hidden)]
pub mod npy;
mod results;
mod store;
#[doc(hidden)]
pub mod text;
#[doc(hidden)]
pub mod view;

pub use column::Column;
pub use error::Error;
pub use fit::{Fit, Verdict};
#[doc(hidden)]
pub use results::Description;
pub use results::{Case, Check, Reference, Results, Row, Series, Status};
pub use store::{Cache, Usage};
