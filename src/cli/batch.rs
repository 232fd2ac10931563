//! Working through many items on several threads, with the results in order.

use chr::Error;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

/// Gives each of `workers` a thread and a share of `items`, and hands the results to `deliver` as their turn comes.
pub fn in_order<Item: Sync, Output: Send>(
    items: &[Item],
    workers: Vec<impl FnMut(&Item) -> Output + Send>,
    mut deliver: impl FnMut(Output) -> Result<(), Error>,
) -> Result<(), Error> {
    let next = AtomicUsize::new(0);
    std::thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(1024);
        for mut work in workers {
            let (sender, next) = (sender.clone(), &next);
            scope.spawn(move || {
                let positions = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                positions.map_while(|position| sender.send((position, work(items.get(position)?))).ok()).count()
            });
        }
        drop(sender);
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (position, output) in receiver {
            early.insert(position, output);
            while let Some(output) = early.remove(&due) {
                deliver(output)?;
                due += 1;
            }
        }
        Ok(())
    })
}
