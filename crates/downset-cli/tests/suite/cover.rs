//! `downset cover`.

use crate::support::{BACKENDS, Folder, Outcome, downset};

fn example(name: &str) -> String {
    format!("{}/../../examples/petri/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn cover(text: impl AsRef<[u8]>, flags: &[&str]) -> Outcome {
    downset(&["cover", "-"]).args(flags).stdin(text).run()
}

#[track_caller]
fn assert_verdict(outcome: &Outcome, is_safe: bool) {
    let expected = if is_safe { (0, "SAFE") } else { (1, "UNSAFE") };
    let first_line = outcome.stdout.lines().next().unwrap_or("");
    assert_eq!((outcome.status, first_line), expected, "{}", outcome.stderr);
}

const PAIRS: &str = "vars a b
rules a >= 2 -> a' = a - 2, b' = b + 1;
init a >= 1, b = 0
target b >= 2";

#[test]
fn small_examples_with_every_backend_and_algorithm() {
    for (name, target, is_safe) in [
        ("readers-writers.spec", &[][..], true),
        ("racy-lock.spec", &[], false),
        ("cache.spec", &[], true),
        ("cache.spec", &["--target", "shared >= 3"], false),
        ("workshop.pnml", &["--target", "building >= 3"], true),
        (
            "workshop.pnml",
            &["--target", "bicycles >= 2, building >= 2"],
            false,
        ),
    ] {
        for backend in BACKENDS {
            for algorithm in ["bidirectional", "backward", "plain"] {
                let flags = ["--verify", "--backend", backend, "--mode", algorithm];
                let call = downset(&["cover", &example(name)])
                    .args(&flags)
                    .args(target);
                assert_verdict(&call.run(), is_safe);
            }
        }
    }
}

/// A net whose rules move, transfer and reset tokens, and never make more.
fn random_net(random: &mut fastrand::Rng) -> String {
    let mut places = ["a", "b", "c", "d", "e"];
    let mut text = "vars a b c d e rules".to_owned();
    for _ in 0..random.u8(3..9) {
        random.shuffle(&mut places);
        let [p, q, r, s, _] = places;
        let more = match random.u8(..6) {
            0 => format!(", {r}' = {r} + {s}, {s}' = 0"),
            1 => format!(", {r}' = 0"),
            _ => String::new(),
        };
        let (least, moved) = (random.u8(..3), random.u8(1..3));
        text += &format!("\n{r} >= {least} -> {p}' = {p} - {moved}, {q}' = {q} + {moved}{more};");
    }
    text + "init a = 4, b = 2, c = 1, d = 0, e = 0 target d >= 2, e >= 1  c >= 6"
}

#[test]
fn the_answer_and_its_run_are_the_same_on_every_backend() {
    let (random, mut verdicts) = (&mut fastrand::Rng::with_seed(1), [0; 2]);
    for _ in 0..24 {
        let net = random_net(random);
        for mode in ["bidirectional", "backward", "plain"] {
            let run = |backend| cover(&net, &["--verify", "--mode", mode, "--backend", backend]);
            let first = run(BACKENDS[0]);
            assert!(first.stdout.ends_with("verified\n"), "{first:?}\n{net}");
            verdicts[first.status as usize] += 1;
            for backend in &BACKENDS[1..] {
                assert_eq!(run(backend), first, "{backend} {mode}\n{net}");
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 9), "{verdicts:?}");
}

#[test]
fn larger_examples() {
    for name in ["lamps.spec", "philosophers.spec"] {
        let outcome = downset(&["cover", &example(name), "--verify"]).run();
        assert_eq!(outcome.success(), "SAFE\nverified\n");
    }
}

#[test]
fn an_unsafe_net_comes_with_a_run() {
    assert_eq!(
        cover(PAIRS, &[]).stdout,
        "UNSAFE\ninitial: a = 4\nfire: t1 t1\n"
    );
    let at_once = cover(PAIRS, &["--target", "a >= 3"]);
    assert_eq!(at_once.stdout, "UNSAFE\ninitial: a = 3\nfire:\n");
}

#[test]
fn odd_ids_are_quoted() {
    let text = "<pnml><net><place id='p, q' initialMarking='1'/><place id='r-1'/>
        <transition id='a&#10;b'/><arc source='a&#10;b' target='r-1'/></net></pnml>";
    let expected = "UNSAFE\ninitial: \"p, q\" = 1\nfire: \"a\\nb\"\n";
    assert_eq!(cover(text, &["--target", "r-1 >= 1"]).stdout, expected);
}

#[test]
fn files_read_however_they_were_saved() {
    let windows = format!("\u{feff}# é\n{PAIRS}").replace('\n', "\r\n");
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = [b"# \xE9\n", PAIRS.as_bytes()].concat();
    for bytes in [windows.into_bytes(), utf16, latin1] {
        assert_eq!(cover(bytes, &[]), cover(PAIRS, &[]));
    }
}

#[test]
fn a_second_assignment_is_a_warning() {
    let outcome = cover(PAIRS.replace("b + 1", "b + 1, b' = 1"), &[]);
    assert_verdict(&outcome, true);
    assert!(
        outcome
            .stderr
            .contains("line 2, column 41: `b` is assigned twice")
    );
}

#[test]
fn refusals_name_the_file_the_line_and_the_cause() {
    let folder = Folder::new();
    for (from, to, expected) in [
        ("a >= 2", "b = 0", "line 2, column 7: a zero test"),
        ("a >= 2", "a in [2, 3]", "line 2, column 7: an upper bound"),
        ("b >= 2", "b = 2", "line 4, column 8: an equality"),
    ] {
        let path = folder.file("net.spec", PAIRS.replace(from, to));
        let message = downset(&["cover", &path]).run().refusal();
        assert!(
            message.contains("net.spec") && message.contains(expected),
            "{message}"
        );
    }
    let message = downset(&["cover", &example("workshop.pnml")])
        .run()
        .refusal();
    assert!(message.contains("--target"), "{message}");
    let message = cover(PAIRS, &["--target", "c >= 1"]).refusal();
    assert!(
        message.contains("--target") && message.contains("no place `c`"),
        "{message}"
    );
}

#[test]
fn a_count_past_the_limit_is_a_message() {
    let greedy = PAIRS.replace("a - 2", "a - 9000000000000000000");
    assert!(cover(greedy, &[]).refusal().contains("exceeds the limit"));
}

#[test]
fn limits_give_unknown() {
    let endless = PAIRS.replace("b >= 2", "b >= 1000000000000");
    for limit in [["--timeout", "0.1"], ["--memory", "16M"]] {
        let call = downset(&["cover", "-", "--mode", "plain"]).args(&limit);
        let outcome = call.stdin(&endless).run();
        assert_eq!((outcome.status, outcome.stdout.as_str()), (3, "UNKNOWN\n"));
    }
}

fn fixture(name: &str, target: &[&str]) -> Outcome {
    let path = format!("{}/tests/fixtures/petri/{name}", env!("CARGO_MANIFEST_DIR"));
    let flags = target.iter().flat_map(|target| ["--target", target]);
    let call = downset(&["cover", &path, "--verify"]);
    call.args(&Vec::from_iter(flags)).run()
}

#[test]
fn the_dialects_of_pnml_read_in_silence() {
    for (name, target, is_safe) in [
        ("multiset-marking.pnml", "done >= 1", false),
        ("net-in-page.pnml", "out >= 1", true),
        ("net-in-page.pnml", "mid >= 1", false),
        ("module.pnml", "b >= 1", false),
        ("token-class.pnml", "b >= 1", false),
        ("untimed.tapn", "b >= 1", false),
        ("targets.pnml", "b + c >= 2", false),
        ("targets.pnml", "b + c >= 3", true),
        ("targets.pnml", "b > 1", false),
        ("targets.pnml", "b >= 1 && c >= 1", false),
        // Priorities make no difference to these.
        ("priorities.pnml", "good >= 1", false),
        ("priorities.pnml", "bad >= 2", true),
    ] {
        let outcome = fixture(name, &[target]);
        assert_verdict(&outcome, is_safe);
        assert_eq!(outcome.stderr, "", "{name}");
    }
}

#[test]
fn what_may_change_the_answer_is_named() {
    for (name, target, cause) in [
        (
            "inhibitor-inscription.pnml",
            "done >= 1",
            "an inhibitor arc",
        ),
        (
            "entity.pnml",
            "q >= 1",
            "line 7, column 1: the entity `&out;`",
        ),
        ("net.lola", "b >= 1", "mist's .spec and PNML"),
        ("targets.pnml", "b - c >= 1", "upward closed"),
    ] {
        let message = fixture(name, &[target]).refusal();
        assert!(message.contains(cause), "{message}");
    }
    for (outcome, warning) in [
        (
            fixture("priorities.pnml", &["bad >= 1"]),
            "time and priorities are ignored",
        ),
        (
            fixture("transfer.spec", &[]),
            "`a` keeps its tokens here, but mist empties",
        ),
    ] {
        assert_verdict(&outcome, false);
        assert!(outcome.stderr.contains(warning), "{outcome:?}");
    }
}
