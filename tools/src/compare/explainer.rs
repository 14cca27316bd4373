//! Explains one row after another, and remembers what it has found.

use std::collections::BTreeSet;

use kamin_core::Span;

use super::ending::Ending;
use super::inquiry::{Answer, Inquiry, Question};
use super::json::Proof;
use super::operands::{Fact, site};
use super::script::{Budget, ColumnIndex, Halt, Script};
use super::search::Cause;
use super::why::{Evidence, Record};
use super::witness::Witness;
use super::{Comparison, Verdict};
use crate::audience::Audience;
use crate::column::{Column, Heading, name_of};
use crate::input::Program;
use crate::sentence::{Sentence, sentence};

/// The steps that the search may take for one row, and for a whole program.
const STEPS_PER_ROW: u64 = 150_000_000;
const STEPS_PER_PROGRAM: u64 = 400_000_000;
/// Each question adds this many to the program's, so that a long program does not run out for being long.
const STEPS_PER_QUESTION: u64 = 500_000;

/// A paragraph under a row, and the columns with which to try its experiment.
pub(crate) struct Paragraph {
    pub(crate) text: Sentence,
    pub(super) columns: Option<String>,
    /// The second of those, which is the experiment.
    pub(crate) experiment: Option<String>,
    /// Whether it goes on with the cause of the paragraph before.
    pub(crate) is_sequel: bool,
}

impl From<Sentence> for Paragraph {
    fn from(text: Sentence) -> Self {
        Self { text, columns: None, experiment: None, is_sequel: false }
    }
}

pub(super) struct Explainer {
    pub(super) script: Script,
    pub(super) records: Vec<Record>,
    /// What sentences call each column.
    names: Vec<String>,
    witnesses: Vec<Option<Witness>>,
    /// Each cause, and the row that it was first found for.
    known: Vec<(Cause, Span)>,
    steps_left: u64,
    /// Why the search has been given up for the rest of this program.
    halt: Option<Halt>,
}

impl Explainer {
    pub(super) fn new(script: Script) -> Self {
        let (records, witnesses) =
            script.configurations.iter().map(|_| (Record::default(), None)).unzip();
        let headings = Heading::of_all(&script.configurations, &Program::from_text("", ""));
        let name = |(index, heading): (usize, Heading)| match script.host.audience {
            Audience::Terminal => script.configurations[index].name.clone(),
            Audience::Page => heading.title,
        };
        let names = headings.into_iter().enumerate().map(name).collect();
        Self { script, records, names, witnesses, known: Vec::new(), steps_left: 0, halt: None }
    }

    pub(super) fn start_program(&mut self) {
        (self.steps_left, self.halt) = (STEPS_PER_PROGRAM, None);
    }

    /// Answers the questions of the row that the columns have just run.
    pub(super) fn explain(&mut self, columns: &[Column], row: &mut Comparison) {
        let questions = std::mem::take(&mut row.questions);
        if row.verdict == Verdict::Unknown {
            row.explanation.push(why_unknown(row).into());
        } else if questions.is_empty() && row.lacks.is_empty() && row.verdict == Verdict::Differs {
            let text = "Each of these agrees with the first, which is the laziest, so no cause was looked for. \
                        To find one, leave that column out.";
            row.explanation.push(sentence![text].into());
        }
        for question in &questions {
            let answer = self.answer(columns, row, question);
            if let &Question::Costs(costly, _, cost) = question
                && (row.verdict == Verdict::Same || matches!(answer, Ok(Answer::Found(_))))
            {
                row.excesses.push((costly, cost));
            }
            let evidence = self.evidence(columns, row);
            match answer {
                Ok(Answer::Found(cause)) => {
                    let (paragraphs, proof) =
                        (self.paragraphs(&evidence, &cause, row.span), proof(&evidence, &cause));
                    row.explanation.extend(paragraphs);
                    row.causes.push(proof);
                    if self.earlier_row(&cause).is_none() {
                        self.known.push((cause, row.span));
                    }
                }
                Ok(_)
                    if matches!(question, Question::Costs(..))
                        && row.verdict == Verdict::Lazier => {}
                other => row.explanation.push(self.excuse(&evidence, question, other).into()),
            }
        }
        for lack in std::mem::take(&mut row.lacks) {
            let text = self
                .evidence(columns, row)
                .lack(lack)
                .and(". That is a difference of language, and not of strategy.");
            row.explanation.push(text.into());
            self.records[lack.column.0].lack.get_or_insert(lack);
        }
    }

    fn evidence<'a>(&'a self, columns: &'a [Column], row: &'a Comparison) -> Evidence<'a> {
        let Comparison { outcomes, endings, home, .. } = row;
        Evidence {
            audience: self.script.host.audience,
            columns,
            names: &self.names,
            outcomes,
            endings,
            records: &self.records,
            witnesses: &self.witnesses,
            home,
        }
    }

    fn answer(
        &mut self,
        columns: &[Column],
        Comparison { outcomes, endings, .. }: &Comparison,
        question: &Question,
    ) -> Result<Answer, Halt> {
        self.halt.map_or(Ok(()), Err)?;
        self.steps_left += STEPS_PER_QUESTION;
        let allowed = self.steps_left.min(STEPS_PER_ROW);
        let Self { script, witnesses, known, .. } = self;
        let mut budget = Budget(allowed);
        let mut inquiry =
            Inquiry { script, columns, outcomes, endings, witnesses, known, budget: &mut budget };
        let answer = match question {
            Question::Differs(first, other) => inquiry.difference(first, other),
            &Question::Costs(costly, cheap, most) => inquiry.cost(costly, cheap, most),
        };
        self.steps_left -= allowed - budget.0;
        if matches!(answer, Err(Halt::Interrupted)) {
            // The user wants the rest of the table, and no more waiting.
            self.script.interrupt.store(false, std::sync::atomic::Ordering::Relaxed);
            self.halt = Some(Halt::Interrupted);
        }
        answer
    }

    /// The first row that has had this cause.
    fn earlier_row(&self, cause: &Cause) -> Option<Span> {
        let is_same = |known: &Cause| {
            let key = |cause: &Cause| (cause.from, cause.to, cause.cost.is_some());
            key(known) == key(cause) && known.changes == cause.changes
        };
        self.known.iter().find(|(known, _)| is_same(known)).map(|&(_, row)| row)
    }

    fn paragraphs(&self, evidence: &Evidence<'_>, cause: &Cause, row: Span) -> Vec<Paragraph> {
        let texts = match self.earlier_row(cause) {
            // The same places have mended the steps of this row, and now they mend its memory.
            Some(earlier) if earlier == row => vec![evidence.proof(cause)],
            Some(earlier) => vec![evidence.repetition(cause, earlier)],
            None => evidence.paragraphs(cause),
        };
        let mut paragraphs: Vec<Paragraph> = texts.into_iter().map(Paragraph::from).collect();
        paragraphs.iter_mut().skip(1).for_each(|paragraph| paragraph.is_sequel = true);
        // At a prompt each entry is a program of its own, and no one command could repeat them all.
        let programs: usize = self.script.entries.iter().map(|entry| entry.programs.len()).sum();
        if let Some(last) = paragraphs.last_mut().filter(|_| programs == 1) {
            let experiment = evidence.experiment(cause);
            last.columns = Some(format!("{},{experiment}", evidence.spelling(cause.from)));
            last.experiment = Some(experiment);
        }
        paragraphs
    }

    /// What is said when no cause has been found.
    fn excuse(
        &self,
        evidence: &Evidence<'_>,
        question: &Question,
        answer: Result<Answer, Halt>,
    ) -> Sentence {
        let (one, other, matter) = match question {
            Question::Differs(first, other) => (first[0], other[0], " differs from "),
            &Question::Costs(costly, cheap, _) => (costly, cheap, " costs more than "),
        };
        let why = sentence!["why ", evidence.name(one), matter, evidence.name(other)];
        let dialect = |column: ColumnIndex| evidence.columns[column.0].session.dialect.name;
        match answer {
            Err(Halt::Interrupted) => sentence!["The search for ", why, " was stopped."],
            Err(Halt::OutOfBudget) => sentence!["The search for ", why, " ran out of its budget."],
            Ok(Answer::Hopeless(from, to)) if dialect(from) != dialect(to) => {
                let lack = [from, to].into_iter().find_map(|column| self.records[column.0].lack);
                let earlier = lack.map(|lack| sentence![" Earlier, ", evidence.lack(lack), "."]);
                let pair = |link| sentence![evidence.name(from), link, evidence.name(to)];
                sentence![
                    pair(" and "),
                    " differ in more than strategy: even if ",
                    pair(" follows "),
                    " at every operand and variable, it does not do the same.",
                    earlier
                ]
            }
            Ok(_) => sentence!["The search found no set of places that shows ", why, "."],
        }
    }
}

fn proof(evidence: &Evidence<'_>, cause: &Cause) -> Proof {
    let changes = cause.changes.iter().map(|it| (it.place, Fact::Strategy(name_of(it.strategy))));
    Proof {
        from: evidence.spelling(cause.from).to_owned(),
        to: evidence.spelling(cause.to).to_owned(),
        experiment: evidence.experiment(cause),
        stopped_after: cause.cut_after,
        sites: changes.map(|(place, fact)| site(evidence.columns, place, fact)).collect(),
    }
}

/// What has kept the results of `row` from being compared, and how to get further.
fn why_unknown(row: &Comparison) -> Sentence {
    let errors = row.outcomes.iter().filter_map(|outcome| outcome.result.as_ref().err());
    let flags: BTreeSet<&str> = errors.filter_map(|error| error.limit_flag).collect();
    let help = (!flags.is_empty())
        .then(|| format!(" To find out, raise {}.", Vec::from_iter(flags).join(" and ")));
    match row.endings.iter().all(Ending::is_limit) {
        true => sentence![
            "Every column was stopped by a limit, so it is not known whether they agree.",
            help
        ],
        false if row.endings.iter().any(Ending::is_cut) => {
            sentence!["These values start the same, but they are too large to compare in full."]
        }
        false => sentence![
            "These values start the same, but forcing the rest was stopped by a limit in every column."
        ],
    }
}
