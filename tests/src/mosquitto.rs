//! Launches the Mosquitto that is installed on the machine.

use std::fmt::Write;
use std::fs::{self, File};
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, thread};

use tempfile::TempDir;

use crate::Broker;

/// A Mosquitto configuration and its files. Each [`start`](Self::start) takes a new port.
#[must_use]
pub struct Mosquitto {
    folder: Arc<TempDir>,
    options: Vec<(String, String)>,
}

impl Default for Mosquitto {
    fn default() -> Self {
        Self::new()
    }
}

impl Mosquitto {
    /// Whether the broker and its password tool can be found.
    pub fn is_installed() -> bool {
        find("mosquitto").is_some() && find("mosquitto_passwd").is_some()
    }

    /// Open to anonymous clients, and keeping nothing.
    pub fn new() -> Self {
        let empty = Self { folder: Arc::new(TempDir::new().unwrap()), options: Vec::new() };
        empty
            // Started as root it would become another user, who cannot read the folder.
            .option("user", "root")
            .option("allow_anonymous", "true")
            .option("set_tcp_nodelay", "true")
            .option("max_inflight_messages", "1024")
            .option("max_queued_messages", "100000")
    }

    /// Sets an option of `mosquitto.conf`.
    pub fn option(mut self, name: &str, value: &str) -> Self {
        self.options.retain(|(known, _)| known != name);
        self.options.push((name.into(), value.into()));
        self
    }

    /// Sets an option that names a file, and writes that file.
    pub fn file(self, option: &str, contents: &str) -> Self {
        let path = self.folder.path().join(option);
        fs::write(&path, contents).unwrap();
        self.option(option, path.to_str().unwrap())
    }

    /// Admits only these users, each given with a password.
    pub fn users(self, users: &[(&str, &str)]) -> Self {
        let this = self.file("password_file", "");
        for (name, password) in users {
            let mut tool = Command::new(find("mosquitto_passwd").expect("find mosquitto_passwd"));
            tool.arg("-b").arg(this.folder.path().join("password_file"));
            assert!(tool.args([name, password]).status().unwrap().success());
        }
        this.option("allow_anonymous", "false")
    }

    /// Saves sessions after every change, for the next start to find.
    pub fn persistent(self) -> Self {
        let location = format!("{}/", self.folder.path().display());
        self.option("persistence", "true")
            .option("persistence_location", &location)
            .option("autosave_on_changes", "true")
            .option("autosave_interval", "1")
    }

    /// Serves WebSocket in place of plain MQTT.
    pub fn websocket(self) -> Self {
        self.option("protocol", "websockets").option("socket_domain", "ipv4")
    }

    /// Starts the broker and waits until it listens.
    pub fn start(&self) -> Broker {
        let log = self.folder.path().join("log");
        // Another process may take the port between our finding it free and Mosquitto binding it.
        for _ in 0..5 {
            let address = free_address();
            let mut process = self.spawn(address, &log);
            if process.wait_until_running(&log) {
                return Broker::new(address, process);
            }
        }
        panic!("mosquitto did not start:\n{}", fs::read_to_string(log).unwrap());
    }

    fn spawn(&self, address: SocketAddr, log: &Path) -> Process {
        let mut config = format!("listener {} {}\n", address.port(), address.ip());
        for (name, value) in &self.options {
            writeln!(config, "{name} {value}").unwrap();
        }
        if config.contains("protocol websockets") {
            // Version 2.0.11 does not start with WebSocket listeners alone.
            let spare = free_address();
            writeln!(config, "listener {} {}", spare.port(), spare.ip()).unwrap();
        }
        let path = self.folder.path().join("mosquitto.conf");
        fs::write(&path, config).unwrap();
        let mut command = Command::new(find("mosquitto").expect("find mosquitto"));
        command.arg("-c").arg(path).stderr(File::create(log).unwrap());
        Process { child: command.spawn().unwrap(), _folder: Arc::clone(&self.folder) }
    }
}

struct Process {
    child: Child,
    _folder: Arc<TempDir>,
}

impl Process {
    fn wait_until_running(&mut self, log: &Path) -> bool {
        let deadline = Instant::now() + Duration::from_secs(20);
        while self.child.try_wait().unwrap().is_none() && Instant::now() < deadline {
            if fs::read_to_string(log).unwrap().lines().any(|line| line.ends_with(" running")) {
                return true;
            }
            thread::sleep(Duration::from_millis(5));
        }
        false
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // Both fail only if it has ended already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn free_address() -> SocketAddr {
    TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap().local_addr().unwrap()
}

/// Packages install the broker in folders that are often not on a user's path.
fn find(program: &str) -> Option<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_default();
    let extra = ["/usr/sbin", "/usr/local/sbin", "/opt/homebrew/sbin"].map(PathBuf::from);
    env::split_paths(&path)
        .chain(extra)
        .map(|folder| folder.join(program).with_extension(env::consts::EXE_EXTENSION))
        .find(|candidate| candidate.is_file())
}
