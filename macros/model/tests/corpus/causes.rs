//! Which of our codes stand for each of the reference parser's validation ids.

use dtdl_model::Code;

#[rustfmt::skip]
const CAUSES: &[(u16, &str)] = &[
    (8, "duplicatePropertyName"),
    (10, "notJsonObject"),
    (11, "unrecognizedContextVersion"),
    (50, "missingContext missingDtdlContext emptyContext"),
    (51, "invalidContext invalidContextSpecifier invalidContextSpecifierForVersion \
          invalidContextFragment disallowedContextFragment disallowedLocalContext \
          missingContextVersion nonDtmiContextSpecifier"),
    (52, "unrecognizedContextVersion missingContextVersion"),
    (53, "dtdlContextFollowsAffiliate missingDtdlContext"),
    (54, "unresolvableContextSpecifier unresolvableContextVersion"),
    (55, "missingLimitContext misplacedLimitContext"),
    (100, "badType layerMissingMaterialType"),
    (101, "badType typeNotRootable multipleMaterialTypes incompatibleType"),
    (102, "typeUndefinedTerm typeIrrelevantDtmiOrTerm typeNotDtmiNorTerm"),
    (103, "typeUndefinedTerm typeIrrelevantDtmiOrTerm"),
    (104, "missingLiteralProperty missingObjectProperty missingSupplementalLiteralProperty \
           missingSupplementalObjectProperty missingDictKeyPropertyValue missingDtmiSegPropertyValue"),
    (105, "noTypeThatAllows inferredTypeDoesNotAllow propertyUndefinedTerm propertyInvalidDtmi \
           propertyIrrelevantDtmiOrTerm propertyNotDtmiNorTerm"),
    (106, "duplicatePropertyName"),
    (107, "badDtmiOrTerm badType"),
    (108, "booleanNotBoolean booleanValueNotBoolean integerNotInteger integerValueNotInteger \
           stringNotString stringValueNotString numericNotNumeric propertyValueNull literalNotValid \
           identifierNotString refNotStringOrObject refObjectNotAllowed stringObjectNoValue \
           booleanObjectNoValue badType"),
    (109, "booleanMultipleValues integerMultipleValues stringMultipleValues objectMultipleValues \
           objectCountAboveMax objectCountBelowMin propertyCountBelowMin stringCountBelowMin"),
    (110, "stringInvalid durationInvalid"),
    (111, "stringTooLong langStringValueTooLong idTooLong idTooLongForType"),
    (112, "valueAboveRange valueBelowMin valueBelowRange valueNotExact"),
    (113, "valueObjectContext valueObjectGraph valueObjectId valueObjectInvalidProp \
           valueObjectKeyword valueObjectLanguage literalTypeNotSingular literalNotValid \
           booleanObjectNoValue stringObjectNoValue booleanTypeNotBoolean integerTypeNotInteger \
           stringTypeNotString"),
    (114, "langMapObjKeyword langTagValueInLangMap langStringInvalidCode langStringNotLangString \
           langStringValueNotString langStringElementCodeNotString langStringElementCodeNotUnique \
           langStringElementContext langStringElementGraph langStringElementId \
           langStringElementInvalidCode langStringElementInvalidProp langStringElementKeyword \
           langStringElementNoValue langStringElementNotStringOrObject langStringElementType \
           langStringElementValueNotString"),
    (115, "incorrectPropertyValue badDtmiOrTerm badType"),
    (116, "keywordDisallowed graphDisallowed topLevelGraphDisallowed topLevelKeywordDisallowed"),
    (117, "nonUniquePropertyValue nonUniqueImportedPropertyValue"),
    (118, "nonConformantDatatype"),
    (150, "missingRequiredId missingTopLevelId"),
    (151, "invalidId idNotString disallowedIdFragment identifierNotDtmi typeInvalidDtmi badDtmiOrTerm"),
    (152, "reservedId"),
    (153, "duplicateDefinition"),
    (154, "unresolved undefinedReservedId"),
    (155, "crossPartitionReference"),
    (156, "disallowedVersionDefinition disallowedVersionReference"),
    (157, "idReference"),
    (180, "recursiveStructureNarrow recursiveStructureWide"),
    (181, "excessiveDepthNarrow excessiveDepthWide"),
    (182, "excessiveCount"),
    (183, "excludedType"),
    (184, "excludedType"),
    (200, "invalidCotype invalidCotypeVersion abstractSupplementalType"),
    (201, "missingCocotype"),
    (202, "conflictingSupplementalTypes disallowedCocotype"),
    (203, "notRequiredType notRequiredValue"),
    (204, "notRequiredType parentMissingCotype siblingDuplicatesCotype siblingMissingCotype"),
    (205, "wrongParent notRequiredType badType badDtmiOrTerm"),
    (206, "disallowedType notSiblingRequiredType"),
    (207, "matchingPropertyNotSupplemental noMatchingSupplementalProperty multipleReference \
           siblingPropertyMismatch"),
    (208, "nonConformantPropertyValue"),
];

pub(crate) fn agree(validation_id: &str, code: Code) -> bool {
    let ours = CAUSES.iter().filter(|(number, _)| *number == code.number());
    ours.flat_map(|(_, ids)| ids.split_whitespace()).any(|id| id == validation_id)
}
