//! The memory limit of the process's control group, which containers and batch systems set.
//!
//! The rules are those of the kernel's admin guide, in cgroup-v2.rst and cgroup-v1/memory.rst. Only
//! hard limits count: `memory.high` and the soft limit slow a process down, and never end it.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Component, Path, PathBuf};

use once_cell::race::OnceBox;

#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

/// A mounted hierarchy that may control memory.
struct Mount {
    version: Version,
    /// The group that is mounted, named as in /proc/self/cgroup.
    root: PathBuf,
    folder: PathBuf,
}

/// The limits are read anew, since they can change. The mounts are not: there can be thousands.
pub fn memory_limit() -> Option<u64> {
    static MOUNTS: OnceBox<Vec<Mount>> = OnceBox::new();
    let read_mounts = || fs::read("/proc/self/mountinfo").map(|text| Box::new(mounts_in(&text)));
    least_limit(&fs::read("/proc/self/cgroup").ok()?, MOUNTS.get_or_try_init(read_mounts).ok()?)
}

/// Each line of `memberships` is `number:controllers:group`.
fn least_limit(memberships: &[u8], mounts: &[Mount]) -> Option<u64> {
    let limit_of = |line: &[u8]| {
        let mut fields = line.splitn(3, |&byte| byte == b':');
        let version = match (fields.next()?, fields.next()?) {
            (b"0", b"") => Version::Two,
            (_, controllers) => lists_memory(controllers).then_some(Version::One)?,
        };
        let group = Path::new(OsStr::from_bytes(fields.next()?));
        mounts.iter().filter(|mount| mount.version == version).filter_map(|m| m.limit(group)).min()
    };
    lines(memberships).filter_map(limit_of).min()
}

impl Mount {
    fn limit(&self, group: &Path) -> Option<u64> {
        // A group outside the mounted part, or outside the namespace, cannot be seen here.
        let below = group.strip_prefix(&self.root).ok()?;
        if below.components().any(|part| part == Component::ParentDir) {
            return None;
        }
        // "max" is no number, and so no limit.
        let number = |text: &str| text.trim().parse::<u64>().ok();
        let read = |group: &Path, file| fs::read_to_string(self.folder.join(group).join(file)).ok();
        match self.version {
            Version::Two => below.ancestors().filter_map(|g| number(&read(g, "memory.max")?)).min(),
            Version::One => {
                // The kernel works this out over all ancestors, even those that are not mounted.
                let inherited = read(below, "memory.stat").and_then(|stat| {
                    stat.lines().find_map(|l| number(l.strip_prefix("hierarchical_memory_limit ")?))
                });
                inherited.or_else(|| number(&read(below, "memory.limit_in_bytes")?))
            }
        }
    }
}

/// A line of `mountinfo` has the root and the folder as its fields 4 and 5. After a lone dash come
/// the type, the source and the options.
fn mounts_in(mountinfo: &[u8]) -> Vec<Mount> {
    let mount_of = |line: &[u8]| {
        let mut fields = line.split(|&byte| byte == b' ');
        let (root, folder) = (fields.nth(3)?, fields.next()?);
        fields.find(|field| *field == b"-")?;
        let version = match (fields.next()?, fields.nth(1)?) {
            (b"cgroup2", _) => Version::Two,
            (b"cgroup", options) if lists_memory(options) => Version::One,
            _ => return None,
        };
        Some(Mount { version, root: unescaped(root), folder: unescaped(folder) })
    };
    lines(mountinfo).filter_map(mount_of).collect()
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|&byte| byte == b'\n')
}

fn lists_memory(list: &[u8]) -> bool {
    list.split(|&byte| byte == b',').any(|name| name == b"memory")
}

/// White space and backslashes come as a backslash and three octal digits.
fn unescaped(field: &[u8]) -> PathBuf {
    let mut pieces = field.split(|&byte| byte == b'\\');
    let mut bytes = pieces.next().unwrap_or_default().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at(piece.len().min(3));
        bytes.extend(str::from_utf8(digits).ok().and_then(|d| u8::from_str_radix(d, 8).ok()));
        bytes.extend(rest);
    }
    OsString::from_vec(bytes).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Control groups as plain files in a temporary folder, whose name has a space.
    struct Tree(PathBuf);

    impl Tree {
        fn new(name: &str, files: &[(&str, &str)]) -> Self {
            let folder =
                std::env::temp_dir().join(format!("kershaw {name}-{}", std::process::id()));
            for (file, text) in files {
                fs::create_dir_all(folder.join(file).parent().unwrap()).unwrap();
                fs::write(folder.join(file), text).unwrap();
            }
            Self(folder)
        }

        /// In `mountinfo`, @ stands for the tree.
        fn limit(&self, memberships: &str, mountinfo: &str) -> Option<u64> {
            let mountinfo = mountinfo.replace('@', &self.0.to_str().unwrap().replace(' ', "\\040"));
            least_limit(memberships.as_bytes(), &mounts_in(mountinfo.as_bytes()))
        }
    }

    impl Drop for Tree {
        fn drop(&mut self) {
            fs::remove_dir_all(&self.0).unwrap();
        }
    }

    #[test]
    fn the_tightest_ancestor_binds_in_version_2() {
        let files = [
            ("batch/memory.max", "9000\n"),
            ("batch/job:7/memory.max", "4000\n"),
            ("batch/job:7/memory.high", "1000\n"),
            ("batch/job:7/step/memory.max", "max\n"),
            ("batch/other/memory.max", "10\n"),
            ("free/memory.max", "max\n"),
        ];
        let (tree, mounts) =
            (Tree::new("two", &files), "9 1 0:9 / @ rw shared:4 - cgroup2 none rw");
        assert_eq!(tree.limit("0::/batch/job:7/step/uncontrolled\n", mounts), Some(4000));
        assert_eq!(tree.limit("0::/batch\n", mounts), Some(9000));
        assert_eq!(tree.limit("0::/free\n", mounts), None);
        assert_eq!(tree.limit("0::/\n", mounts), None);
    }

    #[test]
    fn a_container_sees_only_its_own_part() {
        let files = [("memory.max", "1"), ("own/memory.max", "500"), ("own/a/memory.max", "300")];
        let tree = Tree::new("container", &files);
        let mounted = |root| format!("9 1 0:9 {root} @/own rw - cgroup2 cgroup2 rw\n");
        assert_eq!(tree.limit("0::/\n", &mounted("/")), Some(500));
        assert_eq!(tree.limit("0::/../sibling\n", &mounted("/")), None);
        assert_eq!(tree.limit("0::/a\n", &mounted("/..")), None);
        assert_eq!(tree.limit("0::/pods/x/a\n", &mounted("/pods/x")), Some(300));
        assert_eq!(tree.limit("0::/pods/xy\n", &mounted("/pods/x")), None);
    }

    #[test]
    fn version_1_counts_beside_version_2() {
        let files = [
            ("memory/job/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/job/memory.stat", "rss 5\nhierarchical_memory_limit 7000\ntotal_rss 5\n"),
            ("memory/bare/memory.limit_in_bytes", "6000\n"),
            ("cpu/job/memory.limit_in_bytes", "1\n"),
            ("unified/job/memory.max", "6500\n"),
        ];
        let tree = Tree::new("one", &files);
        let mounts = "7 1 0:7 / @/cpu rw - cgroup cgroup rw,cpu\n\
                      8 1 0:8 / @/memory rw - cgroup cgroup rw,blkio,memory\n\
                      9 1 0:9 / @/unified rw - cgroup2 cgroup2 rw\n";
        assert_eq!(tree.limit("4:blkio,memory:/job\n1:cpu:/bare\n0::/\n", mounts), Some(7000));
        assert_eq!(tree.limit("4:memory:/bare\n", mounts), Some(6000));
        assert_eq!(tree.limit("4:memory:/job\n0::/job\n", mounts), Some(6500));
        assert_eq!(tree.limit("garbage\n::\n4:memory:/job", "- cgroup\n\\ \\ \\ \\"), None);
    }
}
