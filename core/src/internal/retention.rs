//! Walks the live memory as if some variables held nothing, to see what would be freed without them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::census::{Amount, Marks};
use super::holders::Keeper;
use crate::expr::{ExprKind, ProcedureId, Slot};
use crate::heap::value::Tag;
use crate::heap::{BoxKind, ThunkState};
use crate::machine::{Machine, Pending, Program, Work};
use crate::{Env, Expr, Symbol, Value};

/// A result is taken to be on its way to a parameter if no more stack frames than this lie between them.
const FRAMES_TO_A_PARAMETER: usize = 3;
/// A route names at most this many of the variables that it starts with, and then its last.
const STEPS_OF_A_ROUTE: usize = 3;

/// A variable, in all the frames that have it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Owner {
    Global(Symbol),
    Local(ProcedureId, Slot),
}

/// One way in which a walk has come to frames with the variable that it leaves out.
#[derive(Clone)]
pub(super) struct Route {
    /// The variables that it went through, the outermost first.
    pub(super) through: Vec<Owner>,
    /// What had each frame for its environment.
    pub(super) keeper: Keeper,
    /// How many frames it came to.
    pub(super) count: usize,
    /// The frame of the stack that it started at, if any.
    pub(super) start: Option<Pending>,
}

/// What one walk has found.
#[derive(Default)]
pub(super) struct Survey {
    pub(super) live: Amount,
    /// The bytes that were first reached through each variable. No more could be freed without it.
    pub(super) reached_through: FxHashMap<Owner, usize>,
    /// The most used route to the variables that were left out.
    pub(super) route: Option<Route>,
    /// How many frames of the stack were left out, because they wait for a chain of their thunks.
    pub(super) forcing_frames: usize,
}

enum Task {
    Visit(Value, Keeper),
    /// Visit what a variable holds.
    Enter(Owner, Value, Keeper),
    /// All that the latest variable leads to has been visited.
    Leave,
}

/// Makes one walk after another, of a machine that does not move.
pub(super) struct Surveyor<'a> {
    machine: &'a Machine,
    /// What variables and the stack lead to, once the first walk has found that.
    within_reach: Option<Marks>,
    /// The values that no variable has yet, each with the parameter that it is on its way to.
    results: Vec<(Value, Option<Owner>)>,
}

impl<'a> Surveyor<'a> {
    pub(super) fn new(machine: &'a Machine) -> Self {
        Self { machine, within_reach: None, results: results(machine) }
    }

    /// Walks all that is live, but not through the variables `left_out`. The first walk must leave out none.
    pub(super) fn survey(&mut self, left_out: &[Owner]) -> Survey {
        let mut walk = Walk::new(self.machine, left_out);
        walk.globals();
        walk.stack();
        walk.run(Task::Visit(self.machine.env.0, Keeper::Call));
        // A step may have a variable's value in hand for a moment. That does not make it a second holder.
        walk.marks = self.within_reach.get_or_insert_with(|| walk.marks.clone()).clone();
        for &(value, parameter) in &self.results {
            walk.run(match parameter {
                Some(parameter) => Task::Enter(parameter, value, Keeper::Call),
                None => Task::Visit(value, Keeper::Call),
            });
        }
        let route = walk.routes.into_iter().max_by_key(|(key, route)| (route.count, *key));
        Survey { route: route.map(|(_, route)| route), ..walk.survey }
    }
}

/// The values in the registers, and those that waiting calls have gathered.
fn results(machine: &Machine) -> Vec<(Value, Option<Owner>)> {
    let Machine { stack, heap, mode, val, program: Program { code, .. }, .. } = machine;
    let parameter = |function: Value, index: usize| {
        let (id, _) = heap.closure(function)?;
        // A rest parameter takes all the later operands.
        let last = code.procedure(id).arity.checked_sub(1)?;
        Some(Owner::Local(id, Slot::from_index(index.min(last))))
    };
    let calls = || stack.iter_with_values(heap, mode.argument_count());
    let mut nearby = calls().take(FRAMES_TO_A_PARAMETER);
    let awaited = nearby.find_map(|(frame, values)| parameter(frame.held, values.len()));

    let mut results = Vec::new();
    let mut add_call = |function: Value, arguments: &[Value], otherwise: Option<Owner>| {
        let owners = (0..).map(|index| parameter(function, index).or(otherwise));
        let all = arguments.iter().copied().zip(owners).chain([(function, otherwise)]);
        results.extend(all.filter(|(value, _)| value.is_pointer()));
    };
    add_call(*val, stack.top_values(mode.argument_count()), awaited);
    for (frames_above, (frame, values)) in calls().enumerate() {
        add_call(frame.held, values, awaited.filter(|_| frames_above < FRAMES_TO_A_PARAMETER));
    }
    results
}

struct Walk<'a> {
    machine: &'a Machine,
    left_out: &'a [Owner],
    marks: Marks,
    tasks: Vec<Task>,
    /// The variables that the walk is inside of, each with the bytes that had been counted before it.
    path: Vec<(Owner, usize)>,
    on_path: FxHashSet<Owner>,
    start: Option<Pending>,
    /// By the last variable that they go through, and their keeper.
    routes: FxHashMap<(Option<Owner>, Keeper), Route>,
    survey: Survey,
}

impl<'a> Walk<'a> {
    fn new(machine: &'a Machine, left_out: &'a [Owner]) -> Self {
        let (tasks, path, on_path, start, routes, survey) = Default::default();
        let marks = Marks::new(&machine.heap);
        Self { machine, left_out, marks, tasks, path, on_path, start, routes, survey }
    }

    fn globals(&mut self) {
        for (name, value, is_programs) in self.machine.globals_with_objects() {
            if is_programs {
                self.run(Task::Enter(Owner::Global(name), value, Keeper::Call));
            } else {
                self.run(Task::Visit(value, Keeper::Call));
            }
        }
    }

    /// If one variable is forced again while it is being forced, it is a chain of thunks. The frames that
    /// wait for the links of that chain are counted as the variable's.
    fn stack(&mut self) {
        let (mut forced, mut chain) = (FxHashSet::default(), None);
        for frame in self.machine.stack.iter_from_bottom(&self.machine.heap) {
            let Pending { work, site, env, .. } = frame;
            if work == Work::Thunk {
                let is_repeated = !forced.insert(site);
                chain = self.variable_at(site).filter(|_| is_repeated);
            }
            if chain.is_some_and(|variable| self.left_out.contains(&variable)) {
                self.survey.forcing_frames += 1;
                continue;
            }
            let before = self.survey.live.bytes();
            self.survey.live.add_stack_frame(frame);
            if work != Work::Thunk {
                self.start = Some(frame);
                self.run(Task::Visit(env.0, Keeper::Call));
            }
            if let Some(variable) = chain {
                self.credit(variable, before);
            }
        }
        self.start = None;
    }

    /// The local variable that `site` is.
    fn variable_at(&self, site: Expr) -> Option<Owner> {
        let code = &self.machine.program.code;
        let ExprKind::Variable(variable) = code.node(site).kind? else { return None };
        let local = variable.local?;
        let mut scopes =
            std::iter::successors(code.node(site).scope, |&id| code.procedure(id).parent);
        Some(Owner::Local(scopes.nth(local.hops as usize)?, local.slot))
    }

    /// Notes that what has been counted since there were `before` bytes was reached through `variable`.
    fn credit(&mut self, variable: Owner, before: usize) {
        let bytes = self.survey.live.bytes() - before;
        if bytes > 0 {
            *self.survey.reached_through.entry(variable).or_default() += bytes;
        }
    }

    /// Goes depth first, so that all that a variable leads to is visited between its `Enter` and its `Leave`.
    fn run(&mut self, first: Task) {
        self.tasks.push(first);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Visit(value, keeper) => self.visit(value, keeper),
                Task::Enter(variable, _, keeper) if self.left_out.contains(&variable) => {
                    self.note_route(keeper)
                }
                Task::Enter(variable, value, keeper) => {
                    if self.on_path.insert(variable) {
                        self.path.push((variable, self.survey.live.bytes()));
                        self.tasks.push(Task::Leave);
                    }
                    self.visit(value, keeper);
                }
                Task::Leave => {
                    if let Some((variable, before)) = self.path.pop() {
                        self.on_path.remove(&variable);
                        self.credit(variable, before);
                    }
                }
            }
        }
    }

    fn visit(&mut self, value: Value, keeper: Keeper) {
        if !self.marks.is_new(value) {
            return;
        }
        let Machine { heap, program: Program { code, .. }, .. } = self.machine;
        let words = self.survey.live.add_object(heap, value);
        if value.is(Tag::Frame) {
            let (frame, id) = (Env(value), heap.frame_procedure(Env(value)));
            self.tasks.push(Task::Visit(heap.parent(frame).0, keeper));
            for slot in (0..code.procedure(id).variables.len()).rev().map(Slot::from_index) {
                if heap.slot(frame, slot).is_pointer() {
                    let variable = Owner::Local(id, slot);
                    self.tasks.push(Task::Enter(variable, heap.slot(frame, slot), keeper));
                }
            }
            return;
        }
        let keeper = match heap.thunk(value) {
            Some(thunk) if thunk.state != ThunkState::Forced => Keeper::Thunk,
            _ if value.is_closure() => Keeper::Closure,
            _ if heap.unbox(value, BoxKind::SavedFrame).is_some() => Keeper::Continuation,
            _ => keeper,
        };
        let pointers = words.iter().rev().filter(|word| word.is_pointer());
        self.tasks.extend(pointers.map(|&word| Task::Visit(word, keeper)));
    }

    fn note_route(&mut self, keeper: Keeper) {
        let last = self.path.last().map(|&(variable, _)| variable);
        let route = self.routes.entry((last, keeper)).or_insert_with(|| {
            let first = self.path.iter().take(STEPS_OF_A_ROUTE).map(|&(variable, _)| variable);
            let mut through: Vec<Owner> = first.chain(last).collect();
            through.dedup();
            Route { through, keeper, count: 0, start: self.start }
        });
        route.count += 1;
    }
}
