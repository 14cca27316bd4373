//! The hash of a table's key. Keys that the table takes for the same must have the same hash.

use std::hash::{DefaultHasher, Hash, Hasher};

use kamin_core::{Call, Result, Value};

use crate::number::Number;
use crate::text::Text;

/// A key with a cycle in it has no end, so it is hashed by only so many of its parts.
const FIRST_PARTS: usize = 64;
/// So is one with more parts than this. A small key can have that many, if it shares them.
const MOST_PARTS: usize = 1 << 22;
const PARTS_PER_STEP: usize = 2;
const BYTES_PER_PART: usize = 32;

/// If `compares_parts`, lists, vectors and strings are hashed by what is in them, as `equal?` compares them.
pub(crate) fn hash_of(call: &mut Call<'_>, key: Value, compares_parts: bool) -> Result<u64> {
    let (mut hasher, mut unhashed, mut of_first_parts) = (DefaultHasher::new(), vec![key], 0);
    // A part that the walk is inside, and how many others were waiting when it went in.
    let mut landmark = None;
    let (mut parts, mut work) = (0, 0);
    let hash = loop {
        let Some(part) = unhashed.pop() else { break hasher.finish() };
        let part = call.heap().forced(part).unwrap_or(part);
        parts += 1;
        landmark = landmark.filter(|&(_, waiting)| unhashed.len() >= waiting);
        let is_cycle = landmark.is_some_and(|(landmark, _)| landmark == part);
        if parts == FIRST_PARTS {
            of_first_parts = hasher.finish();
        } else if parts > FIRST_PARTS && (is_cycle || parts + unhashed.len() > MOST_PARTS) {
            break of_first_parts;
        }
        // The landmark is moved on ever less often, so the walk round any cycle comes back to it.
        if landmark.is_none() || parts.is_power_of_two() {
            landmark = Some((part, unhashed.len()));
        }
        let waiting = unhashed.len();
        let bytes = hash_part(call, part, &mut hasher, compares_parts.then_some(&mut unhashed));
        work += bytes / BYTES_PER_PART + (unhashed.len() - waiting);
        call.spend((work / PARTS_PER_STEP) as u64)?;
        work %= PARTS_PER_STEP;
    };
    Ok(hash)
}

/// Hashes one part, and adds those inside it to `unhashed`, if that is given. Gives the bytes that it read.
fn hash_part(
    call: &mut Call<'_>,
    part: Value,
    hasher: &mut DefaultHasher,
    unhashed: Option<&mut Vec<Value>>,
) -> usize {
    let heap = call.heap();
    // A symbol's number would depend on the order of evaluation, and with it the order of the keys.
    let name = part.as_symbol().map(|symbol| call.symbol_name(symbol));
    let integer = heap.big_integer(part);
    let name_bytes = name.map_or(0, str::len);
    name.hash(hasher);
    integer.as_ref().map(|n| n.iter_u64_digits().next()).hash(hasher);
    heap.float(part).map(f64::to_bits).hash(hasher);
    if let Some(n) = integer {
        n.iter_u64_digits().skip(1).for_each(|digit| digit.hash(hasher));
        return n.bits() as usize / 8;
    }
    if let Some(Number::Exact(n)) = heap.object(part) {
        (n.numer(), n.denom()).hash(hasher);
        return (n.numer().bits() + n.denom().bits()) as usize / 8;
    }
    match (unhashed, heap.object::<Text>(part), heap.pair(part)) {
        _ if name.is_some() || heap.float(part).is_some() => {}
        (Some(_), Some(text), _) => return text.hash_into(hasher),
        (Some(unhashed), _, Some((head, tail))) => unhashed.extend([tail, head]),
        (Some(unhashed), ..) if heap.is_vector(part) => {
            heap.fields(part).len().hash(hasher);
            unhashed.extend(heap.fields(part));
        }
        _ => match call.heap_mut().identity(part) {
            Some(number) => number.hash(hasher),
            None => part.hash(hasher),
        },
    }
    name_bytes
}
