//! Workloads from their selectors, through their files, to checked cells.

use std::fs;

use downset::Downset;
use downset_benches::workloads::{Operation, Textbook};
use downset_benches::{backends_with, read_workload, select};

/// Writes and reads back each workload of `selector`, checks every cell, and counts the workloads.
fn check_all(selector: &str) -> usize {
    let mut checked = 0;
    for source in select(selector).unwrap() {
        let operations = source.operations(&[]).unwrap();
        let json = source.to_json(&operations);
        let [dim, width] = ["dimension", "width"].map(|key| json[key].as_u64().unwrap() as usize);
        for written in source.workloads(3, &operations).unwrap() {
            let folder = tempfile::tempdir().unwrap();
            written.write(folder.path()).unwrap();
            let workload = read_workload(written.operation(), dim, width, folder.path()).unwrap();
            for backend in backends_with(workload.operation()) {
                let outcome = workload.cell(backend).unwrap().check(&mut |work| work());
                assert!(
                    outcome.is_ok(),
                    "{}/{}/{backend}: {outcome:?}",
                    source.name,
                    workload.operation()
                );
            }
            checked += 1;
        }
    }
    checked
}

#[test]
fn every_backend_passes_small_cells_of_each_width() {
    assert_eq!(
        check_all("tiny") + check_all("u32:m=30:t=8") + check_all("meets:m=40"),
        10
    );
    assert_eq!(check_all("complement-ties:dim=4:m=30"), 1);
}

#[test]
fn the_maps_and_fronts_pass_their_cells_and_notice_a_wrong_answer() {
    assert_eq!(check_all("insert-small"), 1);
    for selector in [
        "ranges-4d:m=90:t=100",
        "sets-zipf:m=90:t=100",
        "ranges-sparse:m=90:t=100",
        "bags-12:t=5",
        "pareto-3d:m=200",
        "ranks-2d:m=200",
    ] {
        assert_eq!(check_all(selector), 1);
        let (source, folder) = (&select(selector).unwrap()[0], tempfile::tempdir().unwrap());
        let written = &source.workloads(1, &[]).unwrap()[0];
        written.write(folder.path()).unwrap();
        let mut expected = fs::read(folder.path().join("expected")).unwrap();
        expected[8] ^= 1;
        fs::write(folder.path().join("expected"), expected).unwrap();
        let dim = source.to_json(&[])["dimension"].as_u64().unwrap() as usize;
        let workload = read_workload(written.operation(), dim, 4, folder.path()).unwrap();
        for backend in backends_with(written.operation()) {
            let cell = workload.cell(backend).unwrap();
            assert!(cell.check(&mut |work| work()).is_err(), "{selector}");
        }
    }
    assert!(select("bags-12:dim=5").is_err() && select("bags-12:m=0").is_err());
}

#[test]
fn every_column_passes_the_whole_algorithms_and_notices_a_wrong_outcome() {
    for selector in [
        "routes-3x300:m=6:t=2",
        "knapsack-4x700:m=14:t=2",
        "archive-6x8000:m=6:t=2",
    ] {
        assert_eq!(check_all(selector), 1);
        let folder = tempfile::tempdir().unwrap();
        let written = &select(selector).unwrap()[0].workloads(1, &[]).unwrap()[0];
        written.write(folder.path()).unwrap();
        let path = folder.path().join("expected");
        let right = fs::read_to_string(&path).unwrap();
        // The digest, the vectors in all fronts, and those in the largest.
        let numbers = right.trim_matches(['[', ']']).split(", ");
        let numbers: Vec<u64> = numbers.map(|x| x.parse().unwrap()).collect();
        assert!(numbers[2] > 16, "{selector} should fill a block of columns");
        for i in 0..3 {
            let mut wrong = numbers.clone();
            wrong[i] ^= 1;
            fs::write(&path, format!("{wrong:?}")).unwrap();
            let workload = read_workload("solve", 0, 4, folder.path()).unwrap();
            let cell = workload.cell("map").unwrap();
            assert!(cell.check(&mut |work| work()).is_err(), "{selector}");
        }
    }
    assert!(select("archive-2x15:m=129").is_err() && select("routes-3x20:dim=5").is_err());
}

#[test]
fn a_cell_notices_a_wrong_answer() {
    let source = &select("tiny").unwrap()[0];
    let operations = source
        .operations(&Operation::ALL.map(|(_, name)| name))
        .unwrap();
    let dim = source.to_json(&[])["dimension"].as_u64().unwrap() as usize;
    let workloads = source.workloads(1, &operations).unwrap();
    assert_eq!(workloads.len(), operations.len());
    for written in workloads {
        let (folder, operation) = (tempfile::tempdir().unwrap(), written.operation());
        written.write(folder.path()).unwrap();
        let passes = || {
            let workload = read_workload(operation, dim, 1, folder.path()).unwrap();
            let cell = workload.cell("textbook").unwrap();
            cell.check(&mut |work| work()).is_ok()
        };
        assert!(passes(), "{operation}");
        let path = folder.path().join("expected");
        let mut expected = fs::read(&path).unwrap();
        expected[3] ^= 1;
        fs::write(&path, expected).unwrap();
        assert!(!passes(), "{operation}");
    }
}

#[test]
fn a_users_file_is_reduced_and_becomes_a_family() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("points.csv");
    let selector = format!("file:{}", path.display());
    fs::write(
        &path,
        "\u{feff}cost,speed\r\n1,300\r\n2,2\r\n1,1\r\n3,1\r\n4,0",
    )
    .unwrap();
    assert_eq!(check_all(&selector), 5);
    fs::write(&path, "1 2\n3 x\n").unwrap();
    let error = format!("{:#}", select(&selector).unwrap_err());
    assert!(
        error.contains("points.csv") && error.contains("line 2"),
        "{error}"
    );
}

#[test]
fn the_default_run_leaves_out_long_families() {
    let has = |selector, name| {
        select(selector)
            .unwrap()
            .iter()
            .any(|source| source.name == name)
    };
    assert!(has("default", "mid") && !has("default", "meets") && has("scale", "meets"));
    assert!(select("middle").is_err());
    assert!(has("speed", "mid") && has("speed", "load_balancer6"));
}

#[test]
fn the_knapsack_ends_with_the_front_of_all_packings() {
    // The benchmark's generator with seed 1: for each item, a weight and then two profits.
    let mut state = 1_u64;
    let mut draw = |()| {
        state = state.wrapping_mul(6_364_136_223_846_793_005);
        state = state.wrapping_add(1_442_695_040_888_963_407);
        1 + (state >> 33) % 1000
    };
    let items = [(); 14].map(|()| [(); 3].map(&mut draw));
    let mut packings = vec![[0; 3]];
    for [w, p, q] in items {
        let with = packings.iter().map(|x| [x[0] + w, x[1] + p, x[2] + q]);
        packings.extend(with.collect::<Vec<_>>());
    }
    let capacity = packings[packings.len() - 1][0] / 2;
    let fitting = packings.iter().filter(|x| x[0] <= capacity);
    let front = Textbook::from_vectors(2, fitting.map(|x| [x[1] as u32, x[2] as u32])).len();

    let source = &select("knapsack-2x15:m=14:t=1").unwrap()[0];
    let (_, expected) = source.workloads(1, &[]).unwrap()[0].files().pop().unwrap();
    assert!(front > 1 && expected.ends_with(format!(", {front}, {front}]").as_bytes()));
}
