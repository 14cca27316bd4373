//! Which variables hold the live memory. A variable *holds* what would be freed without it: in a heap
//! snapshot, that is what it dominates. This is found by trying, with one walk for each suspect.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::census::{Amount, MOST_NAMED, most_frequent};
use super::retention::{Owner, Survey, Surveyor};
use crate::machine::{Machine, Pending, Program, Work};
use crate::observe::View;
use crate::{Datum, Expr, Span};

/// The most variables that are tried together, when no one of them holds much alone.
const MOST_SHARERS: usize = 4;

/// A variable, in all the frames that have it, and what it holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Holder {
    /// Its name.
    pub variable: String,
    /// The function that it is written in, or `None` outside any.
    pub function: Option<String>,
    /// The form that binds it, unless it is global.
    pub bound_in: Option<Span>,
    /// If the path to it starts on the stack, the call that is being waited for there.
    pub awaiting: Option<Datum>,
    /// What would be freed without it. If it lies on another holder's path, that one's part is left out.
    pub amount: Amount,
    /// Whether `amount` is freed only without all of the holders that have this set.
    pub is_shared: bool,
    /// If it is a chain of thunks that is being forced, how many frames of the stack wait for that.
    pub forcing_frames: usize,
    /// The variables that lead to it, the outermost first. A library's are left out.
    pub path: Vec<String>,
    /// What has the frames that it is in, at the end of that path, and how many frames those are.
    pub keepers: Option<(Keeper, usize)>,
}

/// Something that keeps a frame of variables alive, by having it for its environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Keeper {
    /// A call that has not returned.
    Call,
    /// A function that was made there.
    Closure,
    /// An operand that was put off there.
    Thunk,
    /// A call that a continuation has saved.
    Continuation,
}

/// An expression that waits in many frames of the stack.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Waiting {
    /// The expression.
    pub site: Span,
    /// The function that it is written in, or `None` outside any.
    pub function: Option<String>,
    /// How many frames it waits in.
    pub frames: usize,
}

/// A variable that has been tried.
struct Suspect {
    variable: Owner,
    freed: Amount,
    is_shared: bool,
    /// The walk that left it out.
    survey: Survey,
}

impl Suspect {
    fn is_behind(&self, other: Owner) -> bool {
        self.survey.route.as_ref().is_some_and(|route| route.through.contains(&other))
    }
}

struct Inquest<'a> {
    surveyor: Surveyor<'a>,
    /// The walk that left nothing out.
    whole: Survey,
}

impl Inquest<'_> {
    fn freed_without(&mut self, variables: &[Owner]) -> Amount {
        self.whole.live.less(self.surveyor.survey(variables).live)
    }

    fn try_without(&mut self, variable: Owner) -> Suspect {
        let survey = self.surveyor.survey(&[variable]);
        Suspect { variable, freed: self.whole.live.less(survey.live), is_shared: false, survey }
    }

    /// The variables that hold the most, the largest first.
    fn suspects(&mut self) -> Vec<Suspect> {
        let likely = most_frequent(self.whole.reached_through.clone());
        let mut suspects: Vec<_> = likely.map(|(variable, _)| self.try_without(variable)).collect();
        suspects.sort_by_key(|suspect| Reverse(suspect.freed.bytes()));
        self.prefer_the_innermost(&mut suspects);
        self.add_sharers(&mut suspects);
        suspects.retain(|suspect| suspect.freed.bytes() > 0);
        suspects.sort_by_key(|suspect| Reverse(suspect.freed.bytes()));
        suspects.truncate(MOST_NAMED);
        suspects
    }

    /// If the largest holder holds nearly all that it does by way of another variable, that one is nearer
    /// to the fault. The variables on the path to it are then left with only what they hold besides.
    fn prefer_the_innermost(&mut self, suspects: &mut [Suspect]) {
        let Some(largest) = suspects.first() else { return };
        let is_inner = |suspect: &Suspect| {
            suspect.is_behind(largest.variable)
                && suspect.freed.bytes() >= largest.freed.bytes() / 5 * 4
        };
        let Some(position) = suspects.iter().rposition(is_inner) else { return };
        let (outer, inner) = suspects.split_at_mut(position);
        for suspect in outer {
            let besides =
                self.freed_without(&[inner[0].variable, suspect.variable]).less(inner[0].freed);
            if besides.bytes() < suspect.freed.bytes() {
                suspect.freed = besides;
            }
        }
    }

    /// If half of the memory is freed only when several variables are left out together, names them all.
    fn add_sharers(&mut self, suspects: &mut Vec<Suspect>) {
        let Some((sharers, freed)) = self.sharers(suspects) else { return };
        suspects.retain(|suspect| !sharers.contains(&suspect.variable));
        for variable in sharers {
            suspects.push(Suspect { freed, is_shared: true, ..self.try_without(variable) });
        }
    }

    fn sharers(&mut self, suspects: &[Suspect]) -> Option<(Vec<Owner>, Amount)> {
        let half = self.whole.live.bytes() / 2;
        let is_much = |variables: &[Owner], freed: Amount| {
            let among = suspects.iter().filter(|suspect| variables.contains(&suspect.variable));
            freed.bytes() > half + among.map(|suspect| suspect.freed.bytes()).sum::<usize>()
        };
        if suspects.iter().any(|suspect| suspect.freed.bytes() >= half) {
            return None;
        }
        // Leave out whichever variable leads to the most, again and again.
        let (mut sharers, mut freed) = (Vec::new(), Amount::default());
        let mut reached_through = self.whole.reached_through.clone();
        while !is_much(&sharers, freed) {
            let (next, _) = most_frequent(reached_through).next()?;
            sharers.push((sharers.len() < MOST_SHARERS).then_some(next)?);
            let survey = self.surveyor.survey(&sharers);
            (freed, reached_through) = (self.whole.live.less(survey.live), survey.reached_through);
        }
        // Some of those may have been bystanders.
        for variable in sharers.clone() {
            let others: Vec<Owner> = sharers.iter().copied().filter(|&it| it != variable).collect();
            let by_others = self.freed_without(&others);
            if is_much(&others, by_others) {
                (sharers, freed) = (others, by_others);
            }
        }
        Some((sharers, freed))
    }
}

#[doc(hidden)]
impl View<'_> {
    pub(super) fn holders(self) -> Vec<Holder> {
        let mut surveyor = Surveyor::new(self.machine);
        let whole = surveyor.survey(&[]);
        let suspects = Inquest { surveyor, whole }.suspects();
        suspects.into_iter().map(|suspect| self.holder(suspect)).collect()
    }

    fn holder(self, Suspect { variable, freed, is_shared, survey }: Suspect) -> Holder {
        let code = self.code();
        let name = |variable: Owner| match variable {
            Owner::Global(name) => self.name(name).to_owned(),
            Owner::Local(id, slot) => {
                self.name(code.procedure(id).variables[slot.index()]).to_owned()
            }
        };
        let procedure = match variable {
            Owner::Global(_) => None,
            Owner::Local(id, _) => Some(code.procedure(id)),
        };
        let is_shown = |variable: &Owner| match *variable {
            Owner::Global(_) => true,
            Owner::Local(id, _) => !self.is_hidden(code.procedure(id).span),
        };
        let route = survey.route.as_ref().filter(|_| procedure.is_some());
        Holder {
            variable: name(variable),
            function: procedure.and_then(|procedure| self.function_around(procedure.body)),
            bound_in: procedure.map(|procedure| procedure.span),
            awaiting: route.and_then(|route| self.awaited_call(route.start?)),
            amount: freed,
            is_shared,
            forcing_frames: survey.forcing_frames,
            path: route
                .iter()
                .flat_map(|route| &route.through)
                .copied()
                .filter(is_shown)
                .map(name)
                .collect(),
            keepers: route.map(|route| (route.keeper, route.count)),
        }
    }

    /// What `frame` waits for, if that is a call of a program's function. Anything else is soon over.
    fn awaited_call(self, Pending { awaiting, env, .. }: Pending) -> Option<Datum> {
        let function = self.machine.operator_of(awaiting, env)?;
        let is_shown = !self.is_hidden(self.code().span(awaiting));
        (is_shown && !function.is_builtin()).then(|| self.code().datum(awaiting).clone())
    }

    fn function_around(self, expr: Expr) -> Option<String> {
        let function = self.code().function_around(expr)?;
        Some(self.machine.program.procedure_name(function).to_owned())
    }

    /// The expressions that wait in the most frames of the stack, the most first.
    pub fn waiting(self) -> Vec<Waiting> {
        let Machine { stack, heap, program: Program { code, .. }, .. } = self.machine;
        let mut counts: FxHashMap<Expr, usize> = FxHashMap::default();
        for frame in stack.iter(heap).filter(|frame| frame.work != Work::Thunk) {
            *counts.entry(frame.site).or_default() += 1;
        }
        let waiting = |(site, frames)| Waiting {
            site: code.span(site),
            function: self.function_around(site),
            frames,
        };
        most_frequent(counts).map(waiting).collect()
    }
}
