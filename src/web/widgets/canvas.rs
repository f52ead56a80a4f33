//! A canvas that stays sharp at any size and pixel density.

use std::rc::Rc;

use leptos::html;
use leptos::prelude::*;
use plotters::prelude::DrawingBackend;
use plotters_canvas::CanvasBackend;
use plotters_svg::SVGBackend;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ResizeObserver};

use crate::plot::Pen;
use crate::plot::theme::{DARK, LIGHT};

/// plotters draws on whole pixels, in SVG too.
const EXPORT_DENSITY: f64 = 3.0;

type Painter = Rc<dyn Fn(&Pen)>;

#[derive(Clone, Copy)]
pub struct Canvas {
    pub node: NodeRef<html::Canvas>,
    /// In CSS pixels; 0 until it is laid out.
    pub width: RwSignal<f64>,
    density: RwSignal<f64>,
    least_density: f64,
    /// The height, and how.
    painted: StoredValue<Option<(f64, Painter)>, LocalStorage>,
}

impl Canvas {
    /// plotters draws on whole pixels, so curves need a `least_density` above 1 to look smooth.
    pub fn new(least_density: f64) -> Self {
        let canvas = Self {
            node: NodeRef::new(),
            width: RwSignal::new(0.0),
            density: RwSignal::new(1.0),
            least_density,
            painted: StoredValue::new_local(None),
        };
        let measure = move || {
            let width =
                canvas.node.try_get_untracked().flatten().map_or(0.0, |node| node.get_bounding_client_rect().width());
            for (signal, value) in [(canvas.width, width), (canvas.density, window().device_pixel_ratio())] {
                signal.try_maybe_update(|old| (std::mem::replace(old, value) != value, ()));
            }
        };
        let on_resize = Closure::<dyn Fn()>::new(measure).into_js_value();
        let observer = StoredValue::new_local(ResizeObserver::new(on_resize.unchecked_ref()).ok());
        Effect::new(move || {
            if let Some((node, observer)) = canvas.node.get().zip(observer.get_value()) {
                observer.observe(&node);
                measure();
            }
        });
        // Moving to another screen changes the density and not the size.
        let listener = window_event_listener(leptos::ev::resize, move |_| measure());
        on_cleanup(move || {
            listener.remove();
            observer.try_get_value().flatten().inspect(|observer| observer.disconnect());
        });
        canvas
    }

    pub fn paint(self, height: f64, painter: impl Fn(&Pen) + 'static) {
        self.pen(height).inspect(&painter);
        self.painted.set_value(Some((height, Rc::new(painter))));
    }

    /// What was last painted, on its background.
    fn repaint(self, backend: impl DrawingBackend, density: f64) -> Option<()> {
        let ((height, painter), pen) = (self.painted.get_value()?, Pen::new(backend, density));
        let is_dark = document().document_element()?.get_attribute("data-theme").as_deref() == Some("dark");
        pen.fill((0.0, 0.0), (self.width.get_untracked(), height), if is_dark { DARK.surface } else { LIGHT.surface });
        painter(&pen);
        Some(())
    }

    fn size(self, density: f64) -> Option<(u32, u32)> {
        Some(((self.width.get_untracked() * density) as u32, (self.painted.get_value()?.0 * density) as u32))
    }

    pub fn png_url(self) -> Option<String> {
        let ((width, height), node) = (
            self.size(EXPORT_DENSITY)?,
            document().create_element("canvas").ok()?.unchecked_into::<HtmlCanvasElement>(),
        );
        node.set_width(width);
        node.set_height(height);
        self.repaint(CanvasBackend::with_canvas_object(node.clone())?, EXPORT_DENSITY)?;
        node.to_data_url().ok()
    }

    pub fn svg(self) -> Option<String> {
        let mut text = String::new();
        self.repaint(SVGBackend::with_string(&mut text, self.size(EXPORT_DENSITY)?), EXPORT_DENSITY)?;
        Some(text)
    }

    /// Clears it at this height. `None` until it is laid out.
    fn pen(self, height: f64) -> Option<Pen<'static>> {
        let (width, density) = (self.width.get(), self.density.get().max(self.least_density));
        let node = self.node.get().filter(|_| width > 0.0)?;
        let pixels = [width, height].map(|length| (length * density).round() as u32);
        // A new size costs a new buffer and a new layout.
        if [node.width(), node.height()] != pixels || !node.has_attribute("style") {
            node.set_width(pixels[0]);
            node.set_height(pixels[1]);
            node.set_attribute("style", &format!("height: {height}px")).ok()?;
        }
        // Keeps the canvas off the GPU, whose start-up costs more than these charts do. Only the first call counts.
        let options = js_sys::Object::new();
        js_sys::Reflect::set(&options, &"willReadFrequently".into(), &true.into()).ok()?;
        let context: CanvasRenderingContext2d =
            node.get_context_with_context_options("2d", &options).ok()??.unchecked_into();
        context.clear_rect(0.0, 0.0, pixels[0].into(), pixels[1].into());
        Some(Pen::new(CanvasBackend::with_canvas_object(node)?, density))
    }
}
