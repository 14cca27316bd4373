//! Says which variable a name meant in each column.

use kamin_core::{Span, abbreviate};

use super::{Evidence, Rows, Side, Visits};
use crate::compare::operands::sources_with;
use crate::compare::testimony::{Finding, Home, Lookup, Passing};
use crate::sentence::{Sentence, sentence};

/// How many of the variables that an operand has read are spoken of.
const READINGS_TOLD: usize = 2;

impl Evidence<'_> {
    /// The paragraph for a variable whose scope is the cause.
    pub(super) fn variable(&self, place: Span, sides: &[Side<'_>; 2]) -> Sentence {
        let row = sides[0].testimony.row;
        let visits = |side: &Side<'_>| {
            let facts = side.testimony.variables.get(&place)?;
            let last_stands_alone = facts.in_last_row.disputed.is_some();
            Some(Visits { first_row: facts.first_row, last_row: facts.last_row, last_stands_alone })
        };
        let (rows, when) = Rows::choose(sides.each_ref().map(visits), row);
        let lookups =
            sides.each_ref().map(|side| rows.of(side.testimony.variables.get(&place), row));
        let homes = lookups.map(|lookup| lookup?.most_telling()?.home.as_ref());
        let is_one_function =
            matches!(homes, [Some(one), Some(other)] if one.owner() == other.owner());
        let clause = |(side, lookup): (&Side<'_>, Option<&Lookup>)| {
            let Some((lookup, finding)) = lookup.zip(lookup.and_then(Lookup::most_telling)) else {
                return side.is_complete.then(|| self.story(side, "never came to it".into()));
            };
            let found = self.found(place, finding, is_one_function);
            let which = if lookup.uses > 1 { " at least once" } else { "" };
            let role = finding.is_assignment.then_some("that the variable to assign was ");
            let start = format!("used {} scope, and{which} found ", finding.scope);
            Some(self.story(side, sentence![start, role, found]))
        };
        let clauses = Sentence::join(sides.iter().zip(lookups).filter_map(clause), "");
        let call = lookups.into_iter().find_map(|lookup| lookup?.most_telling()?.reached_from);
        let caller = call.map(|call| sentence![", reached from ", self.subject(call)]);
        sentence![self.subject(place), caller, when, ":", clauses]
    }

    /// Sentences on the variables in `operand` that the columns found in other frames, or after other
    /// assignments. If there are none, the same for those that were read in the functions that it called.
    pub(super) fn readings(
        &self,
        operand: Span,
        sides: &[Side<'_>; 2],
        facts: [Option<&Passing>; 2],
        rows: Rows,
    ) -> Sentence {
        let found = |side: &Side<'_>, what| sentence![self.name(side.column), " found ", what];
        let reading = |start: &str, place: Span, one: &Finding, other: &Finding| {
            let [one, other] = self.contrast(place, one, other)?;
            let (one, other) = (found(&sides[0], one), found(&sides[1], other));
            Some(sentence![start, self.subject(place), " was read, ", one, ", but ", other, "."])
        };
        let is_inside = |place: &Span| {
            place.source() == operand.source() && operand.range().contains(&place.range().start)
        };
        let mut inside: Vec<Span> =
            sides[0].testimony.variables.keys().copied().filter(is_inside).collect();
        inside.sort_by_key(|place| place.range().start);
        inside.dedup_by_key(|place| self.quote(*place));
        // An assignment through the operand's own parameter has had its sentence already.
        let told =
            facts.iter().flatten().filter_map(|facts| Some(facts.assignments.as_ref()?.first));
        let directly = inside.into_iter().filter_map(|place| {
            let [one, other] = sides.each_ref().map(|side| {
                rows.of(side.testimony.variables.get(&place), side.testimony.row)?.first.as_ref()
            });
            let (one, other) = (one?, other?);
            let is_told =
                |finding: &Finding| told.clone().any(|at| finding.last_assignment == Some(at));
            reading(" The first time that ", place, one, other)
                .filter(|_| place != operand || !(is_told(one) || is_told(other)))
        });
        let directly: Vec<Sentence> = directly.take(READINGS_TOLD).collect();
        let ([Some(one), Some(other)], []) = (facts, &directly[..]) else {
            return Sentence::join(directly, "");
        };
        let further_off = one.readings.iter().find_map(|(place, finding)| {
            let (_, others) = other.readings.iter().find(|(at, _)| at == place)?;
            reading(" On the way, when ", *place, finding, others)
        });
        further_off.unwrap_or_default()
    }

    /// Words for two readings of the variable at `place`, if they differ in a way that explains something.
    fn contrast(&self, place: Span, one: &Finding, other: &Finding) -> Option<[Sentence; 2]> {
        let owner = |finding: &Finding| finding.home.as_ref().map(Home::owner);
        let with_origin = |finding: &Finding| {
            let origin =
                finding.last_assignment.map(|at| sentence![", left there by ", self.subject(at)]);
            Some(sentence![finding.value.clone()?, origin])
        };
        if one.is_assignment {
            None
        } else if owner(one) != owner(other) {
            Some([one, other].map(|finding| self.found(place, finding, false)))
        } else if one.value != other.value && one.last_assignment != other.last_assignment {
            Some([with_origin(one)?, with_origin(other)?])
        } else {
            None
        }
    }

    /// Such as "2 in the global `rate`".
    fn found(&self, place: Span, finding: &Finding, counts_calls: bool) -> Sentence {
        let name = self.quote(place);
        let variable = match &finding.home {
            None => return sentence!["no ", name, " that had a value"],
            Some(Home::Global) => sentence!["the global ", name],
            Some(Home::Block(form)) => {
                let keyword = abbreviate(sources_with(self.columns, *form).keyword(*form));
                sentence![format!("the {name} of the `{keyword}` at "), self.place(*form)]
            }
            Some(Home::Call(function, None)) => {
                format!("the {name} of a call of `{function}`").into()
            }
            Some(Home::Call(function, Some((call, number)))) if counts_calls => {
                let start = format!("the {name} of call {number} of `{function}`");
                sentence![start, " in its top-level form, made by ", self.subject(*call)]
            }
            Some(Home::Call(function, Some((call, _)))) => {
                sentence![format!("the {name} of `{function}`, as called by "), self.subject(*call)]
            }
        };
        match &finding.value {
            Some(value) if !finding.is_assignment => sentence![value.as_str(), " in ", variable],
            _ => variable,
        }
    }
}
