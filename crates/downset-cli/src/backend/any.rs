//! A set of any backend, and the macros that reach the set inside.

use downset::{Backend, Coord};

/// `$d` is a dollar sign, which the inner macros cannot write otherwise.
macro_rules! declare {
    ($d:tt $(#[$help:meta] $variant:ident $name:literal,)*) => {
        /// The value of `--backend`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
        pub enum Kind {
            $(#[$help] #[value(name = $name)] $variant,)*
        }

        #[derive(Clone, Debug, PartialEq, Eq)]
        pub enum AnySet<T: Coord> {
            $($variant(<downset::$variant as Backend>::Set<T>),)*
        }

        /// `new_set!(kind, Downset::new(dim))` is a set of that kind.
        macro_rules! new_set {
            ($d kind:expr, $d body:expr) => {
                match $d kind {
                    $(Kind::$variant => AnySet::$variant($d body),)*
                }
            };
        }

        /// `with_set!(&any, set => set.len())` evaluates the body on the set inside.
        /// After `=> in Wrapper`, the result is put in that enum's variant of the same name.
        macro_rules! with_set {
            ($d any:expr, $d set:ident => in $d wrapper:ident, $d body:expr) => {
                match $d any {
                    $(AnySet::$variant($d set) => $d wrapper::$variant($d body),)*
                }
            };
            ($d any:expr, $d set:ident => $d body:expr) => {
                match $d any {
                    $(AnySet::$variant($d set) => $d body,)*
                }
            };
        }

        /// `with_sets!(&a, &b, is_subset)` calls that method on the two sets inside.
        macro_rules! with_sets {
            ($d a:expr, $d b:expr, $d method:ident) => {
                match ($d a, $d b) {
                    $((AnySet::$variant(a), AnySet::$variant(b)) => a.$d method(b),)*
                    _ => unreachable!("all sets of a run have one backend"),
                }
            };
        }

        pub(super) use {new_set, with_set, with_sets};

        /// One of several iterators, or of their items.
        pub enum Either<$($variant),*> {
            $($variant($variant),)*
        }

        impl<$($variant: Iterator),*> Iterator for Either<$($variant),*> {
            type Item = Either<$($variant::Item),*>;

            #[inline]
            fn next(&mut self) -> Option<Self::Item> {
                match self {
                    $(Self::$variant(iter) => iter.next().map(Either::$variant),)*
                }
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                match self {
                    $(Self::$variant(iter) => iter.size_hint(),)*
                }
            }
        }

        impl<T, $($variant: AsRef<[T]>),*> AsRef<[T]> for Either<$($variant),*> {
            #[inline]
            fn as_ref(&self) -> &[T] {
                match self {
                    $(Self::$variant(vector) => vector.as_ref(),)*
                }
            }
        }
    };
}

downset::with_backends!(declare, $);

impl Kind {
    pub fn name(self) -> &'static str {
        downset::backends::NAMES[self as usize]
    }
}
