use super::exercise::Exercise;
pub(super) fn exercises() -> Result<Vec<Exercise>, String> {
    [("a", "b.sch", "")].into_iter().map(|(a, b, c)| Exercise::parse(a, b, c)).collect()
}
