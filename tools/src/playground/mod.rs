//! What the playground's page asks for, as JSON in and JSON out. `web/src/protocol.js` has the types.

mod exercises;
mod languages;
mod results;
mod task;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use kamin_core::observe::ThunkNumber;
use kamin_core::{Dialect, Settings};
use serde_json::{Value, json};

use crate::column::Heading;
use crate::course::{self, Exercise};
use crate::host::{Files, Host, bounded_settings};
use crate::input::Program;
use crate::profile::Profile;
use crate::stepper::{Detail, Move, Position, Stepper};
use crate::strategy::{Configuration, parse_dialect};

const PROGRAM_NAME: &str = "program";
const MAX_COLUMNS: usize = 4;
/// A browser has less memory to give than a terminal, and a stepper has two interpreters a column.
const MAX_MEMORY_MIB: usize = 64;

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
        Self { host: Host::new(dialects, NoFiles).for_page(), stepping: None }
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
        let text = |field: &str| request[field].as_str().unwrap_or_default();
        match text("ask") {
            "catalogue" => self.catalogue(),
            "forms" => Ok(languages::forms(parse_dialect(&self.host, text("dialect"))?)),
            "headings" => {
                let program = Program::from_text(PROGRAM_NAME, text("program"));
                let headings = Heading::of_all(&self.columns(&request["with"])?, &program);
                Ok(headings.iter().map(Heading::to_json).collect())
            }
            "results" => Ok(results::of(&self.host, &self.job(&request["job"])?)),
            "offer" => {
                let (job, candidates) =
                    (self.job(&request["job"])?, self.columns(&request["among"])?);
                Ok(languages::offer(&self.host, &job, &candidates))
            }
            "memory" => self.memory(&request["job"]),
            "move" => self.step(&request["job"], &request["move"]),
            "history" => Ok(self.stepper(&request["job"])?.history(
                number(&request["column"]),
                ThunkNumber(number(&request["thunk"]) as u32),
            )),
            "exercise" => Ok(exercises::to_json(&self.own_exercise(&request["own"])?)),
            "check" if request["own"].is_object() => Ok(exercises::check(
                &self.host,
                &self.own_exercise(&request["own"])?,
                text("program"),
            )),
            "check" => {
                let all = course::exercises(&self.host)?;
                Ok(exercises::check(
                    &self.host,
                    course::find(&all, text("exercise"))?,
                    text("program"),
                ))
            }
            "decode" => self.decode(text("name"), &request["bytes"]),
            _ => Err("there is no such request".to_owned()),
        }
    }

    /// An instructor's exercise, from the `name` and the `text` of its file.
    fn own_exercise(&self, file: &Value) -> Result<Exercise, String> {
        let [name, text] = ["name", "text"].map(|field| file[field].as_str().unwrap_or_default());
        Exercise::parse(&self.host, "", &Program::from_text(name, text))
    }

    /// Its sentences number the steps as the stepper does.
    fn memory(&mut self, job: &Value) -> Result<Value, String> {
        let (Job { program, configurations, settings }, host) = (self.job(job)?, self.host.clone());
        let stepper = self.stepper(job)?;
        let position = |column, step| {
            stepper
                .destination(Position(0), Move::MachineStep(column, step))
                .map_or(0, |it| it.0 as u64)
        };
        let profile = Profile::numbered(&host, &program, &configurations, settings, position);
        Ok(
            json!({ "svg": profile.to_svg(), "panels": profile.panels(), "peaks": profile.peak_steps() }),
        )
    }

    /// The text of a file, and its dialect.
    fn decode(&self, name: &str, bytes: &Value) -> Result<Value, String> {
        let bytes: Vec<u8> =
            bytes.as_array().into_iter().flatten().map(|byte| number(byte) as u8).collect();
        let program =
            Program::from_reader(name, &bytes[..]).map_err(|error| error.cause.to_string())?;
        let dialect = self.host.dialect_of_text(&program);
        Ok(json!({
            "program": program.text.as_str(),
            "dialect": dialect.map(|dialect| dialect.name),
            "isExercise": Exercise::is_in(&program),
        }))
    }

    fn columns(&self, names: &Value) -> Result<Vec<Configuration>, String> {
        let names = names.as_array().filter(|names| (1..=MAX_COLUMNS).contains(&names.len()));
        let names =
            names.ok_or_else(|| format!("there must be from 1 to {MAX_COLUMNS} columns"))?;
        let column = |name: &Value| {
            let name = name.as_str().unwrap_or_default();
            Configuration::parse(&self.host, name)
                .map_err(|cause| format!("`{name}` is not a column: {cause}"))
        };
        names.iter().map(column).collect()
    }

    fn job(&self, job: &Value) -> Result<Job, String> {
        let mut settings = bounded_settings();
        (settings.max_steps, settings.max_memory_mib) =
            (job["limit"].as_u64().min(settings.max_steps).or(settings.max_steps), MAX_MEMORY_MIB);
        let program = Program::from_text(PROGRAM_NAME, job["program"].as_str().unwrap_or_default());
        let configurations = self.columns(&job["with"])?;
        configurations.iter().try_for_each(|column| column.check_places(&self.host, &program))?;
        Ok(Job { program, configurations, settings })
    }

    fn catalogue(&self) -> Result<Value, String> {
        let dialects: Value = self.host.dialects.iter().map(languages::to_json).collect();
        let exercises: Value =
            course::exercises(&self.host)?.iter().map(exercises::to_json).collect();
        Ok(json!({ "dialects": dialects, "passes": languages::passes(), "exercises": exercises }))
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
            "formAt" => {
                Move::FormAt(byte_offset(job["program"].as_str().unwrap_or_default(), amount))
            }
            "machineStep" => Move::MachineStep(column, amount as u64),
            _ => Move::To(Position(amount)),
        };
        let stepper = self.stepper(job)?;
        let position = stepper.destination(Position(number(&wish["from"])), how);
        let detail = Detail {
            figures: true,
            graph: wish["showsGraph"] == true,
            forced_thunks: wish["showsForced"] == true,
        };
        Ok(position.map(|position| stepper.scene(position, detail)).into())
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
