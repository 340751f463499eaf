//! The whole algorithms, at their sizes.

use super::algorithm::{Instance, Random, WithFronts};
use super::archive::Archives;
use super::knapsack::Knapsacks;
use super::routes::Routes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Program {
    Routes,
    Knapsack,
    Archive,
}

/// `t` inputs of size `m`: the side of a grid, the items of a knapsack or the bits of a solution.
#[derive(Clone, Copy, Debug)]
pub struct WholeFamily {
    /// It ends in the dimension of the fronts, and about the size of the largest with seed 1.
    pub name: &'static str,
    pub program: Program,
    /// The dimension of the fronts.
    pub dim: usize,
    pub m: usize,
    pub t: usize,
}

const fn family(name: &'static str, program: Program, [dim, m, t]: [usize; 3]) -> WholeFamily {
    WholeFamily {
        name,
        program,
        dim,
        m,
        t,
    }
}

/// Small inputs come in numbers, or else the CPU would learn their branches by heart.
pub const FAMILIES: &[WholeFamily] = {
    use Program::{Archive, Knapsack, Routes};
    &[
        family("routes-3x20", Routes, [3, 4, 400]),
        family("routes-2x100", Routes, [2, 26, 1]),
        family("routes-3x300", Routes, [3, 14, 1]),
        family("routes-3x1700", Routes, [3, 20, 1]),
        family("routes-4x6000", Routes, [4, 16, 1]),
        family("routes-6x1400", Routes, [6, 9, 1]),
        family("routes-6x8000", Routes, [6, 12, 1]),
        family("knapsack-2x15", Knapsack, [2, 14, 100]),
        family("knapsack-2x50", Knapsack, [2, 48, 1]),
        family("knapsack-3x200", Knapsack, [3, 28, 1]),
        family("knapsack-4x700", Knapsack, [4, 34, 1]),
        family("knapsack-6x1800", Knapsack, [6, 29, 1]),
        family("archive-2x15", Archive, [2, 6, 200]),
        family("archive-2x250", Archive, [2, 80, 1]),
        family("archive-3x200", Archive, [3, 12, 30]),
        family("archive-3x3000", Archive, [3, 56, 1]),
        family("archive-4x1500", Archive, [4, 18, 6]),
        family("archive-6x8000", Archive, [6, 28, 1]),
    ]
};

impl WholeFamily {
    /// Each cost, weight and profit is drawn from 1 to this.
    pub fn most(&self) -> u32 {
        match (self.program, self.dim) {
            (Program::Routes, 6) => 100,
            _ => 1000,
        }
    }

    /// Draws its inputs.
    pub fn instance(&self, seed: u64) -> Box<dyn Instance> {
        let (m, t, most, random) = (self.m, self.t, self.most(), &mut Random(seed));
        macro_rules! in_dimensions {
            ($($dim:literal),*) => {
                match (self.program, self.dim) {
                    $((Program::Routes, $dim) => {
                        let routes = Routes::<{ $dim + 1 }>::new(m, t, most, random);
                        Box::new(WithFronts::<_, $dim, false>(routes))
                    }
                    (Program::Knapsack, $dim) => {
                        let knapsacks = Knapsacks::<$dim>::new(m, t, most, random);
                        Box::new(WithFronts::<_, $dim, true>(knapsacks))
                    }
                    (Program::Archive, $dim) => {
                        let archives = Archives::<$dim>::new(m, t, most, random);
                        Box::new(WithFronts::<_, $dim, false>(archives))
                    })*
                    _ => unreachable!("no family has another dimension"),
                }
            };
        }
        in_dimensions!(2, 3, 4, 6)
    }
}
