//! Tests of formulas and their readers, through the public interface.

mod syntax;
