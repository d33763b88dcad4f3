//! Keeping the memory and the open files of many loads within bounds.

use std::{
    pin::{Pin, pin},
    sync::Arc,
    task::{Context, Poll, Wake, Waker},
    thread::{self, Thread},
    time::{Duration, Instant},
};

use async_lock::{Semaphore, SemaphoreGuardArc};
use bevy_tasks::{
    AsyncComputeTaskPool, ConditionalSendFuture, Task, TaskPool, available_parallelism,
};

/// From this many loads under way, each holds its thread.
const CROWD: usize = 96;
/// How long a load may hold its thread. Its source might be waiting for that very thread.
const PATIENCE: Duration = Duration::from_secs(1);

/// Lets a few loads work at a time. Otherwise every file of an area would be read into memory
/// before any was finished.
///
/// Bevy opens a file before its loader runs, and closes it afterwards, so loads that merely waited
/// would use up the process's file handles. In a crowd, a load therefore holds its thread as Bevy's
/// image loader does, which keeps Bevy from opening more.
pub(super) struct Turns {
    free: Arc<Semaphore>,
    /// Each load that is under way holds a clone.
    under_way: Arc<()>,
}

/// The right to read and import, until it is dropped.
pub(super) struct Turn(Option<SemaphoreGuardArc>);

impl Turn {
    pub fn holds_its_thread(&self) -> bool {
        self.0.is_none()
    }
}

impl Default for Turns {
    fn default() -> Self {
        // On the web the time goes into waiting, so many requests should be under way at once.
        let count = match cfg!(target_family = "wasm") {
            true => CROWD,
            false => available_parallelism() + 1,
        };
        Self {
            free: Arc::new(Semaphore::new(count)),
            under_way: Arc::default(),
        }
    }
}

impl Turns {
    /// Runs a load once it has its turn. `holds_a_file` tells whether waiting keeps a file open.
    pub async fn run<F: Future>(
        &self,
        holds_a_file: bool,
        load: impl FnOnce(Turn) -> F,
    ) -> F::Output {
        let under_way = self.under_way.clone();
        if !(holds_a_file && Arc::strong_count(&under_way) > CROWD && is_on_io_pool()) {
            return load(Turn(Some(self.free.acquire_arc().await))).await;
        }
        let mut load = pin!(load(Turn(None)));
        match hold_thread(load.as_mut()) {
            Some(output) => output,
            None => load.await,
        }
    }
}

/// Without Bevy's `multi_threaded` feature, loads run on the main thread, which must not wait.
fn is_on_io_pool() -> bool {
    (thread::current().name()).is_some_and(|name| name.starts_with("IO Task Pool"))
}

/// Blocks on a future, for no longer than [`PATIENCE`].
fn hold_thread<F: Future>(mut future: Pin<&mut F>) -> Option<F::Output> {
    struct Unpark(Thread);
    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }
    let waker = Waker::from(Arc::new(Unpark(thread::current())));
    let deadline = Instant::now() + PATIENCE;
    loop {
        if let Poll::Ready(output) = future.as_mut().poll(&mut Context::from_waker(&waker)) {
            return Some(output);
        }
        thread::park_timeout(deadline.checked_duration_since(Instant::now())?);
    }
}

/// Does heavy work on Bevy's pool for that, where it goes on even while a load holds its thread.
pub(super) fn spawn<T: Send + 'static>(
    work: impl ConditionalSendFuture<Output = T> + 'static,
) -> Task<T> {
    AsyncComputeTaskPool::get_or_init(TaskPool::default).spawn(work)
}
