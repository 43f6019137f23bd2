//! Keeps one module's worker going: starts it, hands it jobs, and replaces it when it fails.

use std::{
    cell::{Cell, RefCell},
    collections::VecDeque,
    convert::Infallible,
    pin::{Pin, pin},
    rc::Rc,
};

use futures::{
    FutureExt, StreamExt,
    channel::{
        mpsc::{UnboundedReceiver, UnboundedSender, unbounded},
        oneshot,
    },
    future::{Either, RemoteHandle, pending, select},
    stream::Peekable,
};
use gloo_timers::future::TimeoutFuture;
use serde_bytes::ByteBuf;

use super::running::Running;
use crate::{
    Error, ErrorKind, Result,
    browser::jobs::{
        Module,
        wire::{Reply, Request},
    },
};

/// The pause before a restart doubles with each failure, until a job has been answered.
const FIRST_PAUSE_MS: u32 = 250;
const LONGEST_PAUSE_MS: u32 = 16_000;

/// When a worker that has failed is replaced.
pub enum Restart {
    /// At the next job.
    WhenNeeded,
    /// Again and again, until one starts. Meanwhile jobs fail at once.
    AtOnce {
        /// Gives the jobs that bring the new worker up to date. They must reflect every job that has been sent.
        briefing: Box<dyn Fn() -> Requests>,
        /// Hears after each start why it failed, or that it did not.
        on_start: Box<dyn Fn(Option<Error>)>,
    },
}

type Requests = Box<dyn Iterator<Item = Result<Request>>>;
type FaultListener = Rc<dyn Fn(&Error)>;
type Queue = Peekable<UnboundedReceiver<(Request, Caller)>>;

/// Whoever waits for a job.
struct Caller {
    progress: Box<dyn Fn(f32)>,
    done: oneshot::Sender<Result<ByteBuf>>,
}

impl Caller {
    fn answer(self, outcome: Result<ByteBuf>) {
        self.done.send(outcome).ok();
    }
}

/// What outlasts every worker.
struct Terms {
    module: Module,
    restart: Restart,
    listener: RefCell<Option<FaultListener>>,
    has_started: Cell<bool>,
}

/// The task that keeps the worker going. Dropping it ends the task, the worker and the jobs.
struct Task {
    queue: UnboundedSender<(Request, Caller)>,
    _handle: RemoteHandle<()>,
}

pub struct Keeper {
    terms: Rc<Terms>,
    task: RefCell<Option<Task>>,
}

impl Keeper {
    pub fn new(module: Module, restart: Restart) -> Self {
        let terms = Terms { module, restart, listener: None.into(), has_started: false.into() };
        Self { terms: Rc::new(terms), task: None.into() }
    }

    pub fn on_failure(&self, listener: FaultListener) {
        self.terms.listener.replace(Some(listener));
    }

    pub fn send(&self, request: Request, progress: Box<dyn Fn(f32)>) -> oneshot::Receiver<Result<ByteBuf>> {
        let mut task = self.task.borrow_mut();
        let task = task.get_or_insert_with(|| {
            let (queue, waiting) = unbounded();
            let (work, _handle) = keep(self.terms.clone(), waiting.peekable()).remote_handle();
            wasm_bindgen_futures::spawn_local(work);
            Task { queue, _handle }
        });
        let (done, answer) = oneshot::channel();
        task.queue.unbounded_send((request, Caller { progress, done })).ok();
        answer
    }

    pub fn stop(&self) {
        self.task.take();
    }
}

async fn keep(terms: Rc<Terms>, mut queue: Queue) {
    let (mut pause_ms, mut fault) = (FIRST_PAUSE_MS, None);
    loop {
        let mut sent = VecDeque::new();
        let started = refusing(&mut queue, fault.take(), terms.start()).await;
        if let Restart::AtOnce { on_start, .. } = &terms.restart {
            fault = started.as_ref().err().cloned();
            on_start(fault.clone());
        }
        let Err(error) = async { relay(started?, &mut queue, &mut sent, &mut pause_ms).await }.await;

        // Jobs that were not yet sent fail too: they may count on what the worker knew.
        sent.extend(std::iter::from_fn(|| Some(queue.next().now_or_never()??.1)));
        sent.into_iter().for_each(|caller| caller.answer(Err(error.clone())));
        let listener = terms.listener.borrow().clone();
        listener.inspect(|listener| listener(&error));

        refusing(&mut queue, fault.clone(), TimeoutFuture::new(pause_ms)).await;
        pause_ms = (2 * pause_ms).min(LONGEST_PAUSE_MS);
        if matches!(terms.restart, Restart::WhenNeeded) && Pin::new(&mut queue).peek().await.is_none() {
            return;
        }
    }
}

impl Terms {
    async fn start(&self) -> Result<Running> {
        let is_restart = self.has_started.replace(true);
        let mut running = Running::start(self.module).await?;
        let (Restart::AtOnce { briefing, .. }, true) = (&self.restart, is_restart) else { return Ok(running) };
        for request in briefing() {
            running.post(&request?)?;
            loop {
                if let Reply::Done(outcome) = running.reply().await? {
                    outcome.map_err(|error| Error::new(ErrorKind::Device, error.cause(), error.remedy()))?;
                    break;
                }
            }
        }
        Ok(running)
    }
}

/// Hands the worker each job as it comes, and each answer to its caller, until the worker fails.
async fn relay(
    mut running: Running,
    queue: &mut Queue,
    sent: &mut VecDeque<Caller>,
    pause_ms: &mut u32,
) -> Result<Infallible> {
    loop {
        let event = match select(pin!(running.reply()), pin!(next_job(queue))).await {
            Either::Left((reply, _)) => Either::Left(reply?),
            Either::Right((job, _)) => Either::Right(job),
        };
        match event {
            Either::Right((request, caller)) => {
                sent.push_back(caller);
                running.post(&request)?;
            }
            Either::Left(Reply::Progress(share)) => _ = sent.front().map(|caller| (caller.progress)(share)),
            Either::Left(Reply::Done(outcome)) => {
                *pause_ms = FIRST_PAUSE_MS;
                _ = sent.pop_front().map(|caller| caller.answer(outcome));
            }
            Either::Left(_) => {}
        }
    }
}

/// Awaits `work`. If there is a fault, jobs fail with it meanwhile, as their callers may hold a lock; else they wait.
async fn refusing<T>(queue: &mut Queue, fault: Option<Error>, work: impl Future<Output = T>) -> T {
    let Some(fault) = fault else { return work.await };
    let mut work = pin!(work);
    loop {
        match select(work.as_mut(), pin!(next_job(queue))).await {
            Either::Left((outcome, _)) => return outcome,
            Either::Right(((_, caller), _)) => caller.answer(Err(fault.clone())),
        }
    }
}

/// The queue only ends with the task itself.
async fn next_job(queue: &mut Queue) -> (Request, Caller) {
    match queue.next().await {
        Some(job) => job,
        None => pending().await,
    }
}
