//! An inverted index over sparse keys.
//!
//! A key is read as a set of *tokens*: one for each member, and one more for each threshold that its
//! count reaches. A key below another has a subset of its tokens. The index knows the *holders* of
//! each token: as a line of bits if they are many, and otherwise as a list.
//!
//! The supersets of a query are among the holders of its rarest token, or else in the intersection of
//! its lines. For subsets, each key *watches* one of its tokens, the rarest, as a clause does in the
//! subsumption test of a SAT solver: they are among the watchers of the query's tokens. Where those are
//! many, it is quicker to strike out the lines of the tokens that the query lacks. Sets of a small
//! universe are 1.5 times faster for it.

use bumpalo::Bump;
use bumpalo::collections::Vec as BumpVec;
use downset_core::internal::{parallel, vec_bytes, with_scratch};
use downset_core::kernels::{Side, bits};
use downset_hash::Map;

use super::arena::{Arena, narrow};
use super::key::Key;
use super::lines::Lines;

/// The counts above 1 that give a token.
const THRESHOLDS: [u64; 12] = [2, 3, 4, 6, 8, 12, 16, 32, 64, 256, 1 << 10, 1 << 16];

/// A token gets a line if one key in this many holds it, since a list would be no smaller; and if
/// it has enough holders to pay for the line's first block.
const LINE_SHARE: usize = 32;
const LINE_HOLDERS: usize = 8;

/// A member is used as the number of its token, without hashing, if the keys have on average at least
/// this many members for each number up to the largest member. That makes a map a quarter faster.
const DIRECT_MEMBERS: usize = 8;

/// The index is planned anew when its number of keys or its memory has grown by this factor.
const REGROWTH: usize = 4;

/// The line of the live keys, and that of the live keys whose tokens all have lines.
const LIVE: u32 = 0;
const LINED: u32 = 1;
const FIRST_LINE: u32 = 2;

/// A list of slots, stored in the index's pool. It has room up to the next power of two. When that is
/// used up, it is copied to the end of the pool.
#[derive(Clone, Copy, Default)]
struct List {
    start: u32,
    len: u32,
}

impl List {
    #[inline]
    fn push(&mut self, slot: usize, pool: &mut Vec<u32>) {
        let (start, len) = (self.start as usize, self.len as usize);
        if len & len.wrapping_sub(1) == 0 {
            self.start = narrow(pool.len());
            pool.extend_from_within(start..start + len);
            pool.resize(pool.len() + len.max(1), 0);
        }
        pool[self.start as usize + len] = slot as u32;
        self.len += 1;
    }
}

#[derive(Clone, Copy, Default)]
struct Token {
    /// Its line, or 0. More frequent tokens have earlier lines.
    line: u32,
    /// Empty if it has a line.
    holders: List,
    watchers: List,
}

/// Calls `f` with the name of each token of a member. A name has the member in its low 32 bits, and
/// above them the number of a threshold.
#[inline]
fn for_each_token(member: u32, count: u64, mut f: impl FnMut(u64)) {
    let (mut name, mut thresholds) = (u64::from(member), THRESHOLDS.iter());
    loop {
        f(name);
        if thresholds.next().is_none_or(|&threshold| count < threshold) {
            return;
        }
        name += 1 << 32;
    }
}

/// Takes a slot and the bookmark at which the search would go on. Returns `true` to stop the search.
type Visit<'a> = &'a mut dyn FnMut(usize, u64) -> bool;

#[derive(Clone)]
pub(super) struct Index {
    tokens: Vec<Token>,
    /// Names below this are their token's number. The others are in `numbers`.
    direct: u64,
    numbers: Map<u64, u32>,
    pool: Vec<u32>,
    /// The keys without a member, which have no token to watch.
    empty: List,
    lines: Lines,
    /// About how many lines a search for subsets reads before no key of a block is left.
    lines_to_clear: usize,
    most_slots: usize,
    most_words: usize,
}

impl Index {
    /// Indexes an arena without dead slots.
    pub(super) fn new(arena: &Arena) -> Self {
        let slots = arena.slots();
        let members = |slot| arena.get(slot).parts::<u32>();
        let total: usize = (0..slots).map(|slot| members(slot).len()).sum();
        let largest = (0..slots)
            .filter_map(|slot| arena.get(slot).largest())
            .max();
        let direct = largest
            .filter(|&x| (x as usize) < total / DIRECT_MEMBERS)
            .map_or(0, |x| x as usize + 1);
        let mut index = Self {
            tokens: vec![Token::default(); direct],
            direct: direct as u64,
            numbers: Map::default(),
            pool: Vec::new(),
            empty: List::default(),
            lines: Lines::new(0, 0),
            lines_to_clear: 0,
            most_slots: slots.saturating_mul(REGROWTH),
            most_words: 0,
        };
        index.plan_lines(arena);
        (0..slots).for_each(|slot| index.push(arena, slot));
        index.most_words = index.words().saturating_mul(REGROWTH);
        index
    }

    fn plan_lines(&mut self, arena: &Arena) {
        for slot in 0..arena.slots() {
            for (member, count) in arena.get(slot).parts::<(u32, u64)>() {
                for_each_token(member, count, |name| {
                    let number = self.number(name);
                    self.tokens[number].holders.len += 1;
                });
            }
        }
        let (mut frequent, mut held) = (Vec::new(), 1);
        for (number, token) in self.tokens.iter_mut().enumerate() {
            let holders = std::mem::take(&mut token.holders.len);
            if holders as usize >= LINE_HOLDERS.max(arena.slots() / LINE_SHARE) {
                frequent.push(u64::from(!holders) << 32 | number as u64);
                held += u64::from(holders);
            }
        }
        parallel::sort_u64(&mut frequent);
        for (&entry, line) in frequent.iter().zip(FIRST_LINE..) {
            self.tokens[entry as u32 as usize].line = line;
        }
        self.lines = Lines::new(frequent.len() + FIRST_LINE as usize, arena.slots());
        // If a share `p` of the keys holds a token, its line leaves `1 - p` of a block. So about
        // `ln(512) / p` lines leave nothing, and that logarithm is rounded up to 7.
        self.lines_to_clear = (7 * frequent.len() as u64 * arena.slots() as u64 / held) as usize;
    }

    /// The number of a token, which is new if no key has had it.
    #[inline]
    fn number(&mut self, name: u64) -> usize {
        if name < self.direct {
            return name as usize;
        }
        *self.numbers.entry(name).or_insert_with(|| {
            self.tokens.push(Token::default());
            narrow(self.tokens.len() - 1)
        }) as usize
    }

    #[inline]
    fn token(&self, name: u64) -> Option<&Token> {
        let number = if name < self.direct {
            name as u32
        } else {
            *self.numbers.get(&name)?
        };
        Some(&self.tokens[number as usize])
    }

    /// Takes in the next slot of the arena.
    pub(super) fn push(&mut self, arena: &Arena, slot: usize) {
        self.lines.extend_to(slot);
        // The rarest token has the shortest list, or else the last line.
        let (mut shortest, mut last) = ((u32::MAX, 0), (0, 0));
        for (member, count) in arena.get(slot).parts::<(u32, u64)>() {
            for_each_token(member, count, |name| {
                let number = self.number(name);
                let token = &mut self.tokens[number];
                if token.line == 0 {
                    if token.holders.len < shortest.0 {
                        shortest = (token.holders.len, number);
                    }
                    token.holders.push(slot, &mut self.pool);
                } else {
                    if token.line > last.0 {
                        last = (token.line, number);
                    }
                    self.lines.set(token.line, slot);
                }
            });
        }
        self.lines.set(LIVE, slot);
        if shortest.0 == u32::MAX {
            self.lines.set(LINED, slot);
        }
        let watchers = match (shortest, last) {
            ((u32::MAX, _), (0, _)) => &mut self.empty,
            ((u32::MAX, _), (_, number)) | ((_, number), _) => &mut self.tokens[number].watchers,
        };
        watchers.push(slot, &mut self.pool);
    }

    /// Clears the slot in the lines. It stays in the lists, since a search checks what it finds there
    /// against the arena.
    pub(super) fn kill(&mut self, slot: usize) {
        self.lines.clear(LIVE, slot);
        self.lines.clear(LINED, slot);
    }

    /// Visits each live slot on `side` of `key`. A bookmark is the number of a part of the search,
    /// and a position in that part.
    pub(super) fn search(
        &self,
        arena: &Arena,
        key: &Key<'_>,
        side: Side,
        bookmark: u64,
        visit: Visit<'_>,
    ) {
        with_scratch(|bump| {
            let mut listed = BumpVec::new_in(bump);
            let mut lined = BumpVec::with_capacity_in(key.members.len(), bump);
            for (position, &member) in key.members.iter().enumerate() {
                let mut unknown = false;
                for_each_token(member, key.count(position), |name| match self.token(name) {
                    Some(token) if token.line == 0 => listed.push(token),
                    Some(token) => lined.push(token),
                    None => unknown = true,
                });
                if unknown && side == Side::Above {
                    return;
                }
            }
            let mut search = Search {
                index: self,
                arena,
                key,
                side,
                bookmark,
                visit,
                bump,
            };
            match side {
                Side::Above => search.supersets(&listed, &lined),
                Side::Below => search.subsets(&listed, &lined),
            };
        });
    }

    fn words(&self) -> usize {
        self.pool.len() + self.lines.words() + self.tokens.len() * size_of::<Token>() / 4
    }

    pub(super) fn is_outgrown(&self, slots: usize) -> bool {
        slots > self.most_slots || self.words() > self.most_words
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of::<Self>()
            + vec_bytes(&self.tokens)
            + self.numbers.allocation_size()
            + vec_bytes(&self.pool)
            + self.lines.heap_bytes()
    }
}

/// Each method returns whether `visit` has stopped the search.
struct Search<'a> {
    index: &'a Index,
    arena: &'a Arena,
    key: &'a Key<'a>,
    side: Side,
    bookmark: u64,
    visit: Visit<'a>,
    bump: &'a Bump,
}

impl Search<'_> {
    fn supersets(&mut self, listed: &[&Token], lined: &[&Token]) -> bool {
        match listed.iter().min_by_key(|token| token.holders.len) {
            Some(rarest) => self.walk(0, rarest.holders),
            None => self.read_lines(lined),
        }
    }

    fn subsets(&mut self, listed: &[&Token], lined: &[&Token]) -> bool {
        let index = self.index;
        // Checking a watcher costs about as much as reading one line of a block. It costs more if the
        // query's signature has so many bits that it rejects few keys.
        let weight = if self.key.signature.count_ones() > 32 {
            8
        } else {
            1
        };
        let watchers: u64 = lined
            .iter()
            .map(|token| u64::from(token.watchers.len))
            .sum();
        let reads = (index.lines.count() - lined.len()).min(index.lines_to_clear);
        let by_lines =
            (((reads + 8) * index.lines.blocks() + index.lines.count()) as u64) < watchers * weight;
        let (stopped, walked) = match by_lines {
            true => (self.read_lines(lined), &[][..]),
            false => (self.walk(0, index.empty), lined),
        };
        stopped
            || (listed.iter().chain(walked).zip(1..))
                .any(|(token, part)| self.walk(part, token.watchers))
    }

    /// Where to start in a part, or `None` if it is done.
    #[inline]
    fn start(&self, part: u64) -> Option<usize> {
        (self.bookmark >> 32 <= part).then(|| self.bookmark.saturating_sub(part << 32) as usize)
    }

    #[inline]
    fn walk(&mut self, part: u64, list: List) -> bool {
        let Some(start) = self.start(part) else {
            return false;
        };
        let slots = &self.index.pool[list.start as usize..][..list.len as usize];
        (start..slots.len()).any(|position| {
            let slot = slots[position] as usize;
            self.arena.holds(slot, self.side, self.key)
                && (self.visit)(slot, part << 32 | (position as u64 + 1))
        })
    }

    /// Runs part 0 of a search on the lines. It reads those that a superset must have or a subset must
    /// lack, the most selective first.
    fn read_lines(&mut self, lined: &[&Token]) -> bool {
        let Some(start) = self.start(0) else {
            return false;
        };
        let (count, above) = (self.index.lines.count(), self.side == Side::Above);
        let marks = self.bump.alloc_slice_fill_copy(count.div_ceil(32), 0u32);
        for token in lined {
            marks[token.line as usize / 32] |= 1 << (token.line % 32);
        }
        if !above {
            marks.iter_mut().for_each(|word| *word = !*word);
            marks[0] &= u32::MAX << FIRST_LINE;
        }
        let len = if above {
            lined.len()
        } else {
            count - FIRST_LINE as usize - lined.len()
        };
        let (lines, mut filled) = (self.bump.alloc_slice_fill_copy(len, 0), 0);
        for (index, &word) in marks.iter().enumerate() {
            for bit in bits(word).take(len - filled) {
                lines[filled] = (index * 32 + bit) as u32;
                filled += 1;
            }
        }
        if above {
            lines.reverse();
        }
        // If all counts of the query are 1, the tokens alone decide, since any larger count has a token
        // of its own.
        let exact = self.key.counts.is_empty();
        let among = if above { LIVE } else { LINED };
        self.index
            .lines
            .search(among, lines, self.side, start, &mut |slot| {
                (exact || self.arena.holds(slot, self.side, self.key))
                    && (self.visit)(slot, slot as u64 + 1)
            })
    }
}
