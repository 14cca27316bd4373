//! What one column was seen to do at each operand and each variable.

use kamin_core::{Pass, Scope, Span};
use rustc_hash::FxHashMap;

/// The most values that are noted at one place.
const VALUES_KEPT: usize = 4;

/// The first few values. One that comes twice in a row is noted once.
#[derive(Clone, Default)]
pub(super) struct Values {
    pub(super) texts: Vec<String>,
    /// Whether any have been left out between those, as repeats or because they cannot be shown.
    pub(super) has_gaps: bool,
    pub(super) has_unshown: bool,
    pub(super) has_more: bool,
}

impl Values {
    pub(super) fn add(&mut self, text: impl FnOnce() -> Option<String>) {
        if self.has_more {
            return;
        }
        match text() {
            None => (self.has_gaps, self.has_unshown) = (true, true),
            Some(text) if self.texts.last() == Some(&text) => self.has_gaps = true,
            Some(_) if self.texts.len() == VALUES_KEPT => self.has_more = true,
            Some(text) => self.texts.push(text),
        }
    }
}

/// The assignments that went through a parameter.
#[derive(Clone, Default)]
pub(super) struct Assignments {
    pub(super) first: Span,
    pub(super) has_others: bool,
    pub(super) is_to_element: bool,
    /// What they stored. For an element, each text is such as "element 2 to 7".
    pub(super) stored: Values,
    /// What the place held before the first.
    pub(super) overwritten: Option<String>,
    /// The first other variable in the text to be read while the place held such a value, and that value.
    pub(super) reader: Option<(Span, String)>,
}

/// An assignment that was made while an operand was being evaluated.
#[derive(Clone)]
pub(super) struct Effect {
    pub(super) at: Span,
    pub(super) is_global: bool,
    pub(super) stored: Values,
}

/// What was done with an operand.
#[derive(Clone, Default)]
pub(super) struct Passing {
    pub(super) pass: Pass,
    pub(super) times: u32,
    /// The operator of its call. `None` if it gives a local name its value.
    pub(super) operator: Option<Span>,
    /// Whether a variable or an element was passed, and not just its value.
    pub(super) is_place: bool,
    /// If it is a variable whose content was simply handed on, whether that was ever still a thunk.
    pub(super) handed_on_thunk: Option<bool>,
    /// What it gave when it was evaluated or read.
    pub(super) values: Values,
    /// The last variable whose reading made its thunk be evaluated.
    pub(super) needed_by: Option<Span>,
    pub(super) was_reused: bool,
    pub(super) effect: Option<Effect>,
    /// The first few variables that were read while it was being evaluated, and what was found.
    pub(super) readings: Vec<(Span, Finding)>,
    /// The first assignment that named its parameter, whether or not that went any further.
    pub(super) parameter_assignment: Option<Span>,
    pub(super) assignments: Option<Assignments>,
    /// The first change that a built-in made to a part of the argument, or to the element that was passed.
    pub(super) mutation: Option<Span>,
    pub(super) reached_from: Option<Caller>,
}

/// For a place in a library, the program's call that was under way when it was first reached.
#[derive(Clone, Copy)]
pub(super) struct Caller {
    pub(super) call: Span,
    /// Whether other calls have reached it too.
    pub(super) has_others: bool,
}

/// Where a variable lives.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Home {
    Global,
    /// A frame of this function. If it is known: the call that made it, and which call of its form that was.
    Call(String, Option<(Span, u32)>),
    /// A frame of this form, which only binds names.
    Block(Span),
}

impl Home {
    /// What it is a frame of, whichever call made it.
    pub(super) fn owner(&self) -> Self {
        match self {
            Self::Call(function, _) => Self::Call(function.clone(), None),
            other => other.clone(),
        }
    }
}

/// What one use of a variable found.
#[derive(Clone)]
pub(super) struct Finding {
    pub(super) is_assignment: bool,
    pub(super) scope: Scope,
    /// `None` if there was no such variable, or it had not been given a value yet.
    pub(super) home: Option<Home>,
    /// `None` if it held something whose text says nothing, such as a thunk.
    pub(super) value: Option<String>,
    pub(super) last_assignment: Option<Span>,
    /// For a variable in a library, the program's call that was under way.
    pub(super) reached_from: Option<Span>,
}

/// The uses of a variable that are worth telling.
#[derive(Clone, Default)]
pub(super) struct Lookup {
    pub(super) uses: u32,
    pub(super) first: Option<Finding>,
    /// The first at which static and dynamic scope lead to different variables.
    pub(super) disputed: Option<Finding>,
    /// The first at which those variables have different values, too.
    pub(super) decisive: Option<Finding>,
}

impl Lookup {
    pub(super) fn most_telling(&self) -> Option<&Finding> {
        self.decisive.as_ref().or(self.disputed.as_ref()).or(self.first.as_ref())
    }
}

/// The facts of one place.
#[derive(Default)]
pub(super) struct Facts<T> {
    /// How many places were reached before it.
    pub(super) order: usize,
    pub(super) first_row: usize,
    pub(super) last_row: usize,
    pub(super) in_last_row: T,
    pub(super) in_all_rows: T,
}

#[derive(Default)]
pub(super) struct Testimony {
    pub(super) row: usize,
    pub(super) operands: FxHashMap<Span, Facts<Passing>>,
    pub(super) variables: FxHashMap<Span, Facts<Lookup>>,
}

impl<T: Default> Facts<T> {
    /// Applies `note` to the facts of this `row`, and to those of all.
    pub(super) fn note(&mut self, row: usize, note: impl Fn(&mut T)) {
        if self.last_row != row {
            (self.last_row, self.in_last_row) = (row, T::default());
        }
        note(&mut self.in_last_row);
        note(&mut self.in_all_rows);
    }
}

impl Testimony {
    fn new_facts<T: Default>(&self) -> impl FnOnce() -> Facts<T> + use<T> {
        let (order, row) = (self.operands.len() + self.variables.len(), self.row);
        move || Facts { order, first_row: row, last_row: row, ..Facts::default() }
    }

    pub(super) fn at_operand(&mut self, place: Span) -> &mut Facts<Passing> {
        let new = self.new_facts();
        self.operands.entry(place).or_insert_with(new)
    }

    /// Adds to the facts of the variable at `place`. Gives how often this row has used it.
    pub(super) fn note_variable(&mut self, place: Span, note: impl Fn(&mut Lookup)) -> u32 {
        let new = self.new_facts();
        let facts = self.variables.entry(place).or_insert_with(new);
        facts.note(self.row, note);
        facts.in_last_row.uses
    }

    /// Notes who has read what an assignment through the parameter of `operand` stored. The operand itself
    /// has done nothing, so this does not count as a row in which it was used.
    pub(super) fn note_reader(
        &mut self,
        operand: Span,
        reader: impl Fn() -> Option<(Span, String)>,
    ) {
        let Some(facts) = self.operands.get_mut(&operand) else { return };
        for passing in [&mut facts.in_last_row, &mut facts.in_all_rows] {
            if let Some(assignments) = passing.assignments.as_mut().filter(|it| it.reader.is_none())
            {
                assignments.reader = reader();
            }
        }
    }

    /// Adds to the facts of `place`, if it is an operand.
    pub(super) fn note_operand(&mut self, place: Span, note: impl Fn(&mut Passing)) {
        if let Some(facts) = self.operands.get_mut(&place) {
            facts.note(self.row, note);
        }
    }
}

/// The facts of the places that were reached in `first_row` or later.
pub(super) fn since<T>(
    places: &FxHashMap<Span, Facts<T>>,
    first_row: usize,
) -> impl Iterator<Item = (&Span, &Facts<T>)> {
    places.iter().filter(move |(_, facts)| facts.last_row >= first_row)
}
