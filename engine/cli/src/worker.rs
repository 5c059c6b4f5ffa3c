//! `tenon worker`.

use std::convert::Infallible;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use tenon_agents::nats::search::{Permit, Worker};
use tenon_network::Plugin;
use tenon_text::quoted;

use crate::args::seconds;
use crate::failure::{Exit, Failure};
use crate::nats::Nats;

#[derive(Args)]
#[command(mut_arg("nats", |arg| arg.required(true)))]
pub(crate) struct Work {
    /// Split a part after this long, even if no other worker is idle
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true, default_value = "10")]
    budget: Duration,
    /// Let models call this standard plugin, or this one of TENON_PLUGIN_PATH
    #[arg(long, value_name = "NAME")]
    allow: Vec<String>,
    /// Let models call the plugins of this shared library
    #[arg(long = "plugin", value_name = "LIBRARY")]
    pub libraries: Vec<PathBuf>,
    /// Give a setting of an allowed plugin; a model must have just these settings
    #[arg(long = "set", value_name = "PLUGIN.NAME=VALUE", value_parser = setting)]
    settings: Vec<(String, String, String)>,
    #[command(flatten)]
    nats: Nats,
}

pub(crate) fn run(args: &Work) -> Exit {
    let Err(failure) = work(args);
    failure.report()
}

fn work(args: &Work) -> Result<Infallible, Failure> {
    let permits = permits(args)?;
    Ok(Worker::new(args.nats.connect()?, permits, args.budget).run()?)
}

fn permits(args: &Work) -> Result<Vec<Permit>, Failure> {
    let refused = |error: tenon_network::Error| Failure::Argument(error.to_string());
    let mut plugins = Vec::new();
    for library in &args.libraries {
        plugins.extend(Plugin::load(library).map_err(refused)?);
    }
    for name in &args.allow {
        let plugin = crate::plugins::available()?.into_iter().find(|plugin| plugin.name() == name);
        let unknown = || Failure::Argument(format!("there is no plugin {}; see `tenon plugin list`", quoted(name)));
        plugins.push(plugin.ok_or_else(unknown)?);
    }
    if let Some((name, ..)) = args.settings.iter().find(|(name, ..)| plugins.iter().all(|it| it.name() != name)) {
        return Err(Failure::Argument(format!("--set names the plugin {}, which is not allowed", quoted(name))));
    }
    let permit = |plugin: Plugin| {
        let own = args.settings.iter().filter(|(name, ..)| name == plugin.name());
        let mut settings: Vec<_> = own.map(|(_, name, value)| (name.clone(), value.clone())).collect();
        settings.sort();
        // Wrong settings are the operator's to mend, and now.
        plugin.with_settings(settings.clone(), "").map_err(refused)?;
        Ok(Permit { plugin, settings })
    };
    plugins.into_iter().map(permit).collect()
}

fn setting(text: &str) -> Result<(String, String, String), &'static str> {
    let parts = text.split_once('=').and_then(|(key, value)| Some((key.split_once('.')?, value)));
    let parts = parts.map(|((plugin, name), value)| (plugin.into(), name.into(), value.into()));
    parts.ok_or("expected a plugin, a name and a value, such as shipping.rates=rates.csv")
}
