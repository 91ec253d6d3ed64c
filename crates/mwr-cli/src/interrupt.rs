//! Cleaning up when the program is told to stop.
//!
//! Should this fail to start, an interrupt still spares the old output, but may leave a temporary
//! file.

/// Deletes unfinished files on a signal, and then dies by it, so that a shell's loop stops too.
///
/// Call it before any other thread starts: they must inherit the blocked signals.
#[cfg(unix)]
pub(crate) fn watch() {
    use nix::sys::signal::{SigSet, Signal, raise};

    // Linux queues a blocked signal even if it is ignored, as `nohup` asks that one be.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = ignored.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()).unwrap_or(0);
    let signals = [Signal::SIGINT, Signal::SIGTERM, Signal::SIGHUP].into_iter();
    let signals =
        SigSet::from_iter(signals.filter(|&signal| ignored >> (signal as i32 - 1) & 1 == 0));

    let wait = move || {
        if let Ok(signal) = signals.wait() {
            mwr::io::abandon_writes();
            let _ = signals.thread_unblock().and_then(|()| raise(signal));
            std::process::exit(128 + signal as i32);
        }
    };
    if signals.thread_block().is_ok() && std::thread::Builder::new().spawn(wait).is_err() {
        let _ = signals.thread_unblock();
    }
}

/// Deletes unfinished files on Ctrl-C, and then exits with the system's status for that.
#[cfg(not(unix))]
pub(crate) fn watch() {
    const STATUS_CONTROL_C_EXIT: u32 = 0xC000_013A;
    let _ = ctrlc::try_set_handler(|| {
        mwr::io::abandon_writes();
        std::process::exit(STATUS_CONTROL_C_EXIT as i32)
    });
}
