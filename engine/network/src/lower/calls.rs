//! Lowering calls of plugins' functions, and declaring objects.

use std::sync::Arc;

use tenon_constraints::clause;
use tenon_constraints::linear::Relation;
use tenon_constraints::strings::Strings;
use tenon_domains::{MAX_INT, MIN_INT};
use tenon_kernel::{Atom, Lit, Solver, View};

use super::Lowering;
use crate::attachments::declaration::Kind;
use crate::attachments::{Attribute, Call, Codec, Maker, Objects, Poster, Slot, Thing, World, lock};
use crate::expr::{Op, Term};

impl Lowering<'_> {
    /// Posts `term` if it equates a variable with an integer function of variables, and returns whether it does. The
    /// methods then narrow that variable itself, with no equation in between.
    pub(super) fn post_definition(&mut self, term: &Term) -> bool {
        let Term::Node(equation) = term else { return false };
        let (
            Op::Compare(Relation::Eq),
            [Term::Node(node), y @ Term::Variable(..)] | [y @ Term::Variable(..), Term::Node(node)],
        ) = (&equation.op, &equation.arguments[..])
        else {
            return false;
        };
        let Op::Call(call) = &node.op else { return false };
        let is_plain =
            call.relation().variables.iter().all(|(_, kind)| *kind == Kind::Int) && call.relation().is_total();
        if !is_plain || node.depth > 1 {
            return false;
        }
        let result = Attribute { slot: self.argument(y, Kind::Int), applies: Lit::TRUE };
        let slots = node.arguments.iter().map(|term| self.argument(term, Kind::Int)).collect();
        let mut poster = Poster { solver: self.solver, tied: &mut self.tied };
        poster.relate(call.plugin.opened(), call.index, slots, Lit::TRUE, &result);
        true
    }

    /// The code of the value of a call. For a real that is the rank of a double.
    pub(super) fn call_view(&mut self, call: &Call, arguments: &[Term]) -> View {
        let (defined, overflows) = (self.defined.len(), self.overflows.len());
        let kinds = call.relation().variables.iter().map(|variable| variable.1);
        let slots: Vec<Slot> = arguments.iter().zip(kinds).map(|(term, kind)| self.argument(term, kind)).collect();
        // The plugin is not asked about an argument that is undefined, or has overflowed.
        let integers = slots.iter().filter(|slot| matches!(slot.codec, Codec::Int));
        let in_range = integers.flat_map(|slot| [slot.view.ge(MIN_INT), slot.view.le(MAX_INT)]);
        let given = self.defined[defined..].iter().map(|&lit| Atom::from(lit));
        let is_asked = clause::all(self.solver, in_range.chain(given));
        let mut poster = Poster { solver: self.solver, tied: &mut self.tied };
        let Attribute { slot, applies } = poster.call(call.plugin.opened(), call.index, slots, is_asked);
        // After an overflow the constraint is waived, and must not be refuted through the value.
        let excuses = self.overflows[overflows..].iter().copied();
        let is_defined = clause::any(self.solver, excuses.chain([applies.into()]));
        self.note_defined(is_defined);
        slot.view
    }

    fn argument(&mut self, term: &Term, kind: Kind) -> Slot {
        let view = if kind == Kind::Real { self.double_view(term) } else { self.view(term) };
        match kind {
            Kind::Bool => Slot { view, codec: Codec::Bool },
            Kind::Int => Slot { view, codec: Codec::Int },
            Kind::Real => Slot { view, codec: Codec::Real },
            Kind::Text => {
                let strings = Strings::of(self.solver);
                Slot { view: strings.require_text(self.solver, view), codec: Codec::Text(strings) }
            }
            Kind::Object(_) => thing(self.solver, view).slot(),
        }
    }
}

/// The object variable whose code is `x`.
pub(crate) fn thing(solver: &mut Solver, x: View) -> Arc<Thing> {
    lock(&solver.shared::<World>()).thing(x)
}

/// A new object variable.
pub(crate) fn declare(solver: &mut Solver, of: &Objects) -> View {
    let thing = Maker::new(solver, of.plugin.opened()).thing(of.kind, Lit::TRUE, &of.name);
    Poster { solver, tied: &mut Default::default() }.activate(&thing);
    thing.code
}

/// The keys of the objects that `x` may still be, in order, unless it is open.
pub(crate) fn report(solver: &mut Solver, x: View) -> Option<Vec<String>> {
    let thing = thing(solver, x);
    let codes = thing.is_closed(solver.domains()).then(|| solver.report(x))?;
    let mut keys: Vec<String> = codes.iter().filter_map(|code| Some(thing.table.object(code)?.key().into())).collect();
    keys.sort_unstable();
    Some(keys)
}

/// The bytes of objects that `solver` keeps for as long as it has variables of their types.
pub(crate) fn memory(solver: &mut Solver) -> usize {
    lock(&solver.shared::<World>()).memory()
}
