//! MIT Scheme's hash tables. A table is an object with two fields: how many entries it has, and a vector
//! of buckets. A bucket is a list of entries, and an entry is a pair of a key and a value.

use std::fmt;
use std::rc::Rc;

use kamin_core::{Builtin, Call, Heap, Object, Parts, Result, Role, Value};

use crate::hash::hash_of;
use crate::procedures::is_same;
use crate::vector::new_vector;

const COUNT: usize = 0;
const BUCKETS: usize = 1;
const FIRST_BUCKETS: usize = 8;

#[derive(Clone, Copy, Debug)]
struct Table {
    /// Whether keys are compared by `equal?`. Otherwise it is by `eqv?`.
    compares_parts: bool,
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("#[hash-table]")
    }
}

impl Object for Table {}

impl Table {
    fn of(call: &Call<'_>, value: Value) -> Result<Self> {
        call.heap().object(value).copied().ok_or_else(|| call.mismatch("a hash table", value))
    }

    fn bucket_of(self, call: &mut Call<'_>, key: Value, buckets: usize) -> Result<usize> {
        Ok((hash_of(call, key, self.compares_parts)? % buckets as u64) as usize)
    }
}

/// Where a key is, or would be.
struct Place {
    buckets: Value,
    bucket: usize,
    /// The entries of that bucket, and which of them has the key.
    entries: Vec<Value>,
    found: Option<usize>,
}

fn entries_in(heap: &Heap, bucket: Value) -> impl Iterator<Item = Value> {
    std::iter::successors(heap.pair(bucket), |&(_, rest)| heap.pair(rest)).map(|(entry, _)| entry)
}

fn key_and_value(heap: &Heap, entry: Value) -> (Value, Value) {
    heap.pair(entry).unwrap_or((Value::NIL, Value::NIL))
}

fn find(call: &mut Call<'_>, table: Value, key: Value) -> Result<Place> {
    let kind = Table::of(call, table)?;
    let buckets = call.heap().fields(table)[BUCKETS];
    let bucket = kind.bucket_of(call, key, call.heap().fields(buckets).len())?;
    let heap = call.heap();
    let entries: Vec<Value> = entries_in(heap, heap.fields(buckets)[bucket]).collect();
    call.spend(entries.len() as u64)?;
    let mut found = None;
    for (position, &entry) in entries.iter().enumerate() {
        let (other, _) = key_and_value(call.heap(), entry);
        let is_it = if kind.compares_parts {
            call.are_equal(key, other)?
        } else {
            Some(is_same(call, key, other)?)
        };
        if is_it.ok_or_else(|| call.mismatch("a key that has been evaluated", key))? {
            found = Some(position);
            break;
        }
    }
    Ok(Place { buckets, bucket, entries, found })
}

fn all_entries(call: &mut Call<'_>, table: Value) -> Result<Vec<Value>> {
    Table::of(call, table)?;
    let heap = call.heap();
    let buckets = heap.fields(heap.fields(table)[BUCKETS]);
    let entries: Vec<Value> = buckets.iter().flat_map(|&bucket| entries_in(heap, bucket)).collect();
    call.spend((buckets.len() + entries.len()) as u64).map(|()| entries)
}

fn push(heap: &mut Heap, buckets: Value, bucket: usize, entry: Value) {
    let longer = heap.cons(entry, heap.fields(buckets)[bucket]);
    heap.set_field(buckets, bucket, longer);
}

/// Gives the new count.
fn add_to_count(heap: &mut Heap, table: Value, change: i64) -> usize {
    let count = heap.integer(heap.fields(table)[COUNT]).unwrap_or_default() + change;
    let value = heap.new_integer(count);
    heap.set_field(table, COUNT, value);
    count as usize
}

fn set(call: &mut Call<'_>, table: Value, key: Value, value: Value) -> Result<()> {
    let Place { buckets, bucket, entries, found } = find(call, table, key)?;
    let heap = call.heap_mut();
    if let Some(entry) = found.map(|position| entries[position]) {
        heap.set_pair(entry, key_and_value(heap, entry).0, value);
        return Ok(());
    }
    let entry = heap.cons(key, value);
    push(heap, buckets, bucket, entry);
    let count = add_to_count(heap, table, 1);
    if count > heap.fields(buckets).len() {
        let (kind, entries) = (Table::of(call, table)?, all_entries(call, table)?);
        let more = new_vector(call.heap_mut(), &vec![Value::NIL; 2 * count]);
        for entry in entries {
            let bucket = kind.bucket_of(call, key_and_value(call.heap(), entry).0, 2 * count)?;
            push(call.heap_mut(), more, bucket, entry);
        }
        call.heap_mut().set_field(table, BUCKETS, more);
    }
    Ok(())
}

fn whole_key(_: &Heap, _: &[Value], position: usize) -> Parts {
    if position == 1 { Parts::ALL } else { Parts::NONE }
}

pub(crate) fn builtins() -> [Builtin; 9] {
    let maker = |usage, help, compares_parts| {
        Builtin::primitive(usage, help, move |call, _| {
            let buckets = new_vector(call.heap_mut(), &[Value::NIL; FIRST_BUCKETS]);
            Ok(call.heap_mut().new_object(Rc::new(Table { compares_parts }), &[0.into(), buckets]))
        })
    };
    [
        maker(
            "(make-equal-hash-table [size])",
            "A table whose keys are compared by `equal?`.",
            true,
        ),
        maker("(make-string-hash-table [size])", "A table whose keys are strings.", true),
        maker(
            "(make-strong-eqv-hash-table [size])",
            "A table whose keys are compared by `eqv?`.",
            false,
        ),
        Builtin::primitive("(hash-table? x)", "True for a hash table.", |call, args| {
            Ok(call.truth(call.heap().object::<Table>(args[0]).is_some()))
        }),
        Builtin::primitive(
            "(hash-table-set! table key value)",
            "Gives the key this value.",
            |call, args| set(call, args[0], args[1], args[2]).map(|()| call.unspecified()),
        )
        .with_role(Role::Mutates)
        .forcing_some(whole_key),
        Builtin::primitive(
            "(hash-table-ref/default table key default)",
            "The key's value, or else the default.",
            |call, args| {
                let Place { entries, found, .. } = find(call, args[0], args[1])?;
                Ok(found
                    .map_or(args[2], |position| key_and_value(call.heap(), entries[position]).1))
            },
        )
        .forcing_some(whole_key),
        Builtin::primitive(
            "(hash-table-delete! table key)",
            "Takes the key out, if it is there.",
            |call, args| {
                let Place { buckets, bucket, mut entries, found } = find(call, args[0], args[1])?;
                if let Some(position) = found {
                    entries.remove(position);
                    let shorter = call.heap_mut().list(&entries);
                    call.heap_mut().set_field(buckets, bucket, shorter);
                    add_to_count(call.heap_mut(), args[0], -1);
                }
                Ok(call.unspecified())
            },
        )
        .with_role(Role::Imperative)
        .forcing_some(whole_key),
        Builtin::primitive("(hash-table-count table)", "The number of its keys.", |call, args| {
            Table::of(call, args[0]).map(|_| call.heap().fields(args[0])[COUNT])
        }),
        Builtin::primitive(
            "(hash-table->alist table)",
            "A new list of pairs of a key and its value.",
            |call, args| {
                let (entries, heap) = (all_entries(call, args[0])?, call.heap_mut());
                Ok(entries.into_iter().fold(Value::NIL, |rest, entry| {
                    let (key, value) = key_and_value(heap, entry);
                    let copy = heap.cons(key, value);
                    heap.cons(copy, rest)
                }))
            },
        ),
    ]
}
