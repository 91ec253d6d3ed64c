//! Running work with the interpreter released, so that other threads go on and Ctrl-C is heard.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use mwr::jobs::Monitor;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Result;

/// How often a waiting caller looks for signals: too soon to notice, and too seldom to cost.
pub(crate) const POLL: Duration = Duration::from_millis(50);

/// The pools that no call is using, and the process that they are in.
///
/// Rayon's global pool would hang in a child of `fork`, which has none of its threads. And with a
/// pool for each call, a short call never waits behind another thread's long one.
static IDLE: Mutex<(u32, Vec<ThreadPool>)> = Mutex::new((0, Vec::new()));

/// It is locked only while the interpreter is held, so never across `os.fork`.
fn idle(_: Python<'_>) -> MutexGuard<'static, (u32, Vec<ThreadPool>)> {
    let mut idle = IDLE.lock().unwrap_or_else(PoisonError::into_inner);
    if idle.0 != std::process::id() {
        // Dropping the parent's pools would signal threads that are not here.
        std::mem::forget(std::mem::replace(&mut *idle, (std::process::id(), Vec::new())));
    }
    idle
}

fn take_pool(py: Python<'_>) -> Result<ThreadPool> {
    let pool = idle(py).1.pop();
    Ok(pool.map_or_else(|| ThreadPoolBuilder::new().build(), Ok)?)
}

/// Runs work that is short, or must not be cut short. It may borrow.
pub(crate) fn step<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    py.check_signals()?;
    let pool = take_pool(py)?;
    let result = py.detach(|| pool.install(work));
    idle(py).1.push(pool);
    result
}

/// Runs work of any length. If a signal's handler raises, so does this, at once: the work is left
/// to end at its next report to the monitor, and its pool with it.
pub(crate) fn job<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Monitor) -> Result<T> + Send + 'static,
) -> Result<T> {
    let is_cancelled = Arc::new(AtomicBool::new(false));
    let heard = Arc::clone(&is_cancelled);
    let monitor = Monitor::new(move |_, _| match heard.load(Ordering::Relaxed) {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    });
    let (pool, (sender, mut receiver)) = (take_pool(py)?, channel());
    pool.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(monitor)))));
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(POLL)) {
            Ok(result) => {
                idle(py).1.push(pool);
                return result.unwrap_or_else(|panic| resume_unwind(panic));
            }
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| is_cancelled.store(true, Ordering::Relaxed))?;
            }
            Err(lost) => return Err(lost.into()),
        }
    }
}
