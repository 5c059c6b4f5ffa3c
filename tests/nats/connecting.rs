//! Reaching the server, and being let in.

use std::net::TcpListener;
use std::process::Command;

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use nkeys::KeyPair;
use serde_json::{Value, json};

use crate::*;

/// What `ask` says once it is connected.
const LET_IN: &str = "no agent of that name";

/// The error of a request to nobody.
#[track_caller]
fn error(flags: &str) -> String {
    let run = run(&format!("ccl ask nobody examples/trip/ask-hotel.ccl --nats {flags}"));
    assert_eq!((run.status, &*run.out), (1, ""), "{run:?}");
    assert!(!run.err.contains("sesame"), "{run:?}");
    run.err
}

#[track_caller]
fn assert_error(flags: &str, cause: &str) {
    let error = error(flags);
    assert!(error.contains(cause), "{error}");
}

#[test]
fn an_unreachable_server_is_an_error() {
    let closed = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    assert_error(&format!("nats://me:sesame@{closed}"), &format!("cannot reach the NATS server at {closed}"));
}

#[test]
#[ignore = "waits five seconds"]
fn a_silent_server_is_an_error() {
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    assert_error(&format!("nats://{}", silent.local_addr().unwrap()), "no answer in 5 s");
}

#[test]
fn a_bad_url_is_not_repeated() {
    for url in ["nats://me:sesame@", "nats://127.0.0.1:1/sesame@127.0.0.1", "file://me:sesame@127.0.0.1"] {
        let run = run(&format!("ccl answer --nats {url}"));
        assert!(run.status == 2 && run.err.contains("URL is not valid") && !run.err.contains("sesame"), "{run:?}");
    }
}

#[test]
#[ignore = "needs nats-server"]
fn an_account_without_jetstream_is_an_error() {
    let server = Server::with("accounts { plain { users: [{user: me, password: sesame}] } }");
    assert_error(&format!("nats://me:sesame@127.0.0.1:{}", server.port), "not enabled for account");
}

#[test]
#[ignore = "needs nats-server"]
fn a_password_is_passed_through() {
    let server = Server::with("authorization { user: me, password: \"sesame/@1\" }");
    assert_error(&format!("nats://me:sesame%2F%401@127.0.0.1:{}", server.port), LET_IN);
    assert_error(&format!("nats://me:sesame@127.0.0.1:{}", server.port), "refused the credentials");
    assert_error(&server.url(), "refused the credentials");
}

#[test]
#[ignore = "needs nats-server"]
fn a_token_is_passed_through() {
    let server = Server::with("authorization { token: sesame }");
    assert_error(&format!("nats://sesame@127.0.0.1:{}", server.port), LET_IN);
    assert_error(&format!("{} --nats-token {}", server.url(), server.file("right", "sesame\n")), LET_IN);
    assert_error(&format!("{} --nats-token {}", server.url(), server.file("wrong", "sesame2")), "refused");
}

#[test]
#[ignore = "needs nats-server"]
fn an_nkey_is_passed_through() {
    let (user, stranger) = (KeyPair::new_user(), KeyPair::new_user());
    let server = Server::with(&format!("authorization {{ users: [{{nkey: {}}}] }}", user.public_key()));
    for (key, outcome) in [(user, LET_IN), (stranger, "refused the credentials")] {
        assert_error(&format!("{} --nats-nkey {}", server.url(), server.file("seed", &key.seed().unwrap())), outcome);
    }
}

/// A JWT in which `issuer` makes `claims` about `subject`.
fn token(issuer: &KeyPair, subject: &KeyPair, claims: Value) -> String {
    let head = json!({"typ": "JWT", "alg": "ed25519-nkey"});
    let body = json!({"iss": issuer.public_key(), "sub": subject.public_key(), "nats": claims});
    let signed = [head, body].map(|part| BASE64_URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
    format!("{signed}.{}", BASE64_URL_SAFE_NO_PAD.encode(issuer.sign(signed.as_bytes()).unwrap()))
}

#[test]
#[ignore = "needs nats-server"]
fn a_credentials_file_is_passed_through() {
    let (operator, system, account) = (KeyPair::new_operator(), KeyPair::new_account(), KeyPair::new_account());
    let preload = |account: &KeyPair, storage: i64| {
        let limits = json!({"subs": -1, "conn": -1, "data": -1, "payload": -1, "disk_storage": storage});
        let claims = json!({"type": "account", "version": 2, "limits": limits});
        format!("{}: {}", account.public_key(), token(&operator, account, claims))
    };
    let server = Server::with(&format!(
        "operator: {}\nsystem_account: {}\nresolver: MEMORY\nresolver_preload {{ {}, {} }}",
        token(&operator, &operator, json!({"type": "operator", "version": 2})),
        system.public_key(),
        preload(&system, 0),
        preload(&account, -1),
    ));
    let section = |name: &str, text: String| format!("-----BEGIN {name}-----\n{text}\n------END {name}------\n");
    for (issuer, outcome) in [(account, LET_IN), (KeyPair::new_account(), "refused the credentials")] {
        let (user, claims) =
            (KeyPair::new_user(), json!({"type": "user", "version": 2, "subs": -1, "data": -1, "payload": -1}));
        let text =
            section("NATS USER JWT", token(&issuer, &user, claims)) + &section("USER NKEY SEED", user.seed().unwrap());
        assert_error(&format!("{} --nats-creds {}", server.url(), server.file("user.creds", &text)), outcome);
    }
}

#[test]
#[ignore = "needs nats-server and openssl"]
fn certificates_are_passed_through() {
    let folder = tempfile::tempdir().unwrap();
    let issue = |name: &str, flags: &str| {
        let key = format!("-newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -keyout {name}.key");
        let mut command = Command::new("openssl");
        command.args(format!("req -x509 {key} -subj /CN={name} -out {name}.pem {flags}").split_whitespace());
        command.current_dir(&folder);
        assert_eq!(Process::of(command).finish().status, 0);
    };
    issue("ca", "");
    issue("stranger", "");
    issue("leaf", "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1");
    let at = folder.path().display();
    let files = format!("cert_file: '{at}/leaf.pem', key_file: '{at}/leaf.key', ca_file: '{at}/ca.pem'");
    let server = Server::with(&format!("tls {{ {files}, verify: true, timeout: 30 }}"));
    let (url, identity) = (server.url(), format!("--nats-cert {at}/leaf.pem --nats-key {at}/leaf.key"));
    assert_error(&format!("{url} --nats-ca {at}/ca.pem {identity}"), LET_IN);
    assert_error(&format!("{url} --nats-ca {at}/stranger.pem {identity}"), "certificate");
    assert!(!error(&format!("{url} --nats-ca {at}/ca.pem")).contains(LET_IN));
}
