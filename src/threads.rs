//! Whether work can go to rayon's threads.

use std::error::Error;
use std::sync::LazyLock;

/// Rayon panics if its global pool cannot start, as under a limit on memory or processes. So the
/// pool is started here, where that leaves the work to the calling thread.
pub(crate) fn has_threads() -> bool {
    // Only a failure to spawn has a source. The other error is that the pool runs already.
    static HAS_GLOBAL_POOL: LazyLock<bool> = LazyLock::new(|| {
        rayon::ThreadPoolBuilder::new().build_global().err().is_none_or(|e| e.source().is_none())
    });
    let is_in_a_pool = rayon::current_thread_index().is_some();
    (is_in_a_pool || *HAS_GLOBAL_POOL) && rayon::current_num_threads() > 1
}
