//! What a study file asks of its tables and figures. What it leaves open is for the writer to choose.

use crate::Column;

/// A `[[table]]` block.
#[derive(Clone, Debug)]
pub struct TableView {
    /// The file stem: unique, and safe as a file name.
    pub name: Option<String>,
    pub caption: Option<String>,
    /// A remark under the table.
    pub note: Option<String>,
    /// What the cells hold. Empty means the error. Several stand side by side.
    pub values: Vec<Column>,
    /// The parameters down the side.
    pub rows: Option<Vec<Column>>,
    /// The parameter across the top.
    pub columns: Option<Column>,
    pub orders: Option<bool>,
    /// Significant digits, from 1 to 17.
    pub digits: usize,
    /// Values to set beside ours, one for each of `selected`, in that order.
    pub compare: Vec<f64>,
    pub compare_label: Option<String>,
    /// The indices of the rows that pass the block's `where`. Never empty.
    pub selected: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FigureKind {
    /// Measurements against a parameter or another measurement.
    Lines,
    /// The density at the output times: curves in 1D, a map for each time in 2D.
    Density,
    /// The 1D density as a map over x and t.
    SpaceTime,
    /// The density as an animated GIF.
    Animation,
}

#[derive(Clone, Debug, Default)]
pub struct AxisView {
    pub label: Option<String>,
    /// Finite and rising, and positive if `log` is `Some(true)`.
    pub range: Option<[f64; 2]>,
    pub log: Option<bool>,
}

/// A `[[figure]]` block. The kinds that show the density come only with kept fields.
#[derive(Clone, Debug)]
pub struct FigureView {
    /// The file stem: unique, and safe as a file name.
    pub name: Option<String>,
    pub caption: Option<String>,
    pub kind: FigureKind,
    pub x: Option<Column>,
    /// Empty means the error. Several are drawn as separate series.
    pub y: Vec<Column>,
    /// The parameters that tell series apart.
    pub series: Option<Vec<Column>>,
    /// The parameters that tell panels apart.
    pub panels: Option<Vec<Column>>,
    pub x_axis: AxisView,
    pub y_axis: AxisView,
    /// The slopes of the guides. Empty means none.
    pub slopes: Option<Vec<f64>>,
    /// Whether the figure spans two columns of a journal's page.
    pub two_columns: Option<bool>,
    /// The indices of the rows that pass the block's `where`. Never empty.
    pub selected: Vec<usize>,
}
