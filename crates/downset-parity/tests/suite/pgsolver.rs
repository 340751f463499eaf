//! PGSolver's formats.

use downset_parity::{Game, Mode, Solution};
use fastrand::Rng;

use crate::{game, random_game, solved};

#[test]
fn the_header_is_the_highest_id_or_the_count_or_absent() {
    let body = "0 3 1 1,0;\n1 2 0 0;\n";
    for header in [
        "parity 1;\n",
        "parity 2;\n",
        "parity 0;",
        "\n  parity  2 ;",
        "",
    ] {
        assert_eq!(
            Game::from_pgsolver(&format!("{header}{body}")),
            Ok((game(body), vec![]))
        );
    }
}

#[test]
fn a_header_that_claims_more_gets_a_warning_and_no_memory() {
    let (read, warnings) = Game::from_pgsolver("parity 18446744073709551615;\n0 0 0 0;").unwrap();
    assert_eq!(read, game("0 0 0 0;"));
    assert!(warnings[0].message().contains("the highest id is 0"));
}

#[test]
fn a_name_that_swallows_a_statement_gets_a_warning() {
    let (read, warnings) = Game::from_pgsolver("0 0 0 0 \"a;\n1 1 1 1 b\";\n").unwrap();
    assert_eq!((read.vertex_count(), warnings[0].column()), (1, 9));
    assert!(
        warnings[0]
            .message()
            .contains("runs past the end of a statement")
    );
    let many: String = (0..100_000)
        .map(|v| format!("{v} 0 0 0 \";\n\";\n"))
        .collect();
    let (_, warnings) = Game::from_pgsolver(&many).unwrap();
    assert_eq!((warnings.len(), warnings[20].line()), (21, 41));
    assert!(warnings[20].message().ends_with("not listed: 99980"));
}

#[test]
fn names_blanks_and_order_change_nothing() {
    let plain = game("0 3 1 1,0; 1 2 0 0;");
    for text in [
        "0 3 1 1,0 \"a; 1 b\"; 1 2 0 0\"é\" ;",
        "0\t3\n1 1 ,\r\n 0;1 2 0 0;",
        "1 2 0 0; 0 3 1 1,0;",
        "0\u{A0}3 1 1,0;\u{2003}1 2 0 0;",
    ] {
        assert_eq!(game(text), plain);
    }
}

#[test]
fn sparse_ids_and_the_start_are_kept() {
    let text =
        "parity 9000000000;\nstart 9000000000;\n1 0 0 9000000000;\n9000000000 2 1 1,9000000000;\n";
    let game = game(text);
    assert_eq!((game.start(), game.successors(1)), (Some(1), &[0, 1][..]));
    assert_eq!(
        [0, 1, 9_000_000_000].map(|id| game.vertex_with_id(id)),
        [None, Some(0), Some(1)]
    );
    assert_eq!(game.to_pgsolver().to_string(), text);
    let solution = solved(&game, Mode::Layered).to_pgsolver(&game).to_string();
    assert_eq!(
        solution,
        "paritysol 9000000000;\n1 0 9000000000;\n9000000000 0;\n"
    );
}

#[test]
fn games_and_solutions_survive_writing_and_reading() {
    let mut rng = Rng::with_seed(7);
    for vertices in 1..50 {
        let original = random_game(&mut rng, vertices, u64::MAX, 4);
        assert_eq!(game(&original.to_pgsolver().to_string()), original);
        let solution = solved(&original, Mode::Layered);
        let text = solution.to_pgsolver(&original).to_string();
        assert_eq!(Solution::from_pgsolver(&text, &original), Ok(solution));
    }
}

#[test]
fn a_bad_game_is_refused_with_its_place_and_cause() {
    for (text, expected) in [
        (
            "",
            "line 1, column 1: expected the id of a vertex, found the end of the text",
        ),
        (
            "parity 3;\n",
            "line 1, column 10: expected the id of a vertex, found the end of the text",
        ),
        (
            "0 1 0 0",
            "line 1, column 8: expected `,`, a name or `;`, found the end of the text",
        ),
        (
            "0 1 0 0\n1 1 0 0;",
            "line 2, column 1: expected `,`, a name or `;`, found `1`",
        ),
        (
            "0 1 0;",
            "line 1, column 6: expected a successor, found `;`",
        ),
        (
            "0 -1 0 0;",
            "line 1, column 3: expected a priority, found `-1`",
        ),
        ("0 1 2 0;", "line 1, column 5: an owner is 0 or 1, not 2"),
        (
            "0 1 0 0 \"a;",
            "line 1, column 9: this name has no closing `\"`",
        ),
        (
            "0 1 0 0;\n1 1 0 0,2;",
            "line 2, column 9: successor 2 of vertex 1 is not defined",
        ),
        (
            "0 1 0 4294967296;",
            "line 1, column 7: successor 4294967296 of vertex 0 is not defined",
        ),
        (
            "0 1 0 0;\n0 2 0 0;",
            "line 2, column 1: vertex 0 is already defined on line 1",
        ),
        (
            "start 1;\n0 1 0 0;",
            "line 1, column 7: start vertex 1 is not defined",
        ),
        (
            "start 0; start 0;",
            "line 1, column 16: `start` is given twice",
        ),
        (
            "0 18446744073709551616 0 0;",
            "line 1, column 3: a number is at most 18446744073709551615",
        ),
        (
            "\u{1b}[2J",
            "line 1, column 1: expected the id of a vertex, found `\\u{1b}[2J`",
        ),
    ] {
        assert_eq!(Game::from_pgsolver(text).unwrap_err().to_string(), expected);
    }
}

#[test]
fn solutions_of_other_tools_are_read() {
    let game = game("0 2 0 1; 1 1 1 0;");
    let expected = solved(&game, Mode::Layered);
    for text in [
        "paritysol 2;\n0 0 1;\n1 0;\n",
        "paritysol 1; 1 0 ; 0 0 1 ;",
        "0 0 1; 1 0 0;",
    ] {
        assert_eq!(Solution::from_pgsolver(text, &game).as_ref(), Ok(&expected));
    }
    for (text, expected) in [
        ("0 0 1;", "the solution ends without a winner for vertex 1"),
        ("0 0 1; 0 1;", "vertex 0 is listed twice"),
        ("0 0 2;", "the game has no vertex 2"),
        ("0 3;", "a winner is 0 or 1, not 3"),
    ] {
        assert_eq!(
            Solution::from_pgsolver(text, &game).unwrap_err().message(),
            expected
        );
    }
}
