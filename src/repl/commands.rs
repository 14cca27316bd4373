//! The REPL of one dialect, and its `:commands`.

use std::io::Write;
use std::time::Instant;

use kamin_core::observe::Shape;
use kamin_core::observe::View;
use kamin_core::{Env, Interpreter, Parser, Settings, SourceId, Value};
use kamin_tools::diagnostic::{Diagnostic, nearest};
use kamin_tools::diagram;
use kamin_tools::help::library_source;
use kamin_tools::lazy::CELLS_SHOWN;
use kamin_tools::session::{Check, Session, Stop};
use kamin_tools::strategy::{parse_pass, parse_scope};
use kamin_tools::text::{fit, pad, wrap};
use kamin_tools::trace::Trace;

use super::{Evaluator, interrupt_flag, names_in, path_in};
use crate::console::Console;
use crate::disk;

const COMMANDS: [(&str, &str); 13] = [
    (":help [name]", "Explains a name, or lists them all."),
    (":env", "Lists what you have defined."),
    (":load FILE", "Runs a file."),
    (":reload", "Runs the last file again."),
    (":time [expr]", "Times an expression. Alone, switches the timing of every entry."),
    (
        ":force [N] [expr]",
        "Forces N cells of a lazy value before printing it: of this one, or of all.",
    ),
    (
        ":trace [calls|machine|off]",
        "Shows evaluation as it happens. A number after it is how many lines of each form.",
    ),
    (":diagram [FILE]", "Draws the environment, to diagram.svg unless you say."),
    (":graph [FILE]", "The same as a full graph, with an arrow for every pointer."),
    (":pass [strategy]", "Shows or sets how parameters are passed."),
    (":scope [static|dynamic]", "Shows or sets the scope rule."),
    (":reset", "Forgets every definition."),
    (":quit", "Leaves, as quit and Ctrl-D do."),
];

const LOAD_HELP: [(&str, &str); 2] = [
    ("(load path)", "Runs a file. The path is relative to the file that loads it."),
    (
        "(use path)",
        "The same as load. With no such file, (use prelude) loads the list library of scheme and sasl.",
    ),
];

const WIDTH: usize = 79;

/// A command can fail by being misused, which is reported and forgotten.
enum Failure {
    Misuse(String),
    Stop(Stop),
}

impl<T: Into<Stop>> From<T> for Failure {
    fn from(stop: T) -> Self {
        Self::Stop(stop.into())
    }
}

pub(crate) struct DialectRepl<'a> {
    pub(crate) session: &'a mut Session,
    pub(crate) console: Console,
    pub(crate) trace: Option<Trace>,
    pub(crate) trace_lines: Option<usize>,
    pub(crate) last_file: Option<std::path::PathBuf>,
    pub(crate) has_prelude: bool,
    pub(crate) shows_stats: bool,
    pub(crate) shows_time: bool,
}

impl Evaluator for DialectRepl<'_> {
    fn name(&self) -> &str {
        self.session.dialect.name
    }

    fn greeting(&self) -> String {
        format!(
            "Kamin's {} {}. Type :help for help, and quit or Ctrl-D to leave.",
            self.name(),
            env!("CARGO_PKG_VERSION")
        )
    }

    fn parser(&self) -> Parser {
        self.session.interpreter.parser(SourceId::default())
    }

    fn names(&self) -> Vec<(String, bool)> {
        let bound = names_in(self.session.interpreter.environment());
        bound.chain(own_help().map(|(usage, _)| (name_in(usage).to_owned(), true))).collect()
    }

    fn run(&mut self, text: &str) -> Result<(), Stop> {
        if text.trim().is_empty() {
            return Ok(());
        }
        self.measured(self.shows_time, |session| session.run_entry(text))
    }

    fn command(&mut self, name: &str, argument: &str) -> Option<Result<(), Stop>> {
        let result = match name {
            "help" | "h" | "?" => self.help(argument),
            "env" => self.list_bindings(None),
            "load" => self.load(argument),
            "reload" => self.reload(),
            "time" => self.time(argument),
            "force" => self.force(argument),
            "trace" => self.set_trace(argument),
            "diagram" => self.diagram(argument, diagram::of_globals),
            "graph" => self.diagram(argument, diagram::graph_of_globals),
            "pass" | "scope" => self.strategy(name, argument),
            "reset" => self.reset(),
            "quit" | "q" => Err(Stop::Quit.into()),
            _ if self.session.interpreter.environment().is_bound(&format!(":{name}")) => {
                return None;
            }
            _ => Err(self.unknown(&format!(":{name}"))),
        };
        Some(match result {
            Ok(()) => Ok(()),
            Err(Failure::Misuse(message)) => self.session.report(Diagnostic::error(message)),
            Err(Failure::Stop(stop)) => Err(stop),
        })
    }
}

fn name_in(usage: &str) -> &str {
    usage.trim_start_matches('(').split(' ').next().unwrap_or_default()
}

/// The help for what is not in the dialect's environment.
fn own_help() -> impl Iterator<Item = (&'static str, &'static str)> {
    COMMANDS.iter().chain(&LOAD_HELP).chain(&Check::ALL).copied()
}

impl DialectRepl<'_> {
    fn measured(
        &mut self,
        shows_time: bool,
        run: impl FnOnce(&mut Session) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let start = Instant::now();
        if self.shows_stats {
            self.session.start_counting();
        }
        let result = run(self.session);
        if shows_time {
            writeln!(self.console, "time: {:.3} s", start.elapsed().as_secs_f64())?;
        }
        if self.shows_stats {
            writeln!(self.console.errors(), "{}", self.session.counts())?;
        }
        result
    }

    fn unknown(&self, name: &str) -> Failure {
        let names = self.names();
        let near = nearest(name, names.iter().map(|(name, _)| name.as_str()));
        let advice = near.map_or(":help lists what there is".to_owned(), |near| {
            format!("did you mean `{near}`?")
        });
        Failure::Misuse(format!("unknown name `{}`: {advice}", kamin_core::abbreviate(name)))
    }

    fn help(&mut self, name: &str) -> Result<(), Failure> {
        let env = self.session.interpreter.environment();
        if name.is_empty() {
            for (usage, help) in COMMANDS {
                let mut lines = wrap(help, WIDTH - 28);
                writeln!(self.console, "{}{}", pad(usage, 28), lines.next().unwrap_or_default())?;
                lines.try_for_each(|line| writeln!(self.console, "{}{line}", pad("", 28)))?;
            }
            let builtins = self
                .names()
                .into_iter()
                .filter(|(name, is_builtin)| *is_builtin && !name.starts_with(':'));
            let builtins: Vec<String> = builtins.map(|(name, _)| name).collect();
            writeln!(
                self.console,
                "\nTab completes a name. In an unfinished form, Up edits the earlier lines.\n\nBuilt in:"
            )?;
            return Ok(wrap(&builtins.join(" "), WIDTH - 2)
                .try_for_each(|line| writeln!(self.console, "  {line}"))?);
        }
        if let Some(source) = library_source(&self.session.interpreter, name) {
            return Ok(write!(self.console, "{source}")?);
        }
        let own = || {
            own_help().find(|(usage, _)| {
                name_in(usage).trim_start_matches(':') == name.trim_start_matches(':')
            })
        };
        let builtin = env.builtin_named(name).map(|builtin| (builtin.usage(), builtin.help()));
        if env.is_bound(name) && builtin.is_none() {
            return self.list_bindings(Some(name));
        }
        let (usage, help) = builtin.or_else(own).ok_or_else(|| self.unknown(name))?;
        let usage = if builtin.is_some() { env.language().usage(usage) } else { usage.to_owned() };
        writeln!(self.console, "{usage}")?;
        Ok(wrap(help, WIDTH - 2).try_for_each(|line| writeln!(self.console, "  {line}"))?)
    }

    fn list_bindings(&mut self, only: Option<&str>) -> Result<(), Failure> {
        let view = self.session.interpreter.view();
        let mut bindings = view.frame(Env::GLOBAL).bindings;
        bindings.retain(|&(name, _)| only.is_none_or(|only| only == name));
        if bindings.is_empty() {
            writeln!(
                self.console,
                "{}",
                only.map_or("Nothing is defined yet.".to_owned(), |name| format!(
                    "{name} is a constant."
                ))
            )?;
        }
        for (name, value) in bindings {
            let shown = match view.shape(value) {
                Shape::Closure { params, .. } => format!("<closure> of ({})", params.join(" ")),
                _ => view.show(value, WIDTH),
            };
            writeln!(self.console, "{}", fit(&format!("{name} = {shown}"), WIDTH))?;
        }
        Ok(())
    }

    fn load(&mut self, path: &str) -> Result<(), Failure> {
        if path.is_empty() {
            return Err(Failure::Misuse(":load needs the path of a file".to_owned()));
        }
        self.last_file = Some(path_in(path).into());
        self.reload()
    }

    fn reload(&mut self) -> Result<(), Failure> {
        let path = self
            .last_file
            .as_ref()
            .ok_or_else(|| Failure::Misuse("no file has been loaded: use :load FILE".to_owned()))?;
        let program = disk::read(path).map_err(|error| Failure::Misuse(error.to_string()))?;
        Ok(Stop::ignoring_quit(
            self.measured(self.shows_time, |session| session.run_program(&program)),
        )?)
    }

    fn time(&mut self, argument: &str) -> Result<(), Failure> {
        self.shows_time = match argument {
            "" => !self.shows_time,
            "on" | "off" => argument == "on",
            text => return Ok(self.measured(true, |session| session.run_entry(text))?),
        };
        Ok(writeln!(self.console, "time: {}", if self.shows_time { "on" } else { "off" })?)
    }

    fn force(&mut self, argument: &str) -> Result<(), Failure> {
        let before = self.session.interpreter.settings().force;
        let (first, rest) = argument.split_once(char::is_whitespace).unwrap_or((argument, ""));
        let (cells, text) = match (first.parse(), first) {
            (Ok(cells), _) => (cells, rest),
            (_, "") => (before, ""),
            (_, "off") => (0, rest),
            _ => (CELLS_SHOWN, argument),
        };
        self.session.lazy_hint = None;
        self.change(|settings| settings.force = cells);
        if text.is_empty() {
            return Ok(writeln!(self.console, "force: {cells}")?);
        }
        let result = self.run(text);
        self.change(|settings| settings.force = before);
        Ok(result?)
    }

    fn change(&mut self, change: impl FnOnce(&mut Settings)) {
        let mut settings = self.session.interpreter.settings();
        change(&mut settings);
        self.session.interpreter.configure(settings);
    }

    fn strategy(&mut self, command: &str, choice: &str) -> Result<(), Failure> {
        if !self.session.dialect.has_strategies {
            return Err(Failure::Misuse(format!(
                "{} has one way of evaluating, so :{command} cannot change it",
                self.name()
            )));
        }
        let mut settings = self.session.interpreter.settings();
        match (command, choice) {
            (_, "") => {}
            ("pass", _) => settings.pass = parse_pass(choice).map_err(Failure::Misuse)?,
            _ => settings.scope = parse_scope(choice).map_err(Failure::Misuse)?,
        }
        self.session.interpreter.configure(settings);
        Ok(writeln!(self.console, "pass: {}, scope: {}", settings.pass, settings.scope)?)
    }

    fn set_trace(&mut self, argument: &str) -> Result<(), Failure> {
        let counted = argument
            .rsplit_once(' ')
            .and_then(|(choice, lines)| Some((choice.trim(), lines.parse().ok()?)));
        let choice = counted.map_or(argument, |(choice, _)| choice);
        self.trace_lines = counted.map(|(_, lines)| lines).or(self.trace_lines);
        let named = Trace::CHOICES.iter().find(|(name, ..)| name.eq_ignore_ascii_case(choice));
        let misuse = || Failure::Misuse(":trace takes calls, machine or off".to_owned());
        self.trace = match choice {
            "" if self.trace.is_some() => None,
            "" | "on" => Some(Trace::Calls),
            "off" => None,
            _ => Some(named.ok_or_else(misuse)?.2),
        };
        self.attach();
        let name = Trace::CHOICES.iter().find(|&&(.., trace)| Some(trace) == self.trace);
        Ok(writeln!(self.console, "trace: {}", name.map_or("off", |(name, ..)| name))?)
    }

    fn attach(&mut self) {
        self.session
            .interpreter
            .set_observer(self.trace.map(|trace| self.console.tracer(trace, self.trace_lines)));
        self.session.interpreter.set_interrupt(interrupt_flag());
    }

    fn diagram(
        &mut self,
        path: &str,
        draw: fn(View<'_>, Option<Value>) -> String,
    ) -> Result<(), Failure> {
        let path = path_in(if path.is_empty() { "diagram.svg" } else { path });
        disk::save(path, &draw(self.session.interpreter.view(), None)).map_err(Failure::Misuse)?;
        Ok(writeln!(self.console, "wrote {}", disk::shown(path))?)
    }

    fn reset(&mut self) -> Result<(), Failure> {
        self.session.interpreter = Interpreter::new(
            self.session.dialect,
            self.session.interpreter.settings(),
            self.console.clone(),
        );
        self.attach();
        if self.has_prelude {
            Stop::ignoring_quit(self.session.use_prelude())?;
        }
        Ok(writeln!(self.console, "Every definition is forgotten.")?)
    }
}
