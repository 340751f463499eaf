//! Every type of value, and bad input.

use std::fmt::Debug;

use downset_pareto::Direction::{Maximise, Minimise};
use downset_pareto::{Error, Points, Repeats, Value, key};

fn check_ascending<T: Value + Debug + PartialEq>(values: &[T]) {
    for direction in [Minimise, Maximise] {
        let mut keys: Vec<_> = values.iter().map(|&x| direction.key(x).unwrap()).collect();
        let back: Vec<T> = keys.iter().map(|&key| direction.value(key)).collect();
        assert_eq!(back, values);
        let mut ranks = Points::by_rows(values, &[direction]).ranks().unwrap();
        if direction == Maximise {
            keys.reverse();
            ranks.reverse();
        }
        assert!(keys.is_sorted_by(|a, b| a < b), "{values:?}");
        assert!(ranks.into_iter().eq(0..values.len() as u32), "{values:?}");
    }
}

#[test]
fn keys_keep_the_order_of_every_type() {
    macro_rules! integers {
        ($($t:ty)*) => {$(
            check_ascending(&[<$t>::MIN, <$t>::MIN + 1, 2, <$t>::MAX - 1, <$t>::MAX]);
        )*};
    }
    macro_rules! floats {
        ($($t:ty)*) => {$(
            let positive = [<$t>::from_bits(1), 1.0, 1.0 + <$t>::EPSILON, <$t>::MAX, <$t>::INFINITY];
            let negative = positive.iter().rev().map(|x| -x);
            check_ascending(&negative.chain([0.0]).chain(positive).collect::<Vec<_>>());
        )*};
    }
    integers!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);
    floats!(f32 f64);
}

#[test]
fn the_two_zeros_are_equal() {
    assert_eq!(Maximise.key(-0.0f32), Maximise.key(0.0f32));
    let points = Points::by_rows(&[0.0, 1.0, -0.0, 1.0], &[Minimise; 2]);
    assert_eq!(points.nondominated(Repeats::All).unwrap(), [true, true]);
    assert_eq!(points.nondominated(Repeats::First).unwrap(), [true, false]);
}

#[test]
fn the_first_nan_is_named_also_in_a_dominated_row() {
    let mut values: Vec<f64> = (0..3000).map(f64::from).collect();
    (values[3 * 700 + 2], values[3 * 701]) = (f64::NAN, -f64::NAN);
    let nan = |row, column| Error::NotANumber { row, column };
    let points = Points::by_rows(&values, &[Minimise; 3]);
    assert_eq!(points.ranks(), Err(nan(700, 2)));
    assert_eq!(points.nondominated(Repeats::All), Err(nan(700, 2)));
    let points = Points::by_columns(&values, &[Minimise; 3]);
    assert_eq!(points.nondominated(Repeats::All), Err(nan(102, 2)));
    assert_eq!(key(&[1.0, f32::NAN], &[Minimise; 2]), Err(nan(0, 1)));
}

#[test]
fn values_must_fill_whole_rows() {
    let shape = |values, columns| Error::Shape { values, columns };
    let ranks = |values: &[u8], dim| Points::by_rows(values, &vec![Minimise; dim]).ranks();
    assert_eq!(ranks(&[1, 2, 3], 2), Err(shape(3, 2)));
    assert_eq!(ranks(&[1], 0), Err(shape(1, 0)));
    assert_eq!(ranks(&[], 0), Ok(vec![]));
    assert_eq!(key(&[1, 2], &[Minimise]), Err(shape(2, 1)));
}
