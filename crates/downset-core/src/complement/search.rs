//! The whole search. Edges that share no axis are independent, so the points are the product of
//! those of the connected parts.

use super::edges::Draft;
use super::slices::Slices;

/// The most coordinates of points that all parts together remember, which is 16 MiB. A part whose
/// points do not fit searches for them again in each round.
const MEMORY: usize = 1 << 20;

/// The coordinates of a point that are not zero, as pairs of an axis and a value.
type Point = Vec<(u32, u64)>;

/// A connected part of the edges. It lists its points once for each combination of points of the parts
/// before it.
#[derive(Clone, Debug)]
struct Part {
    /// For each of the part's axes, the number that it has in the whole input.
    axes: Vec<u32>,
    slices: Slices,
    /// The points found so far, one after the other. `bounds` says where each starts and ends.
    remembered: Point,
    bounds: Vec<usize>,
    is_remembering: bool,
    /// Once all points are remembered, the number of the one to give next.
    replay: Option<usize>,
    /// Where its coordinates start in the whole point.
    start: usize,
}

impl Part {
    /// Appends its next point. After the last it returns `false` once, and starts over.
    fn append_next(&mut self, point: &mut Point, room: &mut usize) -> bool {
        if let Some(next) = &mut self.replay {
            let Some(&[start, end]) = self.bounds.get(*next..*next + 2) else {
                *next = 0;
                return false;
            };
            *next += 1;
            point.extend_from_slice(&self.remembered[start..end]);
            return true;
        }
        if !self.slices.append_next(point) {
            self.slices.rewind();
            self.replay = self.is_remembering.then_some(0);
            return false;
        }
        let found = &mut point[self.start..];
        (found.iter_mut()).for_each(|entry| entry.0 = self.axes[entry.0 as usize]);
        self.is_remembering &= found.len() <= *room;
        if self.is_remembering {
            *room -= found.len();
            self.remembered.extend_from_slice(found);
            self.bounds.push(self.remembered.len());
        }
        true
    }
}

/// Lists the minimal points that hit every edge.
#[derive(Clone, Debug)]
pub(super) struct Search {
    /// The points with a single positive coordinate that have not been given yet.
    units: Point,
    parts: Vec<Part>,
    /// The part to advance, as on an odometer, or `None` at the end.
    turning: Option<usize>,
    room: usize,
    point: Point,
}

impl Search {
    pub fn new(draft: Draft) -> Box<Self> {
        let mut edges = draft.finish();
        let units = edges.take_units();
        let mut parts = Vec::new();
        for (axes, edges) in edges.into_parts() {
            parts.push(Part {
                axes,
                slices: Slices::new(edges),
                remembered: Point::new(),
                bounds: vec![0],
                // The first part is gone through only once.
                is_remembering: !parts.is_empty(),
                replay: None,
                start: 0,
            });
        }
        Box::new(Self {
            units,
            parts,
            turning: Some(0),
            room: MEMORY,
            point: Point::new(),
        })
    }

    /// The coordinates of the next point that are not zero, as pairs of an axis and a value, in any
    /// order.
    pub fn next(&mut self) -> Option<&[(u32, u64)]> {
        if let Some(unit) = self.units.pop() {
            self.point.clear();
            self.point.push(unit);
            return Some(&self.point);
        }
        loop {
            let at = self.turning?;
            let part = &mut self.parts[at];
            self.point.truncate(part.start);
            if !part.append_next(&mut self.point, &mut self.room) {
                self.turning = at.checked_sub(1);
            } else if let Some(next) = self.parts.get_mut(at + 1) {
                next.start = self.point.len();
                self.turning = Some(at + 1);
            } else {
                return Some(&self.point);
            }
        }
    }
}
