//! Strings, characters and symbols. A character is a symbol with a name such as `#\a`.

use std::any::Any;
use std::cell::RefCell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use kamin_core::{Builtin, Call, Object, Result, Role, Value};
use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use crate::characters::{Characters, width_of};
use crate::number::Number;
use crate::spelling::{
    character_name, fold, if_single, named_character, symbol_name, symbol_text, write_quoted,
};
use crate::vector::index_below;

const CHARACTERS_PER_STEP: usize = 16;
/// The same where each is looked up in Unicode's tables, or may be escaped.
const LOOKUPS_PER_STEP: usize = 2;
/// The most bytes that a character becomes, as `\x9f;` does in the name of a symbol.
const MOST_BYTES: usize = 5;

/// A string, whose length never changes.
#[derive(Debug, PartialEq)]
pub(crate) struct Text(RefCell<Characters>);

impl Text {
    pub(crate) fn new(text: &str) -> Self {
        Self(RefCell::new(Characters::of(text)))
    }

    /// Gives how many bytes that took.
    pub(crate) fn hash_into(&self, hasher: &mut impl Hasher) -> usize {
        let characters = self.0.borrow();
        characters.len().hash(hasher);
        characters.iter().for_each(|character| character.hash(hasher));
        characters.len() * size_of::<char>()
    }

    pub(crate) fn plain(&self) -> String {
        self.0.borrow().iter().collect()
    }
}

impl fmt::Display for Text {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_quoted(out, '"', self.0.borrow().iter())
    }
}

impl Object for Text {
    /// The heap needs this never to change, so it is what the string would take if it were made wide.
    fn bytes(&self) -> usize {
        size_of::<Self>() + self.0.borrow().len() * size_of::<char>()
    }

    fn is_atom(&self) -> bool {
        true
    }

    fn as_text(&self) -> Option<String> {
        Some(self.plain())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

fn as_character(call: &Call<'_>, value: Value) -> Option<char> {
    named_character(call.symbol_name(value.as_symbol()?).strip_prefix("#\\")?)
}

fn character(call: &Call<'_>, value: Value) -> Result<char> {
    as_character(call, value).ok_or_else(|| call.mismatch("a character", value))
}

fn new_character(call: &mut Call<'_>, character: char) -> Value {
    call.intern(&character_name(character)).into()
}

fn text<'c>(call: &'c Call<'_>, value: Value) -> Result<&'c RefCell<Characters>> {
    call.heap()
        .object::<Text>(value)
        .map(|text| &text.0)
        .ok_or_else(|| call.mismatch("a string", value))
}

/// Counts a walk over the string `value` as work, and gives its length.
fn pay_for_walk(call: &mut Call<'_>, value: Value, per_step: usize) -> Result<usize> {
    let length = text(call, value)?.borrow().len();
    // A short string costs the same however it is read.
    let steps =
        (length / CHARACTERS_PER_STEP).max(length.saturating_sub(CHARACTERS_PER_STEP) / per_step);
    call.spend(steps as u64).map(|()| length)
}

/// The string `value` as Rust's text. This pays for that, and sees that there is room for a few copies.
fn copy_out(call: &mut Call<'_>, value: Value) -> Result<String> {
    let length = pay_for_walk(call, value, LOOKUPS_PER_STEP)?;
    let characters = text(call, value)?.borrow();
    let is_plain = characters.iter().all(|mark| mark.is_ascii() && !mark.is_control());
    call.check_memory(length.saturating_mul(if is_plain { 2 } else { 3 * MOST_BYTES }))?;
    Ok(characters.iter().collect())
}

/// The order of two strings or of two characters. The built-in's name says which, and whether case counts.
fn order(call: &mut Call<'_>, a: Value, b: Value) -> Result<Ordering> {
    let ignores_case = call.name().contains("-ci");
    if call.name().starts_with("char") {
        let key = |mark| if ignores_case { if_single(mark, fold(mark)) } else { mark };
        return Ok(key(character(call, a)?).cmp(&key(character(call, b)?)));
    }
    let compare = |a: &Characters, b: &Characters| match ignores_case {
        true => a.iter().flat_map(fold).cmp(b.iter().flat_map(fold)),
        false => a.iter().cmp(b.iter()),
    };
    let per_step = if ignores_case { LOOKUPS_PER_STEP } else { CHARACTERS_PER_STEP };
    pay_for_walk(call, a, per_step)?;
    pay_for_walk(call, b, per_step)?;
    Ok(compare(&text(call, a)?.borrow(), &text(call, b)?.borrow()))
}

/// A new string of the `length` characters that `fill` adds.
fn new_text(
    call: &mut Call<'_>,
    length: usize,
    width: usize,
    fill: impl FnOnce(&Call<'_>, &mut Characters) -> Result<()>,
) -> Result<Value> {
    let mut characters = Characters::with_room(call, length, width)?;
    call.spend((length / CHARACTERS_PER_STEP) as u64)?;
    fill(call, &mut characters)?;
    Ok(call.heap_mut().new_object(Rc::new(Text(RefCell::new(characters))), &[]))
}

fn text_of(
    call: &mut Call<'_>,
    characters: impl IntoIterator<Item = char> + Clone,
) -> Result<Value> {
    let width = characters.clone().into_iter().max().map_or(0, width_of);
    new_text(call, characters.clone().into_iter().count(), width, |_, all| {
        characters.into_iter().for_each(|character| all.push(character));
        Ok(())
    })
}

fn radix(call: &Call<'_>, args: &[Value]) -> Result<u32> {
    let value = args.get(1).copied().unwrap_or(10.into());
    Some(index_below(call, value, 37)? as u32)
        .filter(|&radix| radix > 1)
        .ok_or_else(|| call.mismatch("a radix", value))
}

pub(crate) fn builtins() -> impl Iterator<Item = Builtin> {
    strings().into_iter().chain(comparisons()).chain(conversions())
}

fn strings() -> [Builtin; 8] {
    [
        Builtin::primitive("(string? x)", "True for a string.", |call, args| {
            Ok(call.truth(call.heap().object::<Text>(args[0]).is_some()))
        }),
        Builtin::primitive("(string char...)", "The string of these characters.", |call, args| {
            let characters: Vec<char> =
                args.iter().map(|&value| character(call, value)).collect::<Result<_>>()?;
            text_of(call, characters.iter().copied())
        }),
        Builtin::primitive(
            "(make-string length [char])",
            "A string of one character, repeated.",
            |call, args| {
                let (length, filling) = (
                    index_below(call, args[0], usize::MAX)?,
                    args.get(1).map_or(Ok(' '), |&value| character(call, value))?,
                );
                new_text(call, length, width_of(filling), |_, all| {
                    (0..length).for_each(|_| all.push(filling));
                    Ok(())
                })
            },
        ),
        Builtin::primitive(
            "(string-length string)",
            "The number of its characters.",
            |call, args| {
                let length = text(call, args[0])?.borrow().len();
                Ok(call.heap_mut().new_integer(length as i64))
            },
        ),
        Builtin::primitive(
            "(string-ref string index)",
            "One character, counted from 0.",
            |call, args| {
                let characters = text(call, args[0])?.borrow();
                let character = characters.get(index_below(call, args[1], characters.len())?);
                drop(characters);
                Ok(new_character(call, character))
            },
        ),
        Builtin::primitive(
            "(string-set! string index char)",
            "Replaces one character.",
            |call, args| {
                let characters = text(call, args[0])?;
                let length = characters.borrow().len();
                let (index, character) =
                    (index_below(call, args[1], length)?, character(call, args[2])?);
                if width_of(character) > characters.borrow().width() {
                    let mut wider = Characters::with_room(call, length, width_of(character))?;
                    wider.append(&characters.borrow(), 0..length);
                    characters.replace(wider);
                }
                characters.borrow_mut().set(index, character);
                call.note_change_outside_heap();
                Ok(call.unspecified())
            },
        )
        .with_role(Role::Mutates),
        Builtin::primitive(
            "(substring string start [end])",
            "The characters from start to just before end.",
            |call, args| {
                let length = text(call, args[0])?.borrow().len();
                let end =
                    args.get(2).map_or(Ok(length), |&end| index_below(call, end, length + 1))?;
                let start = index_below(call, args[1], end + 1)?;
                let width = text(call, args[0])?.borrow().width();
                new_text(call, end - start, width, |call, all| {
                    text(call, args[0]).map(|whole| all.append(&whole.borrow(), start..end))
                })
            },
        ),
        Builtin::primitive("(string-append string...)", "The strings, joined.", |call, args| {
            let (mut length, mut width) = (0_usize, 0);
            for &part in args {
                let part = text(call, part)?.borrow();
                (length, width) = (length.saturating_add(part.len()), width.max(part.width()));
            }
            new_text(call, length, width, |call, all| {
                args.iter().try_for_each(|&part| {
                    text(call, part).map(|part| all.append(&part.borrow(), 0..part.borrow().len()))
                })
            })
        }),
    ]
}

/// The name of each says what it compares, whether case counts, and which orders make it true.
fn comparisons() -> impl Iterator<Item = Builtin> {
    const USAGES: &str = "(string=? a b...) (string<? a b...) (string>? a b...) (string<=? a b...) (string>=? a b...)
        (string-ci=? a b...) (string-ci<? a b...) (string-ci>? a b...) (string-ci<=? a b...) (string-ci>=? a b...)
        (char=? a b...) (char<? a b...) (char>? a b...) (char<=? a b...) (char>=? a b...)
        (char-ci=? a b...) (char-ci<? a b...) (char-ci>? a b...) (char-ci<=? a b...) (char-ci>=? a b...)";
    USAGES.split_inclusive(')').map(move |usage| {
        Builtin::primitive(
            usage.trim(),
            "True if they are in this order. With -ci, case does not count.",
            move |call, args| {
                let mut holds = true;
                for two in args.windows(2) {
                    let sign = match order(call, two[0], two[1])? {
                        Ordering::Less => '<',
                        Ordering::Equal => '=',
                        Ordering::Greater => '>',
                    };
                    holds &= call.name().contains(sign);
                }
                Ok(call.truth(holds))
            },
        )
    })
}

fn conversions() -> [Builtin; 17] {
    let test = |usage, help, holds: fn(char) -> bool| {
        Builtin::primitive(usage, help, move |call, args| {
            Ok(call.truth(holds(character(call, args[0])?)))
        })
    };
    let change = |usage, help, changed: fn(char) -> char| {
        Builtin::primitive(usage, help, move |call, args| {
            let old = character(call, args[0])?;
            Ok(new_character(call, changed(old)))
        })
    };
    let change_all = |usage, help, changed: fn(&str) -> String| {
        Builtin::primitive(usage, help, move |call, args| {
            let new = changed(&copy_out(call, args[0])?);
            text_of(call, new.chars())
        })
    };
    [
        change_all("(string-upcase string)", "The string in capitals.", str::to_uppercase),
        change_all("(string-downcase string)", "The string in small letters.", str::to_lowercase),
        test("(char-alphabetic? char)", "True for a letter.", char::is_alphabetic),
        test("(char-numeric? char)", "True for a digit.", |mark| {
            mark.general_category() == GeneralCategory::DecimalNumber
        }),
        test("(char-whitespace? char)", "True for white space.", char::is_whitespace),
        test("(char-upper-case? char)", "True for a capital.", char::is_uppercase),
        test("(char-lower-case? char)", "True for a small letter.", char::is_lowercase),
        change("(char-upcase char)", "The capital.", |old| if_single(old, old.to_uppercase())),
        change("(char-downcase char)", "The small letter.", |old| {
            old.to_lowercase().next().unwrap_or(old)
        }),
        Builtin::primitive("(char? x)", "True for a character.", |call, args| {
            Ok(call.truth(as_character(call, args[0]).is_some()))
        }),
        Builtin::primitive("(char->integer char)", "Its code point.", |call, args| {
            Ok((character(call, args[0])? as i32).into())
        }),
        Builtin::primitive(
            "(integer->char code)",
            "The character that has this code point.",
            |call, args| {
                let character = u32::try_from(call.integer(args[0])?).ok().and_then(char::from_u32);
                Ok(new_character(
                    call,
                    character.ok_or_else(|| call.mismatch("a Unicode code point", args[0]))?,
                ))
            },
        ),
        Builtin::primitive("(symbol? x)", "True for a symbol.", |call, args| {
            Ok(call.truth(name_of_symbol(call, args[0]).is_some()))
        }),
        Builtin::primitive("(symbol->string symbol)", "Its name.", |call, args| {
            let name =
                name_of_symbol(call, args[0]).ok_or_else(|| call.mismatch("a symbol", args[0]))?;
            call.check_memory(2 * name.len())?;
            let text = symbol_text(name).into_owned();
            call.spend((text.len().saturating_sub(CHARACTERS_PER_STEP) / LOOKUPS_PER_STEP) as u64)?;
            text_of(call, text.chars())
        }),
        Builtin::primitive(
            "(string->symbol string)",
            "The symbol that has this name.",
            |call, args| {
                let name = symbol_name(&copy_out(call, args[0])?, call)?;
                Ok(call.intern(&name).into())
            },
        ),
        Builtin::primitive("(number->string n [radix])", "Its numeral.", |call, args| {
            let numeral = Number::argument(call, args[0])?
                .numeral(radix(call, args)?, call)?
                .ok_or_else(|| call.mismatch("a number that this radix can write", args[0]))?;
            text_of(call, numeral.chars())
        }),
        Builtin::primitive(
            "(string->number string [radix])",
            "The number that it is a numeral for, or #f.",
            |call, args| {
                let mut numeral = copy_out(call, args[0])?;
                numeral.make_ascii_lowercase();
                Number::parse(&numeral, radix(call, args)?, call)?
                    .map_or(Ok(call.truth(false)), |number| number.into_value(call))
            },
        ),
    ]
}

fn name_of_symbol<'c>(call: &'c Call<'_>, value: Value) -> Option<&'c str> {
    Some(call.symbol_name(value.as_symbol()?)).filter(|name| !name.starts_with('#'))
}
