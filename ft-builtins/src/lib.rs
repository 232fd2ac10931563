//! x
mod sets;
pub use sets::with_feature_sets;
