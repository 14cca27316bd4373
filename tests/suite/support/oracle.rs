//! A plain tree-walking evaluator, which gives the right answers for the long property test. It
//! follows `docs/strategies.md`, and shares no code with the machine. Nothing in it is ever freed.

use std::collections::HashMap;

use kamin_core::{Pass, Scope};

/// A program's text, as a tree.
pub(crate) enum Tree<'a> {
    Number(i128),
    Name(&'a str),
    List(Vec<Tree<'a>>),
}

/// Reads forms whose brackets match.
pub(crate) fn read(text: &str) -> Vec<Tree<'_>> {
    let mut open = vec![Vec::new()];
    for piece in text.split_inclusive(['(', ')', ' ', '\n']) {
        let word = piece.trim_end_matches(['(', ')', ' ', '\n']);
        if !word.is_empty() {
            open.last_mut().unwrap().push(word.parse().map_or(Tree::Name(word), Tree::Number));
        }
        if piece.ends_with('(') {
            open.push(Vec::new());
        } else if piece.ends_with(')') {
            let list = Tree::List(open.pop().unwrap());
            open.last_mut().unwrap().push(list);
        }
    }
    open.pop().unwrap()
}

/// An index into the store.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Location(usize);

/// The index of the innermost binding, or `None` at the top level.
#[derive(Clone, Copy)]
pub(crate) struct Env(Option<usize>);

#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    Number(i128),
    Nil,
    True,
    Pair(Location, Location),
    Cell(Location),
    Closure(&'a [Tree<'a>], &'a Tree<'a>, Env),
    /// A continuation, which may only be used to leave the `call/cc` that made it.
    Exit(Location),
    /// The index of a thunk by need. It is a result only where nothing demands a value.
    Need(usize),
    Name(&'a Tree<'a>, Env),
    Text(&'a Tree<'a>),
}

#[derive(Clone, Copy)]
enum Thunk<'a> {
    Waiting(&'a Tree<'a>, Env),
    Running,
    Done(Value<'a>),
}

/// Whether anything looks at a result.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Demanded,
    Unseen,
}

/// Why an evaluation has given no value.
pub(crate) enum Stop<'a> {
    Error,
    TooLong,
    Exit(Location, Value<'a>),
}

type Outcome<'a> = Result<Value<'a>, Stop<'a>>;

/// How a program is to be evaluated.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub(crate) pass: Pass,
    pub(crate) scope: Scope,
    pub(crate) has_lazy_cons: bool,
    /// Whether `lcons` evaluates its head at once, as `cons-stream` does.
    pub(crate) has_eager_heads: bool,
    pub(crate) copies_by_value: bool,
    /// Whether it is SICP's lazy evaluator, in which a sequence or an assignment forces nothing.
    pub(crate) forces_late: bool,
}

pub(crate) struct Oracle<'a> {
    rules: Rules,
    store: Vec<Value<'a>>,
    thunks: Vec<Thunk<'a>>,
    bindings: Vec<(&'a str, Location, Env)>,
    globals: HashMap<&'a str, Location>,
    /// How many more expressions may be evaluated.
    pub(crate) fuel: u64,
    depth: usize,
}

const MAX_DEPTH: usize = 20_000;

impl<'a> Oracle<'a> {
    pub(crate) fn new(rules: Rules, fuel: u64) -> Self {
        let (store, thunks, bindings, globals) = Default::default();
        Self { rules, store, thunks, bindings, globals, fuel, depth: 0 }
    }

    pub(crate) fn run(&mut self, form: &'a Tree<'a>) -> Outcome<'a> {
        self.eval(form, Env(None))
    }

    fn allocate(&mut self, value: Value<'a>) -> Location {
        self.store.push(value);
        Location(self.store.len() - 1)
    }

    fn bind(&mut self, name: &'a Tree<'a>, location: Location, env: Env) -> Env {
        self.bindings.push((name_of(name), location, env));
        Env(Some(self.bindings.len() - 1))
    }

    fn local(&self, name: &str, mut env: Env) -> Option<Location> {
        loop {
            let (bound, location, outer) = self.bindings[env.0?];
            if bound == name {
                return Some(location);
            }
            env = outer;
        }
    }

    fn locate(&self, name: &str, env: Env) -> Result<Location, Stop<'a>> {
        self.local(name, env).or_else(|| self.globals.get(name).copied()).ok_or(Stop::Error)
    }

    fn delay(&mut self, expr: &'a Tree<'a>, env: Env) -> Value<'a> {
        self.thunks.push(Thunk::Waiting(expr, env));
        Value::Need(self.thunks.len() - 1)
    }

    fn fetch(&mut self, location: Location, user: Env) -> Outcome<'a> {
        match self.store[location.0] {
            Value::Name(expr, env) => self.eval(expr, env),
            Value::Text(expr) => self.eval(expr, user),
            Value::Need(index) => match self.thunks[index] {
                Thunk::Done(value) => Ok(value),
                Thunk::Running => Err(Stop::Error),
                Thunk::Waiting(expr, env) => {
                    self.thunks[index] = Thunk::Running;
                    let value = self.eval(expr, env)?;
                    self.thunks[index] = Thunk::Done(value);
                    Ok(value)
                }
            },
            value => Ok(value),
        }
    }

    /// The location that a parameter is bound to.
    fn pass(&mut self, pass: Pass, operand: &'a Tree<'a>, env: Env) -> Result<Location, Stop<'a>> {
        let value = match (pass, operand) {
            (Pass::Reference | Pass::Name, Tree::Name(name)) if *name != "nil" => {
                return self.locate(name, env);
            }
            (Pass::Need, _) if self.rules.forces_late => self.delay(operand, env),
            (Pass::Need, Tree::Name(name)) if let Some(local) = self.local(name, env) => {
                self.store[local.0]
            }
            (Pass::Need, _) => self.delay(operand, env),
            (Pass::Name, _) => Value::Name(operand, env),
            (Pass::Text, _) => Value::Text(operand),
            (Pass::Value, _) if self.rules.copies_by_value => match self.eval(operand, env)? {
                Value::Cell(content) => Value::Cell(self.allocate(self.store[content.0])),
                other => other,
            },
            _ => self.eval(operand, env)?,
        };
        Ok(self.allocate(value))
    }

    fn eval(&mut self, expr: &'a Tree<'a>, env: Env) -> Outcome<'a> {
        self.eval_for(Use::Demanded, expr, env)
    }

    fn eval_for(&mut self, usage: Use, expr: &'a Tree<'a>, env: Env) -> Outcome<'a> {
        self.fuel =
            self.fuel.checked_sub(1).filter(|_| self.depth < MAX_DEPTH).ok_or(Stop::TooLong)?;
        self.depth += 1;
        let outcome = match expr {
            Tree::Number(n) => Ok(Value::Number(*n)),
            Tree::Name("nil") => Ok(Value::Nil),
            Tree::Name(name) => {
                self.locate(name, env).and_then(|place| match self.store[place.0] {
                    thunk @ Value::Need(_) if self.rules.forces_late && usage == Use::Unseen => {
                        Ok(thunk)
                    }
                    _ => self.fetch(place, env),
                })
            }
            Tree::List(items) => self.form(usage, &items[0], &items[1..], env),
        };
        self.depth -= 1;
        outcome
    }

    fn holds(&mut self, test: &'a Tree<'a>, env: Env) -> Result<bool, Stop<'a>> {
        Ok(!matches!(self.eval(test, env)?, Value::Nil))
    }

    fn form(
        &mut self,
        usage: Use,
        operator: &'a Tree<'a>,
        operands: &'a [Tree<'a>],
        env: Env,
    ) -> Outcome<'a> {
        let keyword = if let Tree::Name(name) = operator { *name } else { "" };
        match (keyword, operands) {
            ("define", [name, expr]) => {
                let value = self.eval_for(Use::Unseen, expr, env)?;
                let location = self.allocate(value);
                self.globals.insert(name_of(name), location);
                Ok(Value::Nil)
            }
            ("set", [name, expr]) => {
                let value = self.eval_for(Use::Unseen, expr, env)?;
                let location = self.locate(name_of(name), env)?;
                self.store[location.0] = value;
                Ok(value)
            }
            ("if", [test, then, otherwise]) => {
                let branch = if self.holds(test, env)? { then } else { otherwise };
                self.eval_for(usage, branch, env)
            }
            ("while", [test, body]) => {
                while self.holds(test, env)? {
                    self.eval_for(Use::Unseen, body, env)?;
                }
                Ok(Value::Nil)
            }
            ("begin", [first @ .., last]) => {
                for expr in first {
                    self.eval_for(Use::Unseen, expr, env)?;
                }
                self.eval_for(usage, last, env)
            }
            ("lambda", [Tree::List(params), body]) => Ok(Value::Closure(params, body, env)),
            ("let", [Tree::List(bindings), body]) => {
                let pass = if self.rules.pass == Pass::Need { Pass::Need } else { Pass::Eager };
                let mut inner = env;
                for binding in bindings {
                    let Tree::List(binding) = binding else { panic!("a binding is a list") };
                    let location = self.pass(pass, &binding[1], env)?;
                    inner = self.bind(&binding[0], location, inner);
                }
                self.eval_for(usage, body, inner)
            }
            ("call/cc", [Tree::List(function)]) => {
                let Tree::List(params) = &function[1] else { panic!("call/cc takes a lambda") };
                let location = self.allocate(Value::Nil);
                self.store[location.0] = Value::Exit(location);
                let inner = self.bind(&params[0], location, env);
                match self.eval_for(usage, &function[2], inner) {
                    Err(Stop::Exit(target, value)) if target == location => Ok(value),
                    outcome => outcome,
                }
            }
            ("cons" | "lcons", [head, tail]) => {
                let is_lazy = keyword == "lcons" || self.rules.has_lazy_cons;
                let delays_head = is_lazy && !self.rules.has_eager_heads;
                let head = if delays_head { self.delay(head, env) } else { self.eval(head, env)? };
                let tail = if is_lazy { self.delay(tail, env) } else { self.eval(tail, env)? };
                Ok(Value::Pair(self.allocate(head), self.allocate(tail)))
            }
            _ if PRIMITIVES.contains(&keyword) => {
                let args = operands.iter().map(|operand| self.eval(operand, env));
                let args: Vec<Value<'a>> = args.collect::<Result<_, _>>()?;
                self.primitive(keyword, &args)
            }
            _ => self.call(usage, operator, operands, env),
        }
    }

    fn call(
        &mut self,
        usage: Use,
        operator: &'a Tree<'a>,
        operands: &'a [Tree<'a>],
        env: Env,
    ) -> Outcome<'a> {
        match self.eval(operator, env)? {
            Value::Exit(target) => Err(Stop::Exit(target, self.eval(&operands[0], env)?)),
            Value::Closure(params, body, home) if params.len() == operands.len() => {
                let mut inner = if self.rules.scope == Scope::Static { home } else { env };
                let mut copies = Vec::new();
                for (param, operand) in params.iter().zip(operands) {
                    let location = self.pass(self.rules.pass, operand, env)?;
                    inner = self.bind(param, location, inner);
                    if let (Pass::ValueResult, Tree::Name(name)) = (self.rules.pass, operand)
                        && *name != "nil"
                    {
                        copies.push((location, self.locate(name, env)?));
                    }
                }
                let result = self.eval_for(usage, body, inner)?;
                for (param, place) in copies {
                    self.store[place.0] = self.store[param.0];
                }
                Ok(result)
            }
            _ => Err(Stop::Error),
        }
    }

    fn primitive(&mut self, name: &str, args: &[Value<'a>]) -> Outcome<'a> {
        use Value::{Cell, Number, Pair};
        let truth = |holds| if holds { Value::True } else { Value::Nil };
        Ok(match (name, args) {
            ("+", &[Number(m), Number(n)]) => Number(m + n),
            ("-", &[Number(m), Number(n)]) => Number(m - n),
            ("*", &[Number(m), Number(n)]) => Number(m * n),
            ("mod", &[Number(m), Number(n)]) => Number(m % n),
            ("<", &[Number(m), Number(n)]) => truth(m < n),
            ("=", &[Number(m), Number(n)]) => truth(m == n),
            ("null?", &[list]) => truth(matches!(list, Value::Nil)),
            ("car", &[Pair(half, _)]) | ("cdr" | "lcdr", &[Pair(_, half)]) => {
                self.fetch(half, Env(None))?
            }
            ("var", &[content]) => Cell(self.allocate(content)),
            ("deref", &[Cell(location)]) => self.store[location.0],
            ("assign", &[Cell(location), content]) => {
                self.store[location.0] = content;
                Value::Nil
            }
            _ => return Err(Stop::Error),
        })
    }
}

const PRIMITIVES: [&str; 13] =
    ["+", "-", "*", "mod", "<", "=", "null?", "car", "cdr", "lcdr", "var", "deref", "assign"];

fn name_of<'a>(tree: &Tree<'a>) -> &'a str {
    let Tree::Name(name) = tree else { panic!("a name was expected") };
    name
}
