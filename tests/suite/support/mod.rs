//! Runs the binaries as a user would.

pub(crate) mod generator;
pub(crate) mod grades;
pub(crate) mod large_operands;
pub(crate) mod long_programs;
pub(crate) mod oracle;
pub(crate) mod outcomes;
pub(crate) mod page;
pub(crate) mod table;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use expect_test::Expect;
use tempfile::TempDir;

use proptest::strategy::Strategy;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};

pub(crate) fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// Where the binaries under test are.
pub(crate) fn binaries() -> &'static Path {
    Path::new(env!("CARGO_BIN_EXE_kamin")).parent().unwrap()
}

/// Whether expected output is to be rewritten. `expect!` and `expect_file!` read the same variable.
pub(crate) fn is_updating() -> bool {
    std::env::var("UPDATE_EXPECT").is_ok()
}

/// Every file under `folder`, in order.
pub(crate) fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut entries: Vec<PathBuf> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    entries.sort();
    entries
        .into_iter()
        .flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] })
        .collect()
}

/// An empty working folder.
pub(crate) struct Folder(TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// `line` is a binary and its arguments, split at spaces.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = Command::new(binaries().join(words.next().unwrap()));
        command.args(words).current_dir(self.path()).env_remove("CLICOLOR_FORCE");
        command
    }

    pub(crate) fn run(&self, line: &str, input: impl AsRef<[u8]>) -> Run {
        Run::of(self.command(line), input.as_ref())
    }
}

/// Runs `line` in an empty folder, with `input` piped in.
pub(crate) fn run(line: &str, input: impl AsRef<[u8]>) -> Run {
    Folder::new().run(line, input)
}

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: Option<i32>,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Run {
    pub(crate) fn of(mut command: Command, input: &[u8]) -> Self {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            // The program may stop reading early.
            scope.spawn(move || stdin.write_all(input).ok());
            child.wait_with_output().unwrap()
        });
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), out, err }
    }

    /// Checks the exit status and the whole of standard output.
    #[track_caller]
    pub(crate) fn gives(&self, status: i32, out: &str) -> &Self {
        assert_eq!(
            (self.status, self.out.as_str()),
            (Some(status), out),
            "standard error:\n{}",
            self.err
        );
        self
    }

    /// Checks that it has succeeded, and the whole of an output for people, which an update may rewrite.
    #[track_caller]
    pub(crate) fn shows(&self, out: Expect) -> &Self {
        assert_eq!(self.status, Some(0), "standard error:\n{}", self.err);
        out.assert_eq(&self.out);
        self
    }

    /// Checks that standard error has these texts, in this order.
    #[track_caller]
    pub(crate) fn says(&self, texts: &[&str]) -> &Self {
        assert_in_order(&self.err, texts);
        self
    }

    /// Checks that standard output has these texts, in this order.
    #[track_caller]
    pub(crate) fn prints(&self, texts: &[&str]) -> &Self {
        assert_in_order(&self.out, texts);
        self
    }

    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap()
    }
}

#[track_caller]
pub(crate) fn assert_in_order(whole: &str, texts: &[&str]) {
    let mut rest = whole;
    for text in texts {
        let Some((_, after)) = rest.split_once(text) else {
            panic!("{text:?} is missing or out of order in:\n{whole}")
        };
        rest = after;
    }
}

/// Checks `property` of so many `cases` from `inputs`, which are the same on every run.
pub(crate) fn for_all<S: Strategy>(
    cases: u32,
    inputs: S,
    property: impl Fn(S::Value) -> TestCaseResult,
) {
    let rng_seed = RngSeed::Fixed(1990);
    let config = Config { cases, rng_seed, failure_persistence: None, ..Config::default() };
    TestRunner::new(config).run(&inputs, property).unwrap_or_else(|failure| panic!("{failure}"));
}
