//! Finds text that reads without error, but not as someone from another Lisp means it.

use kamin_core::{Datum, DatumKind, Role, Slip, Span};

use super::Adviser;
use crate::input::Sources;

impl Adviser<'_> {
    /// The first such place in `form`, what it is read as, and what to write instead.
    pub(crate) fn misreading(
        self,
        form: &Datum,
        sources: &Sources,
    ) -> Option<(Span, &'static str, String)> {
        sources.text(form.span()).find(['.', ','])?;
        let mut backquoted_until = 0;
        form.parts().find_map(|part| {
            let (text, bytes) = (sources.text(part.span()), part.span().range());
            let (span, slip, message) = match part.kind() {
                DatumKind::Quote(_) if text.starts_with('`') => {
                    backquoted_until = backquoted_until.max(bytes.end);
                    return None;
                }
                DatumKind::Symbol(name)
                    if name.starts_with(',') && bytes.start < backquoted_until =>
                {
                    (
                        part.span(),
                        Slip::Unquote,
                        "this comma is part of a name, and unquotes nothing",
                    )
                }
                _ => match self.parameters(part).and_then(dot) {
                    Some(span) => {
                        (span, Slip::RestParameter, "this `.` is a parameter like any other")
                    }
                    None => (
                        dot(part)?,
                        Slip::DottedPair,
                        "this `.` is an item of the list, and makes no pair",
                    ),
                },
            };
            Some((span, message, self.on("", |other| other == slip)?))
        })
    }

    /// The list of parameters, if `form` makes a function.
    fn parameters(self, form: &Datum) -> Option<&Datum> {
        let (operator, operands) = form.as_form()?;
        let role = self.env.builtin_named(operator)?.role()?;
        let mut header = operands.split_last()?.1.iter().take(2);
        header
            .find(|operand| operand.as_list().is_some())
            .filter(|_| matches!(role, Role::Defines | Role::Abstracts))
    }
}

/// The place of a `.` that stands just before the last item of `list`, after some other.
fn dot(list: &Datum) -> Option<Span> {
    let [_, .., dot, _] = list.as_list()? else { return None };
    (dot.as_symbol() == Some(".")).then(|| dot.span())
}
