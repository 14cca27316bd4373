//! What runs for one problem, and whose each name in it is. It is worked out once for the whole class.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::plan::{Item, Kind, PREAMBLE, Plan, ProblemIndex};
use super::problem::Problem;

/// The most forms that a failure lists as having set it up.
const MAX_SETTING_FORMS: usize = 4;

pub(super) type Names = BTreeSet<String>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ItemIndex(pub(super) usize);

pub(super) struct Step {
    pub(super) item: ItemIndex,
    /// For a check, every name that it mentions, itself or through the checks' helpers.
    pub(super) reaches: Names,
    /// For a check, the last few forms before it that have to do with the same variables.
    pub(super) setting: Vec<String>,
    /// The predefined names that in this check alone mean the student's, if there is one. See `blank`.
    pub(super) unsettled: Names,
}

pub(super) struct Script {
    pub(super) problem: Problem,
    pub(super) steps: Vec<Step>,
    /// These mean the student's own definition, or nothing.
    pub(super) answers: Names,
    /// These are the checks' own, and no student can reach them.
    pub(super) helpers: Names,
    /// These are answers that the checks also define, in another problem. That definition stands in for
    /// a student who has none.
    pub(super) stand_ins: Names,
    /// The names that tell which of a student's files to run. The first set is tried first.
    pub(super) sought: [Names; 2],
}

impl Script {
    /// A problem's own forms, those before the first problem, and the definitions that these need from
    /// other problems. No definition of one of the `answers` is among them.
    pub(super) fn new(plan: &Plan, index: ProblemIndex, answers: Names) -> Self {
        let problem = plan.problems[index.0].clone();
        let usable = (0..).map(ItemIndex).zip(&plan.items);
        let usable =
            usable.filter(|(_, item)| item.defines().is_none_or(|name| !answers.contains(name)));
        let is_own = |item: &Item| {
            item.problem == index || (item.problem == PREAMBLE && item.kind != Kind::Check)
        };
        let (mut items, others): (Vec<_>, Vec<_>) = usable.partition(|(_, item)| is_own(item));
        let (mut helpers, mut stand_ins) = (Names::new(), Names::new());
        helpers.extend(items.iter().filter_map(|(_, item)| item.defines()).map(str::to_owned));
        let mut unseen: Vec<&Item> = items.iter().map(|&(_, item)| item).collect();
        let mut elsewhere = by_name(others);
        while let Some(item) = unseen.pop() {
            for name in &item.mentions {
                let Some(mut found) =
                    elsewhere.remove(name.as_str()).filter(|_| !helpers.contains(name))
                else {
                    continue;
                };
                if found.iter().any(|(_, item)| item.problem < index) {
                    found.retain(|(_, item)| item.problem < index);
                    helpers.insert(name.clone());
                } else {
                    stand_ins.insert(name.clone());
                }
                unseen.extend(found.iter().map(|&(_, item)| item));
                items.extend(found);
            }
        }
        let defines_its_name = |&(_, item): &(_, &Item)| {
            item.problem == index && item.defines() == Some(&problem.name)
        };
        if index != PREAMBLE && !items.iter().any(defines_its_name) {
            stand_ins.extend(helpers.take(&problem.name));
        }
        items.sort_by_key(|&(index, _)| index);
        Self {
            problem,
            steps: steps(&items),
            answers,
            helpers,
            stand_ins,
            sought: Default::default(),
        }
    }

    /// The steps that are checks, each with its item.
    pub(super) fn checks<'p>(&self, plan: &'p Plan) -> impl Iterator<Item = (&Step, &'p Item)> {
        let steps = self.steps.iter().map(|step| (step, &plan.items[step.item.0]));
        steps.filter(|(_, item)| item.kind == Kind::Check)
    }

    /// Every name that its forms mention.
    pub(super) fn mentions<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = &'a String> {
        self.steps.iter().flat_map(|step| &plan.items[step.item.0].mentions)
    }
}

type Numbered<'a> = (ItemIndex, &'a Item);

/// The definitions among `items`, under the names that they define.
fn by_name<'a>(
    items: impl IntoIterator<Item = Numbered<'a>>,
) -> HashMap<&'a str, Vec<Numbered<'a>>> {
    let mut definitions = HashMap::<_, Vec<_>>::new();
    for (index, item) in items {
        if let Some(name) = item.defines() {
            definitions.entry(name).or_default().push((index, item));
        }
    }
    definitions
}

fn steps(items: &[Numbered<'_>]) -> Vec<Step> {
    let definitions = by_name(items.iter().copied());
    let step = |(done, &(index, item)): (usize, &Numbered<'_>)| {
        let (reaches, setting) = match item.kind {
            Kind::Check => {
                (reached_by(item, &definitions), setting(&items[..done], item, &definitions))
            }
            _ => Default::default(),
        };
        Step { item: index, reaches, setting, unsettled: Names::new() }
    };
    items.iter().enumerate().map(step).collect()
}

fn reached_by(check: &Item, definitions: &HashMap<&str, Vec<Numbered<'_>>>) -> Names {
    let (mut names, mut unseen) = (Names::new(), vec![check]);
    while let Some(item) = unseen.pop() {
        for name in item.mentions.iter().filter(|&name| names.insert(name.clone())) {
            unseen.extend(
                definitions.get(name.as_str()).into_iter().flatten().map(|&(_, item)| item),
            );
        }
    }
    names
}

fn setting(
    before: &[Numbered<'_>],
    check: &Item,
    definitions: &HashMap<&str, Vec<Numbered<'_>>>,
) -> Vec<String> {
    let is_variable = |name: &&String| {
        definitions
            .get(name.as_str())
            .is_some_and(|found| found.iter().any(|(_, item)| item.is_variable()))
    };
    let variables: HashSet<&String> = check.mentions.iter().filter(is_variable).collect();
    if variables.is_empty() {
        return Vec::new();
    }
    let related = before.iter().rev().map(|&(_, item)| item).filter(|item| {
        (item.defines().is_none() || item.is_variable())
            && variables.iter().any(|&name| item.mentions.contains(name))
    });
    let mut forms: Vec<String> =
        related.take(MAX_SETTING_FORMS).map(|item| item.shown.clone()).collect();
    forms.reverse();
    forms
}
