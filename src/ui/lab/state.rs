//! What the Lab page knows, and its dealings with its worker.

use std::{rc::Rc, sync::Arc};

use futures::future::{AbortHandle, LocalBoxFuture, abortable, join_all};
use leptos::{prelude::*, task::spawn_local};

use crate::{
    Error, ErrorKind, Result,
    browser::{
        files::DroppedFile,
        jobs::{
            files::SortDrop,
            lab::{Fetch, Finished, IsProtocol, LoadingStep, Run, SentFiles, Survey},
        },
        link::Restart,
    },
    engine::thesis::Settings,
    lab::{
        catalogue::Experiment,
        dataset::Overview,
        plan::{Division, Plan},
    },
    ui::{link::Link, show_in_signal},
};

const SIMULATED_PEOPLE: usize = 20;
/// Groups of files sent to the worker at once.
const BATCH: usize = 8;
/// More CSV files than this in a drop are recordings, and are not searched for a protocol.
const FEW_TABLES: usize = 10;

/// Kept so that the data set can be loaded again: cancelling ends the worker that holds it.
pub enum DataSetSource {
    Files { groups: Vec<Vec<DroppedFile>>, skipped: usize },
    Simulator,
}

#[derive(Clone)]
pub struct Activity {
    pub label: String,
    pub started_ms: f64,
}

#[derive(Clone, Copy)]
pub struct Lab {
    pub settings: RwSignal<Settings>,
    pub plan: RwSignal<Plan>,
    pub overview: RwSignal<Option<Overview>>,
    /// The protocol file's name and bytes.
    pub protocol: RwSignal<Option<(String, Vec<u8>)>>,
    /// The user's answer about files that state no rate, once there is one.
    pub rate_hz: RwSignal<Option<Option<f64>>>,
    pub activity: RwSignal<Option<Activity>>,
    pub done: RwSignal<f32>,
    pub problem: RwSignal<Option<Error>>,
    pub finished: RwSignal<Option<Arc<Finished>>>,
    link: Link,
    source: StoredValue<Option<Rc<DataSetSource>>, LocalStorage>,
    loaded: StoredValue<bool>,
    running: StoredValue<Option<AbortHandle>>,
}

impl Lab {
    pub fn new() -> Self {
        let (link, loaded) = (Link::new(Restart::WhenNeeded), StoredValue::new(false));
        link.on_failure(move |_| _ = loaded.try_set_value(false));
        Self {
            settings: RwSignal::default(),
            plan: RwSignal::default(),
            overview: RwSignal::default(),
            protocol: RwSignal::default(),
            rate_hz: RwSignal::default(),
            activity: RwSignal::default(),
            done: RwSignal::default(),
            problem: RwSignal::default(),
            finished: RwSignal::default(),
            link,
            source: StoredValue::new_local(None),
            loaded,
            running: StoredValue::new(None),
        }
    }

    /// Takes a data set, a protocol, or both.
    pub fn take(self, files: Vec<DroppedFile>) {
        self.start(Box::pin(async move {
            let mut protocols = protocols_among(self.link, &files).await?;
            if files.len() == 1 && protocols.len() == 1 {
                return self.adopt(protocols.pop()).await;
            }
            let sorted = self.link.run(SortDrop(files.iter().map(|file| file.path.clone()).collect())).await?;
            if sorted.groups.is_empty() {
                return Err(Error::new(
                    ErrorKind::Unreadable,
                    "there is no recording among these files",
                    "drop a data set",
                ));
            }
            let groups = sorted.groups.iter().map(|group| group.iter().map(|&index| files[index].clone()).collect());
            self.replace(DataSetSource::Files { groups: groups.collect(), skipped: sorted.skipped });
            if protocols.len() == 1 { self.adopt(protocols.pop()).await } else { self.refresh().await }
        }));
    }

    pub fn simulate(self) {
        self.start(Box::pin(async move {
            self.replace(DataSetSource::Simulator);
            self.adopt(None).await
        }));
    }

    pub fn choose_protocol(self, file: Option<DroppedFile>) {
        self.start(Box::pin(async move {
            let Some(file) = file else { return self.adopt(None).await };
            self.adopt(Some((file.path.clone(), file.bytes().await?))).await
        }));
    }

    pub fn answer_rate(self, rate_hz: Option<f64>) {
        self.rate_hz.set(Some(rate_hz));
        if rate_hz.is_some() {
            self.loaded.set_value(false);
            self.survey();
        }
    }

    /// Brings the overview up to date with the plan. Whatever is running does that when it ends.
    pub fn survey(self) {
        if self.running.read_value().is_none() {
            self.start(Box::pin(self.refresh()));
        }
    }

    pub fn run(self, experiment: Experiment) {
        let job = Run(experiment, self.settings.get_untracked(), self.plan.get_untracked());
        self.start(Box::pin(async move {
            self.load().await?;
            self.announce(format!("Running: {experiment}"));
            let outcome = self.link.run_with(job, move |done| self.done.set(done)).await;
            self.refresh().await?;
            outcome.map(|finished| self.finished.set(Some(Arc::new(finished))))
        }));
    }

    /// Shows a record on the Signal page.
    pub fn open(self, name: String) {
        self.start(Box::pin(async move {
            self.load().await?;
            let holds = |group: &&Vec<DroppedFile>| {
                let mut insides = group.iter().filter_map(|file| name.strip_prefix(&file.path));
                insides.any(|inside| inside.is_empty() || inside.starts_with('/'))
            };
            let files = match self.source.get_value().as_deref() {
                Some(DataSetSource::Files { groups, .. }) => {
                    read(groups.iter().find(holds).map_or(&[], Vec::as_slice)).await?
                }
                _ => SentFiles::new(),
            };
            let recording = self.link.run(Fetch { name: name.clone(), files }).await?;
            show_in_signal(name, recording);
            Ok(())
        }));
    }

    pub fn cancel(self) {
        if let Some(running) = self.running.write_value().take() {
            running.abort();
            self.forget_worker();
            self.activity.set(None);
        }
    }

    fn forget_worker(self) {
        self.link.cancel();
        self.loaded.set_value(false);
    }

    /// Runs `work` in place of whatever is running.
    fn start(self, work: LocalBoxFuture<'static, Result<()>>) {
        self.cancel();
        self.problem.set(None);
        let (work, handle) = abortable(work);
        self.running.set_value(Some(handle));
        spawn_local(async move {
            let Ok(outcome) = work.await else { return };
            self.running.set_value(None);
            self.activity.set(None);
            self.problem.set(outcome.err());
        });
    }

    fn announce(self, label: String) {
        self.done.set(0.0);
        self.activity.set(Some(Activity { label, started_ms: js_sys::Date::now() }));
    }

    fn replace(self, source: DataSetSource) {
        self.source.set_value(Some(Rc::new(source)));
        // A fresh worker gives back the memory of the last data set.
        self.forget_worker();
        self.overview.set(None);
        self.finished.set(None);
        self.rate_hz.set(None);
    }

    async fn adopt(self, protocol: Option<(String, Vec<u8>)>) -> Result<()> {
        let sent = self.link.run(LoadingStep::Protocol(protocol.clone().map(|(_, csv)| csv.into()))).await;
        match (sent, &protocol) {
            (Err(error), Some((name, _))) => return self.refresh().await.and(Err(error.about(name))),
            (_, Some(_)) => self.plan.write().split = Division::File,
            _ if self.plan.read_untracked().split == Division::File => self.plan.write().split = Division::Random,
            _ => {}
        }
        // The protocol may give the rates that some files lack.
        if self.overview.read_untracked().as_ref().is_some_and(|overview| overview.without_rate() > 0) {
            self.loaded.set_value(false);
        }
        self.protocol.set(protocol);
        self.refresh().await
    }

    async fn refresh(self) -> Result<()> {
        self.load().await?;
        while self.loaded.get_value() {
            let plan = self.plan.get_untracked();
            self.overview.set(Some(self.link.run(Survey(plan.clone())).await?));
            if self.plan.get_untracked() == plan {
                break;
            }
        }
        Ok(())
    }

    /// Has the worker hold the data set, if it does not already.
    async fn load(self) -> Result<()> {
        let Some(source) = self.source.get_value().filter(|_| !self.loaded.get_value()) else { return Ok(()) };
        self.announce("Loading the data set".to_owned());
        let skipped = if let DataSetSource::Files { skipped, .. } = *source { skipped } else { 0 };
        self.link.run(LoadingStep::Restart { rate_hz: self.rate_hz.get_untracked().flatten(), skipped }).await?;
        self.link.run(LoadingStep::Protocol(self.protocol.get_untracked().map(|(_, csv)| csv.into()))).await?;
        match &*source {
            DataSetSource::Files { groups, .. } => {
                for (index, batch) in groups.chunks(BATCH).enumerate() {
                    let named = async |group: &Vec<DroppedFile>| {
                        read(group).await.map_err(|error| (group[0].path.clone(), error))
                    };
                    self.link.run(LoadingStep::Read(join_all(batch.iter().map(named)).await)).await?;
                    self.done.set((index * BATCH + batch.len()) as f32 / groups.len() as f32);
                }
            }
            DataSetSource::Simulator => {
                for person in 1..=SIMULATED_PEOPLE {
                    self.link.run(LoadingStep::Simulate { person }).await?;
                    self.done.set(person as f32 / SIMULATED_PEOPLE as f32);
                }
            }
        }
        self.loaded.set_value(true);
        Ok(())
    }
}

async fn read(group: &[DroppedFile]) -> Result<SentFiles> {
    let mut files = SentFiles::new();
    for file in group {
        files.push((file.path.clone(), file.bytes().await?.into()));
    }
    Ok(files)
}

async fn protocols_among(link: Link, files: &[DroppedFile]) -> Result<Vec<(String, Vec<u8>)>> {
    let of_kind = |ending: &str| Vec::from_iter(files.iter().filter(|file| file.path.to_lowercase().ends_with(ending)));
    let kinds = [".csv", ".tsv", ".txt", ".xlsx"].map(of_kind);
    let mut protocols = Vec::new();
    for table in kinds.iter().filter(|tables| tables.len() <= FEW_TABLES).flatten() {
        if let Ok(csv) = table.bytes().await
            && link.run(IsProtocol(csv.clone().into())).await?
        {
            protocols.push((table.path.clone(), csv));
        }
    }
    Ok(protocols)
}
