//! Quasiquotation, which is rewritten into calls of `list` and `append`.

use kamin_core::{Datum, DatumKind, Error, Form, Result};

use crate::reader::{is_vector, split_dotted};

/// How deep a template's lists may nest, since filling it in recurses.
const MAX_NESTING: usize = 100;

/// Where in a template a part is.
#[derive(Clone, Copy)]
struct Position {
    /// How many more quasiquotes than unquotes are around it. At 1, an unquote is evaluated.
    level: usize,
    nesting: usize,
}

pub(crate) fn rewrite(form: &Form<'_>) -> Result<Datum> {
    fill_in(form, &form.operands()[0], Position { level: 1, nesting: 0 })
}

/// The expression for a template.
fn fill_in(
    form: &Form<'_>,
    template: &Datum,
    Position { level, nesting }: Position,
) -> Result<Datum> {
    let span = template.span();
    if !template
        .parts()
        .any(|part| matches!(part.as_symbol(), Some("unquote" | "unquote-splicing")))
    {
        return Ok(Datum::quote(template.clone(), span));
    }
    if nesting > MAX_NESTING {
        return Err(Error::message(format!(
            "this template is nested more than {MAX_NESTING} deep"
        ))
        .at(span));
    }
    let inside = |level| Position { level, nesting: nesting + 1 };
    // What follows a tag is filled in as a list, since it may be a splice.
    let tagged = |tag, part: &Datum, level| {
        let tag = form.call("list", [Datum::quote(Datum::symbol(tag, span), span)]);
        Ok(form.call("append", [tag, fill_in_item(form, part, inside(level))?]))
    };
    let (items, tail) = match (template.kind(), template.as_form()) {
        (DatumKind::Quote(quoted), _) => return tagged("quote", quoted, level),
        (_, Some(("unquote", [expr]))) if level == 1 => return Ok(expr.clone()),
        (_, Some(("unquote-splicing", [_]))) if level == 1 => {
            return Err(form.malformed("a splice to be an item of a list", template));
        }
        (_, Some((tag @ ("unquote" | "unquote-splicing"), [part]))) => {
            return tagged(tag, part, level - 1);
        }
        (_, Some((tag @ "quasiquote", [part]))) => return tagged(tag, part, level + 1),
        (_, Some((_, items))) if is_vector(template) => {
            let vector = form.call("vector", []).as_list().unwrap_or_default().to_vec();
            let list = join(form, items, None, inside(level))?;
            return Ok(form.call("apply", vector.into_iter().chain([list])));
        }
        // `(a . ,b)` has been read as `(a unquote b)`.
        (DatumKind::List(all), _)
            if let [items @ .., tag, expr] = &all[..]
                && matches!(
                    tag.as_symbol(),
                    Some("unquote" | "unquote-splicing" | "quasiquote")
                ) =>
        {
            (items, Some(Datum::list([tag.clone(), expr.clone()], span)))
        }
        (DatumKind::List(all), _) => (split_dotted(all).0, split_dotted(all).1.cloned()),
        _ => return Ok(Datum::quote(template.clone(), span)),
    };
    join(form, items, tail, inside(level))
}

/// `append` shares its last operand, so a splice at the end is not copied, and need not be a list.
fn join(
    form: &Form<'_>,
    items: &[Datum],
    tail: Option<Datum>,
    position: Position,
) -> Result<Datum> {
    let lists = items.iter().map(|item| fill_in_item(form, item, position));
    let all = lists.chain(tail.map(|tail| fill_in(form, &tail, position)));
    Ok(form.call("append", all.collect::<Result<Vec<_>>>()?))
}

/// The expression for the list of what one item of a template stands for.
fn fill_in_item(form: &Form<'_>, item: &Datum, position: Position) -> Result<Datum> {
    match item.as_form() {
        Some(("unquote-splicing", [expr])) if position.level == 1 => Ok(expr.clone()),
        _ => Ok(form.call("list", [fill_in(form, item, position)?])),
    }
}
