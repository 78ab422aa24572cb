//! `manual`: man pages and shell completions.

use super::terminal::Status;
use crate::{Error, Result};
use clap::Args;
use clap_complete::Shell;
use std::path::PathBuf;

/// Where each shell looks for completions.
const COMPLETIONS: [(Shell, &str); 3] = [
    (Shell::Bash, "bash-completion/completions"),
    (Shell::Zsh, "zsh/site-functions"),
    (Shell::Fish, "fish/vendor_completions.d"),
];

#[derive(Args)]
pub struct Manual {
    /// A data folder such as /usr/local/share
    folder: PathBuf,
}

impl Manual {
    pub fn run(self, program: clap::Command) -> Result<Status> {
        self.write(program)
            .map_err(|cause| Error::io(&self.folder, cause))?;
        Ok(Status::Yes)
    }

    fn write(&self, program: clap::Command) -> std::io::Result<()> {
        clap_mangen::generate_to(program.clone(), self.subfolder("man/man1")?)?;
        for (shell, folder) in COMPLETIONS {
            clap_complete::generate_to(
                shell,
                &mut program.clone(),
                "boundsynth",
                self.subfolder(folder)?,
            )?;
        }
        Ok(())
    }

    fn subfolder(&self, name: &str) -> std::io::Result<PathBuf> {
        let path = self.folder.join(name);
        std::fs::create_dir_all(&path)?;
        Ok(path)
    }
}
