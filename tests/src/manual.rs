//! The examples in the README and the manual, as doctests. `.ci/tutorial` runs the tutorial's.

macro_rules! pages {
    ($($page:ident)*) => {$(
        #[doc = include_str!(concat!("../../docs/", stringify!($page), ".md"))]
        mod $page {}
    )*};
}

pages! {
    commands connecting live migrating names properties recipes reflection resources store telemetry
    values variants views
}

#[doc = include_str!("../../docs/macro.md")]
mod macro_options {}

/// ```
/// assert!(include_str!("../../README.md").contains(include_str!("../models/lamp.json")));
/// ```
mod readme_shows_its_model {}

#[doc = include_str!("../../README.md")]
mod readme {}
