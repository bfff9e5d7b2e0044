//! Gives distinct names to the elements of one scope.

use std::collections::{HashMap, HashSet};

use super::Case;

/// An element's wish for a name, already in the scope's case.
#[derive(Debug)]
pub(crate) struct Claim {
    pub(crate) preferred: String,
    /// Of several claims to one name, the lowest rank wins.
    pub(crate) rank: u8,
    /// A longer name that says more. Equal rivals that have one all fall back on it.
    pub(crate) qualified: Option<String>,
}

impl Claim {
    pub(crate) fn plain(preferred: String) -> Self {
        Self { preferred, rank: 0, qualified: None }
    }
}

/// The name that a claim got.
#[derive(Debug)]
pub(crate) struct Granted {
    pub(crate) name: String,
    /// If the name is numbered, the one that it would have had with no rival.
    pub(crate) contested: Option<String>,
}

/// A name for each claim, in order: the preferred one, else the qualified one, else numbered.
pub(crate) fn allocate(claims: &[Claim], case: Case, reserved: &[&str]) -> Vec<Granted> {
    let mut leaders: HashMap<&str, (u8, usize)> = HashMap::new();
    for claim in claims {
        let (rank, rivals) = leaders.entry(&claim.preferred).or_insert((claim.rank, 0));
        if claim.rank < *rank {
            (*rank, *rivals) = (claim.rank, 0);
        }
        *rivals += usize::from(claim.rank == *rank);
    }
    let leads = |claim: &Claim| {
        let (rank, rivals) = leaders[&*claim.preferred];
        claim.rank == rank && (rivals == 1 || claim.qualified.is_none())
    };
    let second_choice = |claim: &Claim| match &claim.qualified {
        Some(qualified) => qualified.clone(),
        None if reserved.contains(&&*claim.preferred) => format!("{}Value", claim.preferred),
        None => claim.preferred.clone(),
    };

    let mut taken: HashSet<String> = reserved.iter().map(|&name| name.to_owned()).collect();
    let mut take = |name: String| taken.insert(name.clone()).then_some(name);
    let first: Vec<_> = claims
        .iter()
        .map(|claim| leads(claim).then(|| take(claim.preferred.clone())).flatten())
        .collect();
    let second: Vec<_> = (first.into_iter().zip(claims))
        .map(|(name, claim)| name.or_else(|| take(second_choice(claim))))
        .collect();

    let separator = if case == Case::Snake { "_" } else { "" };
    let mut last_numbers = HashMap::new();
    let mut numbered = |stem: String| {
        let number = last_numbers.entry(stem.clone()).or_insert(1_usize);
        loop {
            *number += 1;
            if let Some(name) = take(format!("{stem}{separator}{number}")) {
                return Granted { name, contested: Some(stem) };
            }
        }
    };
    second
        .into_iter()
        .zip(claims)
        .map(|(name, claim)| match name {
            Some(name) => Granted { name, contested: None },
            None => numbered(second_choice(claim)),
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn claim(preferred: &str, rank: u8, qualified: Option<&str>) -> Claim {
        Claim { preferred: preferred.into(), rank, qualified: qualified.map(Into::into) }
    }

    fn names(granted: Vec<Granted>) -> Vec<String> {
        granted.into_iter().map(|granted| granted.name).collect()
    }

    #[test]
    fn numbering_never_takes_a_name_that_another_element_has_by_right() {
        let claims = ["a_b", "a_b", "a_b_2"].map(|name| Claim::plain(name.into()));
        assert_eq!(names(allocate(&claims, Case::Snake, &[])), ["a_b", "a_b_3", "a_b_2"]);
    }

    #[test]
    fn the_best_rank_wins_and_equals_all_qualify() {
        let claims = [
            claim("State", 2, Some("DoorState")),
            claim("State", 1, None),
            claim("Request", 2, Some("OpenRequest")),
            claim("Request", 2, Some("CloseRequest")),
            claim("Result", 1, None),
        ];
        let names = names(allocate(&claims, Case::Camel, &["Result"]));
        assert_eq!(names, ["DoorState", "State", "OpenRequest", "CloseRequest", "ResultValue"]);
    }
}
