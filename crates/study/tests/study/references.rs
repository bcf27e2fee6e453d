//! References against a closed form: a massless wave that travels through V = cos t.

use crate::{column, run, run_paper};
use zitter_study::{Column, Results, Verdict};

const EXACT: &str = "exp(sin(x - t) - i*sin(t))";

fn travelling(reference: &str) -> Results {
    run(&format!(
        r#"problem = {{ domain = [0, "2*pi"], mass = 0, V = "cos(t)", phi1 = "exp(sin(x))", phi2 = "exp(sin(x))", t_end = 2 }}
        sweep = {{ scheme = "sewi-fp", n = 33, tau = {{ from = 0.01, halvings = 2 }} }}
        output = {{ times = [0.777, 2] }}
        check = [{{ order = "tau", where = {{ t = 2 }} }}]
        [reference]
        {reference}"#
    ))
}

fn formula(solution: &str) -> Results {
    travelling(&format!("phi1 = \"{solution}\"\nphi2 = \"{solution}\""))
}

#[test]
fn errors_differ_from_the_true_ones_by_no_more_than_twice_the_estimate() {
    let exact = formula(EXACT);
    assert!(exact.passed() && exact.warnings.is_empty(), "{:?} {:?}", exact.checks, exact.warnings);
    for reference in ["", "tolerance = 1e-6", "n = 48\ntau = 1e-4", "n = 12\ntau = 0.01"] {
        let results = travelling(reference);
        let (found, estimates) = (column(&results, Column::Error), column(&results, Column::ReferenceError));
        for ((found, truth), estimate) in found.iter().zip(column(&exact, Column::Error)).zip(estimates) {
            assert!((found - truth).abs() <= 2.0 * estimate, "{reference}: {found:e} {truth:e} {estimate:e}");
        }
    }
    assert!(travelling("").references[0].error < 1e-12);
}

#[test]
fn a_formula_that_is_no_solution_is_found_out() {
    for (wrong, words) in
        [(EXACT.replace("x - t", "x + t"), "does not solve"), (format!("1.000001*{EXACT}"), "initial data")]
    {
        let warnings = formula(&wrong).warnings;
        assert!(warnings.iter().any(|warning| warning.contains(words)), "{warnings:?}");
    }
}

#[test]
fn a_reference_step_of_half_the_finest_is_flagged() {
    for scheme in ["ewi-fp", "sewi-fp", "tsfp"] {
        let results = run_paper(&format!(
            "[sweep]\nscheme = \"{scheme}\"\nn = 64\ntau = [0.01, 0.005, 0.0025]\n[reference]\nn = 128\ntau = 0.00125"
        ));
        assert!(
            results.warnings.iter().any(|warning| warning.contains("too coarse")),
            "{scheme}: {:?}",
            results.warnings
        );
    }
}

#[test]
fn the_free_equation_is_exact_on_any_grid() {
    for reference in ["", "n = 128\ntau = 1e-4"] {
        let results = run(&format!(
            r#"problem = {{ domain = [0, "2*pi"], phi1 = "1/(2 + cos(x))", phi2 = "1/(1 + sin(x)^2)", t_end = 2 }}
            sweep = {{ scheme = ["ewi-fp", "sewi-fp", "tsfp"], n = [16, 64, 128], tau = {{ from = 0.01, halvings = 3 }} }}
            check = [{{ order = "tau", expect = 2 }}]
            [reference]
            {reference}"#
        ));
        assert_eq!(results.checks[0].verdict, Verdict::Exact, "{:?}", results.checks);
    }
}

#[test]
fn a_reference_out_of_all_reach_fails_at_once() {
    let results = run(r#"problem = { domain = [0, "2*pi"], V = "cos(x + t)", phi1 = 1, t_end = 1e10 }
        sweep = { scheme = "tsfp", n = 16, tau = 1e9 }
        [reference]"#);
    assert!(!results.passed() && results.warnings[0].contains("raise `budget`"), "{:?}", results.warnings);
}

#[test]
fn a_formula_that_leaves_the_domain_knows_its_error() {
    let results = run(r#"problem = { domain = [-8, 8], mass = 0, phi1 = "exp(-x^2)", phi2 = "exp(-x^2)", t_end = 7 }
        sweep = { scheme = "tsfp", n = 128, tau = 1 }
        reference = { phi1 = "exp(-(x - t)^2)", phi2 = "exp(-(x - t)^2)" }
        output = { times = [1, 5, 7] }"#);
    assert!(results.warnings.iter().any(|warning| warning.contains("not periodic")), "{:?}", results.warnings);
    // Without a potential TSFP is exact, so its error is the formula's.
    for (error, estimate) in column(&results, Column::Error).into_iter().zip(column(&results, Column::ReferenceError)) {
        assert!(error <= 3.0 * estimate && estimate <= 10.0 * error + 1e-13, "{error:e} {estimate:e}");
    }
}
