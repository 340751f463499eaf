//! The only place that knows about rayon. Without the feature, everything runs in order.
//! No result depends on the number of threads.
//!
//! Tasks reach rayon as trait objects, since its code is large and would be compiled for each closure.

/// The most items that one task takes: enough queries to pay for handing them over.
pub const GRAIN: usize = 256;

/// An item of work is one query, which takes about as long as this many small steps, such as
/// comparing two keys, forming a meet or writing a word.
pub const STEPS_PER_ITEM: usize = 16;

/// Work is cut into at least about this many pieces, to keep all threads busy to the end.
const PIECES: usize = 32;

/// The fewest items in a piece.
const LEAST_GRAIN: usize = 8;

/// Whether `items` items of work should be shared out. A thread outside the pool needs more
/// work for that than one inside, because it has to wake the pool and then sleep.
#[inline]
pub fn pays(items: usize) -> bool {
    cfg_select! {
        feature = "rayon" => {
            items >= GRAIN / 2
                && (items >= 4 * GRAIN || rayon::current_thread_index().is_some())
                && rayon::current_num_threads() > 1
        }
        _ => {{
            let _ = items;
            false
        }}
    }
}

/// Whether an algorithm should take the steps that let threads share `items` items of work. Unlike
/// [`pays`], it does not ask how many threads there are, so the result cannot depend on that.
#[inline]
pub fn is_worth_sharing(items: usize) -> bool {
    cfg!(feature = "rayon") && items >= 16 * GRAIN
}

type Task<'a> = &'a mut (dyn FnMut() + Send);

/// Runs both tasks, side by side if together they are `items` items of work and that pays.
#[inline]
pub fn join(items: usize, a: Task<'_>, b: Task<'_>) {
    if pays(items) {
        return fork(a, b);
    }
    a();
    b();
}

#[inline(never)]
fn fork(a: Task<'_>, b: Task<'_>) {
    cfg_select! {
        feature = "rayon" => { rayon::join(a, b); }
        _ => { a(); b(); }
    }
}

/// Applies `f` to two inputs, as [`join`] runs two tasks.
pub fn both<V: Send, R: Send>(items: usize, [a, b]: [V; 2], f: &(dyn Fn(V) -> R + Sync)) -> [R; 2] {
    if !pays(items) {
        return [f(a), f(b)];
    }
    let (mut a, mut b, mut x, mut y) = (Some(a), Some(b), None, None);
    fork(&mut || x = a.take().map(f), &mut || y = b.take().map(f));
    x.zip(y).expect("each task has run").into()
}

/// Moves `task` into the pool, if that pays. A task that shares out work many times then enters the
/// pool only once.
#[inline]
pub fn enter(items: usize, task: Task<'_>) {
    join(items, task, &mut || ());
}

type Fill<'a, R> = &'a (dyn Fn(usize, &mut [R]) + Sync);

/// Has `f` fill `out` piece by piece. It gets the offset of each piece.
#[inline]
pub fn fill<R: Send>(out: &mut [R], f: Fill<'_, R>) {
    fn halve<R: Send>(start: usize, out: &mut [R], grain: usize, f: Fill<'_, R>) {
        if out.len() <= grain {
            return f(start, out);
        }
        let middle = out.len() / 2;
        let (low, high) = out.split_at_mut(middle);
        fork(&mut || halve(start, low, grain, f), &mut || {
            halve(start + middle, high, grain, f)
        });
    }
    if cfg!(feature = "rayon") && pays(out.len()) {
        return halve(0, out, (out.len() / PIECES).clamp(LEAST_GRAIN, GRAIN), f);
    }
    f(0, out);
}

/// Applies `f` to each item.
pub fn map<V: Sync, R: Clone + Default + Send>(items: &[V], f: impl Fn(&V) -> R + Sync) -> Vec<R> {
    let mut results = vec![R::default(); items.len()];
    fill(&mut results, &|start, piece| {
        for (i, result) in piece.iter_mut().enumerate() {
            *result = f(&items[start + i]);
        }
    });
    results
}

/// Sorts keys, in parallel if that pays. A sort is much code, so it is compiled only here.
#[inline(never)]
pub fn sort_u64(keys: &mut [u64]) {
    #[cfg(feature = "rayon")]
    if pays(keys.len() / STEPS_PER_ITEM) {
        return rayon::slice::ParallelSliceMut::par_sort_unstable(keys);
    }
    keys.sort_unstable();
}
