//! Reads the machine's state back as one expression, which is what substitution would have made.
//!
//! The expression in `exp`, with values in place of its local variables, stands inside the pending
//! work. `levels` turns the stack into tasks, `pieces` and `values` turn tasks into words and brackets,
//! `sharing` decides what gets a name, `blocks` binds those names, and `naming` sees that no name is
//! captured. Nothing here recurses.

mod blocks;
mod levels;
mod naming;
mod pieces;
mod sharing;
mod values;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::levels::Survey;
use super::references::References;
use crate::expr::{ProcedureId, Slot};
use crate::machine::{Machine, Mode, Pending, Progress};
use crate::syntax::Term;
use crate::{Env, Environment, Notation, Value};

/// Why a state has no term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unreadable {
    /// It would be longer than was asked for.
    TooLong,
    /// The language has no way to write it.
    NoNotation,
}

type Reading<T> = Result<T, Unreadable>;

/// A position in the stack, counted from the bottom. The registers come last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Level(usize);

/// Something that may stand in several places: a pair, a function, a thunk, or an unset variable.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PartId(usize);

/// One piece of code in one environment.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct CodeId(usize);

#[derive(Clone)]
enum Piece {
    Open,
    Close,
    /// A constant.
    Word(Term),
    /// A global's name, and the code that has it in its own text, if any does.
    Global(Rc<str>, Option<CodeId>),
    /// A name that this code binds.
    Bound(Rc<str>, CodeId),
    Part(PartId),
    /// The name of a part, where it is being bound.
    Binder(PartId),
    /// The variables of this function are in scope from here to the matching `Leave`.
    Enter(ProcedureId, CodeId),
    Leave,
    /// Where the parts go that need the unset variables of this level.
    Definitions(Level),
    /// What has just ended is the part that the next step works on.
    RedexEnd,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// It is written out wherever it stands, unless it is inside itself.
    Plain,
    /// A thunk by need, which must stand once.
    Shared,
    /// A function that a body has defined.
    Named,
    /// A variable whose definition is pending at this level.
    Unset(Level),
}

struct Part {
    kind: Kind,

    /// A variable that has held it.
    name: Option<Rc<str>>,
    /// What it is, or for an unset variable the frame that has it.
    value: Value,
    /// For a thunk that is being forced, the level where its work starts.
    level: Option<Level>,
    pieces: Vec<Piece>,
}

struct Code {
    references: References,
    env: Env,
}

/// The work of reading one state back.
struct ReadBack<'a> {
    machine: &'a mut Machine,
    stack: Survey,
    codes: Vec<Code>,
    parts: Vec<Part>,
    part_ids: FxHashMap<(Value, Option<Slot>), PartId>,
    unwritten: Vec<(PartId, Value)>,
    max_chars: usize,
    /// How many more pieces there may be. Many take no characters, so `max_chars` does not bound them.
    room: usize,
}

impl ReadBack<'_> {
    fn top(&self) -> &Environment {
        &self.machine.program.top
    }

    fn code(&self) -> &crate::expr::Code {
        &self.machine.program.code
    }

    fn notation(&self) -> Notation {
        self.top().notation
    }
}

impl Machine {
    /// The state as a term, and whether that is only the part of it which a library is waiting for.
    pub(crate) fn read_back(&mut self, max_chars: usize) -> Reading<(Term, bool)> {
        const PIECES_PER_CHAR: usize = 4;
        let is_hidden = |expr| self.is_hidden(self.program.code.span(expr));
        let is_programs = |(id, _)| !self.is_hidden(self.program.code.procedure(id).span);
        let calls_program = matches!(self.mode, Mode::Apply(_))
            && self.heap.closure(self.val).is_some_and(is_programs);
        let is_in_library =
            self.progress != Progress::AtRest && is_hidden(self.exp) && !calls_program;
        // Only the frames above the library's innermost one are shown.
        let is_shown = |it: &Pending| !is_hidden(it.site) && !is_hidden(it.awaiting);
        let frames = self.stack.iter(&self.heap).take(max_chars.saturating_add(1));
        let (shown, depth) = (frames.take_while(is_shown).count(), self.stack.depth());
        if is_in_library && (self.mode != Mode::Return || (shown == 0 && depth > 0)) {
            return Err(Unreadable::NoNotation);
        } else if depth > max_chars {
            return Err(if shown > max_chars {
                Unreadable::TooLong
            } else {
                Unreadable::NoNotation
            });
        }
        let first = Level(depth - shown);
        let mut state = ReadBack {
            stack: Survey::of(self),
            machine: self,
            codes: Vec::new(),
            parts: Vec::new(),
            part_ids: FxHashMap::default(),
            unwritten: Vec::new(),
            max_chars,
            room: max_chars.saturating_mul(PIECES_PER_CHAR),
        };
        let whole = state.write_all(first)?;
        let pieces = state.share(&whole)?;
        Ok((state.spell(&pieces)?, first.0 > 0))
    }
}
