//! The flags of every command that can work over NATS.

use std::path::PathBuf;

use clap::Args;
use tenon_agents::nats::{Connection, Error, Settings};

use crate::failure::{Failure, note};

const HEADING: &str = "NATS";

#[derive(Args)]
pub(crate) struct Nats {
    /// The NATS server, with JetStream: nats://[USER:PASSWORD@|TOKEN@]HOST:PORT, or tls://...
    #[arg(long, value_name = "URL", help_heading = HEADING)]
    nats: Option<String>,
    /// Sign in with this .creds file
    #[arg(long, value_name = "FILE", help_heading = HEADING, requires = "nats", group = "secret")]
    nats_creds: Option<PathBuf>,
    /// Sign in with the NKey seed in this file
    #[arg(long, value_name = "FILE", help_heading = HEADING, requires = "nats", group = "secret")]
    nats_nkey: Option<PathBuf>,
    /// Sign in with the token in this file
    #[arg(long, value_name = "FILE", help_heading = HEADING, requires = "nats", group = "secret")]
    nats_token: Option<PathBuf>,
    /// Require TLS, and trust the certificates in this PEM file
    #[arg(long, value_name = "FILE", help_heading = HEADING, requires = "nats")]
    nats_ca: Option<PathBuf>,
    /// Require TLS, and show this client certificate
    #[arg(long, value_name = "FILE", help_heading = HEADING, requires_all = ["nats", "nats_key"])]
    nats_cert: Option<PathBuf>,
    /// The private key of --nats-cert
    #[arg(long, value_name = "FILE", help_heading = HEADING, requires = "nats_cert")]
    nats_key: Option<PathBuf>,
}

impl Nats {
    pub fn is_given(&self) -> bool {
        self.nats.is_some()
    }

    pub fn connect(&self) -> Result<Connection, Failure> {
        let settings = Settings {
            url: self.nats.clone().ok_or(Failure::Usage("name the server with --nats URL"))?,
            credentials: self.nats_creds.clone(),
            nkey: self.nats_nkey.clone(),
            token: self.nats_token.clone(),
            authority: self.nats_ca.clone(),
            identity: self.nats_cert.clone().zip(self.nats_key.clone()),
        };
        Ok(Connection::open(&settings, note)?)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Usage(cause) => Self::Argument(cause),
            Error::Server(cause) => Self::Runtime(cause),
        }
    }
}
