//! Turns pointers on the timeline into pans, pinches and clicks.

/// A press that moves less than this is a click.
const CLICK_PX: f64 = 4.0;

#[derive(Default)]
pub struct Gestures {
    /// The pressed pointers and their last x.
    pressed: Vec<(i32, f64)>,
    travelled_px: f64,
}

/// Scale by `zoom` about `anchor_x`, and move by `shift_px`.
pub struct Drag {
    pub shift_px: f64,
    pub zoom: f64,
    pub anchor_x: f64,
}

impl Gestures {
    pub fn press(&mut self, pointer: i32, x: f64) {
        self.travelled_px = if self.pressed.is_empty() { 0.0 } else { CLICK_PX };
        self.pressed.push((pointer, x));
    }

    /// `None` unless the pointer is pressed.
    pub fn drag(&mut self, pointer: i32, x: f64) -> Option<Drag> {
        let other = self.pressed.iter().find(|other| other.0 != pointer).map(|other| other.1);
        let before = std::mem::replace(&mut self.pressed.iter_mut().find(|pressed| pressed.0 == pointer)?.1, x);
        self.travelled_px += (x - before).abs();
        Some(match other {
            Some(anchor_x) => Drag {
                shift_px: 0.0,
                zoom: (x - anchor_x).abs().max(20.0) / (before - anchor_x).abs().max(20.0),
                anchor_x,
            },
            None => Drag { shift_px: x - before, zoom: 1.0, anchor_x: x },
        })
    }

    /// Whether that was a click.
    pub fn release(&mut self, pointer: i32) -> bool {
        let was_pressed = self.pressed.iter().any(|pressed| pressed.0 == pointer);
        self.pressed.retain(|pressed| pressed.0 != pointer);
        was_pressed && self.travelled_px < CLICK_PX
    }
}
