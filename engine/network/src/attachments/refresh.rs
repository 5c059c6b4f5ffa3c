//! Forgetting what a plugin has said.

use super::Plugin;
use crate::expr::Op;
use crate::model::has_operator;
use crate::values::Values;
use crate::{Network, Result};

impl Network {
    /// The world has changed: forgets what `plugin` has said, and all that was inferred from it. Other networks that
    /// share the plugin need a refresh of their own.
    pub fn refresh(&mut self, plugin: &Plugin) -> Result<()> {
        plugin.instance()?.refresh()?;
        let (model, Some(live)) = (&self.model, &mut self.live) else { return Ok(()) };
        let is_its =
            |&index: &u32| matches!(&model.variables[index].domain, Values::Objects(of) if of.plugin == *plugin);
        let variables: Vec<u32> = model.variables.keys().iter().map(|key| key.index).filter(is_its).collect();
        let calls_it = |op: &Op| matches!(op, Op::Call(call) if call.plugin == *plugin);
        let all = model.constraints.keys().into_iter().map(|key| key.index);
        let mut constraints: Vec<u32> = all.filter(|&at| has_operator(&model.constraints[at].term, calls_it)).collect();
        constraints.extend(variables.iter().flat_map(|&index| &model.variables[index].constraints));
        constraints.sort_unstable();
        constraints.dedup();
        live.rebuild(model, &variables, &constraints);
        Ok(())
    }
}
