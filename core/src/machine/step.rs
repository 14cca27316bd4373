//! One step of the machine. A name in backquotes is the label that `--trace machine` shows.
//!
//! A call takes three kinds of step: `eval` finds its operator, `operate` turns its operands into
//! arguments, and `apply` runs the function. Whenever a part must be evaluated first, the machine
//! saves what is left to do on its stack, and `resume` goes on with that when the value arrives.

use std::mem;

use super::{Machine, Mode, Pending, Work};
use crate::expr::{ExprKind, Procedure, ProcedureId, Variable};
use crate::observe::Event;
use crate::{
    BuiltinId, Call, Env, Environment, Expr, Exprs, Function, Pass, Result, Stage, Step, TailCall,
    Value,
};

impl Machine {
    #[inline]
    pub(super) fn step(&mut self) -> Result<()> {
        match self.mode {
            Mode::Eval => self.eval(),
            Mode::Operate => self.operate(),
            Mode::Apply(count) => self.apply(count),
            Mode::Return => self.resume(),
            Mode::Force => self.force(self.val),
        }
    }

    /// `eval-dispatch`: starts on the expression in `exp`.
    fn eval(&mut self) -> Result<()> {
        let kind = self.analyse(self.exp)?;
        self.accounts.stats.steps += u64::from(self.program.code.node(self.exp).toll);
        match kind {
            ExprKind::Immediate(value) => self.give(value, "ev-self-eval"),
            ExprKind::Constant(id) => self.give(self.program.code.constant(id), "ev-self-eval"),
            ExprKind::Lambda(procedure) => {
                let closure = self.heap.new_closure(procedure, self.innermost(self.env));
                self.give(closure, "make-procedure");
            }
            ExprKind::Variable(variable) => self.eval_variable(variable)?,
            ExprKind::Sequence(exprs) => self.eval_sequence(exprs),
            ExprKind::Call { operator, .. } => self.eval_operator(operator)?,
        }
        Ok(())
    }

    #[inline]
    fn give(&mut self, value: Value, label: &'static str) {
        self.go_return(value);
        self.notify(Event::Goto(label));
    }

    /// `ev-variable`: a parameter may hold a thunk, and to use the parameter is to force it.
    #[inline]
    fn eval_variable(&mut self, variable: Variable) -> Result<()> {
        self.notify(Event::Goto("ev-variable"));
        self.notify_read(variable, self.exp);
        match self.lookup(variable, self.env) {
            Some(thunk) if self.stays_unforced(thunk) => self.go_return(thunk),
            Some(value) => self.force(value)?,
            None => return Err(self.unbound_here(variable.name)),
        }
        Ok(())
    }

    /// Most operators are names, which are looked up within this step. Any other is evaluated.
    fn eval_operator(&mut self, operator: Expr) -> Result<()> {
        let function = match self.analyse(operator)? {
            ExprKind::Variable(variable) => {
                self.lookup_operator(variable).inspect(|_| self.notify_read(variable, operator))
            }
            ExprKind::Immediate(value) => Some(value),
            _ => None,
        };
        match function {
            Some(function) => (self.mode, self.val) = (Mode::Operate, function),
            None => self.eval_part(Work::Operator, operator, Value::NIL),
        }
        Ok(())
    }

    /// `ev-application`, or a special form's own label, such as `ev-if`. A built-in says for itself
    /// what is to become of its operands, and that is all that makes a form special.
    fn operate(&mut self) -> Result<()> {
        if !self.heap.is_function(self.val) {
            self.val = self.lookup_in_function_table()?;
        }
        self.check_arity(self.val, self.program.code.operands(self.exp).len())?;
        match self.val.as_builtin() {
            Some(builtin) if self.policy.defers_to(&self.program, builtin, self.exp) => {
                self.run_builtin(builtin, |function, call| function.apply(call))
            }
            _ => self.eval_operands(self.val, 0),
        }
    }

    /// Turns the operands of the call `exp` into arguments, as the policy says. The first `done`
    /// arguments are on the stack already.
    fn eval_operands(&mut self, function: Value, mut done: usize) -> Result<()> {
        let operands = self.program.code.operands(self.exp);
        while let Some(operand) = self.policy.next_operand(operands, done) {
            let (pass, argument) = self.pass_operand(function, done, operand)?;
            let Some(argument) = argument else {
                self.eval_operand(pass, function, operand, done);
                return Ok(());
            };
            self.stack.push_value(argument);
            done += 1;
        }
        (self.mode, self.val) = (Mode::Apply(done), function);
        Ok(())
    }

    /// Sets out to evaluate one operand. Its value will come back to `resume`.
    #[inline]
    fn eval_operand(&mut self, pass: Pass, function: Value, operand: Expr, done: usize) {
        let (env, is_last) = (self.env, done + 1 == self.program.code.operands(self.exp).len());
        let wants_place = matches!(pass, Pass::Reference | Pass::ValueResult);
        // After the last operand the call needs no environment. To save it could keep a whole lazy
        // list alive, however far the operand has walked down it.
        if is_last && !wants_place {
            self.drop_environment();
        }
        self.save(Work::Operand { done: done as u32 }, operand, function);
        if wants_place { self.go_find(operand, env) } else { self.go_eval(operand, env) }
    }

    /// `primitive-apply`, `compound-apply` or `continuation-apply`: runs the function in `val`.
    fn apply(&mut self, count: usize) -> Result<()> {
        let mut args = mem::take(&mut self.args);
        self.stack.pop_values(count, &mut args);
        let (function, height) = (self.val, self.stack.height());
        let result = if let Some(builtin) = function.as_builtin() {
            self.drop_environment();
            self.run_builtin(builtin, |function, call| function.apply_with_args(call, &args))
        } else if let Some((procedure, parent)) = self.heap.closure(function) {
            self.enter(procedure, parent, &args);
            Ok(())
        } else {
            self.jump(function, args[0])
        };
        self.args = args;
        result.map_err(|error| self.undo_application(error, function, height))
    }

    /// Binds a function's parameters in a new frame, and goes on to its body. Nothing is saved on the
    /// stack, so a tail call takes no space.
    fn enter(&mut self, id: ProcedureId, parent: Env, args: &[Value]) {
        let &Procedure { arity, has_rest, body, is_block, .. } = self.program.code.procedure(id);
        let frame = if has_rest {
            let (fixed, rest) = args.split_at(arity - 1);
            let args = [fixed, &[self.heap.list(rest)]].concat();
            self.extend(id, parent, &args)
        } else {
            self.extend(id, parent, args)
        };
        if self.policy.has_copying {
            self.prepare_copying_back(self.innermost(frame), arity);
        }
        self.go_eval(body, frame);
        if !is_block {
            self.notify(Event::Call);
        }
    }

    /// `ev-sequence`: the last expression is in tail position, so nothing is saved for it.
    fn eval_sequence(&mut self, mut exprs: Exprs) {
        match exprs.next() {
            None => self.go_return(self.program.top.rules.unspecified),
            Some(last) if exprs.len() == 0 => self.go_eval(last, self.env),
            Some(first) => self.eval_part(Work::Sequence { end: exprs.end }, first, Value::NIL),
        }
    }

    /// Takes the pending work off the top of the stack, and gives it the value in `val`.
    fn resume(&mut self) -> Result<()> {
        self.finish_argument()?;
        self.notify(Event::Restore);
        let Some(frame) = self.stack.pop(&self.heap) else { return Ok(()) };
        (self.exp, self.env) = (frame.site, frame.env);
        match frame.work {
            // `ev-appl-did-operator`
            Work::Operator => self.mode = Mode::Operate,
            // `ev-appl-accumulate-arg`
            Work::Operand { done } => {
                self.stack.push_value(self.val);
                // Should the next operand be faulty, the machine is not left as if it were returning.
                self.mode = Mode::Operate;
                self.eval_operands(frame.held, done as usize + 1)?;
            }
            // `ev-sequence-continue`
            Work::Sequence { end } => self.eval_sequence(Exprs::after(frame.awaiting, end)),
            // The built-in's own label, such as `ev-if-decide`
            Work::Builtin { stage } => self.resume_builtin(frame, stage)?,
            // `thunk-update`
            Work::Thunk => self.finish_thunk(frame),
        }
        Ok(())
    }

    #[inline]
    fn resume_builtin(&mut self, frame: Pending, index: u32) -> Result<()> {
        let Some(builtin) = frame.held.as_builtin() else { return Ok(()) };
        let stage = Stage::keeping(index, self.stack.pop_value());
        let (value, height) = (self.val, self.stack.height());
        self.run_builtin(builtin, |function, call| function.resume(call, stage, value))
            .map_err(|error| self.undo_resumption(error, frame, [stage.kept, value], height))
    }

    /// Calls one of a built-in's methods, and then does what it answers.
    #[inline]
    fn run_builtin(
        &mut self,
        builtin: BuiltinId,
        method: impl FnOnce(&dyn Function, &mut Call<'_>) -> Result<Step>,
    ) -> Result<()> {
        let function = self.program.top.builtin(builtin).function.clone();
        let (site, env) = (self.exp, self.env);
        let step = method(&*function, &mut Call { machine: self, builtin, site, env })?;
        self.follow(step, builtin)
    }

    /// Does what the built-in at `exp` has asked for.
    #[inline]
    pub(crate) fn follow(&mut self, step: Step, builtin: BuiltinId) -> Result<()> {
        match step {
            Step::Value(value) => self.go_return(value),
            Step::Eval(expr) => self.go_eval(expr, self.env),
            Step::Sequence(exprs) => self.eval_sequence(exprs),
            Step::EvalOperands => self.eval_operands(builtin.into(), 0)?,
            Step::Force(value) => self.force(value)?,
            Step::EvalThen(expr, stage) => {
                self.save_stage(builtin, stage, expr);
                self.go_eval(expr, self.env);
            }
            Step::ForceThen(value, stage) => {
                self.save_stage(builtin, stage, self.exp);
                self.force(value)?;
            }
            Step::FindThen(value, stage) => {
                let Some(thunk) = self.heap.thunk(value) else { return self.force(value) };
                self.save_stage(builtin, stage, thunk.expr);
                self.go_find(thunk.expr, Env(thunk.content));
            }
            Step::Call(TailCall { function, is_passed }) => {
                let count = self.tail_args.len();
                self.check_arity(function, count)?;
                if !is_passed && !self.are_tail_args_plain(function) {
                    let step = self.pass_tail_args(function);
                    return self.follow(step, Environment::PASS_VALUES);
                }
                self.tail_args.drain(..).for_each(|argument| self.stack.push_value(argument));
                (self.mode, self.val) = (Mode::Apply(count), function);
            }
        }
        Ok(())
    }

    /// Saves the work that is left of `exp`, and evaluates `part`.
    #[inline]
    fn eval_part(&mut self, work: Work, part: Expr, held: Value) {
        self.save(work, part, held);
        self.go_eval(part, self.env);
    }

    /// Sees to it that the next value, which is that of `awaiting`, goes to the built-in's `resume`.
    #[inline]
    pub(crate) fn save_stage(&mut self, builtin: BuiltinId, stage: Stage, awaiting: Expr) {
        self.stack.push_value(stage.kept);
        self.save(Work::Builtin { stage: stage.index }, awaiting, builtin.into());
    }

    #[inline]
    fn save(&mut self, work: Work, awaiting: Expr, held: Value) {
        self.stack.push(Pending { work, site: self.exp, awaiting, env: self.env, held });
        self.notify(Event::Save);
    }

    /// The next step will evaluate `exp` in `env`.
    #[inline]
    pub(crate) fn go_eval(&mut self, exp: Expr, env: Env) {
        (self.mode, self.exp, self.env) = (Mode::Eval, exp, env);
    }

    /// The next step will give `value` to the pending work.
    #[inline]
    pub(crate) fn go_return(&mut self, value: Value) {
        (self.mode, self.val) = (Mode::Return, value);
    }
}
