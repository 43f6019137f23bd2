//! Forms drawn from a list of parameters.

use leptos::prelude::*;

use crate::{
    Error, Result,
    engine::thesis::{
        Preset, Settings,
        parameters::{FieldDescription, Parameters},
    },
    lab::plan::Plan,
};

/// The presets and every parameter of the dissertation's engine. It only ever writes valid settings.
#[component]
pub fn SettingsForm(
    settings: RwSignal<Settings>,
    /// Show only the warp and the repair.
    #[prop(optional)]
    signal_only: bool,
) -> impl IntoView {
    let form = ParameterForm::of(settings);
    let presets = [("Default".to_owned(), Settings::default())];
    let presets = presets.into_iter().chain(Preset::ALL.map(|preset| (preset.to_string(), preset.settings())));
    let preset_button = move |(name, preset): (String, Settings)| {
        let (about, preset) = (preset.to_string(), StoredValue::new(preset));
        let chosen = move || (settings.get() == preset.get_value()).to_string();
        view! {
            <button type="button" title=about aria-pressed=chosen on:click=move |_| settings.set(preset.get_value())>
                {name}
            </button>
        }
    };
    let groups = &Settings::GROUPS[..if signal_only { 2 } else { Settings::GROUPS.len() }];
    let group = move |&name: &&'static str| view! { <fieldset><legend>{name}</legend>{form.group(name)}</fieldset> };
    view! {
        <div class="parameters">
            {(!signal_only).then(|| view! {
                <div class="presets" role="group" aria-label="Presets">{presets.map(preset_button).collect_view()}</div>
            })}
            {groups.iter().map(group).collect_view()}
        </div>
    }
}

#[component]
pub fn PlanForm(plan: RwSignal<Plan>) -> impl IntoView {
    view! { <div class="parameters">{ParameterForm::of(plan).group("")}</div> }
}

/// Some [`Parameters`], without their type.
#[derive(Clone, Copy)]
struct ParameterForm {
    fields: Memo<Vec<FieldDescription>>,
    set: Callback<(&'static str, String), Result<()>>,
}

impl ParameterForm {
    fn of<P: Parameters + Send + Sync + 'static>(target: RwSignal<P>) -> Self {
        let set = move |(key, text): (&str, String)| {
            let mut changed = target.get_untracked();
            changed.set(key, &text).map(|()| target.set(changed))
        };
        Self { fields: Memo::new(move |_| target.read().describe()), set: Callback::new(set) }
    }

    /// Keyed, so that a field keeps the focus while others come and go.
    fn group(self, name: &'static str) -> impl IntoView {
        let shown = move || self.fields.get().into_iter().filter(move |field| field.group == name && field.applies);
        view! { <div class="fields"><For each=shown key=|field| field.key children=move |field| self.field(field) /></div> }
    }

    fn field(self, field: FieldDescription) -> impl IntoView {
        let FieldDescription { key, label, options, allowed, .. } = field;
        let value = Memo::new(move |_| {
            self.fields
                .read()
                .iter()
                .find(|field| field.key == key)
                .map(|field| field.value.clone())
                .unwrap_or_default()
        });
        let refusal = RwSignal::new(None::<Error>);
        // Any accepted change, a preset's too, puts the value in force back in place of a refused one.
        Effect::new(move || {
            self.fields.track();
            refusal.set(None);
        });
        let shown = move || {
            self.fields.track();
            value.get()
        };
        let change = move |event: leptos::ev::Event| refusal.set(self.set.run((key, event_target_value(&event))).err());
        let control = if options.is_empty() {
            let invalid = move || refusal.read().is_some().to_string();
            view! {
                <input type="text" name=key title=allowed autocomplete="off" aria-invalid=invalid prop:value=shown on:change=change />
            }
            .into_any()
        } else {
            let option = move |&(key, label): &(&'static str, &'static str)| {
                view! { <option value=key prop:selected=move || value.read() == key.to_owned()>{label}</option> }
            };
            view! { <select name=key on:change=change>{options.iter().map(option).collect_view()}</select> }.into_any()
        };
        let complaint = move |error: Error| {
            view! { <p class="refusal" role="alert">{format!("Still {}: {}.", value.get(), error.remedy())}</p> }
        };
        view! { <div><label><span>{label}</span>{control}</label>{move || refusal.get().map(complaint)}</div> }
    }
}
