//! The names of the experiments, and what each is for.

use crate::learn::choice;

choice! {
    /// What the Lab can run.
    Experiment {
        Evaluate = "evaluate", "Evaluate these settings";
        Repairs = "repairs", "Repair by classifier";
        RepairGrids = "repair-grids", "Repair grids";
        Warp = "warp", "Warp";
        Classifiers = "classifiers", "Classifiers";
        Search = "search", "Grid search";
        Scaling = "scaling", "Scaling";
        Stability = "stability", "Stability over time";
        Length = "length", "Recording length";
        Timing = "timing", "Timing";
        Strangers = "strangers", "Strangers";
        Door = "door", "The door";
    }
}

impl Experiment {
    /// The question that it answers.
    pub fn question(self) -> &'static str {
        match self {
            Self::Evaluate => "Every metric and curve for the chain as it is set.",
            Self::Repairs => "Which repair helps which classifier, with and without PCA?",
            Self::RepairGrids => "Which window, gain and quantile repair best?",
            Self::Warp => "Do beats normalised in time beat untouched and denormalised ones?",
            Self::Classifiers => "How do the classifiers compare?",
            Self::Search => "Which parameters validate best on the enrolment recordings?",
            Self::Scaling => "How does accuracy fall as more people are enrolled?",
            Self::Stability => "Is someone still recognised days, months or years later?",
            Self::Length => "How many seconds does a probe need?",
            Self::Timing => "How long do each stage and each training take here?",
            Self::Strangers => "How often does each engine let in someone who is not enrolled?",
            Self::Door => "How often does a household's door open on a later day, and for whom?",
        }
    }
}
