//! What stands for a scheme in a cache key.

use crate::Error;
use crate::registry::{Method, Origin, Program, Solver};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// A script may import any file like these that lies beside it.
const SCRIPT_EXTENSIONS: [&str; 6] = ["py", "m", "jl", "r", "sh", "so"];

fn hash(path: &Path) -> Result<blake3::Hash, Error> {
    let read = |file| Ok(blake3::Hasher::new().update_reader(file)?.finalize());
    std::fs::File::open(path).and_then(read).map_err(Error::io("read", path))
}

fn listing(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    std::fs::read_dir(folder).into_iter().flatten().flatten().map(|found| found.path())
}

fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|found| SCRIPT_EXTENSIONS.iter().any(|known| found.eq_ignore_ascii_case(known)))
}

fn add_tree(files: &mut BTreeSet<PathBuf>, path: PathBuf, keep: fn(&Path) -> bool) {
    if path.is_dir() {
        let inner =
            listing(&path).filter(|inner| !(inner.ends_with("__pycache__") || inner.is_symlink() && inner.is_dir()));
        inner.for_each(|inner| add_tree(files, inner, keep));
    } else if keep(&path) {
        files.insert(path);
    }
}

impl Program {
    /// A name with a slash is relative to the study's folder. Any other is looked up on the path.
    pub fn executable(&self) -> PathBuf {
        let name = Path::new(&self.command[0]);
        if name.components().count() > 1 { self.folder.join(name) } else { name.into() }
    }

    /// The executable, the arguments that are files, the scripts beside those and beside the study, the scripts in
    /// the folders there that any of these mention, and the stated inputs.
    fn files(&self) -> BTreeSet<PathBuf> {
        let mut files: BTreeSet<_> =
            self.command.iter().map(|word| self.folder.join(word)).filter(|path| path.is_file()).collect();
        let homes = files.iter().filter(|file| is_script(file)).filter_map(|file| file.parent()).chain([&*self.folder]);
        let (mut folders, beside): (Vec<_>, Vec<_>) = homes.flat_map(listing).partition(|path| path.is_dir());
        files.extend(beside.into_iter().filter(|path| is_script(path)));
        loop {
            let scripts =
                files.iter().filter(|file| is_script(file)).filter_map(|file| std::fs::read_to_string(file).ok());
            let text = scripts.chain(self.command.iter().cloned()).collect::<Vec<_>>().join("\n");
            let words: BTreeSet<&str> = text.split(|c: char| !(c.is_alphanumeric() || "_-".contains(c))).collect();
            let is_mentioned =
                |folder: &mut PathBuf| folder.file_name().is_some_and(|name| words.contains(&*name.to_string_lossy()));
            let mentioned: Vec<_> = folders.extract_if(.., is_mentioned).collect();
            if mentioned.is_empty() {
                break;
            }
            mentioned.into_iter().for_each(|folder| add_tree(&mut files, folder, is_script));
        }
        let search = std::env::var_os("PATH").unwrap_or_default();
        files.extend(
            std::env::split_paths(&search).map(|folder| folder.join(self.executable())).find(|path| path.is_file()),
        );
        self.inputs.iter().for_each(|input| add_tree(&mut files, input.clone(), |_| true));
        files.retain(|file| file.is_file());
        files
    }
}

impl Method {
    /// Changes whenever the scheme's numbers may.
    pub fn identity(&self) -> Result<String, Error> {
        let files = match (&self.solver, &self.origin) {
            (Solver::Program(program), _) => {
                let named =
                    |file: PathBuf| Ok((file.strip_prefix(&program.folder).unwrap_or(&file).to_owned(), hash(&file)?));
                program.files().into_iter().map(named).collect::<Result<_, Error>>()?
            }
            (_, Origin::Linked(Some(_))) => {
                let executable =
                    std::env::current_exe().map_err(Error::io("find", Path::new("the running executable")))?;
                vec![(PathBuf::new(), hash(&executable)?)]
            }
            _ => Vec::new(),
        };
        let settings = match &self.origin {
            Origin::Known(settings) => ("known", Some(settings)),
            Origin::Linked(settings) => ("linked", settings.as_ref()),
        };
        Ok(format!("{:?} {settings:?} {files:?}", self.info.name))
    }
}
