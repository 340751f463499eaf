//! The functions that an outside backend builds on.

use std::cmp::Ordering;
use std::panic::catch_unwind;

use downset_core::backend::{compare, le, meet, sum};

#[test]
fn vectors_are_compared_met_and_summed() {
    let (low, high, other) = ([1u8, 2], [1, 255], [3, 0]);
    assert!(le(&low, &high) && !le(&high, &low));
    assert_eq!(compare(&low, &high), Some(Ordering::Less));
    assert_eq!(compare(&high, &low), Some(Ordering::Greater));
    assert_eq!(compare(&low, &low), Some(Ordering::Equal));
    assert_eq!(compare(&low, &other), None);
    let mut out = [9; 2];
    meet(&high, &other, &mut out);
    assert_eq!((out, sum(&high)), ([1, 0], 256));
}

/// The kernels behind them take the lengths on trust.
#[test]
fn different_lengths_panic_with_both() {
    let calls: [fn(); 4] = [
        || _ = le(&[0u8; 3], &[0; 7]),
        || _ = compare(&[0u8; 3], &[0; 7]),
        || meet(&[0u8; 3], &[0; 7], &mut [0; 3]),
        || meet(&[0u8; 3], &[0; 3], &mut [0; 7]),
    ];
    for call in calls {
        let message = catch_unwind(call).unwrap_err().downcast::<String>();
        assert_eq!(*message.unwrap(), "expected dimension 3, found dimension 7");
    }
}
