//! Everything that can be chosen about the engine.

use std::{fmt, ops::Range};

use serde::{Deserialize, Serialize};

use super::parameters::{ParameterField, Parameters, Slot};
use crate::{
    Result,
    learn::{
        choice,
        classify::{self, Classifier, Solver},
        reduce::Reducer,
    },
    random::Random,
    repair::{Repair, RepairMethod},
    signal::beats::{BEAT_SAMPLES, Trace},
};

const DENORMALISED_BPM: Range<f32> = 60.0..120.0;

choice! {
    /// What is done to a beat's timing.
    Warp {
        Normalised = "normalised", "normalised";
        Untouched = "untouched", "untouched";
        /// To a random heart rate for each recording.
        Denormalised = "denormalised", "denormalised";
    }
}

choice! {
    /// The dissertation's two recommended chains.
    Preset {
        Workstation = "workstation", "Workstation";
        LowPower = "low-power", "Low power";
    }
}

impl Preset {
    pub fn settings(self) -> Settings {
        match self {
            Self::Workstation => Settings::default().with(RepairMethod::Reconstruction, classify::Method::Mlp),
            Self::LowPower => Settings::default().with(RepairMethod::Statistical, classify::Method::Svm),
        }
    }
}

/// The default is a warp to 90 bpm, statistical repair, PCA and LDA.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub warp: Warp,
    pub normal_bpm: f32,
    pub repair: Repair,
    pub reducer: Reducer,
    pub components: usize,
    pub classifier: Classifier,
    /// Decides every random draw, so that a run can be repeated.
    pub seed: usize,
}

impl Default for Settings {
    fn default() -> Self {
        let classifier = Classifier::default();
        Self {
            warp: Warp::Normalised,
            normal_bpm: 90.0,
            repair: Repair::default(),
            reducer: Reducer::Pca,
            components: classifier.method.best_components(),
            classifier,
            seed: 0,
        }
    }
}

impl Settings {
    /// Checks that every parameter is within its range.
    pub fn validate(&self) -> Result<()> {
        self.check()
    }

    /// Sets one parameter from its text, or changes nothing. Another classifier brings its best number of components.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        Parameters::set(self, key, value)
    }

    /// These settings with other methods. Another classifier brings its best number of components.
    #[must_use]
    pub fn with(&self, repair: RepairMethod, classifier: classify::Method) -> Self {
        let mut changed = self.clone();
        (changed.repair.method, changed.classifier.method) = (repair, classifier);
        changed.follow(self);
        changed
    }

    /// A generator that starts afresh each time, so that no recording affects another.
    pub fn random(&self) -> Random {
        Random::new(self.seed as u64)
    }

    pub(super) fn target_bpm(&self, trace: &Trace) -> Option<f32> {
        match self.warp {
            Warp::Normalised => Some(self.normal_bpm),
            Warp::Untouched => None,
            Warp::Denormalised => {
                let mix = |seed: u64, &peak: &usize| seed.wrapping_mul(1_000_003).wrapping_add(peak as u64);
                let mut own = Random::new(trace.peaks().iter().fold(self.seed as u64, mix));
                Some(own.within(DENORMALISED_BPM))
            }
        }
    }
}

impl Parameters for Settings {
    fn fields(&mut self) -> Vec<ParameterField<'_>> {
        let (normalised, reduced) = (self.warp == Warp::Normalised, self.reducer != Reducer::None);
        let warp = vec![
            ParameterField::new("warp", "Timing", Slot::Choice(&mut self.warp)),
            ParameterField::new("bpm", "Target rate (bpm)", Slot::Number(&mut self.normal_bpm, 20.0..=240.0))
                .when(normalised),
        ];
        let reduction = vec![
            ParameterField::new("reducer", "Features", Slot::Choice(&mut self.reducer)),
            ParameterField::new("components", "Components", Slot::Count(&mut self.components, 1..=BEAT_SAMPLES))
                .when(reduced),
        ];
        let mut classifier = classifier_fields(&mut self.classifier);
        classifier.push(ParameterField::new("seed", "Seed", Slot::Count(&mut self.seed, 0..=u32::MAX as usize)));
        let groups = [warp, repair_fields(&mut self.repair), reduction, classifier];
        let named = Self::GROUPS.into_iter().zip(groups);
        named
            .flat_map(|(group, fields)| fields.into_iter().map(move |field| ParameterField { group, ..field }))
            .collect()
    }

    fn follow(&mut self, before: &Self) {
        if self.classifier.method != before.classifier.method {
            self.components = self.classifier.method.best_components();
        }
    }
}

impl Settings {
    /// The stages that the parameters belong to, in the chain's order.
    pub const GROUPS: [&str; 4] = ["Warp", "Repair", "Reduction", "Classifier"];
}

fn repair_fields(repair: &mut Repair) -> Vec<ParameterField<'_>> {
    use RepairMethod::{Adversarial, Discard, Statistical, Window};
    let (method, network) = (repair.method, &mut repair.autoencoder);
    let neural = method.is_neural();
    vec![
        ParameterField::new("repair", "Repair", Slot::Choice(&mut repair.method)),
        ParameterField::new("cutoff", "Cut-off (medians)", Slot::Number(&mut repair.cutoff, 1.0..=100.0))
            .when(method == Discard),
        ParameterField::new("window", "Window (samples)", Slot::Count(&mut repair.window, 1..=BEAT_SAMPLES))
            .when(method == Statistical || method == Window),
        ParameterField::new("rule", "Rule", Slot::Choice(&mut repair.rule)).when(method == Statistical),
        ParameterField::new("gain", "Gain", Slot::Number(&mut repair.gain, 0.001..=1000.0)).when(method == Statistical),
        ParameterField::new("quantile", "Quantile", Slot::Number(&mut repair.quantile, 0.0..=1.0))
            .when(method == Window),
        ParameterField::new("repair-layers", "Autoencoder layers", Slot::Layers(&mut network.layers)).when(neural),
        ParameterField::new("repair-activation", "Autoencoder activation", Slot::Choice(&mut network.activation))
            .when(neural),
        ParameterField::new("repair-dropout", "Dropout", Slot::Number(&mut network.dropout, 0.0..=0.9)).when(neural),
        ParameterField::new("repair-l1", "Autoencoder L1", Slot::Number(&mut network.l1, 0.0..=1.0)).when(neural),
        ParameterField::new("repair-l2", "Autoencoder L2", Slot::Number(&mut network.l2, 0.0..=1.0)).when(neural),
        ParameterField::new("repair-epochs", "Autoencoder epochs", Slot::Count(&mut network.epochs, 1..=2000))
            .when(neural),
        ParameterField::new("adversary", "Discriminator's weight", Slot::Number(&mut repair.adversary, 0.0..=10.0))
            .when(method == Adversarial),
    ]
}

fn classifier_fields(classifier: &mut Classifier) -> Vec<ParameterField<'_>> {
    use classify::Method::{Forest, Knn, Lda, Logistic, Mlp, Svm, Tree};
    let Classifier { method: chosen, shrinkage, svm, knn, tree, mlp, forest, logistic } = classifier;
    let (method, solver) = (*chosen, mlp.solver);
    vec![
        ParameterField::new("classifier", "Classifier", Slot::Choice(chosen)),
        ParameterField::new("shrinkage", "Shrinkage", Slot::Number(shrinkage, 0.0..=1.0)).when(method == Lda),
        ParameterField::new("kernel", "Kernel", Slot::Choice(&mut svm.kernel)).when(method == Svm),
        ParameterField::new("c", "C", Slot::Number(&mut svm.cost, 0.0001..=1000.0)).when(method == Svm),
        ParameterField::new("k", "Neighbours", Slot::Count(&mut knn.neighbours, 1..=100)).when(method == Knn),
        ParameterField::new("weights", "Weights", Slot::Choice(&mut knn.weighting)).when(method == Knn),
        ParameterField::new("criterion", "Criterion", Slot::Choice(&mut tree.criterion)).when(method == Tree),
        ParameterField::new("depth", "Depth", Slot::Count(&mut tree.depth, 1..=64)).when(method == Tree),
        ParameterField::new("split", "Least split", Slot::Count(&mut tree.least_split, 2..=1000)).when(method == Tree),
        ParameterField::new("layers", "Layers", Slot::Layers(&mut mlp.layers)).when(method == Mlp),
        ParameterField::new("activation", "Activation", Slot::Choice(&mut mlp.activation)).when(method == Mlp),
        ParameterField::new("solver", "Solver", Slot::Choice(&mut mlp.solver)).when(method == Mlp),
        ParameterField::new("l2", "L2", Slot::Number(&mut mlp.l2, 0.0..=10.0)).when(method == Mlp),
        ParameterField::new("learning-rate", "Learning rate", Slot::Number(&mut mlp.learning_rate, 1e-6..=0.1))
            .when(method == Mlp && solver != Solver::Lbfgs),
        ParameterField::new("epochs", "Most epochs", Slot::Count(&mut mlp.epochs, 1..=10_000)).when(method == Mlp),
        ParameterField::new("tolerance", "Tolerance", Slot::Number(&mut mlp.tolerance, 0.0..=1.0)).when(method == Mlp),
        ParameterField::new("epsilon", "Epsilon", Slot::Number(&mut mlp.epsilon, 1e-12..=1.0))
            .when(method == Mlp && solver == Solver::Adam),
        ParameterField::new("trees", "Trees", Slot::Count(&mut forest.trees, 1..=500)).when(method == Forest),
        ParameterField::new("penalty", "Penalty", Slot::Number(&mut logistic.penalty, 0.01..=1000.0))
            .when(method == Logistic),
        ParameterField::new("beats", "Most beats a person", Slot::Count(&mut logistic.examples_a_class, 1..=1000))
            .when(method == Logistic),
    ]
}

impl fmt::Display for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.warp {
            Warp::Normalised => write!(f, "warp to {} bpm", self.normal_bpm)?,
            Warp::Untouched => f.write_str("no warp")?,
            Warp::Denormalised => f.write_str("warp to a random rate")?,
        }
        let needs_noun = matches!(self.repair.method, RepairMethod::Statistical | RepairMethod::Adversarial);
        write!(f, ", {}{}, {}", self.repair.method, if needs_noun { " repair" } else { "" }, self.reducer)?;
        if self.reducer != Reducer::None {
            write!(f, " {}", self.components)?;
        }
        write!(f, ", {}", self.classifier.method)
    }
}
