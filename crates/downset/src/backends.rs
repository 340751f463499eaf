//! The one list of the backends, for the command, the benchmarks and the tests. Not a stable
//! interface.
//!
//! `xtask` compiles this file by itself, for the names, so it must import nothing.

/// Calls the macro `$then` with any `$first` tokens and then, for each backend, a line of help as a
/// doc comment, its marker, its name and a comma.
#[doc(hidden)]
#[macro_export]
macro_rules! with_backends {
    ($($then:ident)::+ $(, $($first:tt)*)?) => {
        $($then)::+! {
            $($($first)*)?
            /// A list, scanned with SIMD: for small sets
            List "list",
            /// A k-d tree: for large sets of low dimension
            KdTree "kdtree",
            /// A sharing tree: for sets with much structure
            Sharing "sharing",
            /// A covering sharing tree, reduced by simulation
            Covering "covering",
            /// A threshold index: for large sets
            Bitmap "bitmap",
            /// As few bits as the values need: for when memory is short
            Packed "packed",
            /// Changes its structure as the set grows and shrinks
            Adaptive "adaptive",
            /// A list or a k-d tree, by the paper's rule of size against dimension
            Switching "switch",
        }
    };
}

/// `for_each_backend!(B => solve::<B>(game))` is the array of the results, in the order of
/// [`NAMES`].
#[doc(hidden)]
#[macro_export]
macro_rules! for_each_backend {
    ($alias:ident => $body:expr) => {{
        use $crate::for_each_backend as each;
        $crate::with_backends!(each, @ $alias ($body))
    }};
    (@ $alias:ident ($body:expr) $(#[$help:meta] $marker:ident $name:literal,)*) => {
        [$({
            type $alias = $crate::$marker;
            $body
        }),*]
    };
}

macro_rules! names {
    ($(#[$help:meta] $marker:ident $name:literal,)*) => {
        /// The name of each backend.
        pub const NAMES: &[&str] = &[$($name),*];
    };
}

with_backends!(names);
