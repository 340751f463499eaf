//! Output files.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use serde_json::Value;

use crate::support::{Folder, Outcome, downset, read_json, shell};

/// Runs a script in `folder`. `d` is the binary.
fn within(folder: &Folder, script: &str) -> Outcome {
    let script = format!(r#"cd "$1"; d() {{ "$0" "$@"; }}; {script}"#);
    shell(&script, &[&folder.path("")]).run()
}

/// A folder with inputs for every command, and other names for some.
fn inputs() -> Folder {
    let folder = Folder::new();
    let script = "echo 1 2 > v; echo 0 3 > w; echo '0 0 0 0;' > g; echo '0 0 0;' > sol
        echo 'G(r -> F g)' > a.ltl; gzip -k a.ltl; printf '.inputs r\\n.outputs g' > a.part
        echo 'vars a rules init a = 0 target a >= 1' > net
        mkdir dir; ln -s v soft; ln v hard; ln -s . here; ln -s new dangling; ln -s no/ nowhere";
    within(&folder, script).success();
    folder
}

/// Asserts that each script is refused for `cause`, and leaves all files as they were.
#[track_caller]
fn assert_refused(cause: &str, scripts: &[&str]) {
    let folder = inputs();
    let contents = || {
        let read = |name: String| (fs::read(folder.path(&name)).ok(), name);
        Vec::from_iter(folder.names().into_iter().map(read))
    };
    let before = contents();
    for script in scripts {
        let outcome = within(&folder, script);
        let refused = (outcome.status, &*outcome.stdout) == (2, "");
        assert!(
            refused && outcome.stderr.contains(cause),
            "{script}: {outcome:?}"
        );
        assert_eq!(contents(), before, "{script}");
    }
}

#[test]
fn no_output_overwrites_an_input() {
    for flag in [
        "--stats",
        "--trace",
        "--timeout 0 --stats",
        "--timeout 0 --trace",
    ] {
        for script in [
            "d max v FLAG v",
            "d max v FLAG dir/../v",
            "d max v FLAG \"$PWD/v\"",
            "d max v FLAG soft",
            "d max soft FLAG v",
            "d max v FLAG hard",
            "d max v FLAG here/here/v",
            "d max - FLAG v < v",
            "d max /dev/stdin FLAG v < v",
            "d max - FLAG /dev/stdin < v",
            "d max v FLAG /dev/fd/3 3>> v",
            "d max new FLAG new",
            "d union w w v FLAG v",
            "d contains w v FLAG v",
        ] {
            assert_refused("is the same file as", &[&script.replace("FLAG", flag)]);
        }
    }
    let redirected = ["d max v >> v", "d max - < v 1<> hard"];
    assert_refused("standard output: it is the same file as", &redirected);
}

#[test]
#[cfg(all(feature = "parity", feature = "ltl", feature = "petri"))]
fn no_solver_overwrites_an_input() {
    let scripts = [
        "d parity g --trace g",
        "d parity g --solution g",
        "d parity - --export g < g",
        "d parity g --check sol --stats sol",
        "d ltl a.ltl --trace a.ltl",
        "d ltl a.ltl --trace a.part",
        "d ltl a.ltl.gz --stats a.part --timeout 0",
        "d ltl -f 'G g' --part a.part --stats a.part",
        "d ltl a.ltl >> a.part",
        "d cover net --trace net",
    ];
    assert_refused("is the same file as", &scripts);
}

#[test]
fn no_output_overwrites_another() {
    let scripts = [
        "d max w --stats new --trace new",
        "d max w --stats new --trace ./here/new",
        "d max w --stats dangling --trace new",
        "d max w --stats soft --trace hard",
        #[cfg(feature = "parity")]
        "d parity g --solution s --stats s",
        #[cfg(feature = "parity")]
        "d parity g --solution s --export dir/../s",
    ];
    assert_refused("is the same file as the output", &scripts);
}

#[test]
fn devices_and_streams_may_be_shared() {
    let folder = inputs();
    within(
        &folder,
        "d max /dev/null --stats /dev/null --trace /dev/null > /dev/null",
    )
    .success();
    within(&folder, "d max w --stats v < v").success();
    for script in [
        "d max w --trace - --stats -",
        "d max w --trace out --stats out > out; cat out",
    ] {
        let printed = within(&folder, script).success();
        let stats = printed.strip_prefix("0 3\ndownset-trace 1\nbuild 1 2 1 0 3\niter 1\ndrop 1\n");
        assert!(
            stats.is_some_and(|stats| stats.starts_with('{')),
            "{printed}"
        );
    }
}

#[test]
fn a_path_that_can_only_be_a_folder_is_refused_before_the_work() {
    for path in [
        "no/",
        "no/.",
        "no/..",
        "dir",
        "dir/",
        "v/",
        "v/x",
        "nowhere",
        &"x".repeat(300),
    ] {
        let scripts = ["--stats", "--trace"].map(|flag| format!("d max w {flag} {path}"));
        assert_refused("cannot write", &[&scripts[0], &scripts[1]]);
    }
    #[cfg(feature = "parity")]
    assert_refused(
        "folder",
        &[
            "d parity g --stats missing-folder/",
            "d parity g --export no/",
        ],
    );
}

#[test]
fn bad_input_keeps_an_earlier_trace() {
    assert_refused("line 1", &["d max net --trace v", "d max net --trace new"]);
}

#[test]
fn a_failed_run_keeps_the_earlier_file_and_leaves_no_other() {
    let folder = Folder::new();
    let path = folder.file("stats.json", "earlier");
    for script in [
        // No room for a single byte: first as an error, then as a signal that kills mid-write.
        r#"trap '' XFSZ; ulimit -f 0; echo 1 2 | "$0" max - --stats "$1""#,
        r#"ulimit -c 0; ulimit -f 0; echo 1 2 | "$0" max - --stats "$1""#,
        r#"echo 1 -2 | "$0" max - --stats "$1""#,
        r#""$0" max "$1" --stats "$1""#,
    ] {
        assert_ne!(shell(script, &[&path]).run().status, 0, "{script}");
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier", "{script}");
        assert_eq!(folder.names(), ["stats.json"], "{script}");
    }
}

#[test]
fn an_unwritable_path_is_refused_before_the_work() {
    let folder = Folder::new();
    for path in [folder.path("no/stats.json"), folder.path("")] {
        let message = downset(&["max", "-", "--stats", &path])
            .stdin("1 2\n")
            .run()
            .refusal();
        assert!(
            message.starts_with(&format!("downset: cannot write {path}")),
            "{message}"
        );
    }
}

#[test]
fn links_are_followed_and_permissions_kept() {
    let folder = Folder::new();
    let (link, target) = (folder.path("link"), folder.path("target"));
    symlink("target", &link).unwrap();
    let run = |command| {
        downset(&[command, "-", "--stats", &link])
            .stdin("1 2\n")
            .run()
            .success()
    };
    run("max");
    fs::set_permissions(&target, fs::Permissions::from_mode(0o600)).unwrap();
    run("min");
    assert_eq!(read_json(&target)["command"], "min");
    assert_eq!(
        fs::metadata(&target).unwrap().permissions().mode() & 0o777,
        0o600
    );
    assert!(fs::symlink_metadata(&link).unwrap().is_symlink());
    assert_eq!(folder.names(), ["link", "target"]);
}

#[test]
fn standard_output_as_a_file_comes_after_the_answer() {
    let folder = Folder::new();
    for script in [
        r#""$0" max - --stats -"#,
        r#""$0" max - --stats /dev/stdout"#,
        r#""$0" max - --stats /dev/stdout > "$1"; cat "$1""#,
    ] {
        let printed = shell(script, &[&folder.path("out")])
            .stdin("1 2\n")
            .run()
            .success();
        let stats: Value = serde_json::from_str(printed.strip_prefix("1 2\n").unwrap()).unwrap();
        assert_eq!(stats["version"], 1);
    }
}
