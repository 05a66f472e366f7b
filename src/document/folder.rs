//! The files that a document may input: those inside its folder, once each.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::lang::{Error, Source};

pub struct Folder {
    root: PathBuf,
    /// Where `\import` has led to, from the root.
    pub current: PathBuf,
    seen: BTreeSet<PathBuf>,
}

impl Folder {
    pub fn of(document: &Source) -> Self {
        Self {
            root: document.folder.clone(),
            current: PathBuf::new(),
            seen: Path::new(&document.name)
                .canonicalize()
                .into_iter()
                .collect(),
        }
    }

    /// The names of the `.sty` files beside the document, in order.
    pub fn packages(&self) -> BTreeSet<String> {
        let entries = self
            .root
            .join(".")
            .read_dir()
            .into_iter()
            .flatten()
            .flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        names.filter(|name| name.ends_with(".sty")).collect()
    }

    /// The path as it is shown, and the real one.
    fn find(&self, name: &str) -> Option<(PathBuf, PathBuf)> {
        let root = self.root.join(".").canonicalize().ok()?;
        [self.root.join(&self.current), self.root.clone()]
            .into_iter()
            .find_map(|folder| {
                let path = folder.join(name);
                let real = path.canonicalize().ok()?;
                (real.starts_with(&root) && real.is_file()).then_some((path, real))
            })
    }

    /// The first of these files that there is; `None` if it has been opened before.
    pub fn open(&mut self, names: &[String]) -> Result<Option<Arc<Source>>, Error> {
        // One message for both cases tells nothing about the files outside.
        let missing =
            || Error::new("there is no such file, or it is outside the document's folder");
        let (path, real) = names
            .iter()
            .find_map(|name| self.find(name))
            .ok_or_else(missing)?;
        let source = self.seen.insert(real).then(|| Source::open(&path));
        source
            .transpose()
            .map_err(|error| Error::in_file(&path.display().to_string(), error))
    }
}
