//! Progress and cancelling.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Error, Note};

type Watch = dyn Fn(&'static str, f64) -> ControlFlow<()> + Send + Sync;

type Forewarn = dyn Fn(&Note) + Send + Sync;

/// Hears how far a job has come, and can cancel it. The default does neither.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let impatient = mwr::jobs::Monitor::new(|stage, done| {
///     println!("{stage}: {:.0}%", 100.0 * done);
///     if done < 0.5 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
/// });
/// ```
#[derive(Clone, Default)]
pub struct Monitor {
    watch: Option<Arc<Watch>>,
    forewarn: Option<Arc<Forewarn>>,
}

impl Monitor {
    /// `watch` is called now and then, from any thread, with a word for the stage and the share of
    /// the whole job that is done. If it breaks, the job ends with [`Error::Cancelled`] as soon as
    /// it can.
    pub fn new(
        watch: impl Fn(&'static str, f64) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { watch: Some(Arc::new(watch)), forewarn: None }
    }

    /// Hears the notes that are of use before the work is done, such as that it will be long. They
    /// are then left out of the result.
    #[must_use]
    pub fn forewarn(self, hear: impl Fn(&Note) + Send + Sync + 'static) -> Self {
        Self { forewarn: Some(Arc::new(hear)), ..self }
    }

    /// Says a note at once if anyone listens, and otherwise keeps it with the rest.
    pub(crate) fn warn(&self, note: impl Into<Note>, notes: &mut Vec<Note>) {
        match &self.forewarn {
            Some(hear) => hear(&note.into()),
            None => notes.push(note.into()),
        }
    }

    /// Reports progress, and fails if the job is to stop.
    pub(crate) fn tell(&self, stage: &'static str, done: f64) -> Result<(), Error> {
        match &self.watch {
            Some(watch) if watch(stage, done).is_break() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    /// Runs a stage that takes the job from one share to another.
    ///
    /// `work` gets a function to call with its own progress from 0 to 1, which breaks when it
    /// should stop. Whether or not it heeds that, a cancelled stage fails.
    pub(crate) fn stage<T, E: Into<Error>>(
        &self,
        stage: &'static str,
        [from, to]: [f64; 2],
        work: impl FnOnce(&(dyn Fn(f64) -> ControlFlow<()> + Sync)) -> Result<T, E>,
    ) -> Result<T, Error> {
        self.tell(stage, from)?;
        let is_cancelled = AtomicBool::new(false);
        let result = work(&|done| {
            if is_cancelled.load(Ordering::Relaxed)
                || self.tell(stage, from + (to - from) * done).is_err()
            {
                is_cancelled.store(true, Ordering::Relaxed);
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        });
        if is_cancelled.into_inner() { Err(Error::Cancelled) } else { result.map_err(Into::into) }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").finish_non_exhaustive()
    }
}
