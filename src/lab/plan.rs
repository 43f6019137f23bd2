//! How the Lab divides a data set, and how hard it searches.

use serde::{Deserialize, Serialize};

use crate::{
    engine::thesis::parameters::{ParameterField, Parameters, Slot},
    learn::choice,
};

choice! {
    /// How recordings are divided into enrolment and probes.
    Division {
        Random = "random", "Random 70/30";
        Date = "date", "By date";
        File = "file", "From the protocol file";
    }
}

choice! {
    /// Who has recovery codes at the door.
    Codes {
        Nobody = "nobody", "Nobody has any";
        Everybody = "everybody", "Everybody has them";
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    pub split: Division,
    /// By date, a probe comes at least this long after its person's first day, which is enrolled.
    pub gap_days: usize,
    /// Decides the split, and which people are drawn.
    pub seed: usize,
    /// How many times people are drawn: for each size in the scaling experiment, and into households for the door.
    pub draws: usize,
    /// How many of the grid's MLPs are tried, since all of them take hours.
    pub mlp_variants: usize,
    /// How many people share a door.
    pub household: usize,
    pub codes: Codes,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            split: Division::Random,
            gap_days: 1,
            seed: 0,
            draws: 5,
            mlp_variants: 2,
            household: 5,
            codes: Codes::Nobody,
        }
    }
}

impl Parameters for Plan {
    fn fields(&mut self) -> Vec<ParameterField<'_>> {
        let by_date = self.split == Division::Date;
        vec![
            ParameterField::new("split", "Split", Slot::Choice(&mut self.split)),
            ParameterField::new("gap", "Least gap (days)", Slot::Count(&mut self.gap_days, 1..=36_500)).when(by_date),
            ParameterField::new("split-seed", "Split seed", Slot::Count(&mut self.seed, 0..=u32::MAX as usize)),
            ParameterField::new(
                "draws",
                "Random draws, for scaling and the door",
                Slot::Count(&mut self.draws, 1..=100),
            ),
            ParameterField::new(
                "mlp-variants",
                "MLPs tried, in grid search",
                Slot::Count(&mut self.mlp_variants, 0..=126),
            ),
            ParameterField::new("household", "Household size, for the door", Slot::Count(&mut self.household, 1..=100)),
            ParameterField::new("recovery-codes", "Recovery codes, for the door", Slot::Choice(&mut self.codes)),
        ]
    }
}
