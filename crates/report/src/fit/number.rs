//! Numbers as programs, spreadsheets and people write them.

use zitter_formula::{Formula, Variable};

/// What stands in a cell whose run gave no number.
const MISSING: [&str; 12] =
    ["", "na", "n/a", "null", "none", "missing", "unstable", "failed", "diverged", "nan(ind)", "-nan(ind)", "∞"];

pub struct Number {
    /// NaN for a cell that says there is no value.
    pub value: f64,
    /// The decimal mark, if it has one.
    pub mark: Option<char>,
}

pub fn parse(cell: &str) -> Option<Number> {
    let text = cell.trim().trim_start_matches('\'').to_lowercase().replace(['−', '–'], "-");
    let is_lost = text.starts_with('#') || text.contains(".#") || text.chars().all(|c| "*-—".contains(c));
    if MISSING.contains(&text.as_str()) || is_lost {
        return Some(Number { value: f64::NAN, mark: None });
    }
    let mark = text.chars().find(|c| matches!(c, '.' | ','));
    let text = if text.contains('.') { text } else { text.replace(',', ".") };
    let value = text.parse().ok().or_else(|| fortran(&text)).or_else(|| formula(&text))?;
    Some(Number { value, mark })
}

/// One text for `0.5`, `0,50` and `1/2`.
pub fn canonical(cell: &str) -> String {
    let value = parse(cell).map(|number| number.value).filter(|value| value.is_finite());
    value.map_or_else(|| cell.to_owned(), |value| format!("{value:.11e}"))
}

/// `1.0D-03`, and `1.0-100`, where three digits of exponent push the letter out.
fn fortran(text: &str) -> Option<f64> {
    let pushed_out = || {
        let (mantissa, exponent) = text.split_at_checked(text.len().checked_sub(4)?)?;
        (mantissa.contains('.') && exponent.starts_with(['+', '-'])).then_some((mantissa, exponent))
    };
    let (mantissa, exponent) = text.split_once(['d', 'q']).or_else(pushed_out)?;
    format!("{mantissa}e{exponent}").parse().ok()
}

/// `1/64`, `pi/8` and `2^-3`, but not a date or a range.
fn formula(text: &str) -> Option<f64> {
    let text = text.replace(['×', '·'], "*").replace("x10^", "*10^");
    let is_sum =
        text.char_indices().any(|(at, c)| "+-".contains(c) && at > 0 && !text[..at].ends_with(['^', '(', 'e', '*']));
    let is_meant = ["/", "^", "*", "pi", "π"].iter().any(|sign| text.contains(sign)) && text.matches('/').count() < 2;
    let formula = (text.len() <= 60 && is_meant && !is_sum).then(|| Formula::parse(&text).ok())??;
    let is_constant = !Variable::ALL.iter().any(|&name| formula.uses(name));
    Some(formula.value(1.0)).filter(|value| is_constant && value.im == 0.0).map(|value| value.re)
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn reads_what_is_certain_and_nothing_else() {
        for (cell, value) in
            [("1.0D-03", 1e-3), ("1/64", 0.015_625), ("2,5E−1", 0.25), ("2^-3", 0.125), ("0.5-100", 0.5e-100)]
        {
            assert_eq!(parse(cell).map(|number| number.value), Some(value), "{cell}");
        }
        for cell in ["", "NaN", "-nan", "*****", "#DIV/0!", "1.#INF", "--"] {
            assert!(parse(cell).is_some_and(|number| number.value.is_nan()), "{cell}");
        }
        for cell in ["1/2/2024", "2024-01-02", "1,234.5", "5%", "x/2", "1/2-1/3", "1e-3s", "1 024", "01-Feb"] {
            assert!(parse(cell).is_none(), "{cell}");
        }
    }
}
