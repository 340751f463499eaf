//! The step for the C library. Every project in it uses one build of the library.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::show;
use crate::{cargo, process};

const CRATE: &str = "crates/downset-c";
const MANUAL: &str = "docs/cpp.md";

/// The limit for the manual's first program, linked statically and stripped.
const MOST_BYTES: u64 = 1_000_000;

pub fn check() -> Result<()> {
    for name in ["cmake", "c++", "cppcheck", "pkg-config"] {
        process::output(tool(name).arg("--version")).context(
            "`.ci/run cpp` installs what this needs, as does \
             `apt-get install cmake make g++ cppcheck pkg-config`",
        )?;
    }
    // The projects are outside the workspace, as a user's are.
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let prefix = install(folder)?;
    check_exports(&prefix)?;
    run_tests(folder, &prefix)?;
    build_manual(folder, &prefix)?;
    check_messages_about_rust(folder)?;
    show(cargo::command(&["test", "--locked", "--release"]).args(["-pdownset-c", "--test=guard"]))?;
    run_cppcheck()
}

fn tool(name: &str) -> Command {
    let mut command = Command::new(name);
    cargo::remove_variables(&mut command, &["CARGO_PKG_", "CARGO_MANIFEST_"]);
    command.current_dir(cargo::root());
    command
}

fn define(name: &str, path: &Path) -> String {
    format!("-D{name}={}", path.display())
}

fn configure(source: &Path, build: &Path, options: &[&str]) -> Command {
    let mut cmake = tool("cmake");
    cmake.arg("-S").arg(source).arg("-B").arg(build);
    cmake.args(["--log-level=WARNING", "--no-warn-unused-cli", "-Werror=dev"]);
    cmake.arg(define("DOWNSET_CARGO_TARGET_DIR", &cargo::target_dir()));
    cmake.args(options);
    cmake
}

fn build(source: &Path, build: &Path, options: &[&str]) -> Result<()> {
    show(&mut configure(source, build, options))?;
    let jobs = std::thread::available_parallelism()?;
    let mut cmake = tool("cmake");
    show(cmake.arg("--build").arg(build).arg(format!("-j{jobs}")))
}

/// Installs the library, and then moves it, to show that it does not depend on its place.
fn install(folder: &Path) -> Result<PathBuf> {
    let [built, first, moved] = ["library", "first", "moved"].map(|name| folder.join(name));
    let prefix = define("CMAKE_INSTALL_PREFIX", &first);
    let options = [&prefix, "-DCMAKE_INSTALL_LIBDIR=lib"];
    build(Path::new(CRATE), &built, &options)?;
    process::output(tool("cmake").arg("--install").arg(&built))?;
    fs::remove_dir_all(built)?;
    fs::rename(first, &moved)?;
    Ok(moved)
}

/// The names that `nm FLAG` lists for the dynamic symbols of `file`.
fn symbols(flag: &str, file: &Path) -> Result<BTreeSet<String>> {
    let listed = process::output(tool("nm").args(["-D", flag]).arg(file))?;
    let names = listed
        .lines()
        .filter_map(|line| line.split(' ').next_back());
    Ok(names.map(String::from).collect())
}

fn exports(prefix: &Path) -> Result<BTreeSet<String>> {
    symbols("--defined-only", &prefix.join("lib/libdownset_c.so"))
}

fn check_exports(prefix: &Path) -> Result<()> {
    let header = prefix.join("include/downset.h");
    let expanded = process::output(tool("cc").args(["-E", "-P"]).arg(header))?;
    // A function's name stands right before its parenthesis.
    let words = expanded.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_');
    let functions = words.filter_map(|word| word.strip_suffix('('));
    let ours = functions.filter(|name| name.starts_with("downset_"));
    let (declared, exported) = (ours.map(String::from).collect(), exports(prefix)?);
    let odd: Vec<_> = exported.symmetric_difference(&declared).collect();
    ensure!(
        odd.is_empty(),
        "only one of downset.h and the shared library has {odd:?}"
    );
    Ok(())
}

fn run_tests(folder: &Path, prefix: &Path) -> Result<()> {
    let (source, tests) = (cargo::root().join(CRATE), folder.join("tests"));
    show(tool("cp").arg("-R").arg(source.join("tests")).arg(&tests))?;
    let run = |name, options: &[&str]| {
        let built = folder.join(name);
        build(&tests, &built, options)?;
        show(tool("ctest").arg("--output-on-failure").current_dir(built))
    };
    run("sanitized", &[&define("CRATE", &source)])?;
    let installed = define("CMAKE_PREFIX_PATH", prefix);
    let c_alone = ["-DWITH_CXX=OFF", "-DSANITIZE=OFF", "-DDOWNSET_SHARED=ON"];
    run("shared", &[&c_alone[..], &[&installed]].concat())?;

    // The names say nothing of the parameters. Those are checked by calling each function.
    let called = symbols("--undefined-only", &folder.join("shared/test_c"))?;
    let untested: Vec<_> = exports(prefix)?.difference(&called).cloned().collect();
    ensure!(untested.is_empty(), "no test in C calls {untested:?}");
    Ok(())
}

/// Builds the programs of the manual in each way that it describes.
fn build_manual(folder: &Path, prefix: &Path) -> Result<()> {
    let manual = fs::read_to_string(cargo::root().join(MANUAL))?;
    let block = |language: &str, index: usize| {
        let start = manual.split(&format!("```{language}\n")).nth(index + 1);
        let code = start.and_then(|rest| rest.split("```").next());
        code.with_context(|| format!("{MANUAL} lacks a block of {language}"))
    };
    let prints = |program: &Path, expected: &str| -> Result<()> {
        let printed = process::output(&mut Command::new(program))?;
        let name = program.display();
        ensure!(printed == expected, "{name} printed:\n{printed}");
        Ok(())
    };
    let app = folder.join("app");
    fs::create_dir(&app)?;
    fs::write(app.join("main.cpp"), block("cpp", 0)?)?;
    fs::write(app.join("main.c"), block("c", 0)?)?;
    let mut link = tool("ln");
    show(link.arg("-s").arg(cargo::root()).arg(app.join("downset")))?;

    let options = [
        "-DCMAKE_BUILD_TYPE=Release",
        &define("CMAKE_PREFIX_PATH", prefix),
        // This stands in for the download.
        &define("FETCHCONTENT_SOURCE_DIR_DOWNSET", cargo::root()),
        "-DURL=unused",
    ];
    let project = block("cmake", 0)?;
    let line = project.lines().find(|l| l.starts_with("add_subdirectory"));
    let line = line.context("the manual's project has no add_subdirectory")?;
    for (name, way) in [
        ("subdirectory", line),
        ("fetched", block("cmake", 1)?),
        ("found", "find_package(downset REQUIRED)"),
    ] {
        fs::write(app.join("CMakeLists.txt"), project.replace(line, way))?;
        build(&app, &folder.join(name), &options)?;
        let program = folder.join(name).join("app");
        show(tool("strip").arg(&program))?;
        prints(&program, block("text", 0)?)?;
        let bytes = fs::metadata(program)?.len();
        eprintln!("The stripped program has {bytes} bytes.");
        ensure!(bytes < MOST_BYTES, "the limit is {MOST_BYTES} bytes");
    }

    for package in ["downset", "downset-static"] {
        let mut query = tool("pkg-config");
        query.env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig"));
        let flags = process::output(query.args(["--cflags", "--libs", package]))?;
        let (mut cc, program) = (tool("cc"), folder.join(package));
        cc.arg(app.join("main.c")).arg("-o").arg(&program);
        cc.args(shlex::split(&flags).context("reading the flags of pkg-config")?);
        if package == "downset" {
            cc.arg(format!("-Wl,-rpath,{}/lib", prefix.display()));
        }
        show(&mut cc)?;
        prints(&program, "beaten\n")?;
    }
    Ok(())
}

fn check_messages_about_rust(folder: &Path) -> Result<()> {
    let (missing, old) = (folder.join("no-cargo"), folder.join("old-cargo"));
    fs::write(&old, "#!/bin/sh\necho cargo 1.63.0\n")?;
    show(tool("chmod").arg("+x").arg(&old))?;
    for (path, expected) in [(missing, "cargo was not found"), (old, "too old")] {
        let option = define("DOWNSET_CARGO", &path);
        let output = configure(Path::new(CRATE), &folder.join("refused"), &[&option]).output()?;
        // CMake wraps its messages.
        let said = String::from_utf8_lossy(&output.stderr).replace("\n ", "");
        ensure!(
            !output.status.success() && said.contains(expected),
            "with {option}, CMake did not say \"{expected}\":\n{said}"
        );
    }
    Ok(())
}

/// The headers are checked through the files that include them.
fn run_cppcheck() -> Result<()> {
    let mut cppcheck = tool("cppcheck");
    cppcheck.current_dir(cargo::root().join(CRATE));
    cppcheck.args(["--quiet", "--error-exitcode=1", "--inline-suppr"]);
    cppcheck.arg("--enable=warning,performance,portability");
    show(cppcheck.args(["--std=c99", "--std=c++17", "-Iinclude", "tests", "examples"]))
}
