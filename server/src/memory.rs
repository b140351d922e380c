//! Staying under a cap on the process's memory, where passing it would end every sentence at once.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::threads::{self, STACK_BYTES};

const USUAL: usize = 2048 << 20;
/// Fewer sentences run at once rather than have less than this each.
const DECENT: usize = 256 << 20;
/// Growing tables and the allocator take up to this many times what the engines count.
const SLACK: usize = 3;

/// What sentences may use in all, if there is a cap. A quarter is left for the program and the grammar.
static ROOM: LazyLock<Option<usize>> =
    LazyLock::new(|| cap(|path| std::fs::read_to_string(path).unwrap_or_default()).map(|cap| cap / 4 * 3));

/// The lowest cap that `ulimit` or a control group sets, in bytes. Only Linux has these files.
fn cap(read: impl Fn(&Path) -> String) -> Option<usize> {
    let (limits, groups) = (read("/proc/self/limits".as_ref()), read("/proc/self/cgroup".as_ref()));
    let named =
        |line| ["Max address space", "Max data size"].iter().find_map(|name| str::strip_prefix(line, name));
    let of_groups: Vec<String> = groups.lines().flat_map(limit_files).map(|file| read(&file)).collect();
    let values = limits.lines().filter_map(named).chain(of_groups.iter().map(String::as_str));
    values.filter_map(|value| value.split_whitespace().next()?.parse().ok()).min()
}

/// The files that may limit a control group or one above it. A container sees its own as the topmost.
fn limit_files(line: &str) -> Vec<PathBuf> {
    let (top, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
        [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
        [_, "memory", group] => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
        _ => return Vec::new(),
    };
    let groups = Path::new(group.trim_start_matches('/')).ancestors();
    groups.map(|group| Path::new(top).join(group).join(file)).collect()
}

/// How many sentences may run at once: one for each core, or fewer under a cap.
pub(crate) fn most_jobs() -> usize {
    ROOM.map_or(usize::MAX, |room| room / (SLACK * DECENT + STACK_BYTES)).clamp(1, threads::cores())
}

/// The memory for each of `jobs` sentences, in a process that has `other_threads` besides.
pub(crate) fn for_each_job(jobs: usize, other_threads: usize) -> usize {
    let share = |room: usize| {
        room.saturating_sub(jobs.saturating_add(other_threads).saturating_mul(STACK_BYTES)) / jobs / SLACK
    };
    ROOM.map_or(USUAL, |room| share(room).clamp(8 << 20, USUAL))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cap_with(files: &[(&str, &str)]) -> Option<usize> {
        cap(|path| files.iter().find(|(name, _)| path == *name).map_or("", |(_, text)| text).to_owned())
    }

    #[test]
    fn the_lowest_cap_counts_wherever_it_is_set() {
        let limits =
            ("/proc/self/limits", "Max data size  unlimited  unlimited\nMax address space  900  unlimited");
        let (nested, own) = (("/proc/self/cgroup", "0::/a/b\n"), ("/sys/fs/cgroup/a/b/memory.max", "max\n"));
        assert_eq!(cap_with(&[nested, own]), None);
        assert_eq!(cap_with(&[limits, nested, own]), Some(900));
        assert_eq!(cap_with(&[limits, nested, own, ("/sys/fs/cgroup/a/memory.max", "800\n")]), Some(800));
        let old_container = ("/proc/self/cgroup", "5:cpu:/\n4:memory:/docker/1\n");
        assert_eq!(cap_with(&[old_container, ("/sys/fs/cgroup/memory/memory.limit_in_bytes", "7")]), Some(7));
    }
}
