//! The parts of a topic filter, and what it matches.

/// Splits `$share/<group>/<levels>`. Any other filter is all levels.
pub(crate) fn split_share(filter: &str) -> (Option<&str>, &str) {
    let Some(shared) = filter.strip_prefix("$share/") else {
        return (None, filter);
    };
    let (group, levels) = shared.split_once('/').unwrap_or((shared, ""));
    (Some(group), levels)
}

/// Whether `topic` matches `filter`, which may have the wildcards `+` and `#`.
pub(crate) fn matches_filter(filter: &str, topic: &str) -> bool {
    let mut levels = topic.split('/');
    for wanted in filter.split('/') {
        match (wanted, levels.next()) {
            ("#", _) => return true,
            (_, Some(level)) if wanted == "+" || wanted == level => {}
            _ => return false,
        }
    }
    levels.next().is_none()
}
