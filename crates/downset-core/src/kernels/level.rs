//! The choice of instruction set.
//!
//! A set is listed here only once the kernels' tests and the conformance suite have passed on it:
//! AVX-512, AVX2 and SSE2 on hardware (`cargo xtask ci kernels`), and NEON under an emulator
//! (`cargo xtask ci aarch64`). Every other target runs the portable kernels, even where
//! `fearless_simd` has SIMD for it, as for 32-bit x86 and WebAssembly.

use std::sync::OnceLock;

use fearless_simd::{Level, Simd};

/// The instruction sets that this CPU can run, best first.
pub fn supported_levels() -> Vec<(&'static str, Level)> {
    #[cfg(target_arch = "x86_64")]
    let best = Level::new();
    let levels = [
        #[cfg(target_arch = "x86_64")]
        best.as_avx512().map(|simd| ("avx512", Level::Avx512(simd))),
        #[cfg(target_arch = "x86_64")]
        best.as_avx2().map(|simd| ("avx2", Level::Avx2(simd))),
        Some((BASELINE, baseline().level())),
        #[cfg(test)]
        (BASELINE != "portable").then_some(("portable", Level::fallback())),
    ];
    levels.into_iter().flatten().collect()
}

/// `DOWNSET_ISA` pins a supported instruction set, so that instruction counts can be compared
/// between machines.
#[inline]
fn chosen() -> &'static (&'static str, Level) {
    static CHOSEN: OnceLock<(&str, Level)> = OnceLock::new();
    CHOSEN.get_or_init(|| {
        let levels = supported_levels();
        let pinned = std::env::var("DOWNSET_ISA").unwrap_or_default();
        let found = levels.iter().find(|(name, _)| *name == pinned);
        *found.unwrap_or(&levels[0])
    })
}

/// The instruction set that the kernels use.
#[inline]
pub fn level() -> Level {
    chosen().1
}

/// The name of the instruction set that the kernels use on this CPU, for reports: `avx512`, `avx2`,
/// `sse2`, `neon` or `portable`.
pub fn instruction_set() -> &'static str {
    chosen().0
}

cfg_select! {
    all(target_arch = "x86_64", target_feature = "sse2") => {
        const BASELINE: &str = "sse2";

        /// The instruction set that needs no detection.
        #[inline(always)]
        pub fn baseline() -> impl Simd {
            Level::baseline().as_sse2().expect("the target has SSE2")
        }
    }
    all(target_arch = "aarch64", target_feature = "neon") => {
        const BASELINE: &str = "neon";

        /// The instruction set that needs no detection.
        #[inline(always)]
        pub fn baseline() -> impl Simd {
            Level::baseline().as_neon().expect("the target has NEON")
        }
    }
    _ => {
        const BASELINE: &str = "portable";

        /// The instruction set that needs no detection.
        #[inline(always)]
        pub fn baseline() -> impl Simd {
            fearless_simd::Fallback::new()
        }
    }
}

/// Evaluates `$body`, compiled for the instruction set `$level`, whose token is `$simd`. Each set
/// is one more copy of each kernel to compile, so this knows fewer than `fearless_simd`'s macro.
#[doc(hidden)]
#[macro_export]
macro_rules! dispatch {
    (@with $token:expr, $simd:pat => $body:expr) => {{
        let token = $token;
        let $simd = token;
        $crate::kernels::fearless_simd::Simd::vectorize(token, #[inline(always)] || $body)
    }};
    ($level:expr, $simd:pat => $body:expr) => {
        match $level {
            #[cfg(target_arch = "x86_64")]
            $crate::kernels::fearless_simd::Level::Avx2(token) => $crate::dispatch!(@with token, $simd => $body),
            #[cfg(target_arch = "x86_64")]
            $crate::kernels::fearless_simd::Level::Avx512(token) => $crate::dispatch!(@with token, $simd => $body),
            level => $crate::dispatch_baseline!(level, $simd => $body),
        }
    };
}

// The portable kernels are compiled only where there are no others, and in this crate's tests. A
// `cfg(test)` inside `dispatch` would mean the tests of whichever crate calls it.
#[cfg(not(test))]
#[doc(hidden)]
#[macro_export]
macro_rules! dispatch_baseline {
    ($level:ident, $simd:pat => $body:expr) => {{
        let _ = $level;
        $crate::dispatch!(@with $crate::kernels::baseline(), $simd => $body)
    }};
}

#[cfg(test)]
#[doc(hidden)]
#[macro_export]
macro_rules! dispatch_baseline {
    ($level:ident, $simd:pat => $body:expr) => {
        match $level.is_fallback() {
            true => $crate::dispatch!(@with fearless_simd::Fallback::new(), $simd => $body),
            false => $crate::dispatch!(@with $crate::kernels::baseline(), $simd => $body),
        }
    };
}
