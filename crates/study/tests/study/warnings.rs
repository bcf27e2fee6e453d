//! Each warning speaks when its cause is there, and is quiet otherwise.

use crate::{run, run_paper};

fn assert_warns(warnings: &[String], words: &[&str]) {
    assert!(
        words.iter().all(|words| warnings.iter().any(|warning| warning.contains(words))),
        "{words:?}: {warnings:#?}"
    );
    assert_eq!(warnings.is_empty(), words.is_empty(), "{warnings:#?}");
}

#[test]
fn the_boundary() {
    let problems: [(&str, &str, f64, &[&str]); 8] = [
        ("0", "sech(x/2)*exp(i*pi*x)", 20.0, &["the wave packet reaches"]),
        ("0", "exp(-9*cos(pi*x/16) + i*pi*x)", 20.0, &[]),
        ("x/10", "exp(-x^2)", 2.0, &[]),
        ("0", "exp(-x^2 + 5*i*x)", 32.0, &["the wave packet reaches the boundary in x"]),
        ("x/10", "2 + cos(pi*x/16)", 1.0, &["`V` jumps by 3.2"]),
        ("0", "exp(i*x)", 1.0, &["`phi1` jumps"]),
        ("cos(pi*x/8)", "exp(i*pi*x/4)", 30.0, &[]),
        ("0", "exp(-(x - 8)^2)", 1.0, &[]),
    ];
    for (v, phi, t_end, words) in problems {
        for reference in ["", "[reference]\ntolerance = 1e-7\nbudget = 0.3"] {
            let results = run(&format!(
                "problem = {{ domain = [-16, 16], V = \"{v}\", phi1 = \"{phi}\", t_end = {t_end} }}
                sweep = {{ scheme = \"ewi-fp\", n = 256, tau = 0.005 }}\n{reference}"
            ));
            let about_boundary: Vec<_> =
                results.warnings.into_iter().filter(|warning| warning.contains("boundary")).collect();
            assert_warns(&about_boundary, words);
        }
    }
}

#[test]
fn resolution_and_stability() {
    let studies: [(&str, &[&str]); 5] = [
        ("n = 64\ntau = 0.01", &[]),
        ("n = 8\ntau = 0.01", &["the grid does not resolve the solution"]),
        ("n = 8\ntau = 0.01\n[reference]", &[]),
        ("n = 8\ntau = 0.01\n[reference]\nn = 16\ntau = 1e-4", &["the reference's grid of 16 does not resolve"]),
        ("n = 128\ntau = 0.02", &["stability bound τ < 0.0164"]),
    ];
    for (rest, words) in studies {
        assert_warns(&run_paper(&format!("[sweep]\nscheme = \"sewi-fp\"\n{rest}")).warnings, words);
    }
}

#[test]
fn rough_data_say_how_far_the_reference_got() {
    let results = run(r#"problem = { domain = [-1, 1], V = "abs(x)", phi1 = "abs(x)", t_end = 1 }
        sweep = { scheme = "tsfp", n = 32, tau = 0.01 }
        reference = { budget = 0.5 }"#);
    assert_warns(&results.warnings, &["did not converge"]);
    assert!((1e-9..1e-2).contains(&results.references[0].error));
}

#[test]
fn a_wave_that_passes_for_a_smooth_one_is_found_out() {
    for (v, phi, words) in [("0", "exp(-x^2/4 + 25*i*x)", "the initial data"), ("3*cos(8*pi*x)", "exp(-x^2/4)", "`V`")]
    {
        let results = run(&format!(
            "problem = {{ domain = [-16, 16], V = \"{v}\", phi1 = \"{phi}\", t_end = 1 }}
            sweep = {{ scheme = \"tsfp\", h = 0.25, tau = 0.01 }}"
        ));
        assert_warns(&results.warnings, &[&format!("the grid does not resolve {words}")]);
    }
}

#[test]
fn a_run_goes_on_after_its_last_output() {
    let results = run_paper("[sweep]\nscheme = \"ewi-fp\"\neps = 1\nn = 64\ntau = 0.05\n[output]\ntimes = 1");
    assert_warns(&results.warnings, &[]);
    let longer = results.description.source.replace("\"2/eps\"", "400");
    assert_warns(&run(&longer).warnings, &["blew up"]);
}
