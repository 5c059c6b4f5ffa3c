//! A problem's constraint graph and its conflicts, in the user's own names.

use tenon_network::{Answer, AnyVar, Constraint, Field, Network, Options, is_hidden, shown_name};

use crate::failure::Failure;
use crate::print::counted;

pub(crate) struct Graph {
    pub variables: Vec<String>,
    pub links: Vec<Link>,
}

/// A constraint of a [`Graph`].
pub(crate) struct Link {
    /// What a conflict calls it.
    pub name: String,
    /// A word or a sign to show beside it; it may be empty.
    pub label: String,
    /// Indices into [`Graph::variables`], each once.
    pub variables: Vec<usize>,
}

/// Constraints that cannot hold together.
pub(crate) struct Conflict {
    pub members: Vec<Member>,
    /// Whether each member is known to be needed.
    pub is_minimal: bool,
}

pub(crate) struct Member {
    /// Its name, or else its place.
    pub name: String,
    /// What it says, in short; it may be empty.
    pub gist: String,
}

impl Conflict {
    pub fn heading(&self) -> String {
        let doubt = if self.is_minimal { "" } else { " (not minimal)" };
        match self.members.len() as u64 {
            0 => "conflict: the declared domains alone leave no solution".into(),
            1 => format!("conflict: 1 constraint that cannot hold{doubt}"),
            count => format!("conflict: {} that cannot hold together{doubt}", counted(count, "constraint")),
        }
    }

    /// A line for each of the first `most` members, and one for the rest.
    pub fn lines(&self, most: usize) -> impl Iterator<Item = String> {
        let line =
            |Member { name, gist }: &Member| if gist.is_empty() { name.clone() } else { format!("{name}: {gist}") };
        let rest = self.members.len().saturating_sub(most);
        self.members.iter().take(most).map(line).chain((rest > 0).then(|| format!("and {rest} more")))
    }
}

impl Conflict {
    /// Why `network`, whose constraints have the user's names, has no solution.
    pub fn of(network: &Network, proof: &Answer, options: &Options) -> Result<Self, Failure> {
        let (conflict, all) = (tenon_network::conflict_of(network, proof, options)?, network.constraints());
        let member =
            |&constraint| Ok(Member { name: constraint_name(network, &all, constraint)?, gist: String::new() });
        let members = conflict.constraints().iter().map(member).collect::<Result<_, Failure>>()?;
        Ok(Self { members, is_minimal: conflict.is_minimal() })
    }
}

impl Graph {
    /// The graph of a network that has the user's names. A component type is one node, and a port a link.
    pub fn of(network: &Network) -> Result<Self, Failure> {
        let (mut handles, all) = (network.variables(), network.constraints());
        handles.retain(|&var| !network.variable_name(var).is_ok_and(is_hidden));
        let variables = handles.iter().map(|&var| Ok(network.variable_name(var)?.to_owned()));
        let kinds = network.components();
        let node_of = |kind| kinds.iter().position(|&other| other == kind).map(|position| handles.len() + position);
        let link = |constraint| {
            let name = constraint_name(network, &all, constraint)?;
            let shown = network.variables_of(constraint)?.into_iter().filter_map(|var| drawn_as(network, var));
            let mut variables: Vec<usize> = shown.filter_map(|var| handles.binary_search(&var).ok()).collect();
            variables.sort_unstable();
            variables.dedup();
            variables.extend(network.components_of(constraint)?.into_iter().filter_map(node_of));
            // Of a place, the line is enough.
            let line = name.rsplit(':').nth(1).filter(|line| line.parse::<u32>().is_ok());
            let label = line.map_or_else(|| name.clone(), |line| format!("line {line}"));
            Ok(Link { name, label, variables })
        };
        let mut graph = Self {
            variables: variables.collect::<Result<_, Failure>>()?,
            links: all.iter().copied().map(link).collect::<Result<_, Failure>>()?,
        };
        for &kind in &kinds {
            let description = network.description(kind)?;
            for ((name, _), field) in description.fields.iter().zip(network.fields(kind)?) {
                let Field::Port(port) = field else { continue };
                let mut variables: Vec<usize> = [kind, port.target()].into_iter().filter_map(node_of).collect();
                variables.dedup();
                graph.links.push(Link {
                    name: format!("{}.{name}", description.name),
                    label: format!(".{name}"),
                    variables,
                });
            }
            graph.variables.push(description.name);
        }
        Ok(graph)
    }
}

/// A hidden variable is drawn as the variable that it belongs to, or else not at all.
fn drawn_as(network: &Network, var: AnyVar) -> Option<AnyVar> {
    let name = network.variable_name(var).ok()?;
    if is_hidden(name) { network.variable_named(shown_name(name)) } else { Some(var) }
}

/// One that was saved with no name and no place is called by its number among `all`, from 1.
fn constraint_name(network: &Network, all: &[Constraint], constraint: Constraint) -> Result<String, Failure> {
    Ok(match network.constraint_name(constraint)? {
        "" => format!("#{}", all.partition_point(|&other| other <= constraint)),
        name => name.into(),
    })
}
