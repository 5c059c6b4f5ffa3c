//! Heartbeats, which go on while the agent searches.

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use async_nats::Subscriber;
use futures_util::StreamExt;
use serde::{Deserialize, Serialize};
use tokio::time::{MissedTickBehavior, interval};

use super::{Seat, Task};
use crate::nats::{Connection, Error, Payload};

pub const SUBJECTS: &str = "tenon.presence";
const BEAT: Duration = Duration::from_millis(250);

/// The name of an agent that is alive.
#[derive(Serialize, Deserialize)]
struct Beat(String);

impl Payload for Beat {
    const KIND: &'static str = "beat";
}

#[derive(Default)]
pub struct Presence {
    task: Option<Task>,
    absence: Arc<OnceLock<String>>,
}

impl Presence {
    /// Starts to send and to expect heartbeats, unless it has.
    pub async fn start(&mut self, connection: &Connection, seat: &Seat) -> Result<(), Error> {
        if self.task.is_none() {
            let subject = format!("{SUBJECTS}.{}", seat.run);
            let beats = connection.client().subscribe(subject.clone()).await;
            let beats = beats.map_err(|error| connection.failure("listen", error))?;
            let own = connection.encode(&Beat(seat.name.clone()))?;
            let (connection, seat, absence) = (connection.clone(), seat.clone(), Arc::clone(&self.absence));
            self.task = Some(Task(tokio::spawn(watch(connection, seat, subject, own, beats, absence))));
        }
        Ok(())
    }

    /// Who has stayed away, in words. The seat's flag is triggered once this is set.
    pub fn absence(&self) -> Option<&String> {
        self.absence.get()
    }
}

/// Silence is counted in beats of its own, so that others are not blamed when this process or the server stands still.
async fn watch(
    connection: Connection,
    seat: Seat,
    subject: String,
    own: Vec<u8>,
    mut beats: Subscriber,
    absence: Arc<OnceLock<String>>,
) {
    let mut silences: Vec<_> =
        seat.roster.iter().filter(|name| **name != seat.name).map(|name| (name, Duration::ZERO)).collect();
    let mut clock = interval(BEAT);
    clock.set_missed_tick_behavior(MissedTickBehavior::Delay);
    loop {
        tokio::select! {
            Some(message) = beats.next() => {
                let Some(Beat(name)) = connection.decode(&subject, &message.payload) else { continue };
                if let Some((_, silence)) = silences.iter_mut().find(|entry| *entry.0 == name) {
                    *silence = Duration::ZERO;
                } else if name != seat.name {
                    connection.dropped(&subject, "its sender is not in the roster");
                }
            }
            _ = clock.tick() => {
                if !connection.is_connected() {
                    silences.iter_mut().for_each(|entry| entry.1 = Duration::ZERO);
                    continue;
                }
                _ = connection.client().publish(subject.clone(), own.clone().into()).await;
                let away = silences.iter().filter(|entry| entry.1 >= seat.patience);
                let away: Vec<String> = away.map(|(name, _)| format!("`{name}`")).collect();
                if !away.is_empty() {
                    let (agents, seconds) = (if away.len() == 1 { "agent" } else { "agents" }, seat.patience.as_secs_f64());
                    absence.get_or_init(|| format!("the {agents} {} stayed away for {seconds} s", away.join(", ")));
                    seat.cancel.trigger();
                }
                silences.iter_mut().for_each(|entry| entry.1 += BEAT);
            }
        }
    }
}
