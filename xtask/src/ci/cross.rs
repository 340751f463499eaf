//! The steps for other platforms. They build each standard library from its source, so one
//! download serves all targets, and a distribution's compiler will do where rustup has no source.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};

use super::packages::{self, Package};
use super::{CONFORMANCE, show};
use crate::{cargo, process};

/// `cargo SUBCOMMAND` for `target`, with the first compiler that has its library's source.
fn cross(subcommand: &str, target: &str) -> Result<Command> {
    let has_source = |rustc: &&str| {
        let sysroot = process::output(Command::new(rustc).arg("--print=sysroot"));
        sysroot.is_ok_and(|root| Path::new(root.trim()).join("lib/rustlib/src/rust").exists())
    };
    let rustc = ["rustc", "/usr/bin/rustc"].into_iter().find(has_source);
    let rustc = rustc.context(
        "no compiler has the source of its standard library; `.ci/run` with this step installs it, \
         as do `rustup component add rust-src` and Debian's `apt-get install rustc-web rust-web-src`",
    )?;
    let mut command = cargo::command(&[subcommand, "--locked", "--target", target]);
    command
        .arg("-Zbuild-std=std,panic_abort")
        .envs([("RUSTC", rustc), ("RUSTC_BOOTSTRAP", "1")])
        .env("CARGO_INCREMENTAL", "0")
        .env("CARGO_TARGET_DIR", cargo::target_dir().join("cross"));
    Ok(command)
}

pub fn check_targets() -> Result<()> {
    let libraries = packages::select(Package::is_library)?;
    let check = |target, flags: &[String]| {
        let mut check = cross("check", target)?;
        show(check.args(&libraries).arg("--all-features").args(flags))
    };
    check("i686-unknown-linux-gnu", &[])?;
    check("wasm32-unknown-unknown", &[])?;
    // Only the kernels look at the flag, and `RUSTFLAGS` would build the standard library again.
    let simd = |name| {
        format!("--config=profile.dev.package.{name}.rustflags=['-Ctarget-feature=+simd128']")
    };
    let flags = [
        "-Zprofile-rustflags".into(),
        simd("fearless_simd"),
        simd("downset-core"),
    ];
    check("wasm32-unknown-unknown", &flags)?;
    for target in ["aarch64-apple-darwin", "x86_64-pc-windows-msvc"] {
        // Criterion needs a C compiler for the target.
        let all = ["--workspace", "--exclude=downset-benches", "--all-targets"];
        show(cross("check", target)?.args(all))?;
    }
    Ok(())
}

pub fn test_aarch64() -> Result<()> {
    for tool in ["aarch64-linux-gnu-gcc", "qemu-aarch64"] {
        process::output(Command::new(tool).arg("--version")).context(
            "`.ci/run aarch64` installs what this needs, as does \
             `apt-get install gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user`",
        )?;
    }
    let variable = |name| format!("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_{name}");
    let mut test = cross("test", "aarch64-unknown-linux-gnu")?;
    test.env(variable("LINKER"), "aarch64-linux-gnu-gcc")
        .env(variable("RUNNER"), "qemu-aarch64 -L /usr/aarch64-linux-gnu")
        .args(packages::select(Package::is_core_or_backend)?);
    show(test.args(CONFORMANCE))
}
