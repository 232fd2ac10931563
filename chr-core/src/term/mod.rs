//! Terms as the machine holds them: tagged words that point into a heap of words.

mod atoms;
mod bits;
mod boxed;
mod compare;
mod export;
mod hash;
mod heap;
mod import;
mod snapshot;
mod unchecked;
mod unify;
mod variables;
mod word;

pub use atoms::{Atom, Atoms};
pub use bits::Bits;
pub use boxed::Boxed;
pub use export::Exporter;
pub use hash::{SEED, mix};
pub use heap::{Heap, Root, Undo};
pub use snapshot::Snapshot;
pub use unchecked::Unchecked;
pub use variables::Attribute;
pub use word::{Tag, Word};
