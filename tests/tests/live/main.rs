//! Watches, changes, conditional writes, interceptors and presence.

mod conditions;
mod intercepting;
mod outages;
mod presence;
mod publishing;
mod support;
mod watching;
