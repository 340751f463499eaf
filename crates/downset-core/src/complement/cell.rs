//! The box in which a search looks, and the way back to the larger boxes that it came from.

/// The extent of a cell along one axis: its points exceed at least `low` of the axis's distinct values,
/// and at most `cap`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    pub low: u32,
    pub cap: u32,
}

/// An earlier state of a [`Cell`], to which it can go back. The default is the state in which it
/// started.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mark {
    trail: usize,
    raised: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Cell {
    pub ranges: Vec<Range>,
    /// The axes whose `low` is not zero.
    pub raised: Vec<u32>,
    trail: Vec<(u32, Range)>,
}

impl Cell {
    pub fn clear(&mut self) {
        self.ranges.clear();
        self.raised.clear();
        self.trail.clear();
    }

    #[inline]
    pub fn raise(&mut self, axis: u32, low: u32) {
        let range = &mut self.ranges[axis as usize];
        self.trail.push((axis, *range));
        if std::mem::replace(&mut range.low, low) == 0 {
            self.raised.push(axis);
        }
    }

    #[inline]
    pub fn cap(&mut self, axis: u32, cap: u32) {
        let range = &mut self.ranges[axis as usize];
        self.trail.push((axis, *range));
        range.cap = cap;
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            trail: self.trail.len(),
            raised: self.raised.len(),
        }
    }

    #[inline]
    pub fn restore(&mut self, mark: Mark) {
        for &(axis, range) in self.trail[mark.trail..].iter().rev() {
            self.ranges[axis as usize] = range;
        }
        self.trail.truncate(mark.trail);
        self.raised.truncate(mark.raised);
    }
}
