//! `manual`: man pages and shell completions.

use super::Arguments;
use crate::error::{Error, Result};
use clap::{Args, CommandFactory};
use clap_complete::Shell;
use std::path::PathBuf;

#[derive(Args)]
pub struct Manual {
    /// A data folder such as /usr/local/share
    folder: PathBuf,
}

impl Manual {
    pub fn run(self) -> Result<u8> {
        let write = || {
            let folder = |name: &str| std::fs::create_dir_all(self.folder.join(name)).map(|()| self.folder.join(name));
            clap_mangen::generate_to(Arguments::command(), folder("man/man1")?)?;
            for (shell, name) in [
                (Shell::Bash, "bash-completion/completions"),
                (Shell::Zsh, "zsh/site-functions"),
                (Shell::Fish, "fish/vendor_completions.d"),
            ] {
                clap_complete::generate_to(shell, &mut Arguments::command(), "boundsynth", folder(name)?)?;
            }
            Ok(0)
        };
        write().map_err(|cause: std::io::Error| Error::io(&self.folder, cause))
    }
}
