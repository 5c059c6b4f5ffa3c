//! A NATS server for one test.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::process::Command;

use tempfile::TempDir;

use crate::Process;

pub struct Server {
    /// Declared first, so that it ends before its folder goes.
    process: Process,
    folder: TempDir,
    pub port: u16,
}

impl Server {
    pub fn start() -> Self {
        Self::with("")
    }

    /// With `configuration` in the server's own syntax.
    pub fn with(configuration: &str) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("server.conf"), configuration).unwrap();
        // The server picks a free port itself, so no other test can take it first.
        let process = launch(&folder, "-1");
        let log = process.err();
        let (_, rest) = log.split_once("client connections on 127.0.0.1:").unwrap();
        Self { port: rest.lines().next().unwrap().parse().unwrap(), process, folder }
    }

    pub fn url(&self) -> String {
        format!("nats://127.0.0.1:{}", self.port)
    }

    /// Kills the server without warning.
    pub fn stop(&mut self) {
        self.process.kill();
    }

    /// Starts again, with the same port and store.
    pub fn restart(&mut self) {
        self.stop();
        self.process = launch(&self.folder, &self.port.to_string());
    }

    /// Starts again, with an empty store.
    pub fn lose_store(&mut self) {
        self.stop();
        fs::remove_dir_all(self.folder.path().join("store")).unwrap();
        self.restart();
    }

    /// Copies the store, which nothing may be writing to.
    pub fn back_up(&self) {
        assert!(
            Command::new("cp").args(["-r", "store", "backup"]).current_dir(&self.folder).status().unwrap().success()
        );
    }

    /// Starts again, with the store as it was backed up.
    pub fn roll_back(&mut self) {
        self.stop();
        let [store, backup] = ["store", "backup"].map(|name| self.folder.path().join(name));
        fs::remove_dir_all(&store).and_then(|()| fs::rename(backup, &store)).unwrap();
        self.restart();
    }

    /// What `cause` returns, and the subject of the first message after its start that matches `pattern`.
    pub fn overhear<T>(&self, pattern: &str, cause: impl FnOnce() -> T) -> (T, String) {
        let mut socket = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        write!(socket, "CONNECT {{}}\r\nSUB {pattern} 1\r\nPING\r\n").unwrap();
        let mut lines = BufReader::new(socket).lines().map(Result::unwrap);
        assert!(lines.any(|line| line == "PONG"));
        let caused = cause();
        let head = lines.find(|line| line.starts_with("MSG ")).unwrap();
        (caused, head.split(' ').nth(1).unwrap().to_owned())
    }

    /// Writes a file that lasts as long as the server, and returns its path.
    pub fn file(&self, name: &str, text: &str) -> String {
        let path = self.folder.path().join(name);
        fs::write(&path, text).unwrap();
        path.into_os_string().into_string().unwrap()
    }

    /// Sends a message as any client may, and waits until the server has it.
    pub fn publish(&self, subject: &str, payload: &[u8]) {
        let mut socket = TcpStream::connect(("127.0.0.1", self.port)).unwrap();
        let head = format!("CONNECT {{\"verbose\":false}}\r\nPUB {subject} {}\r\n", payload.len());
        socket.write_all(&[head.as_bytes(), payload, b"\r\nPING\r\n"].concat()).unwrap();
        assert!(BufReader::new(socket).lines().any(|line| line.unwrap() == "PONG"));
    }
}

fn launch(folder: &TempDir, port: &str) -> Process {
    let mut command = Command::new("nats-server");
    // Debian installs it where only root looks.
    command.env("PATH", format!("{}:/usr/sbin", std::env::var("PATH").unwrap_or_default()));
    command.args(["-js", "-a", "127.0.0.1", "-p", port, "-sd", "store", "-c", "server.conf"]).current_dir(folder);
    let mut process = Process::of(command);
    process.wait_for("Server is ready");
    process
}
