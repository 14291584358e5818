//! The threads that long work goes to.

use std::sync::{Arc, RwLock};
use std::{mem, process};

use rayon::{ThreadPool, ThreadPoolBuilder};

/// Does `work` where it may use rayon, and tells it whether that gains anything.
///
/// That is the caller's pool if this thread is in one, and else ours. The global pool is the program's
/// to set up; and it would panic where threads cannot start, and hang after a fork.
pub(crate) fn on_threads<R: Send>(work: impl FnOnce(bool) -> R + Send) -> R {
    if rayon::current_thread_index().is_some() {
        return work(rayon::current_num_threads() > 1);
    }
    match own_pool() {
        Some(pool) => pool.install(|| work(true)),
        None => work(false),
    }
}

pub(crate) fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    on_threads(
        |has_threads| if has_threads { rayon::join(first, second) } else { (first(), second()) },
    )
}

/// Each process has its own. It never waits for the lock, which a fork may have left held.
fn own_pool() -> Option<Arc<ThreadPool>> {
    static POOL: RwLock<(u32, Option<Arc<ThreadPool>>)> = RwLock::new((0, None));
    let id = process::id();
    if let (owner, pool) = &*POOL.try_read().ok()?
        && *owner == id
    {
        return pool.clone();
    }
    let mut slot = POOL.try_write().ok()?;
    if slot.0 != id {
        let pool =
            ThreadPoolBuilder::new().build().ok().filter(|pool| pool.current_num_threads() > 1);
        // Dropping an inherited pool would take locks that its lost threads may hold.
        mem::forget(mem::replace(&mut *slot, (id, pool.map(Arc::new))));
    }
    slot.1.clone()
}
