use super::*;
use crate::transport::filter::matches_filter;

fn pattern(text: &str) -> Pattern {
    Pattern::parse("pattern", text).unwrap()
}

fn jumble(rng: &mut fastrand::Rng, pieces: &[&str], most: usize) -> String {
    (0..rng.usize(..=most)).map(|_| pieces[rng.usize(..pieces.len())]).collect()
}

#[test]
fn malformed_patterns_are_refused() {
    let malformed = [
        "", "/a", "a/", "a//b", "$a", "a/+", "a/#", "a b", "a\"", "é", "{a", "a{b}", "{}", "{a1}",
        "{a:}", "{:a}", "{a:b:c}", "{a/b}",
    ];
    for text in malformed {
        let error = Pattern::parse("pattern", text).unwrap_err();
        assert_eq!((error.setting(), error.value()), ("pattern", Some(text)));
    }
}

#[test]
fn the_first_value_wins() {
    let mut pattern = pattern("a/{ex:zone}/{ex:zone}/{name}");
    pattern.bind_all(&[("zone", "north"), ("ex:zone", "south")]).unwrap();
    assert_eq!(pattern.filter(), "a/north/north/+");
    let topic = pattern.resolve(&[("zone", "west"), ("name", "x")]);
    assert_eq!(topic.unwrap(), "a/north/north/x");
    assert_eq!(pattern.resolve(&[]).unwrap_err().setting(), "{name}");
}

#[test]
fn a_custom_token_is_not_taken_for_a_standard_one() {
    let mut pattern = pattern("{ex:action}/{action}");
    pattern.bind("action", "read").unwrap();
    assert_eq!(pattern.filter(), "+/read");
    assert_eq!(pattern.value("open/read", "action"), Some("read"));
    assert_eq!(pattern.value("open/read", "ex:action"), Some("open"));
}

#[test]
fn only_identities_must_be_one_level() {
    for name in IDENTITY_TOKENS {
        assert!(pattern(&format!("{{{name}}}")).bind(name, "a/b").is_err());
    }
    let mut pattern = pattern("{ex:site}/x/{ex:zone}");
    pattern.bind("site", "eu/plant").unwrap();
    assert_eq!(pattern.value("eu/plant/x/north", "zone"), Some("north"));
}

#[test]
fn topics_that_a_broker_would_not_take_are_refused() {
    assert!(in_namespace(None, "$SYS/a".to_owned()).is_err());
    assert!(in_namespace(Some("n"), "$SYS/a".to_owned()).is_ok());
    assert!(in_namespace(Some("n"), "a".repeat(65_534)).is_err());
    assert!(check_topic(&["a"; 200].join("/")).is_ok());
    assert!(check_topic(&["a"; 201].join("/")).is_err());
}

#[test]
fn filters_match_whole_levels() {
    for (filter, topic) in [("#", "a"), ("a/#", "a"), ("a/#", "a/b/c"), ("+/b", "a/b")] {
        assert_eq!(check_filter(filter), Ok(()));
        assert!(matches_filter(filter, topic), "{filter} {topic}");
    }
    for (filter, topic) in [("a/#", "ab/c"), ("a/+", "a"), ("a/+", "a/b/c"), ("a", "b")] {
        assert!(!matches_filter(filter, topic), "{filter} {topic}");
    }
    for filter in ["", "a/", "#/a", "#/#", "a+", "a/b#"] {
        assert!(check_filter(filter).is_err(), "{filter}");
    }
}

#[test]
fn no_pattern_or_value_can_smuggle_in_a_wildcard() {
    let mut rng = fastrand::Rng::with_seed(3);
    let in_patterns = ["/", "/", "/", "a", "{ex:v}", "{senderId}", "{", "}", "+", "$", ":", "é"];
    let in_values = ["a", "a", "b", "/", "+", "#", "{", " ", "\0", "é", "$"];
    let mut resolved = 0;
    for _ in 0..100_000 {
        let Ok(pattern) = Pattern::parse("pattern", &jumble(&mut rng, &in_patterns, 5)) else {
            continue;
        };
        let (custom, id) = (jumble(&mut rng, &in_values, 3), jumble(&mut rng, &in_values, 3));
        let Ok(topic) = pattern.resolve(&[("v", &custom), ("senderId", &id)]) else {
            continue;
        };
        resolved += 1;
        assert_eq!(check_levels(&topic), Ok(()), "{topic:?}");

        let mut listening = pattern.clone();
        listening.bind("v", &custom).unwrap();
        assert!(matches_filter(&listening.filter(), &topic), "{topic:?}");
        for (name, value) in listening.values(&topic) {
            assert_eq!(value, if name == "senderId" { &id } else { &custom });
        }
    }
    assert!(resolved > 1000, "{resolved}");
}
