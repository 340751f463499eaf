//! The index: vectors go through a projection and a scale into the table.
//!
//! The bitmaps are range-encoded (Chan and Ioannidis, SIGMOD 1998), and test dominance as in Tan, Eng
//! and Ooi, *Efficient Progressive Skyline Computation* (VLDB 2001). Values are binned, so the
//! bitmaps let false positives through, which a full comparison removes.

use downset_core::Coord;
use downset_core::internal::{Projection, Rows, Slots};
use downset_core::kernels::{self, LANES, MAX_FEATURES, Side};
use downset_core::store::{Bookmark, Change, Index, Owner, Plan, SlotList, Visit};

use crate::cluster;
use crate::layout::{BLOCK, PerFeature, SPAN};
use crate::scale::Scale;
use crate::table::Table;
use crate::top_layer::TopLayer;

/// Since several values share a level, some false positives are normal. A query is allowed this many,
/// and some more for each span that it searches.
const EXPECTED_PER_QUERY: usize = 4;
const EXPECTED_PER_SPAN: usize = 4;

/// Indexing a vector anew costs about as much as checking this many false positives.
const CHECKS_PER_REINDEXING: usize = 16;

/// For some data no plan helps, so each new plan that false positives force doubles the tolerance for
/// them. It doubles at most this often, because in other data the vectors drift, and then each new plan
/// does help.
const MOST_RETRIES: u32 = 3;

/// A plan is renewed when the set has outgrown it by this factor, which keeps that cheap.
const REGROWTH: usize = 8;

/// A query that cannot change the index cannot record its false positives. So each time the slots
/// double, this many of the new vectors are run as queries, for up to `PROBE_RESULTS` results on each
/// side. A `DominanceMap` whose keys drift is three to four times faster for it.
const PROBES: usize = 8;
const PROBE_RESULTS: usize = 32;

/// Summing a longer vector costs more than the search that it might save.
const SUMMED_BYTES: usize = 1024;

/// Room for a vector's features and their bytes. Most sets need neither, and leave it untouched.
#[derive(Default)]
struct Buffers<T> {
    features: Option<[T; MAX_FEATURES]>,
    bytes: Option<PerFeature>,
}

/// A vector with the bytes of its features.
struct Query<'a, T> {
    v: &'a [T],
    bytes: &'a [u8],
    /// The vectors that passed the bitmaps and failed the full check.
    false_positives: usize,
}

/// Which slots a search is for.
#[derive(Clone, Copy)]
enum Wanted {
    /// All on this side of the query.
    All(Side),
    /// Those below a query that no slot equals. Their sums are smaller than its own.
    StrictlyBelow,
}

/// Vector `i` of the table is slot `i`.
#[derive(Clone, Debug)]
pub(crate) struct Bitmaps<T> {
    projection: Projection<T>,
    scale: Scale<T>,
    table: Table,
    top_layer: Option<TopLayer>,
    planned_for: usize,
    /// False positives beyond the few that binning explains.
    excess: usize,
    /// How often in a row false positives have forced a new plan.
    retries: u32,
    /// It is `None` for a map, whose slots must keep their order and are never clustered.
    disorder: Option<Disorder>,
}

/// What has happened to the slots since they were last clustered.
#[derive(Clone, Copy, Debug, Default)]
struct Disorder {
    appended: usize,
    /// The vectors that took the place of another.
    raised: usize,
    /// Whether a batch has ended with too many that are not clustered.
    is_due_at_rest: bool,
}

impl<T: Coord> Bitmaps<T> {
    /// No vectors, and a plan for `len` that are like the `examples`.
    fn planned(examples: &[&[T]], len: usize, retries: u32) -> Self {
        let dim = examples[0].len();
        let projection = match retries {
            0 => Projection::choose(dim, examples),
            // The coordinates that the last plan left out may be the ones that matter.
            _ => Projection::covering(dim, examples),
        };
        let scale = if projection.is_whole() {
            Scale::fit(examples, len)
        } else {
            Scale::fit(&projection.apply_to_all(examples).slices(), len)
        };
        Self {
            table: scale.table(dim),
            top_layer: TopLayer::planned(examples, len),
            projection,
            scale,
            planned_for: len,
            excess: 0,
            retries,
            disorder: None,
        }
    }

    /// Makes a new plan if false positives or growth have paid for one.
    #[inline]
    fn replan_if_due(&mut self, slots: &Slots<T>) {
        let len = self.table.len;
        if self.excess >> self.retries > CHECKS_PER_REINDEXING * len {
            self.replan(slots, MOST_RETRIES.min(self.retries + 1));
        } else if len > REGROWTH * self.planned_for {
            self.replan(slots, 0);
        }
    }

    #[cold]
    fn replan(&mut self, slots: &Slots<T>, retries: u32) {
        let (rows, len) = (slots.rows(), slots.rows().len());
        *self = Self {
            disorder: self.disorder,
            ..Self::planned(&rows.sample(sample_size(len)), len, retries)
        };
        self.append(rows);
        slots.dead().for_each(|slot| self.table.kill(slot));
    }

    #[inline]
    fn measure<'a>(&self, v: &'a [T], buffers: &'a mut Buffers<T>) -> Query<'a, T> {
        let features = self.projection.apply(v, &mut buffers.features);
        Query {
            v,
            bytes: self.scale.bytes(features, &mut buffers.bytes),
            false_positives: 0,
        }
    }

    /// Calls `visit` with each live slot from `start` on that is `wanted`, in order, until it returns
    /// `true`. Returns that slot.
    #[inline]
    fn run(
        &self,
        slots: &Slots<T>,
        query: &mut Query<'_, T>,
        wanted: Wanted,
        start: usize,
        mut visit: impl FnMut(usize) -> bool,
    ) -> Option<usize> {
        let (v, bytes, mut last) = (query.v, query.bytes, 0);
        let (side, equal_sum) = match wanted {
            Wanted::All(side) => (side, 1),
            Wanted::StrictlyBelow => (Side::Below, 0),
        };
        let is_exact = side == Side::Above && self.table.exact_from.is_some();
        let check = &mut |slot| {
            last = slot;
            slot >= start && {
                let holds = is_exact || side.holds(slots.rows().get(slot), v);
                query.false_positives += usize::from(!holds);
                holds && visit(slot)
            }
        };
        let stopped = match side {
            Side::Above => self.table.search_above(bytes, start, check),
            Side::Below => {
                let sum = short_sum(v).map_or(u128::MAX, |sum| sum + equal_sum);
                self.table.search_below(bytes, start, sum, check)
            }
        };
        match stopped {
            true => Some(last),
            false => slots.scan(start.max(self.table.indexed), v, side, visit),
        }
    }

    #[inline(never)]
    fn visit(
        &self,
        slots: &Slots<T>,
        query: &mut Query<'_, T>,
        wanted: Wanted,
        start: usize,
        visit: &mut dyn FnMut(usize) -> bool,
    ) {
        self.run(slots, query, wanted, start, visit);
    }

    #[inline(never)]
    fn first(&self, slots: &Slots<T>, query: &mut Query<'_, T>, side: Side) -> Option<usize> {
        let rules_out = |layer: &TopLayer| layer.rules_out(query.v, self.table.len);
        if side == Side::Above && self.top_layer.as_ref().is_some_and(rules_out) {
            return None;
        }
        self.run(slots, query, Wanted::All(side), 0, |_| true)
    }

    /// The false positives of a finished query that a better plan might have saved.
    fn excess_of(&self, query: &Query<'_, T>) -> usize {
        let expected = EXPECTED_PER_QUERY + EXPECTED_PER_SPAN * self.table.indexed / SPAN;
        query.false_positives.saturating_sub(expected)
    }

    /// A lower bound on the sum of a vector that is about to be stored.
    #[inline(never)]
    fn note_sum(&mut self, v: &[T]) -> u128 {
        let sum = short_sum(v).unwrap_or(0);
        if let Some(layer) = &mut self.top_layer {
            layer.note(v, sum);
        }
        sum
    }

    /// Stages the vector of the next slot, and now and then runs it as a query first.
    fn push(&mut self, slots: &Slots<T>) {
        let (len, buffers) = (self.table.len, &mut Buffers::default());
        let query = &mut self.measure(slots.rows().get(len), buffers);
        let between = (len.next_power_of_two() / (2 * PROBES)).max(64);
        if len & (between - 1) == 0 {
            for side in [Side::Above, Side::Below] {
                let mut results = 0;
                self.visit(slots, query, Wanted::All(side), 0, &mut |_| {
                    results += 1;
                    results == PROBE_RESULTS
                });
            }
            // This query stands for `between` insertions. The cap keeps new plans far enough apart for
            // a push to take amortised constant time.
            let excess = self.excess_of(query).saturating_mul(between);
            self.excess += excess.min(len.saturating_mul(32));
        }
        let sum = self.note_sum(query.v);
        self.table.push(query.bytes, sum);
    }

    /// Writes the lines of all rows that the table does not have yet.
    #[inline(never)]
    fn append(&mut self, rows: &Rows<T>) {
        let (start, buffers) = (self.table.len, &mut Buffers::default());
        self.table.reserve(rows.len() - start);
        for first in (start..rows.len()).step_by(SPAN / 2) {
            for v in (first..rows.len().min(first + SPAN / 2)).map(|slot| rows.get(slot)) {
                let bytes = self.measure(v, buffers).bytes;
                let sum = self.note_sum(v);
                self.table.stage(bytes, sum);
            }
            self.table.flush();
        }
        // The lines are ranked again, since the first rows of a clustered set are not typical of it.
        // The last block is summarised although it is not full, since its rows are alike too.
        if start == 0 {
            self.table.rank();
            self.table.summarise(rows.len().div_ceil(BLOCK));
        }
        self.table.trim();
    }

    /// The indices of `rows`, with similar ones together.
    fn clustered(&self, rows: &Rows<T>) -> Vec<u32> {
        let own_bytes = self.scale.as_bytes(rows.coords());
        if let Some(bytes) = own_bytes.filter(|_| self.projection.is_whole()) {
            return cluster::order(bytes, rows.dim());
        }
        let mut bytes = Vec::with_capacity(rows.len() * self.table.width);
        let buffers = &mut Buffers::default();
        for v in rows.iter() {
            bytes.extend_from_slice(self.measure(v, buffers).bytes);
        }
        cluster::order(&bytes, self.table.width)
    }
}

impl<T: Coord> Index<T> for Bitmaps<T> {
    fn new(rows: &mut Rows<T>, plan: &Plan<'_, T>) -> Self {
        let mut index = Self::planned(&plan.examples(rows, sample_size(plan.len)), plan.len, 0);
        index.disorder = (plan.owner == Owner::Set).then(Disorder::default);
        // The result of an intersection is often used too briefly to repay that.
        let is_kept = plan.owner == Owner::Set && plan.change != Change::Intersection;
        if is_kept && cluster::is_due_at_rest(rows.dim(), rows.len(), rows.len()) {
            rows.reorder(&index.clustered(rows));
        }
        index.table.reserve(plan.len.min(SPAN / 2));
        index.append(rows);
        index
    }

    fn search(&self, slots: &Slots<T>, v: &[T], side: Side, from: Bookmark, visit: Visit<'_>) {
        let buffers = &mut Buffers::default();
        let (query, wanted) = (&mut self.measure(v, buffers), Wanted::All(side));
        self.visit(slots, query, wanted, from as usize, &mut |slot| {
            visit(slot, slot as Bookmark + 1)
        });
    }

    fn find(&self, slots: &Slots<T>, v: &[T], side: Side) -> Option<usize> {
        self.first(slots, &mut self.measure(v, &mut Buffers::default()), side)
    }

    fn challenge(
        &mut self,
        slots: &Slots<T>,
        v: &[T],
        side: Side,
        beaten: &mut SlotList,
    ) -> Option<usize> {
        let buffers = &mut Buffers::default();
        let query = &mut self.measure(v, buffers);
        let winner = self.first(slots, query, side);
        if winner.is_none() {
            let wanted = match side {
                Side::Above => Wanted::StrictlyBelow,
                Side::Below => Wanted::All(Side::Above),
            };
            self.visit(slots, query, wanted, 0, &mut |slot| {
                beaten.push(slot);
                false
            });
        }
        self.excess += self.excess_of(query);
        self.replan_if_due(slots);
        winner
    }

    fn extend(&mut self, slots: &Slots<T>) {
        let count = slots.rows().len() - self.table.len;
        match count < LANES / 4 {
            true => (0..count).for_each(|_| self.push(slots)),
            false => self.append(slots.rows()),
        }
        if let Some(disorder) = &mut self.disorder {
            disorder.appended += count;
        }
        self.replan_if_due(slots);
    }

    fn kill(&mut self, slot: usize) {
        self.table.kill(slot);
    }

    fn raise(&mut self, slots: &Slots<T>, slot: usize, v: &[T]) -> bool {
        let (old, new) = (&mut Buffers::default(), &mut Buffers::default());
        let old = self.measure(slots.rows().get(slot), old).bytes;
        let new = self.measure(v, new).bytes;
        self.table.raise(slot, old, new);
        self.note_sum(v);
        if let Some(disorder) = &mut self.disorder {
            disorder.raised += 1;
        }
        true
    }

    fn settle(&mut self, slots: &Slots<T>) {
        self.table.flush();
        if let Some(disorder) = &mut self.disorder {
            disorder.is_due_at_rest =
                cluster::is_due_at_rest(slots.dim(), slots.len(), disorder.appended);
        }
    }

    /// After as many vectors have been replaced as the set holds, the plan and the clusters may no
    /// longer fit it.
    fn is_stale(&self, slots: &Slots<T>) -> bool {
        self.disorder.is_some_and(|disorder| {
            disorder.is_due_at_rest
                || disorder.raised > slots.len()
                || cluster::is_due(slots.dim(), slots.len(), disorder.appended)
        })
    }

    fn check_invariants(&self, slots: &Slots<T>) {
        assert_eq!(self.table.len, slots.rows().len());
        let buffers = &mut Buffers::default();
        for (slot, v) in slots.rows().iter().enumerate().take(self.table.indexed) {
            assert!(self.top_layer.iter().all(|layer| !layer.rules_out(v, 0)));
            let (bytes, is_live) = (self.measure(v, buffers).bytes, slots.is_live(slot));
            (self.table).check_vector(slot, is_live, bytes, kernels::sum(v));
        }
    }

    fn heap_bytes(&self) -> usize {
        self.projection.heap_bytes()
            + self.scale.heap_bytes()
            + self.table.heap_bytes()
            + self.top_layer.as_ref().map_or(0, TopLayer::heap_bytes)
    }
}

/// How many of `len` vectors an index is planned from: enough to fill the quantiles, and few beside
/// the cost of indexing.
fn sample_size(len: usize) -> usize {
    (len / 16).clamp(48, 512)
}

#[inline]
fn short_sum<T: Coord>(v: &[T]) -> Option<u128> {
    (size_of_val(v) <= SUMMED_BYTES).then(|| kernels::sum(v))
}
