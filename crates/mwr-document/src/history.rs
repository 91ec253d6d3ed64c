//! Undo and redo.

/// How many steps can be undone.
const DEPTH: usize = 500;

/// A line of states, one of which is the present.
#[derive(Debug)]
pub(crate) struct History<T> {
    steps: Vec<Step<T>>,
    present: usize,
    /// Whether the present step is a gesture that is still going on, which the next state replaces.
    is_open: bool,
    /// The steps to redo that the open one cut off. They come back if it is abandoned.
    cut: Vec<Step<T>>,
}

#[derive(Debug)]
struct Step<T> {
    label: &'static str,
    state: T,
    is_saved: bool,
}

impl<T> History<T> {
    pub(crate) fn new(state: T) -> Self {
        let steps = vec![Step { label: "", state, is_saved: true }];
        Self { steps, present: 0, is_open: false, cut: Vec::new() }
    }

    pub(crate) fn present(&self) -> &T {
        &self.steps[self.present].state
    }

    /// Makes a state the present. Until [`close`](Self::close), states of one label are one step.
    pub(crate) fn push(&mut self, label: &'static str, state: T) {
        let step = Step { label, state, is_saved: false };
        if self.is_open && self.steps[self.present].label == label {
            self.steps[self.present] = step;
            return;
        }
        self.cut = self.steps.split_off(self.present + 1);
        self.steps.drain(..self.steps.len().saturating_sub(DEPTH));
        self.steps.push(step);
        (self.present, self.is_open) = (self.steps.len() - 1, true);
    }

    /// Ends the present step, and returns whether it was open.
    pub(crate) fn close(&mut self) -> bool {
        self.cut.clear();
        std::mem::take(&mut self.is_open)
    }

    /// Takes an open step back, as if it had never begun.
    pub(crate) fn abandon(&mut self) {
        if std::mem::take(&mut self.is_open) {
            self.steps.pop();
            self.steps.append(&mut self.cut);
            self.present -= 1;
        }
    }

    /// The labels of the steps that would be undone and redone.
    pub(crate) fn labels(&self) -> [Option<&'static str>; 2] {
        let steps = [self.steps[1..=self.present].last(), self.steps.get(self.present + 1)];
        steps.map(|step| step.map(|step| step.label))
    }

    pub(crate) fn undo(&mut self) {
        self.close();
        self.present = self.present.saturating_sub(1);
    }

    pub(crate) fn redo(&mut self) {
        self.close();
        self.present = (self.present + 1).min(self.steps.len() - 1);
    }

    pub(crate) fn is_saved(&self) -> bool {
        self.steps[self.present].is_saved
    }

    pub(crate) fn mark_saved(&mut self) {
        self.close();
        self.steps.iter_mut().enumerate().for_each(|(k, step)| step.is_saved = k == self.present);
    }
}
