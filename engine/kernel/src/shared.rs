//! State that the propagators of one solver share.

use std::any::Any;
use std::sync::{Arc, Mutex};

use crate::Solver;

impl Solver {
    /// This solver's one value of type `T`, which is made when it is first asked for.
    pub fn shared<T: Default + Send + 'static>(&mut self) -> Arc<Mutex<T>> {
        if let Some(known) = self.shared.iter().find_map(|state| Arc::clone(state).downcast().ok()) {
            return known;
        }
        let state = Arc::new(Mutex::new(T::default()));
        self.shared.push(state.clone() as Arc<dyn Any + Send + Sync>);
        state
    }
}
