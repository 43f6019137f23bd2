//! Workers that last as long as the component that made them.

use leptos::prelude::*;

use crate::{
    Error, Result,
    browser::{
        jobs::Job,
        link::{Restart, Workers, cancelled},
    },
};

#[derive(Clone, Copy)]
pub struct Link(StoredValue<Workers, LocalStorage>);

impl Link {
    pub fn new(restart: Restart) -> Self {
        Self(StoredValue::new_local(Workers::new(restart)))
    }

    pub async fn run<J: Job>(self, job: J) -> Result<J::Output> {
        self.run_with(job, |_| {}).await
    }

    pub async fn run_with<J: Job>(self, job: J, progress: impl Fn(f32) + 'static) -> Result<J::Output> {
        self.0.try_with_value(|workers| workers.run(&job, Box::new(progress))).ok_or_else(cancelled)?.await
    }

    pub fn cancel(self) {
        self.0.try_with_value(Workers::cancel);
    }

    pub fn on_failure(self, listener: impl Fn(&Error) + 'static) {
        self.0.with_value(|workers| workers.on_failure(listener));
    }
}
