//! A job's object store, for replies that are larger than a message. It is only made if there is one.

use std::time::Duration;

use async_nats::jetstream::object_store::{Config, ObjectMetadata};
use tokio::io::AsyncReadExt;
use tokio::time::timeout;

use super::protocol::{MAX_BYTES, Reply};
use crate::nats::Connection;

/// Bounds what a job leaves behind if nobody is left to remove it. An object that is wanted later is stored again.
const LIFETIME: Duration = Duration::from_secs(3600);
const CHUNK: usize = 128 * 1024;
/// The longest wait for the next chunk.
const STALL: Duration = Duration::from_secs(5);

fn bucket(job: &str) -> String {
    format!("TENON_SEARCH_{job}")
}

/// Makes sure that the store holds `reply` as `name`.
pub(super) async fn put(
    connection: &Connection,
    job: &str,
    name: &str,
    reply: &Reply,
) -> Result<(), async_nats::Error> {
    let config = Config { bucket: bucket(job), max_age: LIFETIME, ..Config::default() };
    let store = connection.jetstream().create_object_store(config).await?;
    if store.info(name).await.is_err() {
        let chunk_size = Some(CHUNK.min(connection.room()));
        let about = ObjectMetadata { name: name.into(), chunk_size, ..ObjectMetadata::default() };
        store.put(about, &mut &serde_json::to_vec(reply)?[..]).await?;
    }
    Ok(())
}

pub(super) async fn get(connection: &Connection, job: &str, name: &str) -> Result<Reply, async_nats::Error> {
    let mut object = connection.jetstream().get_object_store(bucket(job)).await?.get(name).await?;
    let mut bytes = Vec::new();
    while timeout(STALL, object.read_buf(&mut bytes)).await?? > 0 {
        if bytes.len() > MAX_BYTES {
            return Err(format!("it has more than {MAX_BYTES} bytes").into());
        }
    }
    Ok(serde_json::from_slice(&bytes)?)
}

/// There may be none to remove.
pub(super) async fn remove(connection: &Connection, job: &str) {
    _ = connection.jetstream().delete_object_store(bucket(job)).await;
}
