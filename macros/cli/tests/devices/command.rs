//! The command as a process.

use std::process::Stdio;

use dtdl_tests::soon;
use serde_json::Value;
use tokio::io::{AsyncBufReadExt, AsyncReadExt, BufReader, Lines};
use tokio::process::{Child, ChildStderr, ChildStdout, Command};

pub(crate) const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// Runs the command in a folder, with only these variables.
#[derive(Clone)]
pub(crate) struct Shell {
    pub(crate) folder: String,
    variables: Vec<(String, String)>,
}

impl Shell {
    /// For `serve`, which then starts its own broker, or with a broker named in another way.
    pub(crate) fn bare() -> Self {
        Self { folder: format!("{ROOT}/tests/models"), variables: Vec::new() }
    }

    pub(crate) fn on(url: &str) -> Self {
        Self::bare().with("DTDL_BROKER", url)
    }

    pub(crate) fn with(mut self, name: &str, value: &str) -> Self {
        self.variables.push((name.to_owned(), value.to_owned()));
        self
    }

    /// Starts the command with the words of `line`, of which those in single quotes may hold spaces.
    pub(crate) fn start(&self, line: &str) -> Running {
        let words = line.split('\'').enumerate().flat_map(|(index, part)| match index % 2 {
            0 => part.split_whitespace().collect(),
            _ => vec![part],
        });
        let mut child = Command::new(env!("CARGO_BIN_EXE_dtdl"))
            .args(words)
            .current_dir(&self.folder)
            .env_clear()
            .envs(self.variables.iter().cloned())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .kill_on_drop(true)
            .spawn()
            .unwrap();
        let stdout = child.stdout.take().map(|it| BufReader::new(it).lines());
        let stderr = BufReader::new(child.stderr.take().unwrap()).lines();
        Running { child, stdout, stderr }
    }

    pub(crate) async fn run(&self, line: &str) -> Run {
        self.start(line).end().await
    }

    /// The output of a run that must succeed, without its line break.
    pub(crate) async fn output(&self, line: &str) -> String {
        let run = self.run(line).await;
        assert_eq!(run.status, 0, "{line}: {run:#?}");
        run.stdout.trim_end().to_owned()
    }

    /// Starts `dtdl serve`, and gives the URL that it prints.
    pub(crate) async fn serve(&self, arguments: &str) -> (Running, String) {
        let mut server = self.start(&format!("serve {arguments}"));
        let url = server.line().await;
        (server, url)
    }

    /// Starts `dtdl watch`, and waits until it has subscribed.
    pub(crate) async fn watch(&self, arguments: &str) -> Running {
        let mut watch = self.start(&format!("watch {arguments}"));
        watch.says("watching").await;
        watch
    }
}

/// A device on a broker of its own, and a shell that uses that broker.
pub(crate) async fn simulate(arguments: &str) -> (Running, Shell) {
    let (server, url) = Shell::bare().serve(&format!("{arguments} --port 0")).await;
    (server, Shell::on(&url))
}

pub(crate) struct Running {
    pub(crate) child: Child,
    pub(crate) stdout: Option<Lines<BufReader<ChildStdout>>>,
    stderr: Lines<BufReader<ChildStderr>>,
}

impl Running {
    pub(crate) async fn line(&mut self) -> String {
        match soon(self.stdout.as_mut().unwrap().next_line()).await.unwrap() {
            Some(line) => line,
            None => panic!("the output ended: {:?}", self.stderr.next_line().await),
        }
    }

    pub(crate) async fn json(&mut self) -> Value {
        serde_json::from_str(&self.line().await).unwrap()
    }

    /// Skips to the next line on standard error that has `text`.
    pub(crate) async fn says(&mut self, text: &str) -> String {
        let mut skipped = Vec::new();
        while let Some(line) = soon(self.stderr.next_line()).await.unwrap() {
            if line.contains(text) {
                return line;
            }
            skipped.push(line);
        }
        panic!("it never said {text:?}, only {skipped:#?}");
    }

    #[cfg(unix)]
    pub(crate) async fn signal(&self, name: &str) {
        let line = format!("kill -{name} {}", self.child.id().unwrap());
        assert!(Command::new("sh").args(["-c", &line]).status().await.unwrap().success());
    }

    /// Waits for the end, and gives what has not been read yet.
    pub(crate) async fn end(mut self) -> Run {
        let (mut stdout, mut stderr) = (String::new(), String::new());
        let results = async {
            if let Some(lines) = self.stdout {
                lines.into_inner().read_to_string(&mut stdout).await.unwrap();
            }
        };
        let mut messages = self.stderr.into_inner();
        let ended = async {
            tokio::join!(self.child.wait(), results, messages.read_to_string(&mut stderr))
        };
        let status = soon(ended).await.0.unwrap().code().expect("it was not killed");
        Run { status, stdout, stderr }
    }
}

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Run {
    /// Asserts the status, and that standard error has each of `messages`.
    #[track_caller]
    pub(crate) fn says(&self, status: i32, messages: &[&str]) {
        assert_eq!(self.status, status, "{self:#?}");
        assert!(
            messages.iter().all(|it| self.stderr.contains(it)),
            "{messages:?} in\n{}",
            self.stderr
        );
    }
}
