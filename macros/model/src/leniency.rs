//! How much a model may hold that the language does not define.

/// Whether a model may name extension contexts that this crate does not know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UndefinedExtensions {
    /// They are allowed, and so are the co-types and members they might define.
    Allow,
    /// They are faults.
    Deny,
}

/// What becomes of a member that DTDL does not allow on its element.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum UnknownMembers {
    /// It is left out of the model.
    Ignore,
    /// It is a fault.
    #[default]
    Deny,
}
