//! The commands on vector files.

use std::io::Write;

use crate::support::{BACKENDS, Folder, downset};

type Rows = Vec<Vec<u64>>;

fn text(rows: &Rows) -> String {
    let line = |row: &Vec<u64>| row.iter().map(u64::to_string).collect::<Vec<_>>().join(" ") + "\n";
    rows.iter().map(line).collect()
}

fn below(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

/// What `max` prints if `beaten` is `below`, and `min` if it is the reverse.
fn extremes(rows: &Rows, beaten: fn(&[u64], &[u64]) -> bool) -> String {
    let mut kept = rows.clone();
    kept.retain(|a| !rows.iter().any(|b| a != b && beaten(a, b)));
    kept.sort_by(|a, b| b.cmp(a));
    kept.dedup();
    text(&kept)
}

#[test]
fn every_backend_prints_what_the_definitions_say_at_every_width() {
    let mut rng = fastrand::Rng::with_seed(2);
    let folder = Folder::new();
    for top in [9, 255, 256, 1 << 16, 1 << 32, u64::MAX] {
        let mut rows = || -> Rows {
            (0..60)
                .map(|_| (0..5).map(|_| top - rng.u64(..8) * (top / 7)).collect())
                .collect()
        };
        let (a, b) = (rows(), rows());
        let (file_a, file_b) = (folder.file("a", text(&a)), folder.file("b", text(&b)));
        let meet = |u: &Vec<u64>, v: &Vec<u64>| u.iter().zip(v).map(|(u, v)| *u.min(v)).collect();
        let meets: Rows = a
            .iter()
            .flat_map(|u| b.iter().map(|v| meet(u, v)))
            .collect();
        let member = |query: &Vec<u64>| format!("{}\n", a.iter().any(|v| below(query, v)));
        let cases = [
            (vec!["max", &file_a], extremes(&a, below)),
            (vec!["min", &file_a], extremes(&a, |a, b| below(b, a))),
            (
                vec!["union", &file_a, &file_b],
                extremes(&[&a[..], &b].concat(), below),
            ),
            (
                vec!["intersect", &file_a, &file_b, &file_a],
                extremes(&meets, below),
            ),
            (
                vec!["contains", &file_a, &file_b],
                b.iter().map(member).collect(),
            ),
        ];
        for (args, expected) in cases {
            for backend in BACKENDS {
                let printed = downset(&args).args(&["--backend", backend]).run().success();
                assert_eq!(printed, expected, "{args:?} on {backend} up to {top}");
            }
        }
    }
}

#[test]
fn subset_answers_with_its_exit_status() {
    let folder = Folder::new();
    let (small, large) = (
        folder.file("small", "1 2\n2 1\n"),
        folder.file("large", "2 300\n"),
    );
    assert_eq!(
        downset(&["subset", &small, &large]).run().success(),
        "true\n"
    );
    let reverse = downset(&["subset", &large, &small]).run();
    assert_eq!((reverse.status, reverse.stdout.as_str()), (1, "false\n"));
}

#[test]
fn an_empty_file_is_the_empty_set_of_any_dimension() {
    let folder = Folder::new();
    let (empty, full) = (folder.file("empty", ""), folder.file("full", "1 2\n"));
    for (args, expected) in [
        (&["max", &empty][..], ""),
        (&["min", &empty], ""),
        (&["union", &empty, &full], "1 2\n"),
        (&["intersect", &full, &empty], ""),
        (&["contains", &empty, &full], "false\n"),
        (&["contains", &full, &empty], ""),
        (&["subset", &empty, &full], "true\n"),
    ] {
        assert_eq!(downset(args).run().success(), expected, "{args:?}");
    }
}

#[test]
fn stats_describes_the_file() {
    assert_eq!(
        downset(&["stats", "-"])
            .stdin("1 2\n1 1\n0 300\n")
            .run()
            .success(),
        "dimension: 2\nvectors: 3\nmaximal: 2\nlargest coordinate: 300\ncoordinate type: u16\n"
    );
}

#[test]
fn compressed_and_encoded_files_read_like_plain_ones() {
    let saved = "\u{FEFF}Größe;Zeit\r\n1;2\r\n2;1";
    let utf16: Vec<u8> = saved.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(b"1 2\n2 1\n").unwrap();
    bzip2.write_all(&utf16).unwrap();
    let (gzip, bzip2) = (gzip.finish().unwrap(), bzip2.finish().unwrap());
    for bytes in [
        &utf16[..],
        b"Gr\xF6\xDFe,Zeit\n1,2\n2,1\n",
        &gzip,
        &gzip.repeat(2),
        &bzip2,
    ] {
        assert_eq!(
            downset(&["max", "-"]).stdin(bytes).run().success(),
            "2 1\n1 2\n"
        );
    }
    let gzipped = |bytes: &[u8]| {
        let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
        gzip.write_all(bytes).unwrap();
        gzip.finish().unwrap()
    };
    let mut more = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
    more.write_all(b"0 3\n").unwrap();
    let max = |parts: &[&[u8]]| downset(&["max", "-"]).stdin(parts.concat()).run();
    for member in [gzipped(b"0 3\n"), more.finish().unwrap()] {
        for zeros in [&[0][..], &[0; 512]] {
            assert_eq!(max(&[&member, zeros]).success(), "0 3\n");
            let joined = max(&[&member, zeros, &gzipped(b""), &gzip, &member, zeros]);
            assert_eq!(joined.success(), "2 1\n1 2\n0 3\n");
            assert!(
                max(&[&member, zeros, b"9 9\n"])
                    .refusal()
                    .contains("other data follows")
            );
            let cut = max(&[&member[..member.len() - 6], zeros]);
            assert!(cut.refusal().contains("broken or cut off"));
        }
    }
    for whole in [gzip, bzip2] {
        let message = downset(&["max", "-"])
            .stdin(&whole[..whole.len() - 3])
            .run()
            .refusal();
        assert!(message.contains("broken or cut off"), "{message}");
    }
}

#[test]
fn row_numbers_are_read_with_a_warning() {
    let text = "   cost  gain\n0     9     9\n1     5     5\n2     1     1\n";
    let outcome = downset(&["max", "-"]).stdin(text).run();
    assert_eq!(
        (outcome.status, &*outcome.stdout),
        (0, "2 1 1\n1 5 5\n0 9 9\n")
    );
    let warning = "downset: warning: standard input: line 1, column 1: the header is a name short";
    assert!(outcome.stderr.starts_with(warning), "{outcome:?}");
}

#[test]
fn errors_name_the_file_and_the_cause() {
    let folder = Folder::new();
    let (two, three) = (folder.file("two", "1 2\n"), folder.file("three", "1 2 3\n"));
    let (bad, missing) = (folder.file("bad", "1 2\n3 -4\n"), folder.path("missing"));
    assert_eq!(
        downset(&["union", &two, &bad]).run().refusal(),
        format!("downset: {bad}: line 2, column 3: `-4` is negative\n")
    );
    assert_eq!(
        downset(&["contains", &two, &three]).run().refusal(),
        format!("downset: {two} has dimension 2, but {three} has dimension 3\n")
    );
    assert!(
        downset(&["max", &missing])
            .run()
            .refusal()
            .contains(&missing)
    );
    assert!(
        downset(&["subset", "-", "-"])
            .run()
            .refusal()
            .contains("one file only")
    );
    assert!(
        downset(&["max", &two, "--backend", "heap"])
            .run()
            .refusal()
            .contains("heap")
    );
}

#[test]
fn the_binary_explains_itself() {
    assert!(downset(&["--help"]).run().success().contains("Examples:"));
    assert!(
        downset(&["--version"])
            .run()
            .success()
            .contains(env!("CARGO_PKG_VERSION"))
    );
    assert!(
        downset(&["completions", "bash"])
            .run()
            .success()
            .contains("--backend")
    );
}

#[test]
fn dot_draws_the_backends_that_are_graphs() {
    let dot = |backend| {
        downset(&["dot", "-", "--backend", backend])
            .stdin("1 2\n2 1\n")
            .run()
    };
    for backend in ["kdtree", "sharing", "covering"] {
        let drawing = dot(backend).success();
        assert!(
            drawing.starts_with(&format!("digraph {backend} {{")),
            "{drawing}"
        );
        assert!(
            drawing.contains("1 2") && drawing.contains("2 1"),
            "{drawing}"
        );
    }
    assert_eq!(dot("adaptive"), dot("sharing"));
    assert!(dot("list").refusal().contains("no drawing"));
}

/// The figures are moocore's, for the whole vectors and for their left halves.
#[test]
fn real_antichains_have_their_known_sizes() {
    let data = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../data/antichains");
    for (name, dim, expected) in [
        ("arbiter_with_cancel4.txt", 19, [189, 8, 16]),
        ("load_balancer6.txt", 39, [352, 352, 352]),
        ("ltl2dba_Q5.txt", 155, [1525, 978, 978]),
    ] {
        let whole = std::fs::read_to_string(data.join(name)).unwrap();
        let cut = |line: &str| line.split(' ').take(dim / 2).collect::<Vec<_>>().join(" ") + "\n";
        let half: String = whole.lines().map(cut).collect();
        for backend in BACKENDS {
            let found = [("max", &whole), ("max", &half), ("min", &half)].map(|(command, text)| {
                let call = downset(&[command, "-", "--backend", backend]);
                call.stdin(text).run().success().lines().count()
            });
            assert_eq!(found, expected, "{name} on {backend}");
        }
    }
}

#[test]
fn a_trace_lists_the_operations() {
    let folder = Folder::new();
    let (set, trace) = (folder.file("set", "1 2\n2 1\n"), folder.path("trace"));
    downset(&["contains", &set, "-", "--trace", &trace])
        .stdin("2 2\n")
        .run()
        .success();
    assert_eq!(
        std::fs::read_to_string(trace).unwrap(),
        "downset-trace 1\nbuild 1 2 2 1 2 2 1\ncontains 1 0 2 2\ndrop 1\n"
    );
}
