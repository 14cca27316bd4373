//! What the playground's page asks for, as JSON in and JSON out. `protocol` has the types.

mod colours;
#[cfg(test)]
mod declarations;
mod exercises;
mod languages;
mod protocol;
mod results;
mod spelling;
mod task;

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use kamin_core::observe::ThunkNumber;
use kamin_core::{Dialect, Interpreter, Settings};

use self::protocol::{Answer, Catalogue, Decoded, ExerciseFile, How, Job, Request, Wish};
use self::spelling::ColumnParts;
use crate::column::Heading;
use crate::course::{self, Exercise};
use crate::edge::to_value;
use crate::host::{Files, Host, bounded_settings};
use crate::input::Program;
use crate::profile::{Charts, Profile};
use crate::stepper::{Detail, Move, Position, Scene, Stepper};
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

/// A [`Job`] that has been found to make sense.
struct Work {
    program: Program,
    configurations: Vec<Configuration>,
    settings: Settings,
}

/// Answers one page.
pub struct Playground {
    host: Host,
    /// The stepper for the last job that was stepped.
    stepping: Option<(Job, Stepper)>,
    /// The dialect that was last coloured, and an interpreter that knows its words.
    colouring: Option<(String, Interpreter)>,
}

impl Playground {
    /// A playground of these dialects.
    pub fn new(dialects: &'static [Dialect]) -> Self {
        Self { host: Host::new(dialects, NoFiles).for_page(), stepping: None, colouring: None }
    }

    /// Gives `{"ask": …, "value": …}`, or `{"error": "…"}` if the request makes no sense.
    pub fn answer(&mut self, request: &str) -> String {
        let request = serde_json::from_str(request)
            .map_err(|cause| format!("the request is malformed: {cause}"));
        let answer = request.and_then(|request| self.serve(request));
        to_value(answer.unwrap_or_else(|error| Answer::Refusal { error })).to_string()
    }

    fn serve(&mut self, request: Request) -> Result<Answer, String> {
        let host = &self.host;
        Ok(match request {
            Request::Catalogue => Answer::Catalogue(Catalogue {
                dialects: host.dialects.iter().map(languages::describe).collect(),
                passes: languages::passes(),
                exercises: course::exercises(host)?.into_iter().map(exercises::describe).collect(),
            }),
            Request::Forms { dialect } => {
                Answer::Forms(languages::forms(parse_dialect(host, &dialect)?))
            }
            Request::Colours { dialect, text } => {
                Answer::Colours(colours::of(self.reader(dialect)?.environment(), &text))
            }
            Request::Parts { name } => Answer::Parts(self.column(&name).ok().map(ColumnParts::of)),
            Request::Name { parts } => Answer::Name(self.column(&parts.into_name())?.name),
            Request::Headings { program, with } => {
                let program = Program::from_text(PROGRAM_NAME, &program);
                Answer::Headings(Heading::of_all(&self.columns(&with)?, &program))
            }
            Request::Results { job } => Answer::Results(results::of(host, &self.work(&job)?)),
            Request::Offer { job, among } => {
                Answer::Offer(languages::offer(host, &self.work(&job)?, &self.columns(&among)?))
            }
            Request::Memory { job } => Answer::Memory(self.memory(job)?),
            Request::Move { job, r#move } => Answer::Move(self.step(job, r#move)?),
            Request::History { job, column, thunk } => {
                check_column(&job, column)?;
                Answer::History(self.stepper(job)?.history(column, ThunkNumber(thunk)))
            }
            Request::Exercise { own } => {
                Answer::Exercise(exercises::describe(self.own_exercise(own)?))
            }
            Request::Check { program, own: Some(own), .. } => {
                Answer::Check(exercises::check(host, &self.own_exercise(own)?, &program))
            }
            Request::Check { program, exercise, .. } => {
                let name = exercise.ok_or("a check needs the field `exercise` or `own`")?;
                let all = course::exercises(host)?;
                Answer::Check(exercises::check(host, course::find(&all, &name)?, &program))
            }
            Request::Decode { name, bytes } => {
                let program = Program::from_reader(&name, &bytes[..])
                    .map_err(|error| error.cause.to_string())?;
                Answer::Decode(Decoded {
                    program: program.text.as_str().to_owned(),
                    dialect: host.dialect_of_text(&program).map(|dialect| dialect.name),
                    is_exercise: Exercise::is_in(&program),
                })
            }
        })
    }

    fn reader(&mut self, name: String) -> Result<&Interpreter, String> {
        let interpreter = match self.colouring.take().filter(|(known, _)| *known == name) {
            Some((_, interpreter)) => interpreter,
            None => {
                let dialect = parse_dialect(&self.host, &name)?.for_reading();
                Interpreter::new(dialect, Settings::default(), io::sink())
            }
        };
        Ok(&self.colouring.insert((name, interpreter)).1)
    }

    fn own_exercise(&self, ExerciseFile { name, text }: ExerciseFile) -> Result<Exercise, String> {
        Exercise::parse(&self.host, "", &Program::from_text(&name, &text))
    }

    /// Its sentences number the steps as the stepper does.
    fn memory(&mut self, job: Job) -> Result<Charts, String> {
        let (Work { program, configurations, settings }, host) =
            (self.work(&job)?, self.host.clone());
        let stepper = self.stepper(job)?;
        let position = |column, step| {
            stepper
                .destination(Position(0), Move::MachineStep(column, step))
                .map_or(0, |it| it.0 as u64)
        };
        Ok(Profile::numbered(&host, &program, &configurations, settings, position).charts())
    }

    fn column(&self, name: &str) -> Result<Configuration, String> {
        Configuration::parse(&self.host, name)
            .map_err(|cause| format!("`{name}` is not a column: {cause}"))
    }

    fn columns(&self, names: &[String]) -> Result<Vec<Configuration>, String> {
        if !(1..=MAX_COLUMNS).contains(&names.len()) {
            return Err(format!("there must be from 1 to {MAX_COLUMNS} columns"));
        }
        names.iter().map(|name| self.column(name)).collect()
    }

    fn work(&self, job: &Job) -> Result<Work, String> {
        let mut settings = bounded_settings();
        settings.max_steps = settings.max_steps.map(|most| most.min(job.limit));
        (settings.max_memory_mib, settings.shows_libraries) = (MAX_MEMORY_MIB, job.insides);
        let program = Program::from_text(PROGRAM_NAME, &job.program);
        let configurations = self.columns(&job.with)?;
        configurations.iter().try_for_each(|column| column.check_places(&self.host, &program))?;
        Ok(Work { program, configurations, settings })
    }

    fn stepper(&mut self, job: Job) -> Result<&mut Stepper, String> {
        let stepper = match self.stepping.take().filter(|(stepped, _)| *stepped == job) {
            Some((_, stepper)) => stepper,
            None => {
                let Work { program, configurations, settings } = self.work(&job)?;
                Stepper::new(&self.host, &program, &configurations, settings, usize::MAX)
            }
        };
        Ok(&mut self.stepping.insert((job, stepper)).1)
    }

    fn step(&mut self, job: Job, wish: Wish) -> Result<Option<Scene>, String> {
        let Wish { how, from, column, number, shows_graph, shows_forced } = wish;
        check_column(&job, column)?;
        let how = match how {
            How::To => Move::To(Position(number)),
            How::Linked => Move::Linked(number),
            How::Start => Move::Start,
            How::Over => Move::Over(column),
            How::Out => Move::Out(column),
            How::Form => Move::NextForm,
            How::FormAt => Move::FormAt(byte_offset(&job.program, number)),
            How::Parting => Move::Parting,
            How::Expression => Move::Expression(column, byte_offset(&job.program, number)),
            How::MachineStep => Move::MachineStep(column, number as u64),
        };
        let stepper = self.stepper(job)?;
        let detail = Detail { figures: true, graph: shows_graph, forced_thunks: shows_forced };
        Ok(stepper.destination(from, how).and_then(|position| stepper.scene(position, detail)))
    }
}

fn check_column(job: &Job, index: usize) -> Result<(), String> {
    job.with
        .get(index)
        .map(drop)
        .ok_or_else(|| format!("the job has no column with the index {index}"))
}

/// The byte of `text` that JavaScript knows by an offset in UTF-16.
fn byte_offset(text: &str, mut units: usize) -> usize {
    let is_there = |&(_, character): &(usize, char)| {
        units.checked_sub(character.len_utf16()).map(|left| units = left).is_none()
    };
    text.char_indices().find(is_there).map_or(text.len(), |(byte, _)| byte)
}
