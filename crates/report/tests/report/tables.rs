//! What the tables say.

use crate::{Written, assert_has, files, repository, study};

/// The rows of a Markdown table, without its rule, with `|` between trimmed cells.
fn rows(markdown: &str) -> Vec<String> {
    let lines = markdown.lines().filter(|line| line.starts_with('|') && !line.contains("---"));
    lines.map(|line| line[1..line.len() - 1].split('|').map(str::trim).collect::<Vec<_>>().join("|")).collect()
}

#[test]
fn the_papers_table_names_its_floor_and_flags_what_differs() {
    let text = std::fs::read_to_string(repository().join("tests/cases/paper-spatial.toml")).unwrap();
    let compare = "[[table]]\nwhere = { eps = [1, 0.125] }\n\
        compare = [1.27e-1, 2.76e-3, 3.34e-6, 1.41e-9, 2.77e-2, 8.52e-4, 2.46e-6, 4.00e-10]\n[[table]]\nname = 'all'\n";
    let written = Written::of(&format!("{text}\n{compare}"));
    let markdown = written.read("tables/error-h.md");
    let rows = rows(&markdown);
    assert_eq!(rows[0], "ε|h = π/4|h = π/8|h = π/16|h = π/32|fit");
    assert_eq!(rows[4], "1/8|2.77E-2|8.52E-4|2.46E-6|3.59E-10†|3 points");
    assert_eq!(rows[6], "published|2.77E-2|8.52E-4|2.46E-6|4.00E-10‡|");
    assert_eq!(rows[5], "order|–|5.02|8.44|–|σ = 2.42");
    assert_has(&markdown, &["† This is mostly time error.", "2 of 8, by up to 11%", "EWI-FP, τ = 10⁻⁵, t = 2/ε"]);
    assert_has(&written.read("tables/all.tex"), &[r"$h = \pi /4$", "& 1.27E-1 & 2.76E-3 & 3.34E-6 &", r"\toprule"]);
    assert_eq!(files(&written.folder.join("tables")), ["all.md", "all.tex", "error-h.md", "error-h.tex"]);
}

#[test]
fn a_floor_is_marked_whichever_way_the_table_runs() {
    let rest = "[reference]\n[[table]]\nrows = 'n'\ncolumns = 'eps'\n";
    let written = Written::of(&study("0.2", "scheme = 'tsfp', eps = [1, 0.5], n = [8, 64], tau = 0.01", rest));
    let markdown = written.read("tables/error-eps.md");
    assert_eq!(rows(&markdown).iter().map(|row| row.matches('†').count()).collect::<Vec<_>>(), [0, 0, 2]);
    assert_has(&markdown, &["† This is mostly time error."]);
}

#[test]
fn a_step_is_never_named_by_a_value_that_was_not_used() {
    let table = |t_end: &str, tau: &str| {
        let sweep = format!("scheme = 'tsfp', eps = [1, 0.7], n = 64, tau = {tau}");
        Written::of(&study(t_end, &sweep, "[reference]")).read("tables/error-tau.md")
    };
    assert_eq!(rows(&table("1", "[0.3, '1/8']"))[0], "ε|τ = 0.25|τ = 1/8|fit");
    assert_eq!(rows(&table("eps^2", "['0.1*eps^2', '0.05*eps^2']"))[0], "ε|τ = 0.1ε²|τ = 0.05ε²|fit");
    let long = format!("[0.5, '0.25{}']", "*1".repeat(100));
    assert_eq!(rows(&table("1", &long))[0], "ε|τ = 0.5|τ = 0.25|fit");
    let adjusted = table("1/eps", "[0.3, 0.03]");
    assert_eq!(rows(&adjusted)[0], "ε|τ = 0.25 to 0.285714|τ ≈ 0.03|fit");
    assert_has(&adjusted, &["≈ marks a value that was adjusted"]);
}

#[test]
fn an_unstable_run_says_so_and_gives_no_order() {
    let written = Written::of(&study("20", "scheme = 'lffp', n = 64, tau = [0.1, 0.01, 0.005]", "[reference]"));
    let rows = rows(&written.read("tables/error-tau.md"));
    assert!(rows[1].contains("|unstable|") && rows[2].starts_with("order|–|–|"), "{rows:?}");
    assert_has(&zitter_report::terminal(&written.results), &["unstable", "τ = 0.005"]);
}

#[test]
fn a_parameter_that_the_block_forgets_still_gets_its_own_rows() {
    let rest = "[reference]\n[[table]]\nname = 'a'\nrows = 'eps'\ncolumns = 'tau'\norders = false\n\
        [[table]]\nname = 'b'\nvalue = ['error', 'steps']\nwhere = { scheme = 'lie', eps = 1 }\n";
    let written =
        Written::of(&study("0.2", "scheme = ['lie', 'tsfp'], eps = [1, 0.5], n = 64, tau = [0.02, 0.01]", rest));
    let matrix = rows(&written.read("tables/a.md"));
    assert_eq!((matrix[0].as_str(), matrix.len()), ("scheme|ε|τ = 0.02|τ = 0.01", 5));
    let list = rows(&written.read("tables/b.md"));
    assert_eq!(list[0], "τ|l² error|order|steps");
    assert!(list[2].starts_with("0.01|") && list[2].ends_with("|1.00|20"), "{list:?}");
}

#[test]
fn grids_that_do_not_follow_x_get_no_orders() {
    let written = Written::of(
        "problem = { domain = [[0, '2*pi'], [0, '2*pi']], phi1 = 'cos(x)*cos(y)', t_end = 0.1 }
        sweep = { scheme = 'lffd', n = [[8, 32], [16, 16], [32, 8]], tau = 1e-3 }\n[reference]",
    );
    let rows = rows(&written.read("tables/error-n.md"));
    assert!(rows[0].contains("N = (8, 32)") && rows[2].starts_with("order|–|–|–"), "{rows:?}");
}

#[test]
fn a_wide_table_keeps_each_order_beside_its_error_and_has_one_number() {
    let rest = "[reference]\n[[table]]\nname = 'wide'\ndigits = 5\n\
        value = ['error', 'error_max', 'error_h1', 'error_density', 'error_current']\n";
    let sweep = "scheme = ['lie', 'tsfp'], eps = [1, 0.5], n = 64, tau = { from = 0.1, halvings = 3 }";
    let latex = Written::of(&study("0.1", sweep, rest)).read("tables/wide.tex");
    let heads: Vec<_> = latex.split("\\toprule\n").skip(1).filter_map(|rest| rest.lines().next()).collect();
    assert!(heads.len() > 1 && heads.iter().all(|head| head.ends_with(r"error & order \\")), "{heads:#?}");
    assert!(latex.contains("(continued)") && latex.matches(r"\caption").count() == 1, "{latex}");
}
