//! A study's figures: those that it asks for, or defaults for what it sweeps.

use super::{Figure, Panel, Picture, data, density, export, layout, lines};
use crate::folder::{Staging, stems};
use crate::sweep::{ADJUSTED, Sweep, without};
use rayon::prelude::*;
use zitter_study::view::{AxisView, FigureKind, FigureView};
use zitter_study::{Column, Error};

/// The most panels and series of a figure that the study asks for, and of a default one.
const ASKED: Limits = Limits { panels: 24, series: 40 };
const DEFAULT: Limits = Limits { panels: 9, series: 18 };
const DEFAULT_DENSITY_FIGURES: usize = 4;
const ANIMATION_FRAMES: usize = 120;
const ANIMATION_PIXELS: usize = 320;

#[derive(Clone, Copy)]
pub struct Limits {
    pub panels: usize,
    pub series: usize,
}

pub fn write_all(sweep: &Sweep, staging: &Staging) -> Result<Vec<Picture>, Error> {
    let defaults = if sweep.figures.is_empty() { defaults(sweep) } else { Vec::new() };
    let (views, limits) = if sweep.figures.is_empty() { (&defaults, DEFAULT) } else { (&sweep.figures, ASKED) };
    let names = stems(&views.iter().map(|view| (view.name.as_deref(), stem(sweep, view))).collect::<Vec<_>>());
    let write = |(view, name): (&FigureView, &String)| {
        let caption = view.caption.as_deref().unwrap_or(&sweep.title);
        let figure = match view.kind {
            FigureKind::Lines => lines::figure(sweep, view, limits),
            FigureKind::Density => density::at_times(sweep, view, limits)?,
            FigureKind::SpaceTime => density::space_time(sweep, view, limits)?,
            FigureKind::Animation => return animation(sweep, view, name, caption, staging),
        };
        Figure { wide: view.two_columns.or(figure.wide), ..figure }.write(name, caption, staging)
    };
    views.par_iter().zip(&names).map(write).collect()
}

fn animation(sweep: &Sweep, view: &FigureView, name: &str, caption: &str, staging: &Staging) -> Result<Picture, Error> {
    let frames = density::frames(sweep, view, ANIMATION_FRAMES, ANIMATION_PIXELS)?;
    let gif = export::gif(&frames.iter().map(layout::draw).collect::<Vec<_>>())?;
    staging.write(&format!("figures/{name}.gif"), &gif)?;
    staging.write(&format!("figures/{name}.csv"), data(&frames)?)?;
    Ok(frames.first().unwrap_or(&Figure::default()).picture(name, caption, "image/gif", gif))
}

fn stem(sweep: &Sweep, view: &FigureView) -> String {
    match view.kind {
        FigureKind::Lines => {
            let (x, y) = lines::axes(sweep, view);
            format!("{}-{}", y[0].name(), x.name())
        }
        FigureKind::Density => "density".into(),
        FigureKind::SpaceTime => "space-time".into(),
        FigureKind::Animation => "animation".into(),
    }
}

/// A figure of these rows with nothing else decided.
pub fn view(kind: FigureKind, selected: &[usize]) -> FigureView {
    FigureView {
        name: None,
        caption: None,
        kind,
        x: None,
        y: Vec::new(),
        series: None,
        panels: None,
        x_axis: AxisView::default(),
        y_axis: AxisView::default(),
        slopes: None,
        two_columns: None,
        selected: selected.to_vec(),
    }
}

fn defaults(sweep: &Sweep) -> Vec<FigureView> {
    let all = sweep.all();
    let (varying, latest) = (sweep.varying(&all), sweep.latest(&all));
    let against = |x, y, rows: &[usize]| FigureView { x: Some(x), y: vec![y], ..view(FigureKind::Lines, rows) };
    let mut views = Vec::new();
    if !sweep.references.is_empty() {
        let axes = [Column::Tau, sweep.description.grid_column, Column::Eps];
        views.extend(axes.into_iter().filter(|x| varying.contains(x)).map(|x| against(x, Column::Error, &latest)));
    }
    if varying.contains(&Column::T) {
        let quantities =
            if sweep.references.is_empty() { &[Column::MassDrift, Column::EnergyDrift][..] } else { &[Column::Error] };
        let is_measured = |y: &&Column| all.iter().any(|&row| sweep.value(row, **y).is_some());
        views.extend(quantities.iter().filter(is_measured).map(|&y| against(Column::T, y, &all)));
    }
    let kept = finest_fields(sweep);
    let Some(&first) = kept.first() else { return views };
    let cases = density::cases(sweep, &kept);
    if sweep.case(first).grid.dim() == 1 {
        views.push(view(FigureKind::Density, &kept));
        views.extend(cases.iter().any(|rows| rows.len() >= 8).then(|| view(FigureKind::SpaceTime, &kept)));
    } else if kept.len() <= DEFAULT.panels || kept.len() == cases.len() {
        views.push(view(FigureKind::Density, &kept));
    } else {
        views.extend(cases.iter().take(DEFAULT_DENSITY_FIGURES).map(|rows| view(FigureKind::Density, rows)));
    }
    views
}

/// For each scheme and ε, the rows of the finest run that reached its end, if any did. The others look much the same.
fn finest_fields(sweep: &Sweep) -> Vec<usize> {
    let merit = |rows: &Vec<usize>| {
        let case = sweep.case(rows[0]);
        (case.failure.is_none(), case.grid.size(), case.steps)
    };
    let problems = sweep.split(&sweep.all(), &[Column::Scheme, Column::Eps]);
    problems.iter().filter_map(|rows| density::cases(sweep, rows).into_iter().max_by_key(merit)).flatten().collect()
}

/// Which parameters tell series apart, and which panels.
pub struct Arrangement {
    pub series: Vec<Column>,
    pub panels: Vec<Column>,
}

impl Arrangement {
    /// Gives each of the `free` parameters a place, so that no curve joins runs that do not belong together.
    pub fn new(sweep: &Sweep, view: &FigureView, rows: &[usize], free: &[Column]) -> Self {
        let (series, panels) = (view.series.clone(), view.panels.clone());
        let rest = without(free, &[&series, &panels].into_iter().flatten().flatten().copied().collect::<Vec<_>>());
        match (series, panels) {
            (Some(series), None) => Self { series, panels: rest },
            (series, Some(panels)) => Self { series: [series.unwrap_or_default(), rest].concat(), panels },
            (None, None) if sweep.split(rows, &rest).len() <= 4 && !rest.contains(&Column::T) => {
                Self { series: rest, panels: Vec::new() }
            }
            (None, None) => {
                let entries = |&column: &Column| (column == Column::T, sweep.split(rows, &[column]).len());
                let mut series = Vec::from_iter(rest.iter().copied().max_by_key(entries));
                let mut panels = without(&rest, &series);
                while panels.len() > 1 && sweep.split(rows, &panels).len() > DEFAULT.panels {
                    series.extend(panels.pop());
                }
                Self { series, panels }
            }
        }
    }
}

/// Cuts `groups` down to `most`, and has the figure say so.
pub fn limited<T>(figure: &mut Figure, mut groups: Vec<T>, most: usize, what: &str) -> Vec<T> {
    if groups.len() > most {
        figure.remarks.push(format!("Only the first {most} of {} {what} are drawn.", groups.len()));
        groups.truncate(most);
    }
    groups
}

/// Says what `rows` have in common, and explains any adjusted value in the figure's labels.
pub fn describe(figure: &mut Figure, sweep: &Sweep, what: &str, rows: &[usize], fixed: &[Column]) {
    let fixed = sweep.settings(rows, fixed).plain;
    figure.about = if fixed.is_empty() { format!("{what}.") } else { format!("{what}, for {fixed}.") };
    let mut labels = figure.panels.iter().map(|panel: &Panel| &panel.title).chain(&figure.series).chain([&fixed]);
    if labels.any(|label| label.contains('≈')) {
        figure.about += &format!(" {ADJUSTED}");
    }
}
