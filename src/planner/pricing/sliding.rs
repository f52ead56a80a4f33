//! The best over a sliding window in constant time a step, without branching on the data (van Herk, Gil and Werman).

/// Below every reachable score, with room to add a prefix sum.
pub const UNREACHABLE: i64 = -(1 << 61);

/// What is known of a stretch of the window; `then` must be associative.
pub trait Summary: Copy {
    const EMPTY: Self;
    fn then(self, later: Self) -> Self;
}

impl Summary for i64 {
    const EMPTY: Self = UNREACHABLE;

    fn then(self, later: Self) -> Self {
        self.max(later)
    }
}

impl Summary for f64 {
    const EMPTY: Self = f64::NEG_INFINITY;

    fn then(self, later: Self) -> Self {
        if self > later { self } else { later }
    }
}

/// The best opening score, closing score, and sum of an opening with a closing no earlier than it.
#[derive(Clone, Copy, Debug)]
pub struct OpenClose {
    pub open: i64,
    pub close: i64,
    pub both: i64,
}

impl Summary for OpenClose {
    const EMPTY: Self = Self { open: UNREACHABLE, close: UNREACHABLE, both: UNREACHABLE };

    fn then(self, later: Self) -> Self {
        let both = self.both.max(later.both).max(self.open + later.close);
        Self { open: self.open.max(later.open), close: self.close.max(later.close), both }
    }
}

pub struct Sliding<'a, S> {
    /// The items of the block being filled, followed by the suffix summaries of the block before.
    slots: &'a mut [S],
    filled: usize,
    prefix: S,
}

impl<'a, S: Summary> Sliding<'a, S> {
    pub fn new(buffer: &'a mut Vec<S>, width: usize) -> Self {
        buffer.clear();
        buffer.resize(width, S::EMPTY);
        Self { slots: buffer, filled: 0, prefix: S::EMPTY }
    }

    /// Adds an item and summarises the last `width`.
    #[inline(always)]
    pub fn push(&mut self, item: S) -> S {
        self.slots[self.filled] = item;
        self.prefix = self.prefix.then(item);
        self.filled += 1;
        if let Some(earlier) = self.slots.get(self.filled) {
            return earlier.then(self.prefix);
        }
        let mut suffix = S::EMPTY;
        for slot in self.slots.iter_mut().rev() {
            suffix = slot.then(suffix);
            *slot = suffix;
        }
        (self.filled, self.prefix) = (0, S::EMPTY);
        suffix
    }
}
