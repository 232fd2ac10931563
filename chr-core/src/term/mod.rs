//! Terms as the engine holds them: tagged words that point into a heap of words.
//!
//! Each walk over a term is linear in the cells that it can reach, whatever is shared or cyclic, and charges them to the
//! heap's tab.

mod atoms;
mod bits;
mod boxed;
mod buffer;
mod compare;
mod export;
mod hash;
mod heap;
mod import;
mod snapshot;
mod unify;
mod variables;
mod word;

pub use atoms::{Atom, Atoms};
pub use bits::Bits;
pub use boxed::Boxed;
pub use buffer::Buffer;
pub use export::Exporter;
#[cfg(feature = "native")]
pub use hash::IN_ORDER;
pub use hash::{SEED, SPREAD, mix};
pub use heap::{Binding, Heap, Root, Undo};
pub use snapshot::{Outline, Snapshot};
pub use variables::Attribute;
pub use word::{Tag, Word};
