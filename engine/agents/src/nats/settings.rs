//! Where the server is, and how to be let in.

use std::fs;
use std::path::{Path, PathBuf};

use async_nats::{ConnectOptions, ServerAddr};
use percent_encoding::percent_decode_str;

use super::Error;

/// A server's address, with credentials and TLS as NATS has them. It holds secrets, so it cannot be printed.
#[derive(Clone, Default)]
pub struct Settings {
    /// `nats://host:port` or `tls://host:port`, with `user:password@` or `token@` before the host if need be.
    pub url: String,
    /// A `.creds` file: a JWT and its seed.
    pub credentials: Option<PathBuf>,
    /// A file with an NKey seed.
    pub nkey: Option<PathBuf>,
    /// A file with a token.
    pub token: Option<PathBuf>,
    /// The certificates to trust, in PEM, instead of the system's.
    pub authority: Option<PathBuf>,
    /// The client's certificate and its key, in PEM.
    pub identity: Option<(PathBuf, PathBuf)>,
}

impl Settings {
    /// The address without its secrets, and the options with them.
    pub(super) fn resolve(&self) -> Result<(ServerAddr, ConnectOptions), Error> {
        let (address, mut options) = split(&self.url).ok_or_else(|| {
            let form = "nats://HOST:PORT or tls://HOST:PORT, with USER:PASSWORD@ or TOKEN@ before the host if need be";
            Error::Usage(format!("the NATS URL is not valid: expected {form}, and `/?#%` in those as %2F%3F%23%25"))
        })?;
        if let Some(path) = &self.credentials {
            let foreign = |_| Error::Usage(format!("{}: it is not a NATS credentials file", path.display()));
            options = options.credentials(&read(path)?).map_err(foreign)?;
        }
        if let Some(path) = &self.nkey {
            let text = read(path)?;
            let seed = text.lines().map(str::trim).find(|line| line.starts_with("SU"));
            let missing = || Error::Usage(format!("{}: it holds no NKey seed of a user", path.display()));
            options = options.nkey(seed.ok_or_else(missing)?.to_owned());
        }
        if let Some(path) = &self.token {
            options = options.token(read(path)?.trim().to_owned());
        }
        // The client reads these itself, but does not say which one it could not.
        if let Some(path) = &self.authority {
            read(path)?;
            options = options.add_root_certificates(path.clone()).require_tls(true);
        }
        if let Some((certificate, key)) = &self.identity {
            read(certificate).and_then(|_| read(key))?;
            options = options.add_client_certificate(certificate.clone(), key.clone()).require_tls(true);
        }
        Ok((address, options))
    }
}

/// Takes the credentials out of `url`. One with a path is refused: its "host" may be the start of a password.
fn split(url: &str) -> Option<(ServerAddr, ConnectOptions)> {
    let address: ServerAddr = url.parse().ok()?;
    let decoded = |text| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let options = match (address.username().map(decoded), address.password().map(decoded)) {
        (user, Some(password)) => ConnectOptions::with_user_and_password(user.unwrap_or_default(), password),
        (Some(token), None) => ConnectOptions::with_token(token),
        (None, None) => ConnectOptions::new(),
    };
    let mut url = address.clone().into_inner();
    let is_bare = ["", "/"].contains(&url.path()) && url.query().is_none() && url.fragment().is_none();
    if !is_bare || address.is_websocket() || address.host().is_empty() {
        return None;
    }
    url.set_password(None).and_then(|()| url.set_username("")).ok()?;
    Some((ServerAddr::from_url(url).ok()?, options))
}

fn read(path: &Path) -> Result<String, Error> {
    let bytes =
        fs::read(path).map_err(|error| Error::Usage(format!("{}: it cannot be read: {error}", path.display())))?;
    let text = tenon_text::Input::new(path.display().to_string(), &bytes[..]).into_string();
    text.map_err(|error| Error::Usage(error.to_string()))
}
