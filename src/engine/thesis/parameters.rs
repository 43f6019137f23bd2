//! Parameters by name. One list of fields gives the command line, the app's form and validation.

use std::{fmt::Display, ops::RangeInclusive};

use crate::{Error, ErrorKind, Result, learn::Choice};

const LAYERS: RangeInclusive<usize> = 1..=8;
const LAYER_WIDTH: RangeInclusive<usize> = 1..=1024;

/// Settings that list their fields.
pub trait Parameters: Clone {
    fn fields(&mut self) -> Vec<ParameterField<'_>>;

    /// Adjusts whatever depends on a field that has just been set.
    fn follow(&mut self, _before: &Self) {}

    /// Sets one field from its text, or changes nothing.
    fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let mut changed = self.clone();
        assign(changed.fields(), key, value.trim())?;
        changed.follow(self);
        *self = changed;
        Ok(())
    }

    /// Refuses the first field that is out of its range.
    fn check(&self) -> Result<()> {
        self.clone().fields().iter().try_for_each(ParameterField::check)
    }

    /// Every field as plain data.
    fn describe(&self) -> Vec<FieldDescription> {
        self.clone().fields().iter().map(ParameterField::describe).collect()
    }
}

/// Where a parameter is kept, and what it may be.
pub enum Slot<'a> {
    Choice(&'a mut dyn Choice),
    Count(&'a mut usize, RangeInclusive<usize>),
    Number(&'a mut f32, RangeInclusive<f32>),
    /// The widths of a network's hidden layers.
    Layers(&'a mut Vec<usize>),
}

pub struct ParameterField<'a> {
    pub key: &'static str,
    pub label: &'static str,
    pub group: &'static str,
    /// Whether the chosen methods use it.
    pub applies: bool,
    pub slot: Slot<'a>,
}

/// A [`ParameterField`] as text.
#[derive(Clone, Debug, PartialEq)]
pub struct FieldDescription {
    pub key: &'static str,
    pub label: &'static str,
    pub group: &'static str,
    pub applies: bool,
    pub value: String,
    /// The keys and labels to pick from; none for a value that is typed.
    pub options: &'static [(&'static str, &'static str)],
    pub allowed: String,
}

fn assign(mut fields: Vec<ParameterField>, key: &str, text: &str) -> Result<()> {
    let Some(index) = fields.iter().position(|field| field.key == key) else {
        let keys: Vec<_> = fields.iter().map(|field| field.key).collect();
        let remedy = format!("use one of {}", keys.join(", "));
        return Err(Error::new(ErrorKind::Invalid, format!("there is no parameter \"{key}\""), remedy));
    };
    let field = &mut fields[index];
    let understood = match &mut field.slot {
        Slot::Choice(choice) => choice.choose(text),
        Slot::Count(count, _) => text.parse().map(|parsed| **count = parsed).is_ok(),
        Slot::Number(number, _) => text.replace(',', ".").parse().map(|parsed| **number = parsed).is_ok(),
        Slot::Layers(layers) => {
            let widths = text.split(['-', ',']).map(|width| width.trim().parse());
            widths.collect::<Result<_, _>>().map(|parsed| **layers = parsed).is_ok()
        }
    };
    if understood { field.check() } else { Err(field.refuse(text)) }
}

impl<'a> ParameterField<'a> {
    pub fn new(key: &'static str, label: &'static str, slot: Slot<'a>) -> Self {
        Self { key, label, group: "", applies: true, slot }
    }

    #[must_use]
    pub fn when(self, applies: bool) -> Self {
        Self { applies, ..self }
    }

    fn check(&self) -> Result<()> {
        let valid = match &self.slot {
            Slot::Choice(_) => true,
            Slot::Count(count, range) => range.contains(count),
            Slot::Number(number, range) => range.contains(number),
            Slot::Layers(layers) => {
                LAYERS.contains(&layers.len()) && layers.iter().all(|width| LAYER_WIDTH.contains(width))
            }
        };
        if valid { Ok(()) } else { Err(self.refuse(&self.describe().value)) }
    }

    fn refuse(&self, text: &str) -> Error {
        let cause = format!("{} cannot be \"{text}\"", self.key);
        Error::new(ErrorKind::Invalid, cause, format!("use {}", self.describe().allowed))
    }

    fn describe(&self) -> FieldDescription {
        let (value, options, allowed) = match &self.slot {
            Slot::Choice(choice) => {
                let keys: Vec<_> = choice.options().iter().map(|option| option.0).collect();
                (choice.key().to_owned(), choice.options(), format!("one of {}", keys.join(", ")))
            }
            Slot::Count(count, range) => (count.to_string(), &[][..], format!("a whole number from {}", span(range))),
            Slot::Number(number, range) => (number.to_string(), &[][..], format!("a number from {}", span(range))),
            Slot::Layers(layers) => {
                let widths: Vec<_> = layers.iter().map(usize::to_string).collect();
                let allowed = format!("{} widths from {}, as in 256-128", span(&LAYERS), span(&LAYER_WIDTH));
                (widths.join("-"), &[][..], allowed)
            }
        };
        FieldDescription {
            key: self.key,
            label: self.label,
            group: self.group,
            applies: self.applies,
            value,
            options,
            allowed,
        }
    }
}

fn span<T: Display>(range: &RangeInclusive<T>) -> String {
    format!("{} to {}", range.start(), range.end())
}
