//! Sets of features, as sorted lists of atoms.

use chr_core::{Builtin, Call, Exception, Loader, Purity, Value};
use std::cmp::Ordering;

type Outcome = Result<bool, Exception>;

struct SetOperation(Purity, fn(&mut Call) -> Outcome);

impl Builtin for SetOperation {
    fn call(&self, call: &mut Call) -> Outcome {
        self.1(call)
    }

    fn purity(&self) -> Purity {
        self.0
    }
}

/// Adds the `features_` built-ins to a loader.
pub fn with_feature_sets(loader: Loader) -> Loader {
    let (test, function) = (|run| SetOperation(Purity::Test, run), |run| SetOperation(Purity::Function, run));
    loader
        .builtin("features_contain", 2, test(contain))
        .builtin("features_subset", 2, test(|call| Ok(merge(call, Ordering::is_lt)?.is_empty())))
        .builtin("features_union", 3, function(|call| combine(call, |_| true)))
        .builtin("features_intersection", 3, function(|call| combine(call, Ordering::is_eq)))
        .builtin("features_difference", 3, function(|call| combine(call, Ordering::is_lt)))
        .builtin("features_of", 2, function(from_list))
}

fn contain(call: &mut Call) -> Outcome {
    call.atom(call.arg(1))?;
    Ok(call.list(call.arg(0))?.binary_search_by(|&feature| call.compare(feature, call.arg(1))).is_ok())
}

/// Walks the first two arguments together. `keeps` sees `Less` for a feature that only the first has, `Greater` for
/// one that only the second has, and `Equal` for one that both have.
fn merge<'c>(call: &Call<'c>, keeps: fn(Ordering) -> bool) -> Result<Vec<Value<'c>>, Exception> {
    let (first, second) = (call.list(call.arg(0))?, call.list(call.arg(1))?);
    let (mut left, mut right, mut merged) = (&first[..], &second[..], Vec::new());
    loop {
        let (side, feature) = match (left.first(), right.first()) {
            (Some(&one), Some(&other)) => match call.compare(one, other) {
                Ordering::Greater => (Ordering::Greater, other),
                side => (side, one),
            },
            (Some(&one), None) => (Ordering::Less, one),
            (None, Some(&other)) => (Ordering::Greater, other),
            (None, None) => return Ok(merged),
        };
        merged.extend(keeps(side).then_some(feature));
        (left, right) = (&left[usize::from(side.is_le())..], &right[usize::from(side.is_ge())..]);
    }
}

fn combine(call: &mut Call, keeps: fn(Ordering) -> bool) -> Outcome {
    let merged = merge(call, keeps)?;
    let set = call.make_list(&merged);
    Ok(call.unify(call.arg(2), set))
}

fn from_list(call: &mut Call) -> Outcome {
    let mut features = call.list(call.arg(0))?;
    features.iter().try_for_each(|&feature| call.atom(feature).map(drop))?;
    features.sort_by(|&left, &right| call.compare(left, right));
    features.dedup_by(|left, right| call.compare(*left, *right).is_eq());
    let set = call.make_list(&features);
    Ok(call.unify(call.arg(1), set))
}

#[cfg(test)]
mod tests {
    use super::with_feature_sets;
    use chr_core::{Engine, Loader};

    /// Whether `goal` succeeds, or `None` if it is an error.
    fn outcome(goal: &str) -> Option<bool> {
        let program = with_feature_sets(Loader::with_bundle(&[])).text("empty", "").load().unwrap();
        Engine::new(&program).post(&program.parse(goal).unwrap()).ok()
    }

    #[test]
    fn a_set_is_sorted_by_name_and_has_no_repeats() {
        assert_eq!(outcome("features_of([b, a, b, 'A'], ['A', a, b])"), Some(true));
        assert_eq!(outcome("features_of([a, 1], _)"), None);
    }

    #[test]
    fn sets_combine_into_sets() {
        assert_eq!(outcome("features_union([a, c], [b, c, d], [a, b, c, d])"), Some(true));
        assert_eq!(outcome("features_intersection([a, c], [b, c, d], [c])"), Some(true));
        assert_eq!(outcome("features_difference([a, c, e], [b, c, d], [a, e])"), Some(true));
    }

    #[test]
    fn tests_hold_of_members_and_subsets_only() {
        assert_eq!(outcome("features_contain([a, c], c)"), Some(true));
        assert_eq!(outcome("features_subset([c], [a, c])"), Some(true));
        assert_eq!(outcome("features_contain([a, c], b)"), Some(false));
        assert_eq!(outcome("features_subset([a, b], [a, c])"), Some(false));
    }
}
