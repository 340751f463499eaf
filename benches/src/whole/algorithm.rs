//! What the whole algorithms have in common, and how one is run with each kind of fronts.

use downset::{AdaptiveDownset, AntichainMap, Downset, Upset};

#[cfg(target_arch = "x86_64")]
use super::columns::Columns;
use super::fronts::{Arrays, Downsets, Fronts, Maps, Recorded, Recorder, Upsets};

/// An algorithm with its input.
pub trait Algorithm: Sync {
    /// How many fronts it needs.
    fn count(&self) -> usize;

    /// Runs it on empty fronts, and returns the digest of the vectors that it kept.
    fn run<F: Fronts + ?Sized>(&self, fronts: &mut F) -> Digest;
}

/// A hash of a sequence of vectors. A wrong answer of a front changes what an algorithm keeps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Digest(pub u64);

impl Digest {
    #[inline]
    pub fn note(&mut self, v: &[u32]) {
        let number = u64::from(v[0]) << 32 | u64::from(v[v.len() - 1]);
        self.0 = (self.0.rotate_left(23) ^ number).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    }
}

/// A linear congruential generator. It is cheap enough to be part of a timed search.
pub struct Random(pub u64);

impl Random {
    /// A number of 31 bits.
    #[inline]
    pub fn bits(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005);
        self.0 = self.0.wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as u32
    }

    #[inline]
    pub fn index(&mut self, len: usize) -> usize {
        ((u64::from(self.bits()) * len as u64) >> 31) as usize
    }

    /// Numbers in `1..=most`.
    pub fn costs<const N: usize>(&mut self, most: u32) -> [u32; N] {
        let mut costs = [0; N];
        for cost in &mut costs {
            *cost = 1 + self.bits() % most;
        }
        costs
    }
}

/// Makes `count` empty fronts of dimension `dim`, which maximise if the flag is set.
pub type MakeFronts = fn(dim: usize, count: usize, maximise: bool) -> Box<dyn Fronts>;

/// What keeps the fronts.
#[derive(Clone, Copy, Debug)]
pub enum Keeper<'a> {
    /// Nothing does: these are the answers that [`Instance::record`] gave.
    Limit(&'a [bool]),
    Arrays,
    #[cfg(target_arch = "x86_64")]
    Columns,
    Adaptive,
    Map,
    /// Fronts behind a virtual call, which saves compiling each algorithm for every backend.
    Other(MakeFronts),
}

/// The result of a run.
#[derive(Clone, Copy, Debug)]
pub struct Outcome {
    pub digest: Digest,
    /// `None` for the limit, which keeps no fronts.
    pub census: Option<Census>,
}

/// The fronts at the end of a run.
#[derive(Clone, Copy, Debug, Default)]
pub struct Census {
    pub vectors: usize,
    pub largest: usize,
    pub bytes: usize,
}

impl Outcome {
    fn new(digest: Digest, fronts: &dyn Fronts, count: usize) -> Self {
        let census = (0..count).try_fold(Census::default(), |census, front| {
            fronts.size(front).map(|size| Census {
                vectors: census.vectors + size.vectors,
                largest: census.largest.max(size.vectors),
                bytes: census.bytes + size.bytes,
            })
        });
        Self { digest, census }
    }

    /// Whether both runs kept the same vectors, and left as many in the fronts.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let same = |(a, b): (Census, Census)| (a.vectors, a.largest) == (b.vectors, b.largest);
        self.digest == other.digest && self.census.zip(other.census).is_none_or(same)
    }
}

/// An [`Algorithm`] of any type and dimension.
pub trait Instance: Sync {
    /// Runs it with hand-written fronts, which owe nothing to the library, and notes their answers.
    fn record(&self, answers: &mut Vec<bool>) -> Outcome;

    /// `meter` is given the work, from making the empty fronts on, and must call it once.
    fn run(&self, keeper: Keeper<'_>, meter: &mut dyn FnMut(&mut dyn FnMut())) -> Outcome;
}

/// An algorithm whose fronts have dimension `D`, and keep the greater vectors if `MAXIMISE`.
pub struct WithFronts<A, const D: usize, const MAXIMISE: bool>(pub A);

impl<A: Algorithm, const D: usize, const MAXIMISE: bool> Instance for WithFronts<A, D, MAXIMISE> {
    fn record(&self, answers: &mut Vec<bool>) -> Outcome {
        let count = self.0.count();
        let fronts: Box<dyn Fronts> = match () {
            #[cfg(target_arch = "x86_64")]
            () if is_x86_feature_detected!("avx2") => Box::new(Columns::<D, MAXIMISE>::new(count)),
            () => Box::new(Arrays::<D, MAXIMISE>::new(count)),
        };
        let recorder: &mut dyn Fronts = &mut Recorder { fronts, answers };
        Outcome::new(self.0.run(recorder), recorder, count)
    }

    fn run(&self, keeper: Keeper<'_>, meter: &mut dyn FnMut(&mut dyn FnMut())) -> Outcome {
        let (count, mut digest) = (self.0.count(), Digest::default());
        let mut kept: Option<Box<dyn Fronts + '_>> = None;
        // An optimised build compiles the algorithm for each type of fronts, as a user's does. The
        // tests' build compiles it once.
        macro_rules! run_with {
            ($fronts:expr) => {{
                let mut fronts = $fronts;
                digest = cfg_select! {
                    debug_assertions => { self.0.run::<dyn Fronts>(&mut *fronts) }
                    _ => { self.0.run(&mut *fronts) }
                };
                kept = Some(fronts);
            }};
        }
        meter(&mut || match keeper {
            Keeper::Limit(answers) => run_with!(Box::new(Recorded(answers.iter()))),
            Keeper::Arrays => run_with!(Box::new(Arrays::<D, MAXIMISE>::new(count))),
            #[cfg(target_arch = "x86_64")]
            Keeper::Columns => run_with!(Box::new(Columns::<D, MAXIMISE>::new(count))),
            Keeper::Adaptive => {
                if MAXIMISE {
                    run_with!(downsets::<AdaptiveDownset<u32>>(D, count));
                } else {
                    run_with!(upsets::<AdaptiveDownset<u32>>(D, count));
                }
            }
            Keeper::Map => run_with!(maps(D, count, MAXIMISE)),
            Keeper::Other(make) => run_with!(make(D, count, MAXIMISE)),
        });
        Outcome::new(digest, &*kept.expect("the meter did the work"), count)
    }
}

pub fn downsets<D: Downset<Coord = u32>>(dim: usize, count: usize) -> Box<Downsets<D>> {
    Box::new(Downsets(vec![D::new(dim); count]))
}

pub fn upsets<D: Downset<Coord = u32>>(dim: usize, count: usize) -> Box<Upsets<D>> {
    Box::new(Upsets(vec![Upset::new(dim); count]))
}

fn maps(dim: usize, count: usize, maximise: bool) -> Box<Maps> {
    let empty = match maximise {
        true => AntichainMap::maximal(dim),
        false => AntichainMap::minimal(dim),
    };
    Box::new(Maps(vec![empty; count]))
}
