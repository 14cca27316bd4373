//! What the playground's page asks for, as JSON in and JSON out. `web/src/protocol.js` has the types.

mod results;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use kamin_core::observe::ThunkNumber;
use kamin_core::{Dialect, Pass, Scope, Settings};
use serde_json::{Value, json};

use crate::course::{self, Exercise};
use crate::host::{Files, Host, bounded_settings};
use crate::input::Program;
use crate::profile::Profile;
use crate::session::tally;
use crate::stepper::{Detail, Move, Position, Stepper};
use crate::strategy::Configuration;

const MAX_COLUMNS: usize = 3;
/// A browser has less memory to give than a terminal, and a stepper has two interpreters a column.
const MAX_MEMORY_MIB: usize = 64;
const MAX_PROBLEMS_SHOWN: usize = 2;

struct NoFiles;

impl Files for NoFiles {
    fn open(&self, _: &Path) -> io::Result<Box<dyn Read + '_>> {
        Err(io::Error::other("the playground has no files, so paste its text in"))
    }

    fn real_path(&self, _: &Path) -> Option<PathBuf> {
        None
    }

    fn is_file(&self, _: &Path) -> bool {
        false
    }
}

/// A program, and how it is to be run.
struct Job {
    program: Program,
    configurations: Vec<Configuration>,
    settings: Settings,
}

/// Answers one page.
pub struct Playground {
    host: Host,
    /// The stepper for the last job that was stepped.
    stepping: Option<(Value, Stepper)>,
}

impl Playground {
    /// A playground of these dialects.
    pub fn new(dialects: &'static [Dialect]) -> Self {
        Self { host: Host::new(dialects, NoFiles), stepping: None }
    }

    /// Gives `{"value": …}`, or `{"error": "…"}` if the request makes no sense.
    pub fn answer(&mut self, request: &str) -> String {
        let request = serde_json::from_str(request).map_err(|error| error.to_string());
        match request.and_then(|request| self.serve(&request)) {
            Ok(value) => json!({ "value": value }),
            Err(error) => json!({ "error": error }),
        }
        .to_string()
    }

    fn serve(&mut self, request: &Value) -> Result<Value, String> {
        match request["ask"].as_str().unwrap_or_default() {
            "catalogue" => self.catalogue(),
            "results" => Ok(results::of(&self.host, &self.job(&request["job"])?)),
            "memory" => {
                let Job { program, configurations, settings } = self.job(&request["job"])?;
                let profile = Profile::of(&self.host, &program, &configurations, settings);
                Ok(json!({ "svg": profile.to_svg(), "peaks": profile.peak_steps() }))
            }
            "move" => self.step(&request["job"], &request["move"]),
            "history" => Ok(self.stepper(&request["job"])?.history(
                number(&request["column"]),
                ThunkNumber(number(&request["thunk"]) as u32),
            )),
            "check" => self.check(
                request["exercise"].as_str().unwrap_or_default(),
                request["program"].as_str().unwrap_or_default(),
            ),
            "decode" => {
                self.decode(request["name"].as_str().unwrap_or_default(), &request["bytes"])
            }
            _ => Err("there is no such request".to_owned()),
        }
    }

    /// The text of a file, and its dialect.
    fn decode(&self, name: &str, bytes: &Value) -> Result<Value, String> {
        let bytes: Vec<u8> =
            bytes.as_array().into_iter().flatten().map(|byte| number(byte) as u8).collect();
        let program =
            Program::from_reader(name, &bytes[..]).map_err(|error| error.cause.to_string())?;
        let dialect = self.host.dialect_by(Path::new(name), || Some(program.clone()));
        Ok(
            json!({ "program": program.text.as_str(), "dialect": dialect.map(|dialect| dialect.name) }),
        )
    }

    fn job(&self, job: &Value) -> Result<Job, String> {
        let names = job["with"].as_array().filter(|names| (1..=MAX_COLUMNS).contains(&names.len()));
        let names =
            names.ok_or_else(|| format!("there must be from 1 to {MAX_COLUMNS} columns"))?;
        let configurations =
            names.iter().map(|name| name.as_str().unwrap_or_default()).map(|name| {
                Configuration::parse(&self.host, name)
                    .map_err(|cause| format!("`{name}` is not a column: {cause}"))
            });
        let mut settings = bounded_settings();
        (settings.max_steps, settings.max_memory_mib) =
            (job["limit"].as_u64().min(settings.max_steps).or(settings.max_steps), MAX_MEMORY_MIB);
        let program = Program::from_text("program", job["program"].as_str().unwrap_or_default());
        let configurations: Vec<Configuration> = configurations.collect::<Result<_, _>>()?;
        configurations.iter().try_for_each(|column| column.check_places(&self.host, &program))?;
        Ok(Job { program, configurations, settings })
    }

    fn catalogue(&self) -> Result<Value, String> {
        let columns = |dialect: &Dialect| -> Vec<String> {
            let choices = Scope::ALL
                .iter()
                .flat_map(|&scope| Pass::ALL.iter().map(move |&pass| (pass, scope)));
            let name = |(pass, scope): (Pass, Scope)| {
                let pass = (pass != Pass::default()).then(|| format!(":{pass}"));
                let scope = (scope != Scope::default()).then(|| format!(":{scope}"));
                format!("{}{}{}", dialect.name, pass.unwrap_or_default(), scope.unwrap_or_default())
            };
            choices.take(if dialect.has_strategies { usize::MAX } else { 1 }).map(name).collect()
        };
        let dialect = |it: &Dialect| json!({ "name": it.name, "extension": it.extension, "columns": columns(it) });
        let exercise = |exercise: &Exercise| {
            let Exercise { part, name, file, teaches, starter, hint, solution, .. } = exercise;
            json!({
                "part": part, "name": name, "file": file, "teaches": teaches, "starter": starter,
                "hint": hint, "solution": solution, "with": exercise.columns(MAX_COLUMNS),
            })
        };
        let dialects: Value = self.host.dialects.iter().map(dialect).collect();
        let exercises: Value = course::exercises(&self.host)?.iter().map(exercise).collect();
        Ok(json!({ "dialects": dialects, "exercises": exercises }))
    }

    fn stepper(&mut self, job: &Value) -> Result<&mut Stepper, String> {
        let stepping = match self.stepping.take().filter(|(stepped, _)| stepped == job) {
            Some(stepping) => stepping,
            None => {
                let Job { program, configurations, settings } = self.job(job)?;
                let stepper =
                    Stepper::new(&self.host, &program, &configurations, settings, usize::MAX);
                (job.clone(), stepper)
            }
        };
        Ok(&mut self.stepping.insert(stepping).1)
    }

    fn step(&mut self, job: &Value, wish: &Value) -> Result<Value, String> {
        let (column, amount) = (number(&wish["column"]), number(&wish["number"]));
        let how = match wish["how"].as_str().unwrap_or_default() {
            "start" => Move::Start,
            "over" => Move::Over(column),
            "out" => Move::Out(column),
            "form" => Move::NextForm,
            "parting" => Move::Parting,
            "expression" => Move::Expression(
                column,
                byte_offset(job["program"].as_str().unwrap_or_default(), amount),
            ),
            "machineStep" => Move::MachineStep(column, amount as u64),
            _ => Move::To(Position(amount)),
        };
        let stepper = self.stepper(job)?;
        let position = stepper.destination(Position(number(&wish["from"])), how);
        let detail = Detail { picture: true, substitution: true, ..Detail::default() };
        Ok(position.map(|position| stepper.scene(position, detail)).into())
    }

    fn check(&self, name: &str, work: &str) -> Result<Value, String> {
        let exercises = course::exercises(&self.host)?;
        let exercise = course::find(&exercises, name)?;
        let grade = exercise.grade_text(&self.host, work);
        let shown = grade.visible_mistakes().into_iter().take(MAX_PROBLEMS_SHOWN);
        let problems: Vec<String> = shown.map(|problem| problem.render(false)).collect();
        let tally = tally(grade.passed(), grade.total());
        Ok(json!({ "isPassed": grade.is_perfect(), "tally": tally, "problems": problems }))
    }
}

fn number(value: &Value) -> usize {
    usize::try_from(value.as_u64().unwrap_or(0)).unwrap_or(usize::MAX).min(i32::MAX as usize)
}

/// The byte of `text` that JavaScript knows by an offset in UTF-16.
fn byte_offset(text: &str, mut units: usize) -> usize {
    let is_there = |&(_, character): &(usize, char)| {
        units.checked_sub(character.len_utf16()).map(|left| units = left).is_none()
    };
    text.char_indices().find(is_there).map_or(text.len(), |(byte, _)| byte)
}
