//! `zitter fit` and `zitter diff`, which read tables of errors and solve nothing.

use crate::arguments::Fit;
use crate::{Outcome, console, run};
use std::path::Path;
use zitter_report::DiffOptions;
use zitter_report::fit::FitOptions;

pub fn fit(arguments: &Fit) -> Outcome {
    let options = FitOptions {
        step: arguments.step.clone(),
        error: arguments.error.clone(),
        by: arguments.by.clone(),
        expect: arguments.expect,
        tolerance: arguments.tolerance.unwrap_or(FitOptions::default().tolerance),
        floor: arguments.floor,
    };
    let report = zitter_report::fit::run(&arguments.table, &options)?;
    if let Some(out) = &arguments.out {
        report.write(&out.join(run::stem(&arguments.table)?))?;
    }
    console::print(&if arguments.json { report.json() } else { report.terminal() })?;
    Ok(report.passed())
}

pub fn diff(old: &Path, new: &Path, relative: Option<f64>, absolute: Option<f64>) -> Outcome {
    let mut options = DiffOptions::default();
    (options.relative, options.absolute) = (relative.unwrap_or(options.relative), absolute.unwrap_or(options.absolute));
    let diff = zitter_report::diff(old, new, &options)?;
    console::print(&diff.to_string())?;
    Ok(diff.is_same())
}
