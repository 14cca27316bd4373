//! Says what holds the memory at the peak of a run.

use kamin_core::observe::{Amount, Holder, Keeper, Waiting};
use kamin_core::{Span, Token, abbreviate};

use super::LITTLE_BYTES;
use super::callers::{Part, Sought};
use crate::audience::Audience;
use crate::input::Sources;
use crate::sentence::{Sentence, sentence};
use crate::session::gauge::{Peak, Pile, SMALLEST_PILE, Snapshot};
use crate::text::{grouped, plural, size};

/// Fewer pairs or frames than this do not explain much memory.
const FEW: usize = 50;
const MOST_PILES: usize = 4;
/// If more calls than this may have led to a place in a library, none is named.
const MOST_CALLS: usize = 3;
/// With more memory than this for each pair or thunk, they are not what takes it.
const MOST_BYTES_PER_ITEM: usize = 128;

pub(super) struct Findings {
    pub(super) sentences: Vec<Sentence>,
    /// The steps that lead to the largest holder, if more than a variable's name is needed to find it.
    pub(super) path: Vec<String>,
}

/// Something that holds memory, in words.
struct Account {
    bytes: usize,
    sentence: Sentence,
    path: Vec<String>,
}

impl Findings {
    /// `number` gives the number by which the reader knows a step of the machine.
    pub(super) fn of(
        peak: &Peak,
        piles: Vec<Pile>,
        has_seen_every_step: bool,
        writer: &Writer<'_>,
        mut number: impl FnMut(u64) -> u64,
    ) -> Self {
        let (snapshot, bytes) = (writer.snapshot, peak.census.total.bytes());
        let (most, step) = (size(bytes), grouped(number(peak.step)));
        let start = match writer.audience {
            Audience::Terminal => format!("peak {most} at step {step}"),
            Audience::Page => {
                format!("Of the moments measured, the peak is {most}, at step {step}")
            }
        };
        let is_little = bytes < LITTLE_BYTES && peak.census.total.pairs < FEW;
        if is_little && piles.is_empty() && writer.stack().is_none() {
            // A page's sentence has begun with that caution.
            let is_plain = has_seen_every_step || writer.audience == Audience::Page;
            let caution = if is_plain { "" } else { " at the steps that were measured" };
            return Self {
                sentences: vec![sentence![start, ": nothing piles up", caution]],
                path: Vec::new(),
            };
        }
        let mut accounts = writer.accounts().into_iter();
        let (first, path) = match accounts.next() {
            Some(account) => (account.sentence, account.path),
            None => ("no variable holds much of it".into(), Vec::new()),
        };
        let mut sentences = vec![if snapshot.step == peak.step {
            sentence![start, ": ", first]
        } else {
            sentence![start, ". At step ", grouped(number(snapshot.step)), ", ", first]
        }];
        let large = accounts.filter(|account| account.bytes >= bytes / 4);
        sentences.extend(large.map(|account| account.sentence));
        sentences.extend(writer.piles(piles, number));
        Self { sentences, path }
    }
}

pub(super) struct Writer<'a> {
    pub(super) snapshot: &'a Snapshot,
    /// The places that are not to be shown.
    pub(super) in_libraries: &'a [Sought],
    pub(super) sources: &'a Sources,
    pub(super) home: &'a str,
    pub(super) audience: Audience,
}

impl Writer<'_> {
    /// The largest first. A variable that holds next to nothing is no explanation.
    fn accounts(&self) -> Vec<Account> {
        let census = &self.snapshot.census;
        let (sharers, alone): (Vec<&Holder>, _) =
            census.holders.iter().partition(|it| it.is_shared);
        let mut accounts: Vec<Account> = alone.into_iter().map(|it| self.variable(it)).collect();
        accounts.extend(self.shared(&sharers));
        accounts.extend(self.stack());
        accounts.retain(|account| account.bytes >= census.total.bytes() / 20);
        accounts.sort_by_key(|account| std::cmp::Reverse(account.bytes));
        accounts
    }

    /// Whether so many frames of the stack are worth a sentence.
    fn is_deep(&self, frames: usize) -> bool {
        let is_little = self.snapshot.census.total.bytes() < LITTLE_BYTES;
        let is_pile = self.snapshot.waiting.first().is_some_and(|it| it.frames >= SMALLEST_PILE);
        frames >= if is_little && is_pile { SMALLEST_PILE } else { FEW }
    }

    /// Such as "`numbers` of mean (4:15) holds 100,000 pairs, while (add numbers 0) runs".
    fn variable(&self, holder: &Holder) -> Account {
        let (name, bytes) = (self.name(holder), holder.amount.bytes());
        let sentence = if self.is_deep(holder.forcing_frames) {
            let waiting = self.snapshot.waiting.first().map(|it| sentence![". ", self.waits(it)]);
            let chain =
                " is a chain of thunks, each of which needs the next, and forcing it takes ";
            sentence![name, chain, size(bytes), waiting]
        } else {
            let during = holder
                .awaiting
                .as_ref()
                .map(|it| format!(", while {} runs", self.sources.language.describe(it)));
            sentence![name, " holds ", contents(holder.amount), during]
        };
        let mut path = path_to(holder);
        path.pop_if(|_| {
            holder.bound_in.is_some_and(|form| self.library_call(form, false).is_some())
        });
        Account { bytes, sentence, path }
    }

    fn shared(&self, sharers: &[&Holder]) -> Option<Account> {
        let amount = sharers.first()?.amount;
        let names = Sentence::listed(sharers.iter().map(|holder| self.name(holder)).collect());
        let all = if sharers.len() == 2 { "both" } else { "all of them" };
        let advice = format!("To free that, {all} must let go");
        let sentence = sentence![names, " hold ", contents(amount), " between them. ", advice];
        Some(Account { bytes: amount.bytes(), sentence, path: Vec::new() })
    }

    /// A deep stack, unless a variable's chain of thunks has made it so.
    fn stack(&self) -> Option<Account> {
        let Snapshot { depth, census, waiting, .. } = self.snapshot;
        let forcing: usize = census.holders.iter().map(|holder| holder.forcing_frames).sum();
        let most = waiting.first().filter(|_| self.is_deep(*depth) && *depth >= 2 * forcing)?;
        let in_variables: usize = census.holders.iter().map(|holder| holder.amount.bytes()).sum();
        let often = waiting.iter().filter(|other| 2 * other.frames > most.frames).take(3);
        let waits = Sentence::join(often.map(|waiting| self.waits(waiting)), ". ");
        let depth =
            if self.audience == Audience::Page { grouped(depth) } else { plural(*depth, "frame") };
        let (function, site) =
            (most.function.as_ref().map(abbreviate), self.sources.quote(most.site));
        let path = ["the stack".to_owned()].into_iter().chain(function).chain([site]);
        Some(Account {
            bytes: census.total.bytes().saturating_sub(in_variables).max(census.total.stack),
            sentence: sentence!["the stack is ", depth, " deep. ", waits],
            path: path.filter(|_| self.library_call(most.site, false).is_none()).collect(),
        })
    }

    /// Such as "In 20,000 frames, `count` waits to finish (+ 1 (count (- n 1))) at 1:35".
    fn waits(&self, Waiting { site, function, frames, .. }: &Waiting) -> Sentence {
        if let Some(call) = self.library_call(*site, false) {
            return sentence![
                plural(*frames, "evaluation"),
                " inside ",
                call,
                " have begun, and are waiting"
            ];
        }
        // A page's pictures use the word frame for a call's variables.
        if self.audience == Audience::Page {
            let start = format!("The stack has {} of ", plural(*frames, "evaluation"));
            return sentence![start, self.subject(*site), " that have begun, and are waiting"];
        }
        let who = function
            .as_ref()
            .map_or("the program".to_owned(), |it| format!("`{}`", abbreviate(it)));
        let start = format!("In {}, {who} waits to finish ", plural(*frames, "frame"));
        sentence![start, self.subject(*site)]
    }

    /// Where the largest piles of thunks come from.
    fn piles(
        &self,
        mut piles: Vec<Pile>,
        mut number: impl FnMut(u64) -> u64,
    ) -> impl Iterator<Item = Sentence> {
        piles.sort_by_key(|pile| std::cmp::Reverse(pile.count));
        let least = piles.first().map_or(0, |largest| largest.count / 10);
        let large = piles.into_iter().filter(move |pile| pile.count >= least).take(MOST_PILES);
        large.map(move |Pile { origin, count, step }| {
            let origin = self.library_call(origin, true).unwrap_or_else(|| self.subject(origin));
            let count = grouped(count);
            match self.audience {
                Audience::Terminal => sentence![count, " unforced thunks were made by ", origin],
                Audience::Page => {
                    let step = grouped(number(step));
                    let start = format!("At step {step}, {count} thunks made by ");
                    sentence![start, origin, " still had no value"]
                }
            }
        })
    }

    fn subject(&self, span: Span) -> Sentence {
        self.audience.subject(self.sources, span, self.home)
    }

    /// The program's call that has led to `place`, if that is in a library.
    fn library_call(&self, place: Span, is_delayed: bool) -> Option<Sentence> {
        let is_it = |it: &&Sought| it.place == place && (it.part == Part::Delayed) == is_delayed;
        let calls = &self.in_libraries.iter().find(is_it)?.calls;
        Some(match calls.len() {
            1..=MOST_CALLS => Sentence::join(calls.iter().map(|&call| self.subject(call)), " or "),
            _ => "a library function".into(),
        })
    }

    /// Such as "`numbers` of mean (4:15)".
    fn name(&self, holder: &Holder) -> Sentence {
        let name = abbreviate(&holder.variable);
        let Some(form) = holder.bound_in else { return sentence!["the global `", name, "`"] };
        if let Some(call) = self.library_call(form, false) {
            return sentence!["a variable inside ", call];
        }
        let function = holder.function.as_ref().map(|it| format!(" of {}", abbreviate(it)));
        let place = self.audience.place(
            self.sources,
            self.first_mention(&holder.variable, form),
            self.home,
        );
        sentence!["`", name, "`", function, " (", place, ")"]
    }

    /// Where `name` first stands in `form`, which is where it is bound.
    fn first_mention(&self, name: &str, form: Span) -> Span {
        let (text, start) = (self.sources.text(form), form.range().start);
        let word = self
            .sources
            .language
            .tokens(text)
            .find(|(token, bytes)| *token == Token::Word && &text[bytes.clone()] == name);
        word.map_or(form, |(_, bytes)| {
            Span::new(form.source(), start + bytes.start..start + bytes.end)
        })
    }
}

/// A count of pairs or thunks, if they make up a good part of `amount`, and otherwise its size.
fn contents(amount @ Amount { pairs, thunks, .. }: Amount) -> String {
    let count = pairs.max(thunks);
    if (pairs < FEW && thunks < SMALLEST_PILE) || amount.bytes() / count > MOST_BYTES_PER_ITEM {
        size(amount.bytes())
    } else if pairs >= thunks {
        plural(pairs, "pair")
    } else {
        plural(thunks, "unforced thunk")
    }
}

/// Such as `kept`, "30 closures" and `big`. A global, or a variable of a few running calls, needs no path.
fn path_to(holder: &Holder) -> Vec<String> {
    let Some((keeper, count)) = holder.keepers else { return Vec::new() };
    let noun = match keeper {
        Keeper::Call if count < FEW => return Vec::new(),
        Keeper::Closure | Keeper::Thunk if holder.path.is_empty() && count == 1 => {
            return Vec::new();
        }
        Keeper::Call => "waiting call",
        Keeper::Closure => "closure",
        Keeper::Thunk => "thunk",
        Keeper::Continuation => "saved call",
    };
    let outer = holder.path.iter().map(abbreviate);
    outer.chain([plural(count, noun), abbreviate(&holder.variable)]).collect()
}
