//! `fmt`: format files in place.

use std::io::{self, Read, Write};
use std::path::Path;

use tag_lsp_syntax::Document;

use super::arguments::Fmt;
use super::console::{Console, DOUBTFUL, Exit, Failure, paint};
use super::files;
use crate::analysis::text::{self, Decoded, MAX_FILE_SIZE, ReadError, Unreadable};
use crate::render::printable;
use crate::wording::counted;

pub(super) fn run(console: &Console, arguments: &Fmt) -> Result<(), Failure> {
    let mut changed = String::new();
    let expand = |path| files::expand(path).map_err(|failure| console.report(failure)).unwrap_or_default();
    for file in arguments.files.iter().flat_map(|path| expand(path)) {
        match format_file(console, &file, arguments.check) {
            Ok(false) => {}
            Ok(true) if arguments.check => {
                console.raise(Exit::Negative);
                changed += &format!("would format {}\n", printable(&file.display().to_string()));
            }
            Ok(true) => changed += &format!("formatted {}\n", printable(&file.display().to_string())),
            Err(failure) => console.report(failure),
        }
    }
    // Printed last, so that a closed pipe cannot leave the work half done.
    console.print(&changed);
    Ok(())
}

/// Returns whether there is a change to report.
fn format_file(console: &Console, file: &Path, only_check: bool) -> Result<bool, Failure> {
    let is_filter = file == Path::new("-");
    let Decoded { text, encoding } = if is_filter { standard_input()? } else { text::read(file)? };
    let document = Document::parse(&text);
    let broken = document.items().iter().filter(|item| !item.errors().is_empty()).count();
    if broken > 0 {
        let (name, items) = (printable(&file.display().to_string()), counted(broken, "item"));
        console.remark(&format!(
            "{}: {name} has {items} with syntax errors, left as written\n",
            paint(DOUBTFUL, "warning")
        ));
    }
    let formatted = tag_lsp_syntax::format(&document);
    if is_filter && !only_check {
        console.print_bytes(&encoding.encode(&formatted));
        return Ok(false);
    }
    if formatted != text && !only_check {
        replace(file, &encoding.encode(&formatted))
            .map_err(|error| Failure(format!("cannot write {}: {error}", file.display())))?;
    }
    Ok(formatted != text)
}

fn standard_input() -> Result<Decoded, ReadError> {
    let mut bytes = Vec::new();
    let decoded = match io::stdin().take(MAX_FILE_SIZE as u64 + 1).read_to_end(&mut bytes) {
        Ok(length) if length > MAX_FILE_SIZE => Err(Unreadable::TooLarge),
        Ok(_) => text::decode(&bytes),
        Err(error) => Err(error.into()),
    };
    decoded.map_err(|cause| ReadError { path: "standard input".into(), cause })
}

/// Whatever happens, the file is wholly old or wholly new. A link to it stays a link.
fn replace(file: &Path, bytes: &[u8]) -> io::Result<()> {
    let file = file.canonicalize()?;
    let metadata = file.metadata()?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    } else if metadata.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut staged = tempfile::NamedTempFile::with_prefix_in(".tag-lsp-fmt", file.parent().unwrap_or(&file))?;
    staged.write_all(bytes)?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only an administrator can give a file away, and only they need to.
        let _ = fchown(staged.as_file(), Some(metadata.uid()), None);
        let _ = fchown(staged.as_file(), None, Some(metadata.gid()));
    }
    staged.as_file().set_permissions(metadata.permissions())?;
    staged.as_file().sync_all()?;
    staged.persist(&file)?;
    Ok(())
}
