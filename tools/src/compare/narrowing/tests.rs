//! The search, on made-up experiments. A place is known by its number.

use std::cell::RefCell;
use std::collections::HashSet;

use kamin_core::{Pass, SourceId, Strategy};
use proptest::prelude::{prop, prop_assert};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::*;

const COLUMNS: [ColumnIndex; 2] = [ColumnIndex(0), ColumnIndex(1)];
const PLENTY: u64 = u64::MAX;

fn place(number: usize) -> Span {
    Span::new(SourceId::default(), number..number + 1)
}

fn numbers(changes: &[Change]) -> Vec<usize> {
    changes.iter().map(|change| change.place.range().start).collect()
}

/// `count` places, of which the first `own` are the program's.
fn candidates(count: usize, own: usize) -> Vec<Change> {
    let strategy = Strategy::Pass(Pass::Need);
    (0..count).map(|at| Change { place: place(at), strategy, is_in_library: at >= own }).collect()
}

/// A made-up program, whose goal is met by changing all the places of any one of its `causes`.
#[derive(Default)]
struct Puzzle {
    causes: Vec<Vec<usize>>,
    /// A place whose change spoils the result, unless every place is changed.
    spoiler: Option<usize>,
    count: usize,
    in_libraries: usize,
    steps_each: u64,
    experiments: RefCell<Vec<Vec<usize>>>,
}

impl Puzzle {
    fn new(count: usize, causes: &[&[usize]]) -> Self {
        let causes = causes.iter().map(|cause| cause.to_vec()).collect();
        Self { causes, count, steps_each: 1, ..Self::default() }
    }

    fn is_met(&self, places: &[usize]) -> bool {
        let has = |place: &usize| places.contains(place);
        self.causes.iter().any(|cause| cause.iter().all(has))
            && (places.len() == self.count || !self.spoiler.iter().any(has))
    }

    fn search(&self) -> Search<'_> {
        let experiment = |changes: &[Change], _, budget: &mut Budget| {
            budget.spend(self.steps_each)?;
            self.experiments.borrow_mut().push(numbers(changes));
            Ok(Trial { is_met: self.is_met(&numbers(changes)), cut_after: None, cost: None })
        };
        let candidates = candidates(self.count, self.count - self.in_libraries);
        Search::new(COLUMNS, candidates, Box::new(experiment))
    }

    /// The cause after narrowing, and after trying smaller sets too.
    fn solve(&self) -> [Vec<usize>; 2] {
        let (mut searches, budget) = ([self.search()], &mut Budget(PLENTY));
        assert!(searches[0].narrow(budget).is_ok());
        let narrowed = found(&searches[0]);
        assert!(Search::try_smaller_sets(&mut searches, budget).is_ok());
        [narrowed, found(&searches[0])]
    }
}

fn found(search: &Search<'_>) -> Vec<usize> {
    search.cause().map(|cause| numbers(&cause.changes)).unwrap_or_default()
}

#[test]
fn it_finds_a_needed_pair_among_many_in_few_experiments() {
    let puzzle = Puzzle::new(1000, &[&[123, 877]]);
    let mut search = puzzle.search();
    assert!(search.narrow(&mut Budget(50)).is_ok());
    assert_eq!(found(&search), [123, 877]);
}

#[test]
fn it_prefers_an_earlier_place_and_the_programs_own() {
    assert_eq!(Puzzle::new(9, &[&[7], &[2]]).solve(), [[2], [2]]);
    let puzzle = Puzzle { in_libraries: 6, ..Puzzle::new(8, &[&[0, 3], &[0, 1]]) };
    assert_eq!(puzzle.solve()[1], [0, 1]);
    // A guess that has a place in a library gives way too.
    let (mut searches, budget) = ([puzzle.search()], &mut Budget(PLENTY));
    assert!(searches[0].try_only(&[place(3), place(0)], budget) == Ok(true));
    assert!(Search::try_smaller_sets(&mut searches, budget).is_ok());
    assert_eq!(found(&searches[0]), [0, 1]);
}

#[test]
fn it_finds_a_smaller_set_elsewhere_if_that_is_affordable() {
    let mut puzzle = Puzzle::new(20, &[&[0, 1, 2], &[11, 19]]);
    assert_eq!(puzzle.solve(), [vec![0, 1, 2], vec![11, 19]]);
    puzzle.steps_each = STEPS_FOR_SMALLER_SETS / 20;
    assert_eq!(puzzle.solve()[1], [0, 1, 2]);
}

#[test]
fn a_good_guess_is_the_only_experiment() {
    let puzzle = Puzzle::new(100, &[&[40]]);
    let (mut search, budget) = (puzzle.search(), &mut Budget(PLENTY));
    assert!(search.try_only(&[place(100)], budget) == Ok(false));
    assert!(search.try_only(&[place(40)], budget) == Ok(true) && search.narrow(budget).is_ok());
    assert_eq!(*puzzle.experiments.borrow(), [[40]]);
}

#[test]
fn it_stops_at_its_budget_with_a_set_that_has_met_the_goal() {
    let puzzle = Puzzle { steps_each: 10, ..Puzzle::new(64, &[&[5]]) };
    let mut search = puzzle.search();
    assert!(search.narrow(&mut Budget(25)) == Err(Halt::OutOfBudget));
    assert_eq!((puzzle.experiments.borrow().len(), found(&search)), (2, Vec::from_iter(0..32)));
}

#[test]
fn it_is_hopeless_only_once_every_place_together_has_failed() {
    let puzzle = Puzzle::new(5, &[]);
    let mut search = puzzle.search();
    assert!(!search.is_hopeless() && search.narrow(&mut Budget(1)).is_ok());
    assert!(search.is_hopeless() && search.cause().is_none());
}

#[test]
fn an_experiment_that_was_stopped_early_is_confirmed_with_more_steps() {
    // The goal is to reach the limit, and the program ends after `needed` steps.
    let confirmed = |needed: u64| {
        let experiment = move |_: &[Change], least_steps: u64, _: &mut Budget| {
            let cut_after = Some(least_steps.max(100)).filter(|&steps| steps < needed);
            Ok(Trial { is_met: cut_after.is_some(), cut_after, cost: None })
        };
        let mut search = Search::new(COLUMNS, candidates(1, 1), Box::new(experiment));
        assert!(search.narrow(&mut Budget(PLENTY)).is_ok() && search.cause().is_some());
        search.confirmed_cause(&mut Budget(PLENTY)).map(|cause| cause?.cut_after)
    };
    assert!(confirmed(u64::MAX) == Ok(Some(STEPS_FOR_CONFIRMING)));
    assert!(confirmed(500) == Ok(None));
}

#[test]
fn a_cause_needs_all_its_places_is_a_smallest_and_repeats_no_experiment() {
    const COUNT: usize = 12;
    let causes = prop::collection::vec(prop::collection::btree_set(0..COUNT, 1..5), 1..4);
    let inputs = (causes, prop::option::of(0..COUNT), 0..COUNT);
    let rng_seed = RngSeed::Fixed(1990);
    let config = Config { cases: 200, rng_seed, failure_persistence: None, ..Config::default() };
    let outcome = TestRunner::new(config).run(&inputs, |(causes, spoiler, in_libraries)| {
        let causes: Vec<Vec<usize>> = causes.into_iter().map(Vec::from_iter).collect();
        let puzzle = Puzzle { causes, spoiler, in_libraries, ..Puzzle::new(COUNT, &[]) };
        let [narrowed, best] = puzzle.solve();
        for cause in [&narrowed, &best] {
            let without = |at: usize| [&cause[..at], &cause[at + 1..]].concat();
            prop_assert!(puzzle.is_met(cause));
            prop_assert!((0..cause.len()).all(|at| !puzzle.is_met(&without(at))));
        }
        let mut causes = puzzle.causes.iter();
        prop_assert!(causes.all(|cause| !puzzle.is_met(cause) || cause.len() >= best.len()));
        let experiments = puzzle.experiments.take();
        prop_assert!(HashSet::<&Vec<usize>>::from_iter(&experiments).len() == experiments.len());
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}
