//! Limits, pipes and statistics.

use std::process::{Command, Stdio};

use crate::support::{BINARY, Folder, Outcome, downset, read_json, shell};
use serde_json::json;

/// An antichain whose text is larger than a pipe's buffer.
fn staircase() -> String {
    (0..12_000)
        .map(|x| format!("{x} {}\n", 12_000 - x))
        .collect()
}

/// Files whose intersection has 2^40 maximal vectors, which no run can list.
fn endless_intersection(folder: &Folder) -> Vec<String> {
    let row = |zero| {
        (0..80)
            .map(|i| if i == zero { "0 " } else { "1 " })
            .collect::<String>()
    };
    let file = |i: usize| folder.file(&i.to_string(), row(2 * i) + "\n" + &row(2 * i + 1));
    (0..40).map(file).collect()
}

#[track_caller]
fn assert_unknown(outcome: Outcome, limit: &str) {
    assert_eq!(
        (outcome.status, outcome.stdout.as_str()),
        (3, "UNKNOWN\n"),
        "{}",
        outcome.stderr
    );
    assert!(outcome.stderr.contains(limit), "{}", outcome.stderr);
}

#[test]
fn limits_hold_inside_a_set_operation() {
    let folder = Folder::new();
    let (files, stats) = (endless_intersection(&folder), folder.path("stats.json"));
    let files: Vec<_> = files.iter().map(String::as_str).collect();
    for (option, value, limit) in [("--timeout", "0.1", "time"), ("--memory", "300K", "memory")] {
        let call = downset(&["intersect", option, value, "--stats", &stats]).args(&files);
        assert_unknown(call.run(), limit);
        let stats = read_json(&stats);
        assert_eq!(
            (&stats["limit"], &stats["exit_status"]),
            (&json!(limit), &json!(3))
        );
    }
}

#[test]
fn the_time_limit_holds_while_input_is_awaited() {
    let mut command = Command::new(BINARY);
    command.args(["max", "-", "--timeout", "0.05"]);
    command
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let _open_pipe = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[test]
fn a_small_address_space_gives_unknown_and_no_abort() {
    for option in ["", "--memory 1T"] {
        let script = format!(r#"ulimit -v 100000; yes 1 2 3 | "$0" max - {option}"#);
        assert_unknown(shell(&script, &[]).run(), "memory");
    }
}

#[test]
fn a_thread_without_room_for_its_stack_gives_unknown() {
    let folder = Folder::new();
    let file = folder.file("set", staircase());
    for option in ["", "--threads 2"] {
        let script = format!(
            r#"ulimit -v 500000
            RUST_MIN_STACK=1000000000 RAYON_NUM_THREADS=2 "$0" contains "$1" "$1" {option}"#
        );
        assert_unknown(shell(&script, &[&file]).run(), "memory");
    }
}

#[test]
fn a_limit_never_follows_an_answer() {
    let script = r#""$0" max - --timeout 1 | { read -r first; sleep 1.1; tail -n 1; }"#;
    let outcome = shell(script, &[]).stdin(staircase()).run();
    // On a very busy machine the limit may come first, which is right too.
    assert!(
        ["0 12000\n", ""].contains(&outcome.stdout.as_str()),
        "{outcome:?}"
    );
    assert_eq!(
        outcome.stdout.is_empty(),
        outcome.stderr.contains("time limit")
    );
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let script = r#"{ "$0" max -; echo "status $?" >&2; } | head -n 1"#;
    let outcome = shell(script, &[]).stdin(staircase()).run();
    assert_eq!(
        (outcome.stdout.as_str(), outcome.stderr.as_str()),
        ("11999 1\n", "status 0\n")
    );
}

#[test]
fn a_full_standard_output_is_an_error() {
    let message = shell(r#""$0" max - > /dev/full"#, &[])
        .stdin("1 2\n")
        .run()
        .refusal();
    assert!(
        message.contains("cannot write to standard output"),
        "{message}"
    );
}

#[test]
fn stats_count_operations_and_sizes() {
    let folder = Folder::new();
    let (set, path) = (
        folder.file("set", "1 2\n2 1\n0 3\n"),
        folder.path("stats.json"),
    );
    let args = [
        "contains",
        &set,
        "-",
        "--backend",
        "list",
        "--threads",
        "2",
        "--stats",
        &path,
    ];
    assert_eq!(
        downset(&args).stdin("1 1\n2 2\n").run().success(),
        "true\nfalse\n"
    );
    let stats = read_json(&path);
    assert_eq!(
        (&stats["command"], &stats["backend"]),
        (&json!("contains"), &json!("list"))
    );
    assert_eq!(stats["operations"]["contains"], 2);
    assert_eq!(
        stats["set_sizes"],
        json!([{"dimension": 2, "min_size": 2, "max_size": 3, "count": 1}])
    );
    assert!(stats["peak_heap_bytes"].as_u64() > Some(0) && stats["seconds"].as_f64() > Some(0.0));
}
