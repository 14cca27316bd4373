//! Where typed data leaves the tools as JSON.

use serde::Serialize;
use serde_json::Value;

/// Marks types that a page reads. They become JSON with JavaScript's style of names, and a test declares
/// them in `tools/page/types.d.ts`, comments and all.
macro_rules! for_page {
    ($($type:item)*) => {$(
        #[derive(serde::Serialize)]
        #[cfg_attr(test, derive(ts_rs::TS))]
        #[serde(rename_all = "camelCase")]
        $type
    )*};
}
pub(crate) use for_page;

/// The start and the end of a part of some text, in units of UTF-16, as JavaScript counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub(crate) struct TextRange(pub(crate) usize, pub(crate) usize);

/// The fields keep the order of their type, which is part of every released format.
pub(crate) fn to_value(data: impl Serialize) -> Value {
    // Only a map whose keys are neither text nor numbers can fail, and no type here has one.
    serde_json::to_value(data).unwrap_or_default()
}
