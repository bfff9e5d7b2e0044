//! `dtdl completions`.

use std::io;

use clap::{Args, Command};
use clap_complete::Shell;

use crate::{Status, output};

/// Print a script that has a shell complete the verbs and flags
#[derive(Debug, Args)]
#[command(after_help = "Example:\n  source <(dtdl completions bash)")]
pub(crate) struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub(crate) fn run(&self, mut command: Command) -> io::Result<Status> {
        // Into memory first, since `clap_complete` panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, "dtdl", &mut script);
        output::result(&String::from_utf8_lossy(&script)).map(|()| Status::Done)
    }
}
