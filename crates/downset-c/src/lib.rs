//! The C library. `include/downset.h` is its reference, and `downset.hpp` wraps that for C++.
//!
//! Each type has functions of its own at each width. So a call dispatches on nothing, and a program
//! that links the static library carries only the types that it uses.
//!
//! Every `unsafe fn` here asks of its pointers what the header asks of the caller.

#![allow(unsafe_code)]

mod args;
mod map;
mod pareto;
mod set;
mod status;

/// Exports each function under `$prefix` and its own name, with failures and panics as a status.
///
/// `insert(a: A) = set::insert;` passes the arguments on to `set::insert`.
macro_rules! export {
    ($prefix:expr; $($name:ident($($arg:ident: $type:ty),* $(,)?) = $function:path;)*) => {$(
        #[unsafe(export_name = concat!($prefix, "_", stringify!($name)))]
        unsafe extern "C" fn $name($($arg: $type),*) -> $crate::status::Status {
            $crate::status::guard(concat!($prefix, "_", stringify!($name)), || {
                #[allow(unused_unsafe)]
                // SAFETY: The caller keeps the header's rules, and the function asks for no more.
                unsafe { $function($($arg),*) }
            })
        }
    )*};
}

/// Exports the function that frees a `$handle`.
macro_rules! export_free {
    ($prefix:expr, $handle:ty) => {
        #[unsafe(export_name = concat!($prefix, "_free"))]
        extern "C" fn free(handle: Option<Box<$handle>>) {
            drop(handle);
        }
    };
}

use {export, export_free};
