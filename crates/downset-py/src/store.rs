//! A closed set of `u64` vectors, stored at the narrowest width that holds it.

use std::borrow::Cow;

use downset::{AdaptiveDownset, Coord, Downset};

/// The largest coordinate. In a downset it stands for "any number".
pub const OMEGA: u64 = u64::MAX;

/// The way in which a set is closed. An upset is stored as the downset of its mirror image.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closed {
    Downward,
    Upward,
}

impl Closed {
    /// The least `T::MAX` that holds these coordinates. A downset keeps `T::MAX` free for `OMEGA`,
    /// which also leaves room for its complement.
    fn room(self, coords: &[u64]) -> u64 {
        let spare = u64::from(self == Self::Downward);
        coords
            .iter()
            .map(|x| x.wrapping_add(spare))
            .max()
            .unwrap_or(0)
    }

    /// Exact for a coordinate that fits. A query beyond that is answered as `T::MAX` is.
    fn encode<T: Coord>(self, coords: &[u64]) -> Vec<T> {
        let narrow = coords.iter().map(|&x| T::saturating_from_u64(x));
        match self {
            Self::Downward => narrow.collect(),
            Self::Upward => narrow.map(T::complement).collect(),
        }
    }

    fn decode<T: Coord>(self, stored: T) -> u64 {
        match self {
            Self::Downward if stored == T::MAX => OMEGA,
            Self::Downward => stored.to_u64(),
            Self::Upward => stored.complement().to_u64(),
        }
    }
}

/// Vectors of one dimension, one after the other.
pub struct Rows {
    pub dim: usize,
    pub len: usize,
    pub coords: Vec<u64>,
}

/// The `len` rows in `coords`. The dimension may be 0.
fn split<T>(coords: &[T], dim: usize, len: usize) -> impl Iterator<Item = &[T]> {
    (0..len).map(move |row| &coords[row * dim..][..dim])
}

#[derive(Clone)]
enum Width {
    U8(AdaptiveDownset<u8>),
    U16(AdaptiveDownset<u16>),
    U32(AdaptiveDownset<u32>),
    U64(AdaptiveDownset<u64>),
}

/// Evaluates `$body` on the sets inside one or two `Width`s, which must be of one kind.
macro_rules! with_sets {
    ($width:expr, $set:ident => $body:expr) => {
        match $width {
            Width::U8($set) => $body,
            Width::U16($set) => $body,
            Width::U32($set) => $body,
            Width::U64($set) => $body,
        }
    };
    ($widths:expr, ($a:ident, $b:ident) => $body:expr) => {
        match $widths {
            (Width::U8($a), Width::U8($b)) => $body,
            (Width::U16($a), Width::U16($b)) => $body,
            (Width::U32($a), Width::U32($b)) => $body,
            (Width::U64($a), Width::U64($b)) => $body,
            _ => unreachable!("the narrower set was widened"),
        }
    };
}

/// Whoever calls a method has checked that dimensions and directions agree.
#[derive(Clone)]
pub struct Store {
    pub closed: Closed,
    width: Width,
}

impl Store {
    pub fn new(closed: Closed, rows: &Rows) -> Self {
        Self::with_room(closed, rows, closed.room(&rows.coords))
    }

    fn with_room(closed: Closed, rows: &Rows, room: u64) -> Self {
        fn build<T: Coord>(closed: Closed, rows: &Rows) -> AdaptiveDownset<T> {
            let coords = closed.encode::<T>(&rows.coords);
            AdaptiveDownset::from_vectors(rows.dim, split(&coords, rows.dim, rows.len))
        }
        let width = match room {
            ..=0xFF => Width::U8(build(closed, rows)),
            0x100..=0xFFFF => Width::U16(build(closed, rows)),
            0x1_0000..=0xFFFF_FFFF => Width::U32(build(closed, rows)),
            _ => Width::U64(build(closed, rows)),
        };
        Self { closed, width }
    }

    fn room(&self) -> u64 {
        fn of<T: Coord>(_: &AdaptiveDownset<T>) -> u64 {
            T::MAX.to_u64()
        }
        with_sets!(&self.width, set => of(set))
    }

    fn widened(&self, room: u64) -> Cow<'_, Self> {
        match room <= self.room() {
            true => Cow::Borrowed(self),
            false => Cow::Owned(Self::with_room(self.closed, &self.elements(), room)),
        }
    }

    fn widen(&mut self, room: u64) {
        if let Cow::Owned(wider) = self.widened(room) {
            *self = wider;
        }
    }

    pub fn dim(&self) -> usize {
        with_sets!(&self.width, set => set.dim())
    }

    pub fn len(&self) -> usize {
        with_sets!(&self.width, set => set.len())
    }

    /// The maximal or minimal elements.
    pub fn elements(&self) -> Rows {
        let (dim, len) = (self.dim(), self.len());
        let mut coords = Vec::with_capacity(dim * len);
        with_sets!(&self.width, set => for v in set.iter() {
            coords.extend(v.as_ref().iter().map(|&x| self.closed.decode(x)));
        });
        Rows { dim, len, coords }
    }

    pub fn contains(&self, v: &[u64]) -> bool {
        with_sets!(&self.width, set => set.contains(&self.closed.encode(v)))
    }

    pub fn contains_each(&self, queries: &Rows) -> Vec<bool> {
        with_sets!(&self.width, set => {
            let coords = self.closed.encode(&queries.coords);
            set.contains_each(&Vec::from_iter(split(&coords, queries.dim, queries.len)))
        })
    }

    pub fn insert(&mut self, v: &[u64]) -> bool {
        self.widen(self.closed.room(v));
        with_sets!(&mut self.width, set => set.insert(&self.closed.encode(v)))
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        let (a, b) = (self.widened(other.room()), other.widened(self.room()));
        with_sets!((&a.width, &b.width), (a, b) => a.is_subset(b))
    }

    pub fn union_with(&mut self, other: &Self) -> bool {
        self.widen(other.room());
        let other = other.widened(self.room());
        with_sets!((&mut self.width, &other.width), (a, b) => a.union_with(b))
    }

    pub fn intersect_with(&mut self, other: &Self) -> bool {
        self.widen(other.room());
        let other = other.widened(self.room());
        with_sets!((&mut self.width, &other.width), (a, b) => a.intersect_with(b))
    }

    /// The result may be too large to wait for, so `proceed` is asked now and then.
    pub fn complement<E>(&self, proceed: fn() -> Result<(), E>) -> Result<Self, E> {
        const ASK_EVERY: usize = 1 << 16;
        let closed = match self.closed {
            Closed::Downward => Closed::Upward,
            Closed::Upward => Closed::Downward,
        };
        // Either way, what is to be stored is the mirror image of the stored set's complement.
        let mut width = self.width.clone();
        with_sets!(&mut width, set => {
            let (mut outside, mut mirrored, mut len) = (set.complement_iter(), Vec::new(), 0);
            while let Some(v) = outside.next_slice() {
                mirrored.extend(v.iter().map(|x| x.complement()));
                len += 1;
                if len % ASK_EVERY == 0 {
                    proceed()?;
                }
            }
            *set = AdaptiveDownset::from_vectors(set.dim(), split(&mirrored, set.dim(), len));
        });
        Ok(Self { closed, width })
    }
}
