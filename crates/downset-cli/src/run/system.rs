//! What the operating system says about memory. Where it says nothing, there is no limit.

use std::fs::read_to_string;
use std::path::Path;

/// The heap's share of the memory. The rest is for code, stacks and the gaps in the heap.
const HEAP_PERCENT: u64 = 80;

/// Somewhat less than the least of the machine's memory, the cgroup's limit and `RLIMIT_AS`.
pub fn default_memory_limit() -> usize {
    let limits = [
        kilobytes("/proc/meminfo", "MemTotal:"),
        cgroup_limit(),
        address_space_limit(),
    ];
    let least = limits.into_iter().flatten().min();
    least
        .and_then(|bytes| usize::try_from(bytes / 100 * HEAP_PERCENT).ok())
        .unwrap_or(usize::MAX)
}

/// The most bytes that this process has had in memory at once.
pub fn peak_resident_bytes() -> Option<u64> {
    kilobytes("/proc/self/status", "VmHWM:")
}

/// The bytes on a line like `MemTotal:  16384 kB`.
fn kilobytes(path: &str, key: &str) -> Option<u64> {
    let text = read_to_string(path).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(key))?;
    value
        .split_whitespace()
        .next()?
        .parse::<u64>()
        .ok()?
        .checked_mul(1024)
}

fn cgroup_limit() -> Option<u64> {
    least_cgroup_limit(
        &read_to_string("/proc/self/cgroup").ok()?,
        Path::new("/sys/fs/cgroup"),
    )
}

/// The least limit of the groups that `membership` lists and of their ancestors, in v1 or v2.
fn least_cgroup_limit(membership: &str, root: &Path) -> Option<u64> {
    let limit_of = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
        let (root, file) = match controllers {
            "" => (root.to_owned(), "memory.max"),
            _ if controllers.split(',').any(|name| name == "memory") => {
                (root.join("memory"), "memory.limit_in_bytes")
            }
            _ => return None,
        };
        let read = |group| {
            read_to_string(root.join(group).join(file))
                .ok()?
                .trim()
                .parse()
                .ok()
        };
        Path::new(group).ancestors().filter_map(read).min()
    };
    membership.lines().filter_map(limit_of).min()
}

fn address_space_limit() -> Option<u64> {
    #[cfg(target_os = "linux")]
    return rustix::process::getrlimit(rustix::process::Resource::As).current;
    #[cfg(not(target_os = "linux"))]
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_ancestor_of_a_cgroup_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("a/memory.max", "5000\n"),
            ("a/b/memory.max", "max\n"),
            ("memory/c/memory.limit_in_bytes", "3000\n"),
        ] {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, limit).unwrap();
        }
        let limit = |membership| least_cgroup_limit(membership, root.path());
        assert_eq!(limit("0::/a/b\n"), Some(5000));
        assert_eq!(limit("4:memory:/c\n0::/a/b\n"), Some(3000));
        assert_eq!(limit("3:cpu:/c\n0::/\n"), None);
    }
}
