//! Draws in CSS pixels on a back end of any density, and never measures text, which is slow on a canvas.

use plotters::coord::Shift;
use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

pub type Point = (f64, f64);
type Pixel = (i32, i32);

const FONT: &str = "system-ui, -apple-system, 'Segoe UI', sans-serif";
const TEXT_PX: f64 = 12.0;

/// What a pen needs of a back end. A failed stroke leaves a gap in the picture and nothing worse.
trait Surface {
    fn rectangle(&self, corners: [Pixel; 2], style: ShapeStyle);
    fn path(&self, points: Vec<Pixel>, style: ShapeStyle);
    fn circle(&self, centre: Pixel, radius: i32, style: ShapeStyle);
    fn text(&self, text: &str, at: Pixel, style: &TextStyle);
}

impl<B: DrawingBackend> Surface for DrawingArea<B, Shift> {
    fn rectangle(&self, corners: [Pixel; 2], style: ShapeStyle) {
        let _ = self.draw(&Rectangle::new(corners, style));
    }

    fn path(&self, points: Vec<Pixel>, style: ShapeStyle) {
        let _ = if style.filled {
            self.draw(&Polygon::new(points, style))
        } else {
            self.draw(&PathElement::new(points, style))
        };
    }

    fn circle(&self, centre: Pixel, radius: i32, style: ShapeStyle) {
        let _ = self.draw(&Circle::new(centre, radius, style));
    }

    fn text(&self, text: &str, at: Pixel, style: &TextStyle) {
        let _ = self.draw_text(text, style, at);
    }
}

pub struct Pen<'a> {
    area: Box<dyn Surface + 'a>,
    density: f64,
}

/// Round values within a range, at most `most` of them.
pub fn ticks(from: f64, to: f64, most: usize) -> Vec<f64> {
    if to > from { RangedCoordf64::from(from..to).key_points(most.max(2)) } else { Vec::new() }
}

/// Cuts a label to about this width.
pub fn fitted(text: &str, width: f64) -> String {
    let most = (width / (0.59 * TEXT_PX)) as usize;
    if text.chars().count() <= most {
        text.into()
    } else {
        text.chars().take(most.saturating_sub(1)).chain(['…']).collect()
    }
}

impl<'a> Pen<'a> {
    /// `density` is the back end's pixels to a CSS pixel.
    pub fn new(backend: impl DrawingBackend + 'a, density: f64) -> Self {
        Self { area: Box::new(backend.into_drawing_area()), density }
    }

    fn device(&self, (x, y): Point) -> (i32, i32) {
        ((x * self.density).round() as i32, (y * self.density).round() as i32)
    }

    /// Never thinner than a device pixel.
    pub fn fill(&self, top_left: Point, bottom_right: Point, color: impl Color) {
        let (a, b) = (self.device(top_left), self.device(bottom_right));
        self.area.rectangle([a, (b.0.max(a.0 + 1), b.1.max(a.1 + 1))], color.filled());
    }

    pub fn line(&self, points: impl IntoIterator<Item = Point>, width: f64, color: impl Color) {
        let points: Vec<_> = points.into_iter().map(|point| self.device(point)).collect();
        self.area.path(points, color.stroke_width((width * self.density).round().max(1.0) as u32));
    }

    pub fn polygon(&self, points: impl IntoIterator<Item = Point>, color: impl Color) {
        let points: Vec<_> = points.into_iter().map(|point| self.device(point)).collect();
        self.area.path(points, color.filled());
    }

    pub fn disc(&self, centre: Point, radius: f64, color: impl Color) {
        self.area.circle(self.device(centre), (radius * self.density).round() as i32, color.filled());
    }

    pub fn dashes(&self, left: f64, right: f64, y: f64, color: impl Color + Copy) {
        for dash in 0..((right - left) / 8.0).ceil() as usize {
            let x = left + 8.0 * dash as f64;
            self.fill((x, y - 0.5), ((x + 5.0).min(right), y + 0.5), color);
        }
    }

    /// Centred on `at` vertically.
    pub fn text(&self, text: &str, at: Point, side: HPos, color: RGBColor) {
        let style = TextStyle::from((FONT, TEXT_PX * self.density)).color(&color).pos(Pos::new(side, VPos::Center));
        // XML has no way to write most control characters.
        self.area.text(&text.replace(char::is_control, " "), self.device(at), &style);
    }
}
