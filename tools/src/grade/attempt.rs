//! One run, in a fresh interpreter: some of a student's files, and then one problem's checks.
//!
//! The marks come from the session's verdicts and never from what was printed. The checks are trusted
//! code, so a submission can neither reach their names nor change what their built-ins mean.

use kamin_core::{Handle, Parsed, Span, abbreviate, shorten};

use super::Rubric;
use super::marks::Marks;
use super::plan::{Item, Kind, Plan};
use super::problem::{Problem, RECURSION};
use super::rules::{Invigilator, Usage};
use super::script::{Names, Script, Step};
use super::unknown::causes;
use super::warnings::{Concern, Note};
use super::work::{FileIndex, Work};
use crate::diagnostic::Diagnostic;
use crate::session::{Allowance, Capture, Checking, Runaways, Session, TopForm, Unit, Verdict};
use crate::text::listed;

const KEPT_OUTPUT_CHARS: usize = 400;
/// Once this many of a problem's checks have used the whole limit on steps, the solution sets a lower one.
const MAX_RUNAWAY_CHECKS: usize = 10;
/// That is this many times the solution's steps, and no less than the least.
const TIMES_THE_SOLUTION: u64 = 100;
const LEAST_CHECK_STEPS: u64 = 100_000;

/// What to run.
pub(super) struct Order<'a> {
    pub(super) files: &'a [FileIndex],
    pub(super) problem: &'a Problem,
    pub(super) answers: &'a Names,
    /// Each run of a file mostly has the same errors, and to explain them again takes time.
    pub(super) wants_messages: bool,
}

/// What came of a student's own top-level forms.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) errors: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) output: String,
    /// Those of the student's own checks, if there are no others.
    pub(super) verdicts: Vec<Verdict>,
}

/// A session that has run some of a student's files.
pub(super) struct Attempt<'a> {
    pub(super) outcome: Outcome,
    rubric: &'a Rubric,
    pub(super) session: Session,
    output: Capture,
    invigilator: Option<Invigilator>,
    /// The answers that still mean what the handout made them mean.
    untouched: Names,
}

impl<'a> Attempt<'a> {
    /// Runs the student's files. `runaways` carries what has looped from run to run.
    pub(super) fn run(
        rubric: &'a Rubric,
        work: &Work,
        order: Order<'_>,
        runaways: &mut Runaways,
    ) -> Self {
        let Order { files, problem, answers, wants_messages } = order;
        let output = Capture::dropping(4 * KEPT_OUTPUT_CHARS + 1);
        let mut session = rubric.session(&work.host, problem, &output);
        let (settings, first_source) = (session.interpreter.settings(), session.sources.count());
        let invigilator = Invigilator::new(
            problem,
            &mut session.interpreter,
            first_source,
            rubric.handout_forms.clone(),
        );
        let before: Vec<Option<Handle>> =
            answers.iter().map(|name| session.interpreter.hold_global(name)).collect();

        let allowance = |steps: u64| Allowance::new(steps, std::mem::take(runaways));
        session.sandbox.allowance = settings.max_steps.map(allowance);
        session.sandbox.stopped_forms = Some(Vec::new());
        if let Some(invigilator) = invigilator.clone() {
            session.sandbox.watcher = Some(Box::new(move |binds| invigilator.for_form(binds)));
        }
        if rubric.plan.is_none() {
            session.checking = Checking::Silent;
        }
        session.sandbox.is_unread = !wants_messages;
        for &file in files {
            session.sandbox.folder = Some(work[file].own_folder.clone());
            // However a program stops, that is among its diagnostics.
            let _ = session.run_program(&work[file].program);
        }
        *runaways = session.sandbox.allowance.take().map(|left| left.runaways).unwrap_or_default();
        session.interpreter.configure(settings);
        (session.sandbox.watcher, session.sandbox.is_unread) = (None, false);
        session.sandbox.tested = Some(first_source..session.sources.count());

        // A student may well give a variable the very number that the handout gave it.
        let is_untouched = |(name, before): &(&String, Option<Handle>)| {
            let view = session.interpreter.view();
            before.as_ref().is_some_and(|before| view.global(name) == Some(view.held(before)))
                && !files.iter().any(|&file| work.defines(file, name))
        };
        let untouched =
            answers.iter().zip(before).filter(is_untouched).map(|(name, _)| name.clone()).collect();
        let (warnings, errors) =
            session.take_diagnostics().into_iter().partition(|it| it.is_warning);
        let outcome = Outcome {
            errors,
            warnings,
            output: shorten(output.take(), KEPT_OUTPUT_CHARS),
            verdicts: std::mem::take(&mut session.verdicts),
        };
        Self { outcome, rubric, session, output, invigilator, untouched }
    }

    /// Runs a problem's script. `model` is how the solution did.
    pub(super) fn check(mut self, script: &Script, model: Option<&Marks>) -> Marks {
        let mut marks = Marks::of(&script.problem);
        let Some(plan) = &self.rubric.plan else { return marks };
        let mut units: Vec<Unit> = plan.files.iter().map(|file| self.session.open(file)).collect();
        let given = self.bind_names(script, &units);
        if let Some(invigilator) = &self.invigilator {
            invigilator.begin_checks(self.session.sandbox.tested.clone().unwrap_or_default());
            self.session.interpreter.set_observer(Some(Box::new(invigilator.clone())));
        }
        let (limits, mut usages) =
            (script.problem.limit(self.session.interpreter.settings()), Vec::new());
        let mut runaways = 0;
        for step in &script.steps {
            let item = &plan.items[step.item.0];
            let unit = &mut units[item.file.0];
            self.session.interpreter.configure(limits);
            if item.kind == Kind::Check {
                let model = model.filter(|_| {
                    runaways >= MAX_RUNAWAY_CHECKS && script.problem.max_steps.is_none()
                });
                let is_cut_short =
                    self.limit_by(model.and_then(|it| it.verdicts.get(marks.verdicts.len())));
                marks.verdicts.extend(self.verdict(step, span_of(item, unit), &mut usages));
                if self.has_used_all_steps() {
                    runaways += 1;
                    marks.notes.extend(is_cut_short.then(|| cut_short(&script.problem)));
                }
            } else if item.defines().is_none_or(|name| !given.contains(name)) {
                self.set_up(item, unit);
            }
        }
        if Usage::leave_recursion_open(&usages) {
            let problem = abbreviate(&script.problem.name);
            let text = format!(
                "whether `{problem}` is done with recursion could not be established: the doubt costs nothing"
            );
            marks.notes.push(Concern::Uncertain.note(text));
        }
        marks.causes = causes(&self.session, &marks.verdicts);
        if let Some(name) = self.invigilator.as_ref().and_then(|it| it.lack(&usages)) {
            self.fail_for_lack_of(&name, plan, script, &units, &mut marks.verdicts);
        }
        marks.errors = self.session.take_diagnostics();
        marks.errors.retain(|diagnostic| !diagnostic.is_warning);
        let failures = marks.verdicts.iter_mut().filter_map(|verdict| verdict.failure.as_mut());
        for failure in failures.chain(&mut marks.errors) {
            if let Some(name) = failure
                .unknown_name
                .as_ref()
                .filter(|&name| script.answers.contains(name) && !given.contains(name))
            {
                failure.help =
                    Some(format!("the submission must have its own definition of `{name}`"));
            }
        }
        Marks { output: shorten(self.output.take(), KEPT_OUTPUT_CHARS), ..marks }
    }

    /// Lowers the limit on steps to what the solution's verdict allows. Gives whether that has changed it.
    fn limit_by(&mut self, model: Option<&Verdict>) -> bool {
        let Some(model) = model else { return false };
        let mut limits = self.session.interpreter.settings();
        let steps = LEAST_CHECK_STEPS.max(model.steps.saturating_mul(TIMES_THE_SOLUTION));
        let is_lower = limits.max_steps.is_some_and(|limit| steps < limit);
        limits.max_steps = limits.max_steps.map(|limit| limit.min(steps));
        self.session.interpreter.configure(limits);
        is_lower
    }

    fn has_used_all_steps(&self) -> bool {
        let interpreter = &self.session.interpreter;
        interpreter.settings().max_steps.is_some_and(|limit| interpreter.stats().steps >= limit)
    }

    /// Settles whose each name in the checks is. Gives the answers that the student has defined.
    fn bind_names(&mut self, script: &Script, units: &[Unit]) -> Names {
        let interpreter = &mut self.session.interpreter;
        units.iter().for_each(|unit| interpreter.trust(unit.source));
        let is_given = |name: &&String| {
            interpreter.environment().is_programs_own(name) && !self.untouched.contains(*name)
        };
        let given: Names =
            script.answers.iter().chain(&script.stand_ins).filter(is_given).cloned().collect();
        for name in script.answers.union(&given) {
            interpreter.expect_answer(name, given.contains(name));
        }
        for name in script.helpers.iter().chain(script.stand_ins.difference(&given)) {
            interpreter.keep_private(name);
        }
        given
    }

    /// The plan has said what kind of form it is. The session would go by the student's names.
    fn set_up(&mut self, item: &Item, unit: &mut Unit) {
        let Some(Parsed::Form(form)) = self.session.reread(span_of(item, unit)).next() else {
            return;
        };
        let form = if item.kind == Kind::Library {
            TopForm::Load(form)
        } else {
            TopForm::Expression(form)
        };
        let _ = self.session.run_form(unit, form);
    }

    fn verdict(&mut self, step: &Step, check: Span, usages: &mut Vec<Usage>) -> Option<Verdict> {
        let Self { session, invigilator, .. } = self;
        let mut hidden = Vec::new();
        for name in &step.unsettled {
            if session.interpreter.environment().is_programs_own(name) {
                hidden.push((name, session.interpreter.show_programs_own(name)));
            }
        }
        let (verdict, breach) = match invigilator {
            None => (session.verdict_on(check), None),
            Some(invigilator) => {
                let (verdict, usage) = invigilator.during(|| session.verdict_on(check));
                let breach = invigilator.breach(&usage, &session.sources);
                usages.push(usage);
                (verdict, breach)
            }
        };
        for (name, original) in &hidden {
            session.interpreter.restore_original(name, original);
        }
        let mut verdict = verdict.ok()??;
        if let Some(failure) = &mut verdict.failure {
            failure.notes.extend(step.setting.iter().map(|form| format!("   after: {form}")));
        }
        let while_checking = format!("while checking {}", verdict.subject);
        verdict.failure = verdict.failure.or(breach.map(|breach| breach.with_note(while_checking)));
        Some(verdict)
    }

    /// Fails each check that has passed, and names the student's functions that it tests.
    fn fail_for_lack_of(
        &self,
        required: &str,
        plan: &Plan,
        script: &Script,
        units: &[Unit],
        verdicts: &mut [Verdict],
    ) {
        let env = self.session.interpreter.environment();
        for ((step, check), verdict) in script.checks(plan).zip(verdicts) {
            let is_tested = |name: &&String| *name != required && env.is_programs_own(name);
            let tested = script.sought.iter().map(|names| {
                let names = step.reaches.intersection(names).filter(is_tested);
                names.map(|name| format!("`{name}`")).collect::<Vec<_>>()
            });
            let tested = tested
                .into_iter()
                .find(|names| !names.is_empty())
                .unwrap_or(vec!["your code".to_owned()]);
            let (who, verb) = (listed(&tested), if tested.len() == 1 { "does" } else { "do" });
            let fault = match required {
                RECURSION => format!("recursion, and {who} {verb} not use any"),
                _ => format!("`{required}`, and {who} {verb} not call it"),
            };
            let failure = Diagnostic::error(format!("this problem must be done with {fault}"))
                .failing_check()
                .at(span_of(check, &units[check.file.0]), &self.session.sources)
                .with_note(format!("while checking {}", verdict.subject));
            verdict.failure.get_or_insert(failure);
        }
    }
}

fn span_of(item: &Item, unit: &Unit) -> Span {
    Span::new(unit.source, item.bytes.clone())
}

fn cut_short(problem: &Problem) -> Note {
    Concern::Uncertain.note(format!(
        "{MAX_RUNAWAY_CHECKS} checks of `{}` ran out of steps, so later ones were stopped sooner",
        abbreviate(&problem.name)
    ))
}
