//! `beatprint score`.

use std::path::PathBuf;

use beatprint::{
    __private::{
        engine::thesis::{
            Preset, Settings,
            parameters::{FieldDescription, Parameters},
        },
        lab::{protocol::Protocol, scoring},
        learn::classify,
        repair::RepairMethod,
    },
    Error, ErrorKind, Result,
};
use clap::builder::PossibleValuesParser;

use crate::output;

#[derive(clap::Args)]
#[command(after_help = parameter_help(&[]))]
pub struct Arguments {
    /// A CSV file of path,subject,role,rate,date
    protocol: PathBuf,
    /// The template engine, unless an option below asks for the dissertation's
    #[arg(long, value_parser = ["template", "thesis"])]
    engine: Option<String>,
    #[command(flatten)]
    chain: Chain,
}

/// The options of the dissertation's engine.
#[derive(clap::Args, Default, PartialEq)]
pub struct Chain {
    /// Start from one of the dissertation's presets
    #[arg(long, value_parser = keys(Preset::OPTIONS))]
    preset: Option<String>,
    /// With its best parameters [default: lda]
    #[arg(long, value_parser = keys(classify::Method::OPTIONS))]
    classifier: Option<String>,
    /// How artefacts are mended [default: statistical]
    #[arg(long, value_parser = keys(RepairMethod::OPTIONS))]
    repair: Option<String>,
    /// Do not normalise beats in time
    #[arg(long)]
    no_warp: bool,
    /// Set any parameter listed below; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = assignment)]
    pub set: Vec<(String, String)>,
}

impl Chain {
    pub fn settings(&self) -> Result<Settings> {
        let mut settings = self.preset.as_deref().and_then(Preset::from_key).map(Preset::settings).unwrap_or_default();
        let flags = [
            ("classifier", self.classifier.as_deref()),
            ("repair", self.repair.as_deref()),
            ("warp", self.no_warp.then_some("untouched")),
        ];
        let flags = flags.into_iter().filter_map(|(key, value)| Some((key, value?)));
        let mut changes: Vec<_> =
            flags.chain(self.set.iter().map(|(key, value)| (key.as_str(), value.as_str()))).collect();
        // The classifier goes first because it resets the number of components.
        changes.sort_by_key(|(key, _)| *key != "classifier");
        changes.into_iter().try_for_each(|(key, value)| settings.set(key, value))?;
        Ok(settings)
    }
}

pub fn keys(options: &'static [(&'static str, &'static str)]) -> PossibleValuesParser {
    PossibleValuesParser::new(options.iter().map(|option| option.0))
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    text.split_once('=').map(|(key, value)| (key.trim().to_owned(), value.to_owned())).ok_or("it has no '='")
}

/// Lists the engine's parameters, and `more`.
pub fn parameter_help(more: &[FieldDescription]) -> String {
    let line = |field: &FieldDescription| {
        format!("\n  {:32}{}: {}", format!("{}={}", field.key, field.value), field.label, field.allowed)
    };
    let lines: String = Settings::default().describe().iter().chain(more).map(line).collect();
    format!("Parameters, with their defaults:{lines}")
}

pub fn run(arguments: Arguments) -> Result<()> {
    let settings = arguments.settings()?;
    let protocol = Protocol::open(&arguments.protocol)?;
    let scores = scoring::score(&protocol.rows, &|row| protocol.recording(row), settings.as_ref())?;
    output::left_out(&scores.refusals);
    protocol.notes().iter().for_each(output::note);
    output::print(scores.to_csv())
}

impl Arguments {
    /// `None` for the template engine.
    fn settings(&self) -> Result<Option<Settings>> {
        let invalid = |cause: String, remedy| Err(Error::new(ErrorKind::Invalid, cause, remedy));
        match (self.engine.as_deref(), self.chain == Chain::default()) {
            (None | Some("template"), true) => return Ok(None),
            (Some("template"), false) => {
                return invalid(
                    "the template engine has no classifier, repair or warp to set".into(),
                    "use --engine thesis",
                );
            }
            _ => {}
        }
        let settings = self.chain.settings()?;
        let is_set = |field: &FieldDescription| self.chain.set.iter().any(|(key, _)| key == field.key);
        match settings.describe().iter().find(|field| !field.applies && is_set(field)) {
            Some(idle) => invalid(format!("{} has no effect on {settings}", idle.key), "choose a method that uses it"),
            None => Ok(Some(settings)),
        }
    }
}
