//! `CSP-give-values` and `CSP-give-constraints`.

mod draft;
mod matching;
mod table;

use std::collections::{BTreeMap, BTreeSet};

use tenon_ccl::{Fusion, Problem};
use tenon_text::Diagnostic;

use self::draft::Draft;
use crate::limits::Limits;

/// One request for what an agent knows.
pub(crate) struct Inquiry<'a> {
    request: &'a Problem,
    /// Those that have something to say.
    pieces: Vec<Piece<'a>>,
    tag: &'a str,
    limits: &'a Limits,
    asked: BTreeSet<&'a str>,
    /// The names of the variables that are added.
    added: BTreeSet<String>,
}

/// Some knowledge, as it bears on the request.
#[derive(Clone)]
struct Piece<'a> {
    knowledge: &'a Problem,
    /// For each of its variables, those of the request that it speaks of.
    matches: Vec<Vec<usize>>,
}

impl<'a> Inquiry<'a> {
    pub fn new(
        request: &'a Problem,
        knowledge: &'a [Problem],
        tag: &'a str,
        limits: &'a Limits,
    ) -> Result<Self, Diagnostic> {
        let mut pieces = Vec::new();
        for knowledge in knowledge {
            let matches = matching::matches(request, knowledge)?;
            if matches.iter().any(|asked| !asked.is_empty()) {
                pieces.push(Piece { knowledge, matches });
            }
        }
        let asked = request.variables.iter().map(|variable| &*variable.name).collect();
        Ok(Self { request, pieces, tag, limits, asked, added: BTreeSet::new() })
    }

    /// The request's variables with the known values in place of their own, and the constraints that go with those.
    ///
    /// Pieces that have values for the same variables are alternatives. Otherwise all hold.
    pub fn values(mut self) -> Result<Problem, Diagnostic> {
        let pieces = std::mem::take(&mut self.pieces);
        let mut rivals: BTreeMap<BTreeSet<usize>, Vec<Problem>> = BTreeMap::new();
        for piece in &pieces {
            let piece = piece.with_values();
            let supplied: BTreeSet<usize> = piece.matches.iter().flatten().copied().collect();
            if !supplied.is_empty() {
                rivals.entry(supplied).or_default().push(self.renamed(&piece)?);
            }
        }
        let offers: Result<Vec<_>, _> = rivals.into_values().map(|rivals| self.fused(Fusion::or(), rivals)).collect();
        let offers = offers?;
        let offer = if offers.is_empty() { None } else { Some(self.fused(Fusion::and(), offers)?) };

        let mut draft = self.reply();
        let supplied: BTreeMap<_, _> =
            offer.iter().flat_map(|offer| &offer.variables).map(|one| (&one.name, one)).collect();
        for asked in &self.request.variables {
            // A variable without values may have misread its own number of slots.
            let mut like = asked.clone();
            like.types.clone_from(&supplied.get(&asked.name).unwrap_or(&asked).types);
            draft.variable(&asked.name, &like);
        }
        draft.tag_from_now_on(self.tag);
        if let Some(offer) = &offer {
            let targets = draft.variables(offer);
            draft.all(offer, &targets);
        }
        for Piece { knowledge, matches } in pieces.iter().filter(|piece| !table::has_conditions(piece.knowledge)) {
            let is_left_out =
                |variables: &[usize]| variables.iter().any(|&at| knowledge.variables[at].offers.is_empty());
            draft.constraints(knowledge, matches, is_left_out);
        }
        draft.finish()
    }

    /// The whole request, and all known constraints on its variables.
    pub fn constraints(mut self) -> Result<Problem, Diagnostic> {
        let mut draft = self.reply();
        let targets = draft.variables(self.request);
        draft.all(self.request, &targets);
        draft.tag_from_now_on(self.tag);
        for piece in std::mem::take(&mut self.pieces) {
            if table::has_conditions(piece.knowledge) {
                let (renamed, name) = (self.renamed(&piece.with_values())?, self.fresh_name("options"));
                let kept = self.asked_in(&renamed);
                if !kept.is_empty() {
                    let table = table::tabulate(&renamed, &kept, Some(&name), self.limits)?;
                    let targets = draft.variables(&table);
                    draft.values(&table, &targets, |at| table.variables[at].name == name);
                    draft.constraints(&table, &targets, |_| true);
                }
            } else {
                let targets = self.place(&piece, false, &mut draft);
                draft.values(piece.knowledge, &targets, |at| piece.matches[at].is_empty());
                draft.constraints(piece.knowledge, &targets, |_| true);
            }
        }
        draft.finish()
    }

    fn reply(&self) -> Draft {
        let reference = self.request.reference.as_ref().map(|reference| format!("{reference}.{}", self.tag));
        Draft::new(self.request, reference.as_deref())
    }

    /// The knowledge of `piece` in the request's names.
    fn renamed(&mut self, piece: &Piece) -> Result<Problem, Diagnostic> {
        let mut draft = Draft::new(piece.knowledge, None);
        let targets = self.place(piece, table::has_alternatives(piece.knowledge), &mut draft);
        draft.all(piece.knowledge, &targets);
        draft.finish()
    }

    /// Finds the variables of `piece` their places in `draft`. One that matches nothing is added if it has values, and
    /// relations tie it to one that matches or `all` are wanted.
    fn place(&mut self, piece: &Piece, all: bool, draft: &mut Draft) -> Vec<Vec<usize>> {
        let is_needed = piece.needed();
        let variables = piece.knowledge.variables.iter().zip(&piece.matches).zip(is_needed);
        let targets = variables.map(|((known, matches), is_needed)| match &matches[..] {
            [] if (is_needed || all) && !known.offers.is_empty() => {
                vec![draft.variable(&self.fresh_name(&known.name), known)]
            }
            _ => matches.iter().map(|&asked| draft.variable(&self.request.variables[asked].name, known)).collect(),
        });
        targets.collect()
    }

    /// `operands` as one problem that means the same under a single tag.
    fn fused(&mut self, fusion: Fusion, mut operands: Vec<Problem>) -> Result<Problem, Diagnostic> {
        let fused = match &operands[..] {
            [only] if !table::has_alternatives(only) => operands.swap_remove(0),
            _ => fusion.size_limit(self.limits.size).fuse(&operands)?,
        };
        if !table::has_alternatives(&fused) {
            return Ok(fused);
        }
        let kept = self.asked_in(&fused);
        let name = (kept.len() > 1).then(|| self.fresh_name("options"));
        table::tabulate(&fused, &kept, name.as_deref(), self.limits)
    }

    fn asked_in(&self, problem: &Problem) -> Vec<usize> {
        (0..problem.variables.len()).filter(|&at| self.asked.contains(&*problem.variables[at].name)).collect()
    }

    /// It starts with the tag, so that fusion does not take the variables that two agents add for one.
    fn fresh_name(&mut self, wish: &str) -> String {
        let plain = format!("{}.{wish}", self.tag);
        let mut names = std::iter::once(plain.clone()).chain((2..).map(|number| format!("{plain}.{number}")));
        let is_fresh = |name: &String| !self.asked.contains(&**name) && self.added.insert(name.clone());
        names.find(is_fresh).expect("there are more numbers than variables")
    }
}

impl Piece<'_> {
    /// Without the matches of variables for which it knows no values.
    fn with_values(&self) -> Self {
        let mut piece = self.clone();
        let matches = piece.matches.iter_mut().zip(&self.knowledge.variables);
        matches.filter(|(_, known)| known.offers.is_empty()).for_each(|(matches, _)| matches.clear());
        piece
    }

    /// For each variable, whether it matches, or a chain of relations over variables with values leads to one that does.
    fn needed(&self) -> Vec<bool> {
        let mut neighbours = vec![Vec::new(); self.matches.len()];
        for &[left, right] in self.knowledge.relations.iter().map(|relation| &relation.variables) {
            neighbours[left].push(right);
            neighbours[right].push(left);
        }
        let mut is_needed: Vec<bool> = self.matches.iter().map(|asked| !asked.is_empty()).collect();
        let mut pending: Vec<usize> = (0..is_needed.len()).filter(|&at| is_needed[at]).collect();
        while let Some(at) = pending.pop() {
            for &next in &neighbours[at] {
                if !is_needed[next] && !self.knowledge.variables[next].offers.is_empty() {
                    is_needed[next] = true;
                    pending.push(next);
                }
            }
        }
        is_needed
    }
}
