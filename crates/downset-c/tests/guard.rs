//! No input makes the library panic, so the tests in C cannot reach the guard against panics.

#![allow(unsafe_code)]

#[allow(dead_code)]
#[path = "../src/status.rs"]
mod status;

use std::ffi::CStr;

use status::{Status, downset_last_error, guard};

fn message() -> String {
    // SAFETY: The message ends in a zero, and stays until the next failure on this thread.
    let message = unsafe { CStr::from_ptr(downset_last_error()) };
    message.to_string_lossy().into_owned()
}

#[test]
fn a_panic_becomes_a_status_with_its_message() {
    assert_eq!(guard("f", || panic!("a bug")), Status::InternalError);
    assert_eq!(message(), "f: internal error: a bug");
}

#[test]
fn a_long_message_is_cut_short() {
    let long = "x".repeat(1000);
    assert_eq!(guard("f", || panic!("{long}")), Status::InternalError);
    assert_eq!(message(), format!("f: internal error: {long}")[..255]);
}
