//! An SVG drawing in points, with y running down.

use super::lettering;
use base64::Engine;
use plotters::coord::Shift;
use plotters::prelude::{Circle, Color, DrawingArea, IntoDrawingArea, PathElement, Polygon, RGBColor, SVGBackend};

/// Plotters' coordinates are whole numbers, so it draws this many to the point.
const UNITS: f64 = 20.0;

pub const BLACK: RGBColor = RGBColor(0, 0, 0);
pub const WHITE: RGBColor = RGBColor(255, 255, 255);

pub type Place = [f64; 2];

#[derive(Clone, Copy)]
pub struct Frame {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Frame {
    /// The place of a point given as shares of the width and, upward, of the height.
    pub fn at(&self, [u, v]: [f64; 2]) -> Place {
        [self.left + u * self.width, self.top + (1.0 - v) * self.height]
    }
}

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: RGBColor,
    pub width: f64,
    /// The lengths of dashes and gaps. Empty for a solid line.
    pub dashes: &'static [f64],
}

impl Pen {
    pub const fn solid(colour: RGBColor, width: f64) -> Self {
        Self { colour, width, dashes: &[] }
    }
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

/// A finished drawing, and its size in points.
pub struct Drawing {
    pub text: String,
    pub size: [f64; 2],
}

#[derive(Default)]
pub struct Canvas(String);

fn whole(length: f64) -> i32 {
    (length * UNITS).round() as i32
}

fn coordinates(places: &[Place]) -> Vec<(i32, i32)> {
    let mut points: Vec<_> = places.iter().map(|place| (whole(place[0]), whole(place[1]))).collect();
    points.dedup();
    points
}

impl Canvas {
    /// Takes the elements out of a drawing by plotters, which has no dashes, exponents or images of its own.
    fn plot<E>(&mut self, draw: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> Result<(), E>) {
        let mut document = String::new();
        // Drawing into a string cannot fail.
        draw(&SVGBackend::with_string(&mut document, (1 << 30, 1 << 30)).into_drawing_area()).ok();
        let elements = document.split_once('\n').map_or("", |(_, rest)| rest.trim_end_matches("</svg>\n"));
        self.0 += &elements.replace(" opacity=\"1\"", "");
    }

    pub fn line(&mut self, places: &[Place], pen: Pen) {
        let points = coordinates(places);
        if points.len() < 2 {
            return;
        }
        let dashes: Vec<String> = pen.dashes.iter().map(|&length| whole(length).to_string()).collect();
        if !dashes.is_empty() {
            self.0 += &format!("<g stroke-dasharray=\"{}\">", dashes.join(" "));
        }
        self.plot(|area| area.draw(&PathElement::new(points, pen.colour.stroke_width(whole(pen.width) as u32))));
        if !dashes.is_empty() {
            self.0 += "</g>\n";
        }
    }

    pub fn polygon(&mut self, corners: &[Place], fill: RGBColor, pen: Pen) {
        self.plot(|area| area.draw(&Polygon::new(coordinates(corners), fill.filled())));
        self.outline(corners, pen);
    }

    /// Goes on past the first corner, so that every corner is joined.
    pub fn outline(&mut self, corners: &[Place], pen: Pen) {
        self.line(&corners.iter().cycle().take(corners.len() + 2).copied().collect::<Vec<_>>(), pen);
    }

    pub fn circle(&mut self, centre: Place, radius: f64, fill: RGBColor, pen: Pen) {
        for style in [fill.filled(), pen.colour.stroke_width(whole(pen.width) as u32)] {
            self.plot(|area| area.draw(&Circle::new((whole(centre[0]), whole(centre[1])), whole(radius), style)));
        }
    }

    /// `place` is on the baseline.
    pub fn text(&mut self, text: &str, place: Place, size: f64, anchor: Anchor) {
        self.turned_text(text, place, size, anchor, 0);
    }

    /// Text turned anticlockwise about its anchor.
    pub fn turned_text(&mut self, text: &str, place: Place, size: f64, anchor: Anchor, degrees: i32) {
        let ([x, y], size) = (place.map(whole), whole(size));
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let turn = if degrees == 0 { String::new() } else { format!(" transform=\"rotate({} {x} {y})\"", -degrees) };
        if !text.is_empty() {
            let spans = lettering::spans(text, size);
            self.0 += &format!(
                "<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" text-anchor=\"{anchor}\"{turn}>{spans}</text>\n"
            );
        }
    }

    /// A PNG image stretched over `frame`. A coarse one shows its cells, and is not smoothed.
    pub fn image(&mut self, frame: Frame, png: &[u8], is_coarse: bool) {
        let [x, y, width, height] = [frame.left, frame.top, frame.width, frame.height].map(whole);
        let cells =
            if is_coarse { " image-rendering=\"optimizeSpeed\" style=\"image-rendering:pixelated\"" } else { "" };
        self.0 += &format!(
            "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\"{cells} \
             xlink:href=\"data:image/png;base64,{}\"/>\n",
            base64::engine::general_purpose::STANDARD.encode(png)
        );
    }

    pub fn finish(self, size: [f64; 2]) -> Drawing {
        let size = size.map(f64::ceil);
        let [width, height] = size.map(whole);
        let text = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"{}pt\" \
             height=\"{}pt\" viewBox=\"0 0 {width} {height}\" font-family=\"{}, Verdana, sans-serif\" \
             stroke-linejoin=\"round\">\n<rect width=\"{width}\" height=\"{height}\" fill=\"#FFFFFF\"/>\n{}</svg>\n",
            size[0],
            size[1],
            lettering::FAMILY,
            self.0
        );
        Drawing { text, size }
    }
}
