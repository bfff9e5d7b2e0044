//! Which Fields the `variants` option allows beside a kind, for judging and making up values.

use dtdl_model::{ComplexId, EnumLiteral};

use super::definition::{Dependent, Form, Kind};
use super::types::Types;

/// The kinds of the Object `id`.
pub(super) fn kinds<'a>(types: &'a Types<'_>, id: ComplexId) -> &'a [Kind] {
    match types.definition(id).map(|definition| &definition.form) {
        Some(Form::Struct(body)) => &body.kinds,
        _ => &[],
    }
}

/// The dependent Fields that must be absent where `kind` has `value`, or has none.
pub(super) fn excluded<'a>(
    kind: &'a Kind,
    value: Option<&EnumLiteral>,
) -> impl Iterator<Item = Dependent> + use<'a> {
    let own = kind.cases.iter().find(|case| Some(&case.variant.value) == value);
    let allowed = own.map_or(&[][..], |case| &case.dependents);
    let all = kind.cases.iter().flat_map(|case| &case.dependents);
    all.filter(move |dependent| !allowed.contains(dependent)).copied()
}
