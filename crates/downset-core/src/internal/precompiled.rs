//! Generic code that is compiled once, in the crate that defines it.
//!
//! Rust compiles a generic function in every crate that uses it, with that crate's settings. There
//! are only four coordinate types, so a backend can instead compile all four itself, and
//! [`precompiled!`](crate::precompiled) picks the right copy for `T` at compile time. A user's crate
//! then rebuilds quickly, and its debug build still runs the optimised copy.
//!
//! Every user pays for all four copies in a first build. So keep what does not depend on `T`, and
//! above all the standard library's sorts and maps, in functions that are not generic.

use crate::Coord;

/// One value for each coordinate type. `T::of_width` picks among them.
pub trait PerWidth {
    /// The type of the value for `T`.
    type Of<T: Coord>;
    /// The value for `u8`.
    const U8: Self::Of<u8>;
    /// The value for `u16`.
    const U16: Self::Of<u16>;
    /// The value for `u32`.
    const U32: Self::Of<u32>;
    /// The value for `u64`.
    const U64: Self::Of<u64>;
}

/// Turns a closure that captures nothing into a function that is compiled here for each coordinate
/// type `T`. Calling it is a direct call.
///
/// The closure may name `T` but not `Self`. It cannot report its caller, so check dimensions first.
///
/// ```
/// use downset_core::{Coord, precompiled};
///
/// #[inline]
/// fn count_zeros<T: Coord>(v: &[T]) -> usize {
///     precompiled!(|v: &[T]| -> usize { v.iter().filter(|&&x| x == T::ZERO).count() })(v)
/// }
/// assert_eq!(count_zeros(&[0u16, 256, 0]), 2);
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! precompiled {
    ($(for<$life:lifetime>)? |$($arg:ident: $type:ty),* $(,)?| $(-> $result:ty)? $body:block) => {
        $crate::precompiled!(
            @copies [U8 u8, U16 u16, U32 u32, U64 u64]
            [$(for<$life>)? fn($($type),*) $(-> $result)?]
            {
                #[inline(always)]
                fn body<$($life,)? T: $crate::Coord>($($arg: $type),*) $(-> $result)? $body
            }
            {
                #[inline(never)]
                fn entry<$($life)?>($($arg: $type),*) $(-> $result)? {
                    body::<T>($($arg),*)
                }
                entry
            }
        )
    };
    (@copies [$($name:ident $coord:ty),*] [$pointer:ty] { $body:item } $entry:block) => {{
        $body
        struct Copies;
        impl $crate::internal::PerWidth for Copies {
            type Of<T: $crate::Coord> = $pointer;
            $(const $name: Self::Of<$coord> = {
                type T = $coord;
                $entry
            };)*
        }
        <T as $crate::kernels::Lanes>::of_width::<Copies>()
    }};
}

/// As [`precompiled!`] where debug assertions are on, and inline otherwise.
///
/// It is for the paths of tiny sets, where a call would cost as much as the work. Inlined into a
/// user's debug build they would be unoptimised, and a hundred times slower.
#[doc(hidden)]
#[macro_export]
macro_rules! precompiled_in_debug {
    ($(for<$life:lifetime>)? |$($arg:ident: $type:ty),* $(,)?| $(-> $result:ty)? $body:block) => {{
        #[cfg(debug_assertions)]
        let function = $crate::precompiled!($(for<$life>)? |$($arg: $type),*| $(-> $result)? $body);
        #[cfg(not(debug_assertions))]
        let function = {
            #[inline(always)]
            fn body<$($life,)? T: $crate::Coord>($($arg: $type),*) $(-> $result)? $body
            body::<T>
        };
        function
    }};
}
