//! Replacing a file in one step.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind};
use std::path::{Path, PathBuf};

/// Makes `path` hold all that `fill` writes, or leaves it as it was. A link is followed, and permissions are kept.
pub fn replace(path: &Path, fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> io::Result<()> {
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let earlier = fs::metadata(&target).ok();
    let folder = target.parent().filter(|_| earlier.as_ref().is_none_or(fs::Metadata::is_file));
    let folder = folder.ok_or_else(|| io::Error::other("it is not a regular file"))?;
    let (temporary, file) = create_in(folder)?;
    let written = (|| {
        earlier.map_or(Ok(()), |earlier| file.set_permissions(earlier.permissions()))?;
        let mut out = BufWriter::with_capacity(1 << 16, file);
        fill(&mut out)?;
        out.into_inner()?.sync_all()?;
        fs::rename(&temporary, &target)
    })();
    written.inspect_err(|_| _ = fs::remove_file(&temporary))?;
    // This makes the new name last through a power cut. Not every system can, and the file is in place either way.
    _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// A new file, which no other thread or process is writing.
fn create_in(folder: &Path) -> io::Result<(PathBuf, File)> {
    let mut attempt = 0_u64;
    loop {
        let path = folder.join(format!(".tenon-{}-{attempt}.tmp", std::process::id()));
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => attempt += 1,
            created => return created.map(|file| (path, file)),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_failure_halfway_leaves_the_earlier_file_and_nothing_else() {
        let folder = std::env::temp_dir().join(format!("tenon-atomic-{}", std::process::id()));
        fs::create_dir_all(&folder).unwrap();
        let path = folder.join("plan.json");
        replace(&path, |out| out.write_all(b"earlier")).unwrap();
        let failed = replace(&path, |out| out.write_all(&[b'x'; 1 << 20]).and(Err(ErrorKind::StorageFull.into())));
        assert_eq!(failed.unwrap_err().kind(), ErrorKind::StorageFull);
        assert_eq!(fs::read(&path).unwrap(), b"earlier");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        fs::remove_dir_all(folder).unwrap();
    }
}
