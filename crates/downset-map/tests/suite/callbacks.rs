//! Values are dropped exactly once, and a map stays sound, when a callback panics.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use downset_map::{AntichainMap, Id, SubsetAntichainMap};

/// Unwinds without a message on its `nth` call.
fn failing<V>(mut nth: u32) -> impl FnMut(Id, V) {
    move |_, _| {
        nth -= 1;
        if nth == 0 {
            resume_unwind(Box::new(()));
        }
    }
}

fn panics<R>(f: impl FnOnce() -> R) {
    assert!(catch_unwind(AssertUnwindSafe(f)).is_err());
}

/// `$key(i)` are incomparable, and `$cover(n)` is above the first `n` of them.
macro_rules! check {
    ($empty:expr, $len:expr, $key:expr, $cover:expr) => {
        for nth in [1, 2, 5] {
            let (token, len): (_, u32) = (Rc::new(()), $len);
            let mut full = $empty;
            full.extend((0..len).map(|i| ($key(i), token.clone())));
            let (beaten, left) = (len - 2, 2);

            let mut map = full.clone();
            panics(|| map.insert_with(&$cover(beaten), token.clone(), failing(nth)));
            assert_eq!(map.len(), left + 1);
            assert_eq!(map.below(&$cover(beaten)).count(), 1);
            assert_eq!(Rc::strong_count(&token), 1 + full.len() + map.len());

            map = full.clone();
            panics(|| map.remove_below(&$cover(beaten), failing(nth)));
            assert_eq!((map.len(), map.below(&$cover(len)).count()), (left, left));
            assert!(map.insert(&$key(0), token.clone()).is_ok());
            assert_eq!(Rc::strong_count(&token), 1 + full.len() + map.len());

            map = full.clone();
            let mut fail = failing(nth);
            panics(|| {
                map.retain(|id, _, _| {
                    fail(id, ());
                    false
                })
            });
            assert!(map.ids().eq(full.ids().skip(nth as usize - 1)));
            assert_eq!(map.below(&$cover(len)).count(), map.len());
            drop((map, full));
            assert_eq!(Rc::strong_count(&token), 1);
        }
    };
}

#[test]
fn a_panicking_callback_leaves_every_form_of_vectors_sound() {
    for (dim, len) in [(2, 9), (6, 9), (20, 9), (6, 200), (2, 1000)] {
        let padded = |x: u32, y: u32| [vec![x, y], vec![7; dim - 2]].concat();
        check!(
            AntichainMap::maximal(dim),
            len,
            |i| padded(i, 5000 - i),
            |n| padded(n - 1, 5000)
        );
    }
}

#[test]
fn a_panicking_callback_leaves_sets_sound() {
    for len in [9, 200] {
        check!(SubsetAntichainMap::maximal(), len, |i: u32| [i], |n| {
            Vec::from_iter(0..n)
        });
    }
}
