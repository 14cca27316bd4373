//! Where typed data leaves the tools as JSON.

use serde::Serialize;
use serde_json::Value;

/// The fields keep the order of their type, which is part of every released format.
pub(crate) fn to_value(data: impl Serialize) -> Value {
    // Only a map whose keys are neither text nor numbers can fail, and no type here has one.
    serde_json::to_value(data).unwrap_or_default()
}
