//! The `[reference]` table.

use super::list::Entry;
use super::node::{Node, Scalar, Table};
use super::steps::{self, Notices};
use super::{problem, sweep};
use crate::Error;
use crate::equation::{COMPONENTS, Equation, Spinor};
use crate::study::ReferenceMethod;
use std::sync::Arc;
use zitter_reference::certify::Goal;

/// The reference before ε is known.
pub(super) enum Request<'a> {
    Auto { tolerance: Option<Scalar<'a>>, budget: Option<Scalar<'a>> },
    Tsfp { key: &'static str, axes: [Entry<'a>; 2], tau: Entry<'a> },
    Formula(Arc<Spinor>),
}

impl<'a> Request<'a> {
    pub fn read(table: &Table<'a>, dim: usize) -> Result<Self, Error> {
        let has_any = |names: &[&str]| names.iter().any(|name| table.get(name).is_some());
        let implied = if has_any(&["h", "n", "tau"]) {
            "tsfp"
        } else if has_any(&COMPONENTS) {
            "formula"
        } else {
            "auto"
        };
        let method = table.optional("method", Node::choice)?.unwrap_or(implied);
        let only = |names: &[&str]| table.only(&[names, &["method"]].concat(), &format!("the method `{method}`"));
        match method {
            "tsfp" => {
                only(&["h", "n", "tau"])?;
                let (key, node) = table.one_of(&["h", "n"])?;
                Ok(Self::Tsfp {
                    key,
                    axes: sweep::axes(node, dim)?,
                    tau: Entry::single(table.required("tau")?.scalar()?),
                })
            }
            "formula" => {
                only(&COMPONENTS)?;
                if !has_any(&COMPONENTS) {
                    return Err(table.node.error("the method `formula` needs `phi1` or `phi2`"));
                }
                Ok(Self::Formula(Arc::new(problem::functions(table, COMPONENTS, dim, true)?)))
            }
            _ => {
                only(&["tolerance", "budget"])?;
                Ok(Self::Auto {
                    tolerance: table.optional("tolerance", Node::scalar)?,
                    budget: table.optional("budget", Node::scalar)?,
                })
            }
        }
    }

    pub fn at(&self, equation: &Equation, notices: &mut Notices) -> Result<ReferenceMethod, Error> {
        const WHOSE: &str = "the reference's ";
        let positive = |scalar: &Option<Scalar>, default: f64| {
            scalar.as_ref().map_or(Ok(default), |scalar| scalar.positive(scalar.at(equation.eps)?, equation.eps))
        };
        Ok(match self {
            Self::Auto { tolerance, budget } => {
                let mut goal = Goal::default();
                (goal.tolerance, goal.budget) = (positive(tolerance, goal.tolerance)?, positive(budget, goal.budget)?);
                ReferenceMethod::Auto(goal)
            }
            Self::Tsfp { key, axes, tau } => ReferenceMethod::Tsfp {
                grid: steps::grid(key, axes, equation, WHOSE, notices)?.1,
                steps: steps::clock(tau, equation, WHOSE, notices)?.steps,
            },
            Self::Formula(spinor) => ReferenceMethod::Formula(Arc::clone(spinor)),
        })
    }
}
