//! The colours of curves and maps.

use plotters::prelude::RGBColor;

/// Okabe and Ito's colours, which stay distinct for colour-blind readers, without their faint yellow.
pub const CURVES: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(0, 0, 0),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// The colours of a map. More would not be seen, and would double the size of its files.
pub const LEVELS: u8 = 64;

/// The map's colours, whose lightness rises steadily, as RGB triples.
pub fn ramp() -> Vec<u8> {
    (0..LEVELS).flat_map(|level| colorous::VIRIDIS.eval_rational(level.into(), LEVELS.into()).as_array()).collect()
}

/// One palette for every picture of a density: the map's colours, and the shades of lettering and of a curve.
pub struct Palette {
    pub colours: Vec<u8>,
    /// The nearest entry for each colour, to six bits a channel, as far as it has been needed.
    nearest: Vec<Option<u8>>,
}

impl Palette {
    pub fn new() -> Self {
        let shades = [RGBColor(0, 0, 0), CURVES[0]].into_iter().flat_map(|RGBColor(r, g, b)| {
            (0..16).flat_map(move |k| [r, g, b].map(|channel| channel + (u16::from(255 - channel) * k / 15) as u8))
        });
        Self { colours: ramp().into_iter().chain(shades).collect(), nearest: vec![None; 1 << 18] }
    }

    /// The entry for each RGBA pixel.
    pub fn indices(&mut self, pixels: &[u8]) -> Vec<u8> {
        let index = |pixel: &[u8]| {
            let key = pixel[..3].iter().fold(0, |key, &channel| key << 6 | usize::from(channel >> 2));
            *self.nearest[key].get_or_insert_with(|| {
                let distance =
                    |entry: &[u8]| entry.iter().zip(pixel).map(|(&a, &b)| u32::from(a.abs_diff(b)).pow(2)).sum();
                let distances = self.colours.chunks(3).map::<u32, _>(distance);
                distances.zip(0..=u8::MAX).min().map_or(0, |(_, index)| index)
            })
        };
        pixels.chunks_exact(4).map(index).collect()
    }
}
