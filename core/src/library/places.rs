//! Two built-ins that no program can name. The machine calls them to pass places.

use std::rc::Rc;

use crate::expr::Slot;
use crate::{Builtin, Call, Env, Function, Result, Shortcut, Stage, Step, Value};

/// A built-in that takes the operands of `selector`, such as `vector-ref`, and gives a reference.
pub(crate) fn element_finder(selector: &Builtin) -> Builtin {
    let finder = FindElement(selector.function.clone());
    Builtin::new(selector.usage(), selector.help(), finder).with_shortcut(Shortcut::strict())
}

struct FindElement(Rc<dyn Function>);

impl Function for FindElement {
    fn apply_with_args(&self, call: &mut Call<'_>, args: &[Value]) -> Result<Step> {
        // If there is no such element, the error is the selector's own.
        self.0.apply_with_args(call, args)?;
        let index = args.get(1).copied().unwrap_or(Value::NIL);
        let vector = args.first().copied().unwrap_or(Value::NIL);
        Ok(Step::Value(call.machine.element_reference(call.site, vector, index)))
    }
}

/// What waits for the result of a call that has passed places by value-result.
pub(crate) fn copy_back() -> Builtin {
    Builtin::new("(copy-back)", "Copies parameters back to their operands.", CopyBack)
        .with_labels(&["ev-copy-back"])
}

/// At first its stage keeps `(frame . copies)`, where each copy is `(slot . reference)`. While a place is
/// being found, it keeps the call's result in front of that.
struct CopyBack;

const FINDING_PLACE: u32 = 1;

impl Function for CopyBack {
    fn resume(&self, call: &mut Call<'_>, stage: Stage, value: Value) -> Result<Step> {
        let machine = &mut *call.machine;
        let (result, work, mut found) = match machine.heap.pair(stage.kept) {
            Some((result, work)) if stage.index == FINDING_PLACE => (result, work, Some(value)),
            _ => (value, stage.kept, None),
        };
        let (frame, mut copies) = machine.heap.pair(work).unwrap_or((Value::NIL, Value::NIL));
        while let Some((copy, later)) = machine.heap.pair(copies)
            && let Some((slot, reference)) = machine.heap.pair(copy)
        {
            let last_value = machine.heap.slot(Env(frame), Slot(slot.unpacked().1));
            if let Some(unfound) =
                machine.assign_through(found.take().unwrap_or(reference), last_value)
            {
                let work = machine.heap.cons(frame, copies);
                let kept = machine.heap.cons(result, work);
                return Ok(Step::FindThen(unfound, Stage::keeping(FINDING_PLACE, kept)));
            }
            copies = later;
        }
        Ok(Step::Value(result))
    }
}
