//! `fmt`: format files in place.

use std::io::{self, Write};
use std::path::Path;

use tag_lsp_syntax::Document;

use super::arguments::Fmt;
use super::console::{Console, DOUBTFUL, Exit, Failure, paint};
use super::files;
use crate::analysis::text::{self, Decoded, ReadError};
use crate::render::printable;
use crate::wording::counted;

pub(super) fn run(console: &Console, arguments: &Fmt) -> Result<(), Failure> {
    let mut changed = String::new();
    let expand = |path| files::expand(path).map_err(|failure| console.report(failure)).unwrap_or_default();
    for file in arguments.files.iter().flat_map(|path| expand(path)) {
        match format_file(console, &file, arguments) {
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
fn format_file(console: &Console, file: &Path, arguments: &Fmt) -> Result<bool, Failure> {
    let (only_check, megabytes) = (arguments.check, arguments.reading.size.max_file_size);
    let is_filter = file == Path::new("-");
    let Decoded { text, encoding } =
        if is_filter { standard_input(megabytes)? } else { text::read(file, megabytes)? };
    let document = Document::parse_within(&text, arguments.reading.max_nesting);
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

fn standard_input(megabytes: usize) -> Result<Decoded, ReadError> {
    let decoded =
        text::read_to_end(io::stdin(), Vec::new(), megabytes).and_then(|bytes| text::decode(&bytes));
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
