//! Declaring events, and asking about them.

use tenon_network::{Event, Network, Options, Window};

use super::declare::indices;
use super::{Domain, Editor, Reply, Session};
use crate::fault::{Faults, Located, Result};
use crate::names::{Entry, element_name};
use crate::syntax::{Declarator, EventDeclarator, Node, WindowSyntax};
use crate::value::{Axis, Sort};

impl Editor<'_> {
    pub(super) fn declare_events(&mut self, events: &[EventDeclarator], syntax: &WindowSyntax) -> Result<(), Faults> {
        for EventDeclarator { declarator: Declarator { name, axes }, index_names } in events {
            self.check_unused(name)?;
            self.evaluator().resolve(axes, None)?;
            self.evaluator().resolve_window(syntax, index_names)?;
            let axes = self.evaluator().axes(axes)?;
            let count: usize = axes.iter().map(Axis::len).product();
            for offset in 0..count {
                self.state.effort.poll(offset, name.at)?;
                let indices = indices(&axes, offset);
                let window = self.evaluator().window(syntax, index_names, &indices)?;
                self.network.event(&element_name(&name.text, &indices), window).at(syntax.at)?;
            }
            if !axes.is_empty() {
                self.state.scope.declare(&name.text, Entry::Array(axes, Sort::Event));
            }
        }
        Ok(())
    }
}

impl Session {
    /// `relations first, second`.
    pub(super) fn relations(&mut self, nodes: &[Node; 2]) -> Result<Reply, Faults> {
        self.evaluator().resolve(nodes, None)?;
        let ([first, second], at) =
            ([self.evaluator().event(&nodes[0])?, self.evaluator().event(&nodes[1])?], nodes[0].at);
        let possible = self.network.possible_relations(first, second, &self.options()()).at(at)?;
        let name = |event| self.network.variable_name(event).map(str::to_owned).at(at);
        let events = [name(first)?, name(second)?];
        Ok(Reply::Relations { events, relations: *possible.values(), complete: possible.is_complete() })
    }
}

/// The starts that propagation leaves, or with `search` those in some solution; and whether that is all of them.
pub(super) fn starts(
    network: &mut Network,
    event: Event,
    search: Option<&Options>,
) -> tenon_network::Result<(Domain, bool)> {
    let duration = event.duration();
    let Some(options) = search else {
        let starts = network.starts(event)?;
        return Ok((Domain::Event { starts: starts.ranges().to_vec(), step: starts.step(), duration }, true));
    };
    if let Some(start) = tenon_network::start_variable(event) {
        let possible = network.possible_values(start, options)?;
        let starts = possible.values().ranges().to_vec();
        return Ok((Domain::Event { starts, step: 1, duration }, possible.is_complete()));
    }
    // Counting in steps keeps a run of starts a range.
    let Window { earliest_start, latest_end, step, .. } = event.window();
    let last = (latest_end - duration - earliest_start) / step;
    let (origin, first) = (earliest_start % step, earliest_start / step);
    network.push();
    let possible = network.int("", first..=first + last).and_then(|steps| {
        network.post(event.start().eq(steps * step + origin))?;
        network.possible_values(steps, options)
    });
    network.pop()?;
    let possible = possible?;
    let starts = possible.values().ranges().iter().map(|&(from, to)| (origin + from * step, origin + to * step));
    Ok((Domain::Event { starts: starts.collect(), step, duration }, possible.is_complete()))
}
