//! Tries the checks on an empty file, to learn which of their names must be the student's.
//!
//! A check that an empty file passes is answered by something else: a built-in, a library, the handout,
//! or a helper of another problem. Where the checks say whose name that is, it is hidden. Where they do
//! not, the instructor is told.

use std::collections::HashMap;

use kamin_core::abbreviate;

use super::Rubric;
use super::attempt::{Attempt, Order};
use super::marks::Marks;
use super::plan::{Item, Kind, PREAMBLE, Plan, ProblemIndex};
use super::script::{Names, Script};
use super::work::Work;
use crate::input::Program;
use crate::session::Runaways;
use crate::text::{listed, some_of};

/// The scripts of the problems that are graded, and what the instructor should know about them.
#[derive(Default)]
pub(super) struct Scripts {
    pub(super) all: Vec<Script>,
    pub(super) warnings: Vec<String>,
}

/// What the names mean in one problem before any student's code has run.
#[derive(Default)]
struct Given {
    /// The dialect's names, and those of the libraries that are loaded.
    predefined: Names,
    /// The commands and value-ops among those, which no program can define.
    reserved: Names,
    /// The special forms among them, such as `let`.
    keywords: Names,
    handed_out: Names,
    /// The names of the libraries that a student may load, and the forms that load them.
    on_offer: Names,
    uses: String,
}

impl Scripts {
    pub(super) fn new(rubric: &Rubric, plan: &Plan) -> Self {
        let mut scripts = Self::default();
        for index in rubric.graded_problems(plan) {
            let given = Given::to(rubric, plan, index);
            let mut script = with_answers(rubric, plan, index, &given);
            let tested = scripts.unsettle(rubric, plan, &mut script, &given);
            script.sought = sought(plan, &script, &given, tested);
            let later: Vec<_> =
                script.stand_ins.iter().filter(|&name| *name != script.problem.name).collect();
            if !later.is_empty() {
                scripts.warnings.push(format!(
                    "problem `{}` uses {} from a later problem, so a student's own is used in its place: \
                     to keep a helper private, define it earlier",
                    abbreviate(&script.problem.name),
                    quoted(later)
                ));
            }
            scripts.all.push(script);
        }
        scripts
    }

    /// Finds the checks that do not depend on the student, and lets those see the student's own
    /// definitions of predefined names. Gives the predefined functions that they test.
    fn unsettle(
        &mut self,
        rubric: &Rubric,
        plan: &Plan,
        script: &mut Script,
        given: &Given,
    ) -> Names {
        let marks = marks_of(rubric, script, "");
        let is_original = |name: &&String| {
            let mut taken =
                [&script.answers, &script.helpers, &script.stand_ins, &given.reserved].into_iter();
            given.predefined.contains(*name) && !taken.any(|names| names.contains(*name))
        };
        // A check that reaches one of these names may depend on the student, with no unknown name to show it.
        let mut indirect = &given.handed_out | &script.stand_ins;
        if marks.unknown_names().next().is_some() {
            let variables = plan.items.iter().filter(|item| item.is_variable());
            indirect.extend(variables.filter_map(Item::defines).map(str::to_owned));
        }
        let (mut passed, mut only_predefined, mut unsettled, mut tested) =
            <(Vec<_>, Vec<_>, HashMap<_, _>, Names)>::default();
        for ((step, check), verdict) in script.checks(plan).zip(&marks.verdicts) {
            let operator = check.operator.as_ref().filter(is_original);
            match &verdict.failure {
                None if script.problem.required.is_empty() => passed.push(&check.shown),
                None => only_predefined.extend(operator.map(|_| &check.shown)),
                // The student's function of that name must be meant to differ from the language's.
                Some(failure)
                    if failure.unknown_name.is_none()
                        && operator.is_some()
                        && step.reaches.is_disjoint(&indirect) =>
                {
                    only_predefined.push(&check.shown)
                }
                Some(_) => continue,
            }
            tested.extend(operator.cloned());
            unsettled.insert(step.item, step.reaches.iter().filter(is_original).cloned().collect());
        }
        for step in &mut script.steps {
            step.unsettled = unsettled.remove(&step.item).unwrap_or_default();
        }

        let example = if tested.is_empty() {
            "name...".to_owned()
        } else {
            Vec::from_iter(tested.clone()).join(" ")
        };
        let problem = abbreviate(&script.problem.name);
        let advice =
            format!("say what students must write, as in (problem {problem} (defines {example}))");
        for (checks, fault) in
            [(passed, "an empty file passes"), (only_predefined, "only predefined names are in")]
        {
            if !checks.is_empty() {
                let noun = if checks.len() == 1 { "check" } else { "checks" };
                self.warnings.push(format!("{fault} the {noun} of {}: {advice}", some_of(&checks)));
            }
        }
        tested
    }
}

/// The names that tell which of a student's files to run: those known to be answers, and then all that
/// may be. `tested` are the predefined functions that the checks turn out to test.
fn sought(plan: &Plan, script: &Script, given: &Given, mut tested: Names) -> [Names; 2] {
    let mut possible: Names =
        script.steps.iter().flat_map(|step| &step.unsettled).cloned().collect();
    for name in script.mentions(plan).filter(|&name| !script.helpers.contains(name)) {
        if script.answers.contains(name)
            || (*name == script.problem.name && !given.predefined.contains(name))
        {
            tested.insert(name.clone());
        } else if !given.predefined.contains(name) {
            possible.insert(name.clone());
        }
    }
    [tested, possible]
}

impl Given {
    fn to(rubric: &Rubric, plan: &Plan, index: ProblemIndex) -> Self {
        let (session, mut given) = (rubric.quiet_session(&plan.problems[index.0]), Self::default());
        let env = session.interpreter.environment();
        for name in env.names() {
            let names = if env.is_programs_own(name) {
                &mut given.handed_out
            } else {
                &mut given.predefined
            };
            names.insert(name.to_owned());
            given.keywords.extend(env.names_special_form(name).then(|| name.to_owned()));
            given.reserved.extend(env.is_reserved(name).then(|| name.to_owned()));
        }
        let is_used_by_checks = plan
            .items
            .iter()
            .any(|item| item.kind == Kind::Library && [PREAMBLE, index].contains(&item.problem));
        for (_, library) in env.libraries() {
            let exports: Names = library
                .exports
                .split_whitespace()
                .filter(|name| !env.is_bound(name))
                .map(str::to_owned)
                .collect();
            if is_used_by_checks {
                given.predefined.extend(exports);
            } else if !exports.is_empty() {
                given.on_offer.extend(exports);
                given.uses += &format!("(use {})", library.name);
            }
        }
        given
    }
}

/// The script of a problem, with its answers.
///
/// Checks may lean on a later problem's helper, or on a prelude that students load. A problem may be named
/// after a special form, or a function in the handout. That is harmless unless it lets a student who has
/// written nothing pass. So such a name becomes an answer only then.
fn with_answers(rubric: &Rubric, plan: &Plan, index: ProblemIndex, given: &Given) -> Script {
    let problem = &plan.problems[index.0];
    let own_name = (index != PREAMBLE).then_some(&problem.name);
    let mut answers: Names = problem.defines.iter().cloned().collect();
    let draft = Script::new(plan, index, answers.clone());
    let mut borrowed = &draft.stand_ins | &given.on_offer;
    borrowed.retain(|name| !draft.helpers.contains(name));
    match own_name {
        Some(name) if draft.helpers.contains(name) || draft.stand_ins.contains(name) => {}
        Some(name) if given.handed_out.contains(name) || given.keywords.contains(name) => {
            borrowed.insert(name.clone());
        }
        name => answers.extend(name.cloned()),
    }
    if draft.mentions(plan).any(|name| borrowed.contains(name)) {
        let marks = marks_of(rubric, &draft, &given.uses);
        for ((step, _), verdict) in draft.checks(plan).zip(&marks.verdicts) {
            answers.extend(
                (&step.reaches & &borrowed).into_iter().filter(|_| verdict.failure.is_none()),
            );
        }
    }
    Script::new(plan, index, answers)
}

/// How a file with `text` in it does, leaving `forbid` and `require` aside.
fn marks_of(rubric: &Rubric, script: &Script, text: &str) -> Marks {
    let work = Work::of_text(rubric, &Program::from_text("an empty file", text));
    let (problem, answers) = (&script.problem.without_rules(), &script.answers);
    let order = Order { files: &work.roots, problem, answers, wants_messages: false };
    Attempt::run(rubric, &work, order, &mut Runaways::new()).check(script, None)
}

fn quoted<'a>(names: impl IntoIterator<Item = &'a String>) -> String {
    listed(&names.into_iter().map(|name| format!("`{}`", abbreviate(name))).collect::<Vec<_>>())
}
