//! The `[[table]]` and `[[figure]]` blocks.

use super::checks::one_for_each;
use super::list::constants;
use super::node::{Node, Table};
use super::select::Scope;
use crate::view::{AxisView, FigureKind, FigureView, TableView};
use crate::{Column, Error};

/// A file stem that is safe everywhere, and that no earlier block has.
fn name(table: &Table, taken: &mut Vec<String>) -> Result<Option<String>, Error> {
    table.optional("name", |node| {
        let name = node.text()?;
        let is_plain = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        if !is_plain || name.starts_with('-') || !(1..=80).contains(&name.len()) {
            return Err(node.error("a name becomes a file name: use up to 80 letters, digits, `-` and `_`"));
        }
        if taken.contains(&name.to_lowercase()) {
            return Err(node.error("an earlier block has this name"));
        }
        taken.push(name.to_lowercase());
        Ok(name.to_owned())
    })
}

/// Reads the keys that hand out the parameters, of which each may have one role.
#[derive(Default)]
struct Roles(Vec<usize>);

impl Roles {
    fn take(&mut self, node: &Node) -> Result<Column, Error> {
        let column = node.column()?;
        let slot = column.slot().ok_or_else(|| node.error("expected a parameter: scheme, eps, n, h, tau or t"))?;
        if self.0.contains(&slot) {
            return Err(node.error(format!("`{}` already has a place in this block", column.name())));
        }
        self.0.push(slot);
        Ok(column)
    }

    fn take_all(&mut self, table: &Table, name: &str) -> Result<Option<Vec<Column>>, Error> {
        table.optional(name, |node| node.items().iter().map(|item| self.take(item)).collect())
    }
}

fn measurements(table: &Table, name: &str, scope: &Scope) -> Result<Vec<Column>, Error> {
    match table.get(name) {
        Some(node) => node.some_items()?.iter().map(|item| scope.measurement(item)).collect(),
        None => scope.available(Column::Error, &table.node).map(|_| Vec::new()),
    }
}

pub(super) fn tables(blocks: &[Table], scope: &Scope) -> Result<Vec<TableView>, Error> {
    let mut taken = Vec::new();
    let read = |table: &Table| {
        let (selection, mut roles) = (scope.select(table)?, Roles::default());
        Ok(TableView {
            name: name(table, &mut taken)?,
            caption: table.string("caption")?,
            note: table.string("note")?,
            values: measurements(table, "value", scope)?,
            rows: roles.take_all(table, "rows")?,
            columns: table.optional("columns", |node| roles.take(node))?,
            orders: table.optional("orders", Node::flag)?,
            digits: table.optional("digits", |node| node.whole(1, 17))?.unwrap_or(3),
            compare: table.optional("compare", |node| one_for_each(node, &selection))?.unwrap_or_default(),
            compare_label: table.string("compare_label")?,
            selected: selection.rows,
        })
    };
    blocks.iter().map(read).collect()
}

fn axis(table: &Table, name: &str) -> Result<AxisView, Error> {
    let log = table.optional(&format!("{name}_scale"), Node::choice)?.map(|scale| scale == "log");
    let range = table.optional(&format!("{name}_range"), |node| match constants(node)?[..] {
        [low, _] if low <= 0.0 && log == Some(true) => Err(node.error("a log axis needs a positive range")),
        [low, high] if low < high && (high - low).is_finite() => Ok([low, high]),
        _ => Err(node.error("expected [low, high], with low below high")),
    })?;
    Ok(AxisView { label: table.string(&format!("{name}_label"))?, range, log })
}

fn kind(table: &Table, scope: &Scope) -> Result<FigureKind, Error> {
    let Some(node) = table.get("kind") else { return Ok(FigureKind::Lines) };
    let kind = match node.choice()? {
        "density" => FigureKind::Density,
        "space-time" => FigureKind::SpaceTime,
        "animation" => FigureKind::Animation,
        _ => return Ok(FigureKind::Lines),
    };
    if !scope.output.fields {
        return Err(node.error("this needs `fields = true` under [output]"));
    }
    if kind == FigureKind::SpaceTime && scope.sweep.instances[0].equation.domain.dim() == 2 {
        return Err(node.error("a space-time map needs a 1D problem"));
    }
    if kind != FigureKind::Density && scope.sweep.sampled.len() < 2 {
        return Err(node.error("this needs several output times, such as `times = { count = 50 }`"));
    }
    match ["x", "y", "slopes"].iter().find_map(|name| table.get(name)) {
        Some(node) => Err(node.error("this does not apply to a figure of the density")),
        None => Ok(kind),
    }
}

pub(super) fn figures(blocks: &[Table], scope: &Scope) -> Result<Vec<FigureView>, Error> {
    let mut taken = Vec::new();
    let read = |table: &Table| {
        let (kind, mut roles) = (kind(table, scope)?, Roles::default());
        let x = table.optional("x", |node| match scope.column(node)? {
            Column::Scheme => Err(node.error("the x axis needs numbers; put `scheme` in `series` or `panels`")),
            column if column.is_parameter() => roles.take(node),
            column => Ok(column),
        })?;
        Ok(FigureView {
            name: name(table, &mut taken)?,
            caption: table.string("caption")?,
            kind,
            x,
            y: if kind == FigureKind::Lines { measurements(table, "y", scope)? } else { Vec::new() },
            series: roles.take_all(table, "series")?,
            panels: roles.take_all(table, "panels")?,
            x_axis: axis(table, "x")?,
            y_axis: axis(table, "y")?,
            slopes: table.optional("slopes", constants)?,
            two_columns: table.optional("width", Node::choice)?.map(|width| width == "two-column"),
            selected: scope.select(table)?.rows,
        })
    };
    blocks.iter().map(read).collect()
}
