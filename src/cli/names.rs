//! Built-in names in place of configs, and in place of the folders of their searches.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::inputs;
use super::output::note;
use crate::base::error::bail;
use crate::config::statement;
use crate::run::family;
use crate::run::folder::BEST;
use crate::run::slurm::quoted;
use crate::{Config, Constraint, Encoder, Result};

/// Where a search keeps its folder, unless it is told otherwise.
pub const RESULTS: &str = "results";

/// The option that goes with built-in names.
#[derive(clap::Args, Clone, Copy)]
pub struct Names {
    /// The dimension of a built-in constraint: 2, 3 or 4 [default: 2]
    #[arg(long, value_name = "N")]
    dimension: Option<usize>,
}

/// A config from a file, or that of a name.
pub struct Source {
    pub config: Config,
    pub text: String,
    /// The name of its run's folder.
    pub stem: OsString,
    pub is_name: bool,
}

/// The folders of some runs.
pub struct Folders {
    pub paths: Vec<PathBuf>,
    /// Whether several were asked for, or a family, which may have just one.
    pub are_several: bool,
}

impl Names {
    /// A file wins over a name. A folder does not, since a run's may be named after its constraint.
    pub fn source(self, given: &Path) -> Result<Source> {
        let is_file = given.exists() && !given.is_dir();
        if !is_file && let Some(constraint) = self.builtin(given)? {
            let text = statement::written(&constraint);
            return Ok(Source {
                config: text.parse()?,
                text,
                stem: stem(&constraint).into(),
                is_name: true,
            });
        }
        let (config, text) = inputs::config_and_text(given)?;
        let own = config.constraint().dimension();
        if let Some(asked) = self.dimension.filter(|&asked| asked != own) {
            bail!(
                Input,
                "--dimension is for built-in names, and {} is a config in {own}-D. Write `dimension = {asked}` under its [constraint].",
                given.display()
            );
        }
        Ok(Source {
            config,
            text,
            stem: given.file_stem().unwrap_or_default().to_owned(),
            is_name: false,
        })
    }

    pub fn constraint(self, given: &Path) -> Result<Constraint> {
        Ok(self.source(given)?.config.given.constraint)
    }

    /// A path that exists stands for itself, and a name for the folder that a search gives it.
    pub fn path(self, given: &Path) -> Result<PathBuf> {
        let builtin = if given.exists() { None } else { self.builtin(given)? };
        let Some(constraint) = builtin else { return Ok(given.to_owned()) };
        let folder = folder_of(&constraint);
        if !folder.is_dir() {
            let option = self.dimension.map_or(String::new(), |own| format!(" --dimension {own}"));
            bail!(
                Input,
                "there is no run in {}. Run `bitstuff search {}{option}` first, or give the folder that --out named.",
                folder.display(),
                quoted(&given.to_string_lossy())
            );
        }
        Ok(folder)
    }

    /// As [`Names::path`], with each family replaced by its members.
    pub fn folders(self, given: &[PathBuf]) -> Result<Folders> {
        let mut folders = Folders { paths: Vec::new(), are_several: given.len() > 1 };
        for one in given {
            let path = self.path(one)?;
            let members = family::members(&path);
            if members.is_empty() && !family::runs_inside(&path).is_empty() {
                note(format!(
                    "warning: {0} is a run's folder, so the runs inside it are left out. To take them, name each.",
                    path.display()
                ));
            }
            folders.are_several |= !members.is_empty();
            folders.paths.extend(if members.is_empty() { vec![path] } else { members });
        }
        Ok(folders)
    }

    /// `None` for what can only be a path.
    fn builtin(self, given: &Path) -> Result<Option<Constraint>> {
        // Names are read so freely that "./kings" would be one.
        let end = given.extension().and_then(|end| end.to_str()).unwrap_or_default();
        let has_ending = !end.is_empty() && end.chars().all(char::is_alphanumeric);
        let Some(name) = given.to_str().filter(|name| !name.contains('/') && !has_ending) else {
            return Ok(None);
        };
        match Constraint::named_in(name, self.dimension.unwrap_or(2)) {
            Err(_) if given.exists() => Ok(None),
            named => named.map(Some).map_err(|error| {
                error.reworded(|cause| format!("there is no file {}, and {cause}", given.display()))
            }),
        }
    }
}

/// A saved encoder, or a config with coins.
pub fn encoder(given: &Path) -> Result<Encoder> {
    config_of_encoder(given)?.encoder().map_err(|error| error.in_file(given))
}

/// The config of such a file. No built-in name can stand for it.
pub fn config_of_encoder(given: &Path) -> Result<Config> {
    if !given.exists()
        && let Ok(Some(constraint)) = (Names { dimension: None }).builtin(given)
    {
        bail!(
            Input,
            "this needs an encoder, and {} is a constraint. `bitstuff search {}` saves one as {}.",
            given.display(),
            quoted(&given.to_string_lossy()),
            folder_of(&constraint).join(BEST).display()
        );
    }
    if given.join(BEST).is_file() {
        bail!(
            Input,
            "{} is a run's folder. Give its encoder, {}.",
            given.display(),
            given.join(BEST).display()
        );
    }
    inputs::config_and_text(given).map(|(config, _)| config)
}

fn folder_of(builtin: &Constraint) -> PathBuf {
    Path::new(RESULTS).join(stem(builtin))
}

/// A name that needs no quotes and is the same for every spelling, such as `rll-2-inf` or `kings-3d`.
fn stem(builtin: &Constraint) -> String {
    let words = builtin.name().unwrap_or_default().split(|mark: char| !mark.is_alphanumeric());
    let space = (builtin.dimension() > 2).then(|| format!("{}d", builtin.dimension()));
    Vec::from_iter(words.filter(|word| !word.is_empty()).chain(space.as_deref())).join("-")
}
