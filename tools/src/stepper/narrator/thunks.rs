//! The sentences about thunks: when one is made, forced, given its value or used again.

use kamin_core::observe::{Event, Shape, View};
use kamin_core::{Datum, Value};

use super::Narrator;
use crate::diagram::picture::Mark;
use crate::edge::for_page;
use crate::stepper::phrases::{capitalised, code, expression, thunk_name};

for_page!(
    /// What happens to a thunk.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub(in crate::stepper) enum Fate {
        Made,
        #[serde(rename = "demanded")]
        Forced,
        Reused,
    }
);

/// What needs the value of a thunk, in words.
enum Demander {
    Variable(String),
    Form(String),
}

impl Narrator {
    pub(super) fn thunk(&mut self, event: Event, view: View<'_>, thunk: Value) {
        let Shape::Thunk { expr, value: kept, .. } = view.shape(thunk) else { return };
        let name = || thunk_name(view, thunk);
        let result =
            |this: &Self| view.val().map(|it| this.words(view).describe(it)).unwrap_or_default();
        let sentence = |this: &Self| match event {
            Event::Delay(_) => format!("{} is put off, as {}.", expression(view, expr), name()),
            Event::Force(_) => {
                let now = match view.has_hidden_code(thunk) {
                    true => "its code, which is in a library, is evaluated now".to_owned(),
                    false => format!("its code, {}, is evaluated now", expression(view, expr)),
                };
                match this.demander(view.pending().next().map(|frame| frame.site)) {
                    Demander::Form(form) => {
                        format!("{form} needs {}, so that is forced: {now}.", name())
                    }
                    Demander::Variable(variable) => {
                        format!("{variable} is needed, so {} is forced: {now}.", name())
                    }
                }
            }
            Event::Reuse(_) => match (this.demander(view.exp()), name(), result(this)) {
                (Demander::Form(form), name, value) => {
                    format!("{form} needs {name}, which has its value already: {value}.")
                }
                (Demander::Variable(variable), name, value) => {
                    format!("{variable} is needed, and {name} has its value already: {value}.")
                }
            },
            // Thunks that are done in one step were waiting for the same value.
            _ if this.note.is_some() => format!("So does {}.", name()),
            _ if kept.is_some() => {
                format!("{} now keeps its value: {}.", capitalised(&name()), result(this))
            }
            _ => {
                format!(
                    "{} gives {} this time, and keeps nothing.",
                    capitalised(&name()),
                    result(this)
                )
            }
        };
        let (focus, fate) = match event {
            Event::Delay(_) => (expr.span(), Some(Fate::Made)),
            Event::Force(_) => (expr.span(), Some(Fate::Forced)),
            Event::Reuse(_) => (self.site, Some(Fate::Reused)),
            _ => (expr.span(), None),
        };
        self.mark(Mark::Thunk(thunk));
        // A step that makes a thunk may be doing something else too, which is still to be told.
        self.is_told |= fate != Some(Fate::Made);
        self.say(focus, sentence).thunks.extend(view.thunk_number(thunk).zip(fate));
    }

    fn demander(&self, site: Option<&Datum>) -> Demander {
        match (self.library_call, site) {
            (Some(call), _) => Demander::Form(self.written(call)),
            _ if self.is_in_library => Demander::Form("A library's code".to_owned()),
            (_, Some(site)) if site.as_symbol().is_none() => {
                Demander::Form(self.written(site.span()))
            }
            _ => Demander::Variable(site.and_then(Datum::as_symbol).map(code).unwrap_or_default()),
        }
    }
}
