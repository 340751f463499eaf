//! Limits on work. Work is counted in steps and not in time, so that a run repeats exactly.
//!
//! A step is one recursive call of a BDD operation, which takes some tens of nanoseconds. Loops
//! that use no BDDs charge about as many steps as would take the same time.

use std::cell::Cell;
use std::rc::Rc;

use downset_bdd::Manager;
use downset_common::Control;

/// The budget is spent, or the caller has asked to stop.
#[derive(Debug)]
pub struct Spent;

pub struct Budget<'a> {
    control: &'a Control,
    spent: Rc<Cell<u64>>,
    until: u64,
    /// A second limit on `spent`, which can be lifted. It does not make the shares smaller.
    cutoff: Rc<Cell<u64>>,
}

impl<'a> Budget<'a> {
    pub fn new(control: &'a Control, steps: u64) -> Self {
        Self {
            control,
            spent: Rc::default(),
            until: steps,
            cutoff: Rc::new(Cell::new(u64::MAX)),
        }
    }

    /// The steps spent so far. A budget and all the shares made from it use one counter.
    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    pub fn left(&self) -> u64 {
        self.until.saturating_sub(self.spent.get())
    }

    /// A budget of the steps that are left, divided by `parts`. Whatever the share spends is spent
    /// here too, and whatever it does not spend remains available here.
    pub fn share(&self, parts: usize) -> Self {
        self.at_most(self.left() / parts as u64)
    }

    pub fn at_most(&self, steps: u64) -> Self {
        Self {
            control: self.control,
            spent: self.spent.clone(),
            until: self.spent.get() + steps.min(self.left()),
            cutoff: self.cutoff.clone(),
        }
    }

    /// Ends this budget and all its shares once they have spent so many `steps` together. A later
    /// call replaces the limit.
    pub fn cut_off_at(&self, steps: u64) {
        self.cutoff.set(steps);
    }

    /// The steps until the budget ends or is cut off.
    fn usable(&self) -> u64 {
        self.left()
            .min(self.cutoff.get().saturating_sub(self.spent.get()))
    }

    pub fn charge(&self, steps: usize) -> Result<(), Spent> {
        self.spent.set(self.spent.get() + steps as u64);
        if self.usable() == 0 {
            return Err(Spent);
        }
        self.control.check().map_err(|_| Spent)
    }

    /// Runs `compute` and charges its work in `manager`. Once the budget is spent the BDD
    /// operations return arbitrary functions, so `compute` must keep the rules of
    /// [`Manager::within`].
    pub fn run<T>(&self, manager: &Manager, compute: impl FnOnce() -> T) -> Result<T, Spent> {
        self.charge(1)?;
        let start = manager.work();
        let result = manager.within(self.usable(), compute);
        self.spent.set(self.spent.get() + (manager.work() - start));
        result.ok_or(Spent)
    }
}
