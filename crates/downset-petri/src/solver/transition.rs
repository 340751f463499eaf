//! Firing a rule, forwards and backwards.

use super::marking::{Marking, count, raise, set_count};
use super::{Error, work};
use crate::answer::OMEGA;
use crate::net::{MAX_NUMBER, Place, Sparse, Update};

impl Update {
    /// Whether it only adds a constant to its place, as in a plain Petri net.
    pub(super) fn is_plain(&self) -> bool {
        self.sources == [(self.place, 1)]
    }

    /// Whether it can leave more tokens in its place than there were.
    pub(super) fn can_increase(&self) -> bool {
        self.constant > 0 || !(self.is_plain() || self.sources.is_empty())
    }

    /// The weighted sum of the sources, which saturates.
    fn gathered(&self, marking: &Marking) -> i128 {
        self.sources.iter().fold(0, |sum: i128, &(place, factor)| {
            sum.saturating_add(i128::from(count(marking, place)) * i128::from(factor))
        })
    }

    /// The new count, in a marking without [`OMEGA`].
    pub(super) fn result(&self, marking: &Marking) -> i128 {
        self.gathered(marking).saturating_add(self.constant.into())
    }

    /// How much more the sources must hold for the new count to reach `wanted`.
    fn shortfall(&self, marking: &Marking, wanted: u64) -> u64 {
        let missing = i128::from(wanted) - i128::from(self.constant);
        // Both terms are below 2^63, so their difference fits.
        missing.saturating_sub(self.gathered(marking)).max(0) as u64
    }
}

/// `guard`, with the bounds added that keep the updates of one source from going negative.
pub(super) fn effective_guard(guard: &Marking, updates: &[Update]) -> Sparse {
    let mut guard = guard.to_vec();
    for update in updates {
        if let [(source, factor)] = update.sources[..] {
            raise(
                &mut guard,
                source,
                update.shortfall(&[], 0).div_ceil(factor),
            );
        }
    }
    guard
}

fn in_range(count: i128) -> Result<u64, Error> {
    let count = u64::try_from(count).ok().filter(|&n| n <= MAX_NUMBER);
    count.ok_or(Error::TooManyTokens)
}

/// A rule, on the places of a [`System`](super::system::System).
pub(super) struct Transition {
    /// The position of the rule in the net.
    pub rule: usize,
    /// An [`effective_guard`].
    pub guard: Sparse,
    pub updates: Vec<Update>,
    /// Whether all its updates are plain.
    pub is_plain: bool,
}

impl Transition {
    /// The places that it can add tokens to.
    pub fn products(&self) -> impl Iterator<Item = usize> {
        let increasing = self.updates.iter().filter(|update| update.can_increase());
        increasing.map(|update| update.place as usize)
    }

    /// Writes the marking after firing in `before`, which covers the guard. Tells whether it fires.
    pub fn fire(&self, before: &Marking, after: &mut Sparse) -> Result<bool, Error> {
        before.clone_into(after);
        for update in &self.updates {
            let is_unbounded = |source: &(Place, u64)| count(before, source.0) == OMEGA;
            let tokens = match update.sources.iter().any(is_unbounded) {
                true => OMEGA,
                false => match update.result(before) {
                    ..0 => return Ok(false),
                    tokens => in_range(tokens)?,
                },
            };
            set_count(after, update.place, tokens);
        }
        Ok(true)
    }

    /// Writes what every marking needs from which firing covers `goal`. Only the updates without
    /// exactly one source may need more.
    fn least_before(&self, goal: &Marking, before: &mut Sparse) -> Result<(), Error> {
        before.clear();
        before.extend(goal.iter().filter(|entry| {
            let updated = self.updates.binary_search_by_key(&entry.0, |u| u.place);
            updated.is_err()
        }));
        for &(place, least) in &self.guard {
            raise(before, place, least);
        }
        for update in &self.updates {
            if let [(source, factor)] = update.sources[..] {
                let needed = update.shortfall(&[], count(goal, update.place));
                raise(before, source, in_range(needed.div_ceil(factor).into())?);
            }
        }
        Ok(())
    }

    /// Starts to list markings from which firing covers `goal`. All minimal ones are among them.
    ///
    /// A plain transition has just one, which is written to `scratch`, and the result is `None`.
    pub fn predecessors(
        &self,
        goal: &Marking,
        scratch: &mut Sparse,
    ) -> Result<Option<Splits>, Error> {
        self.least_before(goal, scratch)?;
        if self.is_plain {
            return Ok(None);
        }
        let is_unsatisfiable =
            |u: &Update| u.sources.is_empty() && u.shortfall(&[], count(goal, u.place)) > 0;
        let is_possible = !self.updates.iter().any(is_unsatisfiable);
        let pending = Vec::from_iter(is_possible.then(|| (scratch.clone(), 0, 0)));
        Ok(Some(Splits { pending }))
    }

    /// One marking below `available` from which firing covers `goal`, as it does from `available`.
    /// A plain transition has only one minimal predecessor, and ignores `available`.
    pub fn predecessor(&self, goal: &Marking, available: &Marking) -> Result<Sparse, Error> {
        let mut before = Sparse::new();
        self.least_before(goal, &mut before)?;
        for update in self.updates.iter().filter(|u| u.sources.len() > 1) {
            for &(place, factor) in &update.sources {
                let shortfall = update.shortfall(&before, count(goal, update.place));
                let wanted = count(&before, place).saturating_add(shortfall.div_ceil(factor));
                let taken = wanted.min(count(available, place));
                raise(&mut before, place, in_range(taken.into())?);
            }
        }
        Ok(before)
    }
}

/// The predecessors of one goal under a transfer: every way to split the tokens that the goal needs
/// among the sources. There may be billions, so they are made one by one.
pub(super) struct Splits {
    /// Unfinished markings. Each comes with the number of updates that it satisfies already, and
    /// with the first source of the next update that may still get more tokens.
    pending: Vec<(Sparse, usize, usize)>,
}

impl Splits {
    /// The next predecessor, if any is left. `transition` and `goal` are those that it was made for.
    pub fn next(
        &mut self,
        transition: &Transition,
        goal: &Marking,
        spent: &mut u64,
    ) -> Result<Option<Sparse>, Error> {
        while let Some((mut marking, done, source)) = self.pending.pop() {
            let Some(update) = transition.updates.get(done) else {
                return Ok(Some(marking));
            };
            *spent += work::QUEUE;
            let shortfall = update.shortfall(&marking, count(goal, update.place));
            if shortfall == 0 {
                self.pending.push((marking, done + 1, 0));
            } else if let Some(&(place, factor)) = update.sources.get(source) {
                *spent += work::UPDATE * marking.len() as u64;
                let is_last = source + 1 == update.sources.len();
                let more = if is_last {
                    shortfall.div_ceil(factor)
                } else {
                    1
                };
                let unchanged = (!is_last).then(|| (marking.clone(), done, source + 1));
                let tokens = in_range(i128::from(count(&marking, place)) + i128::from(more))?;
                set_count(&mut marking, place, tokens);
                self.pending.push((marking, done, source));
                self.pending.extend(unchanged);
            }
        }
        Ok(None)
    }
}
