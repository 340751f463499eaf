//! How a failure or a panic becomes a status and a message.

use std::any::Any;
use std::cell::Cell;
use std::ffi::c_char;
use std::fmt::Display;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use downset::DimensionError;

/// `downset_status` of the header.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub enum Status {
    Ok = 0,
    NullPointer = 1,
    WrongDimension = 2,
    NotANumber = 3,
    TooLarge = 4,
    InternalError = 5,
}

/// Why a call is refused. The message is put together only when that happens.
pub enum Error {
    /// The argument of this name is null.
    Null(&'static str),
    Dimension(DimensionError),
    NoColumns,
    Table(downset_pareto::Error),
    TooLarge {
        what: &'static str,
        found: usize,
        limit: usize,
    },
}

pub type Result<T = ()> = std::result::Result<T, Error>;

const MESSAGE_BYTES: usize = 256;

thread_local! {
    /// An array needs no destructor, so a failure can be reported even while its thread ends.
    static MESSAGE: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
}

#[unsafe(no_mangle)]
pub extern "C" fn downset_last_error() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

/// Runs the body of the exported `function`. A call that succeeds pays nothing for this.
#[inline(always)]
pub fn guard(function: &'static str, body: impl FnOnce() -> Result) -> Status {
    let run = || match body() {
        Ok(()) => Status::Ok,
        Err(error) => refuse(function, error),
    };
    catch_unwind(AssertUnwindSafe(run)).unwrap_or_else(|panic| report_panic(function, panic))
}

#[cold]
#[inline(never)]
fn refuse(function: &str, error: Error) -> Status {
    let (status, cause): (_, &dyn Display) = match &error {
        Error::Null(name) => (Status::NullPointer, &format_args!("`{}` is null", *name)),
        Error::Dimension(error) => (Status::WrongDimension, error),
        Error::NoColumns => (Status::WrongDimension, &"the table has no columns"),
        Error::Table(error) => match error {
            downset_pareto::Error::NotANumber { .. } => (Status::NotANumber, error),
            downset_pareto::Error::TooManyRows => (Status::TooLarge, error),
            _ => (Status::WrongDimension, error),
        },
        Error::TooLarge { what, found, limit } => (
            Status::TooLarge,
            &format_args!("{} is {}, and the limit is {}", *what, *found, *limit),
        ),
    };
    set_message(function, cause);
    status
}

#[cold]
#[inline(never)]
fn report_panic(function: &str, panic: Box<dyn Any + Send>) -> Status {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let text = formatted.or(panic.downcast_ref::<&str>().copied());
    let text = text.unwrap_or("no cause was given");
    set_message(function, &format_args!("internal error: {text}"));
    Status::InternalError
}

fn set_message(function: &str, cause: &dyn Display) {
    let mut bytes = [0; MESSAGE_BYTES];
    // A message that does not fit is cut short. The last byte stays zero, and ends the string.
    let _ = write!(&mut bytes[..MESSAGE_BYTES - 1], "{function}: {cause}");
    MESSAGE.set(bytes);
}
