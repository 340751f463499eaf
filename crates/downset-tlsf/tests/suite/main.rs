//! Tests of the reader, through its public interface.

mod errors;
mod expressions;
mod fuzz;
mod sections;

use downset_tlsf::{Specification, parse};

const INFO: &str = r#"INFO { TITLE: "" DESCRIPTION: "" SEMANTICS: Mealy TARGET: Mealy }"#;

/// A file with `definitions` on line 2 and `guarantee` on line 4, both from column 1.
fn file(definitions: &str, guarantee: &str) -> String {
    format!(
        "{INFO} GLOBAL {{ DEFINITIONS {{\n{definitions}\n}} }} MAIN {{ \
         INPUTS {{ a; b; c; d; p[2]; q[2]; r[4]; n[100] }} GUARANTEE {{\n{guarantee}\n}} }}"
    )
}

fn formula(specification: &Specification) -> String {
    let formulas = specification.formulas();
    formulas.display(specification.formula()).to_string()
}

/// The formula of a whole text, in Spot's syntax.
#[track_caller]
fn read(text: &str) -> String {
    formula(&parse(text, &[]).unwrap())
}
