//! Staying under a cap on the process's memory, where passing it would end every sentence at once.

/// Derivations are unpacked recursively. Only the part of a stack that is used takes memory.
pub(crate) const STACK_BYTES: usize = 64 << 20;

const USUAL: usize = 2048 << 20;

/// Fewer sentences run at once rather than have less than this each.
const DECENT: usize = 256 << 20;

/// Growing tables and the allocator take up to this many times what the engines count.
const SLACK: usize = 3;

/// The lowest cap that `ulimit` or a container sets, in bytes. Only Linux has these files.
pub(crate) fn cap() -> Option<usize> {
    let read = |path: &str| std::fs::read_to_string(path).unwrap_or_default();
    let limits = read("/proc/self/limits");
    let named =
        |line| ["Max address space", "Max data size"].iter().find_map(|name| str::strip_prefix(line, name));
    let containers = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"].map(read);
    let values = limits.lines().filter_map(named).chain(containers.iter().map(String::as_str));
    values.filter_map(|value| value.split_whitespace().next()?.parse().ok()).min()
}

/// A quarter is left for the program and the grammar.
fn room(cap: usize) -> usize {
    (cap / 4 * 3).saturating_sub(STACK_BYTES)
}

pub(crate) fn most_jobs(cap: usize) -> usize {
    (room(cap) / (SLACK * DECENT + STACK_BYTES)).max(1)
}

pub(crate) fn for_each_job(cap: Option<usize>, jobs: usize) -> usize {
    cap.map_or(USUAL, |cap| ((room(cap) / jobs).saturating_sub(STACK_BYTES) / SLACK).clamp(8 << 20, USUAL))
}
