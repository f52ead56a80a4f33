//! The shadows that rectangular panels cast on one another.

use std::cell::Cell;

use glam::{DMat3, DVec2, DVec3};

/// A panel closer than this to another's plane lies in it, and does not shade it.
const TOUCHING_CM: f64 = 1e-6;
/// Cells along each edge of a [`SkyTable`]'s faces. Shade is then within 0.2% of a panel's light.
const TABLE_CELLS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rectangle {
    pub centre_cm: DVec3,
    pub edges_cm: [DVec3; 2],
}

/// A convex part of a rectangle. Its corners are in shares of the two edges, from the centre.
pub type Patch = Vec<DVec2>;

/// The points of a rectangle at which `offset + slope · point` is positive.
#[derive(Clone, Copy)]
struct HalfPlane {
    offset: f64,
    slope: DVec2,
}

impl HalfPlane {
    fn depth(self, point: DVec2) -> f64 {
        self.offset + self.slope.dot(point)
    }

    fn misses_rectangle(self) -> bool {
        self.offset + self.slope.abs().element_sum() / 2.0 <= 1e-12
    }

    /// The parts of a patch inside it and outside it (Sutherland and Hodgman).
    fn split(self, patch: &Patch) -> (Patch, Patch) {
        let (mut inside, mut outside) = (Patch::new(), Patch::new());
        for (index, &corner) in patch.iter().enumerate() {
            let next = patch[(index + 1) % patch.len()];
            let (here, there) = (self.depth(corner), self.depth(next));
            if here > 0.0 {
                inside.push(corner)
            } else {
                outside.push(corner)
            }
            if (here > 0.0) != (there > 0.0) {
                let crossing = corner.lerp(next, here / (here - there));
                inside.push(crossing);
                outside.push(crossing);
            }
        }
        (inside, outside)
    }
}

/// As a share of its rectangle.
fn area(patch: &Patch) -> f64 {
    let sides = (0..patch.len()).map(|index| patch[index].perp_dot(patch[(index + 1) % patch.len()]));
    sides.sum::<f64>().abs() / 2.0
}

impl Rectangle {
    pub fn whole() -> Patch {
        [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(DVec2::from).into()
    }

    pub fn point_cm(&self, point: DVec2) -> DVec3 {
        self.centre_cm + point.x * self.edges_cm[0] + point.y * self.edges_cm[1]
    }

    /// Where the way to the Sun meets `other`: within its four edges, and ahead.
    fn shadow_of(&self, other: &Self, sun: DVec3) -> Option<[HalfPlane; 5]> {
        let frame = DMat3::from_cols(other.edges_cm[0], other.edges_cm[1], -sun);
        if frame.determinant().abs() < 1e-9 {
            return None;
        }
        let inverse = frame.inverse();
        let centre = inverse * (self.centre_cm - other.centre_cm);
        let [along, across] = self.edges_cm.map(|edge| inverse * edge);
        let side = |axis: usize, sign: f64, room: f64| HalfPlane {
            offset: room + sign * centre[axis],
            slope: sign * DVec2::new(along[axis], across[axis]),
        };
        let sides =
            [side(2, 1.0, -TOUCHING_CM), side(0, 1.0, 0.5), side(0, -1.0, 0.5), side(1, 1.0, 0.5), side(1, -1.0, 0.5)];
        sides.iter().all(|side| !side.misses_rectangle()).then_some(sides)
    }

    /// What `all` leave in the light. It may be among them itself.
    pub fn lit_patches(&self, all: &[Self], sun: DVec3) -> Vec<Patch> {
        let mut lit = vec![Self::whole()];
        for shadow in all.iter().filter_map(|other| self.shadow_of(other, sun)) {
            for mut rest in std::mem::take(&mut lit) {
                for side in shadow {
                    let (inside, outside) = side.split(&rest);
                    if area(&outside) > 1e-9 {
                        lit.push(outside);
                    }
                    rest = inside;
                }
            }
        }
        lit
    }

    pub fn lit_share(&self, all: &[Self], sun: DVec3) -> f64 {
        self.lit_patches(all, sun).iter().map(area).sum()
    }
}

/// A function of direction, kept on the faces of a cube. Each point is worked out when it is first needed.
#[derive(Clone, Debug)]
pub struct SkyTable(Vec<Cell<f32>>);

impl SkyTable {
    pub fn new() -> Self {
        Self(vec![Cell::new(f32::NAN); 6 * (TABLE_CELLS + 1).pow(2)])
    }

    /// `exact` must be the same function at every call.
    pub fn at(&self, direction: DVec3, exact: impl Fn(DVec3) -> f64) -> f64 {
        let axis = direction.abs().max_position();
        let face = 2 * axis + usize::from(direction[axis] < 0.0);
        let [along, across] = [1, 2].map(|turn| (axis + turn) % 3);
        let half = TABLE_CELLS as f64 / 2.0;
        let place = (DVec2::new(direction[along], direction[across]) / direction[axis].abs() + 1.0) * half;
        let [row, column] = [place.x, place.y].map(|place| (place as usize).min(TABLE_CELLS - 1));
        let corner = |row: usize, column: usize| {
            let slot = &self.0[(face * (TABLE_CELLS + 1) + row) * (TABLE_CELLS + 1) + column];
            if slot.get().is_nan() {
                let mut point = DVec3::splat(direction[axis].signum());
                (point[along], point[across]) = (row as f64 / half - 1.0, column as f64 / half - 1.0);
                slot.set(exact(point.normalize()) as f32);
            }
            f64::from(slot.get())
        };
        let (down, right) = (place.x - row as f64, place.y - column as f64);
        let in_row = |row: usize| corner(row, column) * (1.0 - right) + corner(row, column + 1) * right;
        in_row(row) * (1.0 - down) + in_row(row + 1) * down
    }
}
