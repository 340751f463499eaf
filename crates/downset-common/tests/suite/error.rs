//! Places in a text.

use downset_common::ParseError;

#[test]
fn columns_count_characters_and_any_offset_is_accepted() {
    let place = |offset| {
        let error = ParseError::at("a\néé\n", offset, "");
        (error.line(), error.column())
    };
    assert_eq!([0, 1, 2, 3].map(place), [(1, 1), (1, 2), (2, 1), (2, 1)]);
    assert_eq!([4, 6, 7, 99].map(place), [(2, 2), (2, 3), (3, 1), (3, 1)]);
}
