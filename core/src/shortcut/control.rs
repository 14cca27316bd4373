//! Nodes for the special forms of `library::control` and `library::definition`.

use super::Shortcuts;
use super::counting::RETURN;
use super::node::{Node, Wait};
use super::part::Part;
use super::variables::{Local, Outer};
use crate::expr::Variable;
use crate::machine::Machine;
use crate::{Env, Symbol, Value};

/// A part of a form, and the frame that waits for it.
pub(super) struct Awaited<N = Box<dyn Node>> {
    pub(super) node: N,
    pub(super) wait: Wait,
}

impl<N: Node> Node for Awaited<N> {
    #[inline(always)]
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let Some(value) = self.node.run(machine, nodes, env) else {
            return self.wait.push(machine, env);
        };
        Some(value)
    }

    #[inline(always)]
    fn test(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<bool> {
        let Some(holds) = self.node.test(machine, nodes, env) else {
            return self.wait.push(machine, env);
        };
        Some(holds)
    }
}

pub(super) struct If<Test> {
    pub(super) test: Awaited<Test>,
    pub(super) then: Part,
    pub(super) otherwise: Part,
}

impl<Test: Node> Node for If<Test> {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        if self.test.test(machine, nodes, env)? {
            self.then.run(machine, nodes, env)
        } else {
            self.otherwise.run(machine, nodes, env)
        }
    }
}

pub(super) struct While<Test> {
    pub(super) test: Awaited<Test>,
    pub(super) body: Awaited,
}

impl<Test: Node> Node for While<Test> {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        loop {
            if machine.program.top.custom_truth.is_some() {
                // The loop gives the value of its test, and here many values are false.
                let test = self.test.run(machine, nodes, env)?;
                if !machine.is_true(test) {
                    return Some(test);
                }
            } else if !self.test.test(machine, nodes, env)? {
                return Some(machine.truth(false));
            }
            let value = self.body.run(machine, nodes, env)?;
            nodes.fuel.set(nodes.fuel.get().saturating_sub(1));
            if nodes.fuel.get() == 0 || machine.heap.is_collection_due() {
                nodes.uncount(machine, RETURN);
                machine.go_return(value);
                return self.body.wait.push(machine, env);
            }
        }
    }
}

pub(super) struct Sequence {
    pub(super) first: Vec<Awaited>,
    pub(super) last: Box<dyn Node>,
}

impl Node for Sequence {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        for part in &self.first {
            part.run(machine, nodes, env)?;
        }
        self.last.run(machine, nodes, env)
    }
}

pub(super) struct Or(pub(super) Sequence);

impl Node for Or {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        for part in &self.0.first {
            let value = part.run(machine, nodes, env)?;
            if machine.is_true(value) {
                return Some(value);
            }
        }
        self.0.last.run(machine, nodes, env)
    }
}

/// Something that can be assigned to.
pub(super) trait Target {
    /// Whether storing can change a global that some node takes for granted.
    const CAN_END_EPOCH: bool = false;

    /// Stores `value`, and gives the value of the whole form.
    fn store(&self, machine: &mut Machine, env: Env, value: Value) -> Value;
}

impl Target for Local {
    #[inline(always)]
    fn store(&self, machine: &mut Machine, env: Env, value: Value) -> Value {
        machine.heap.set_slot(env, self.0, value);
        value
    }
}

impl Target for Outer {
    #[inline(always)]
    fn store(&self, machine: &mut Machine, env: Env, value: Value) -> Value {
        Local(self.slot).store(machine, machine.heap.ancestor(env, self.hops), value)
    }
}

/// A global that no node takes for granted.
impl Target for Symbol {
    #[inline(always)]
    fn store(&self, machine: &mut Machine, _: Env, value: Value) -> Value {
        machine.program.top.globals[self.index()] = value;
        value
    }
}

/// A local that may be unset. The machine sorts that out.
impl Target for Variable {
    const CAN_END_EPOCH: bool = true;

    fn store(&self, machine: &mut Machine, env: Env, value: Value) -> Value {
        // No node assigns to a parameter that may stand for an element, so the assignment is complete.
        let _ = machine.assign(*self, env, value);
        value
    }
}

/// A definition in the current frame, which gives its name.
pub(super) struct Definition(pub(super) Local, pub(super) Symbol);

impl Target for Definition {
    #[inline(always)]
    fn store(&self, machine: &mut Machine, env: Env, value: Value) -> Value {
        self.0.store(machine, env, value);
        self.1.into()
    }
}

pub(super) struct Assign<T, Source> {
    pub(super) target: T,
    pub(super) source: Awaited<Source>,
}

impl<T: Target, Source: Node> Node for Assign<T, Source> {
    fn run(&self, machine: &mut Machine, nodes: &Shortcuts, env: Env) -> Option<Value> {
        let value = self.source.run(machine, nodes, env)?;
        let result = self.target.store(machine, env, value);
        if T::CAN_END_EPOCH && machine.program.top.epoch != nodes.epoch {
            machine.go_return(result);
            return None;
        }
        Some(result)
    }
}
