//! The JavaScript package's module. `npm/` has the classes around it, which check the types of arguments.

fn main() {}

#[cfg(target_arch = "wasm32")]
mod exports {
    use beatprint::{
        __private::{
            engine::template::{Model, live::MAX_SECONDS},
            recording::serial::{BaudSearch, Decoder, Status},
        },
        Decision, Error, ErrorKind, Listener, Ranking, Recording, Result, SecurityLevel, Template,
    };
    use js_sys::{Float32Array, Uint8Array};
    use serde::Serialize;
    use serde_wasm_bindgen::Serializer;
    use wasm_bindgen::prelude::*;

    /// Enough for ten hours of a sensor, and little enough that memory cannot run out.
    const MOST_SAMPLES: u32 = 10_000_000;
    const MOST_TEMPLATE_BYTES: u32 = 1 << 16;

    fn js(value: &impl Serialize) -> JsValue {
        value.serialize(&Serializer::json_compatible()).unwrap_or_default()
    }

    fn thrown<T>(work: impl FnOnce() -> Result<T>) -> Result<T, JsValue> {
        work().map_err(|error| js(&error))
    }

    fn template(bytes: &Uint8Array) -> Result<Template> {
        Template::from_bytes(&bytes.subarray(0, MOST_TEMPLATE_BYTES).to_vec())
    }

    fn level(one_in: f64) -> Result<SecurityLevel> {
        let unknown = || Error::new(ErrorKind::Invalid, "there is no such level", "give 100, 1000 or 10000");
        SecurityLevel::ALL.into_iter().find(|level| level.threshold(1).one_in().round() == one_in).ok_or_else(unknown)
    }

    #[derive(Serialize)]
    struct JsVerdict {
        person: Option<String>,
        closest: String,
        score: f64,
        threshold: f64,
    }

    impl From<Decision> for JsVerdict {
        fn from(decision: Decision) -> Self {
            let (score, threshold) = (decision.score.value(), decision.threshold.value());
            Self { person: decision.person().map(str::to_owned), closest: decision.closest, score, threshold }
        }
    }

    /// It has no `person`, which in a verdict means that somebody is accepted.
    #[derive(Serialize)]
    struct Ranked {
        answer: String,
        people: Vec<RankedPerson>,
        overall: f64,
    }

    #[derive(Serialize)]
    struct RankedPerson {
        name: String,
        score: f64,
    }

    impl From<Ranking> for Ranked {
        fn from(ranking: Ranking) -> Self {
            let people = ranking.people.into_iter().map(|(name, score)| RankedPerson { name, score: score.value() });
            Self { answer: ranking.answer.to_string(), people: people.collect(), overall: ranking.overall.value() }
        }
    }

    #[wasm_bindgen]
    pub fn install_model() -> Result<(), JsValue> {
        thrown(|| Model::install(include_bytes!("../../model/model.bin")))
    }

    #[wasm_bindgen]
    pub fn create_template(samples: &Float32Array, rate_hz: f64) -> Result<Vec<u8>, JsValue> {
        thrown(|| {
            if samples.length() > MOST_SAMPLES {
                let cause = format!("there are more than {MOST_SAMPLES} samples");
                return Err(Error::new(ErrorKind::TooLarge, cause, "give a minute or so"));
            }
            Ok(Template::from_recording(&Recording::new(samples.to_vec(), rate_hz)?)?.to_bytes())
        })
    }

    #[wasm_bindgen]
    #[derive(Default)]
    pub struct Gallery(beatprint::Gallery);

    #[wasm_bindgen]
    impl Gallery {
        #[wasm_bindgen(constructor)]
        pub fn new() -> Self {
            Self::default()
        }

        pub fn enrol(&mut self, name: &str, templates: Vec<Uint8Array>) -> Result<(), JsValue> {
            thrown(|| self.0.enrol(name, &templates.iter().map(template).collect::<Result<Vec<_>>>()?))
        }

        pub fn remove(&mut self, name: &str) -> bool {
            self.0.remove(name)
        }

        pub fn decide(&self, claim: Option<String>, probe: &Uint8Array, one_in: f64) -> Result<JsValue, JsValue> {
            thrown(|| {
                Ok(js(&JsVerdict::from(self.0.compare(&template(probe)?).decide(claim.as_deref(), level(one_in)?)?)))
            })
        }

        pub fn rank(&self, probe: &Uint8Array, one_in: f64) -> Result<JsValue, JsValue> {
            thrown(|| Ok(js(&Ranked::from(self.0.rank(&template(probe)?, level(one_in)?)?))))
        }
    }

    /// What has come of a capture since it was last asked.
    #[derive(Default, Serialize)]
    struct CaptureProgress {
        samples: Vec<f32>,
        rate_hz: f64,
        advice: Option<String>,
        template: Option<Vec<u8>>,
        decision: Option<JsVerdict>,
    }

    /// A port's bytes, and the capture that is being made of them.
    #[wasm_bindgen]
    pub struct Receiver {
        search: BaudSearch,
        decoder: Decoder,
        /// Without one, the capture is for a template.
        listener: Option<Listener>,
        seconds: f64,
        is_begun: bool,
        samples_given: usize,
    }

    #[wasm_bindgen]
    impl Receiver {
        pub fn create() -> Self {
            let search = BaudSearch::new(None, None);
            let decoder = Decoder::new(search.baud());
            Self { search, decoder, listener: None, seconds: 0.0, is_begun: false, samples_given: 0 }
        }

        pub fn baud(&self) -> u32 {
            self.search.baud()
        }

        /// Moves on to the next baud rate, if the present one makes no sense and there is another.
        pub fn try_next_baud(&mut self) -> bool {
            let status = self.decoder.status();
            let is_wrong = status == Status::Garbled || self.search.is_guessing() && status == Status::Silent;
            let moves_on = is_wrong && !self.search.is_exhausted();
            if moves_on {
                self.search.advance();
                self.decoder = Decoder::new(self.search.baud());
            }
            moves_on
        }

        /// An empty chunk only lets time pass.
        pub fn push(&mut self, bytes: &[u8], now_s: f64) {
            self.decoder.push(bytes, now_s);
        }

        pub fn fault(&mut self, now_s: f64) {
            self.decoder.fault(now_s);
        }

        /// Whether a sketch has been recognised. Throws if waiting will not bring one.
        pub fn has_sketch(&self) -> Result<bool, JsValue> {
            let status = self.decoder.status();
            thrown(|| status.problem().map_or(Ok(status != Status::Starting), Err))
        }

        pub fn begin_capture(&mut self, seconds: f64) {
            (self.listener, self.seconds, self.is_begun, self.samples_given) = (None, seconds, false, 0);
        }

        pub fn begin_attempt(&mut self, gallery: &Gallery, claim: Option<String>, one_in: f64) -> Result<(), JsValue> {
            let level = thrown(|| gallery.0.check_claim(claim.as_deref()).and(level(one_in)))?;
            self.begin_capture(MAX_SECONDS);
            self.listener = Some(claim.map_or(Listener::identify(level), |name| Listener::verify(&name, level)));
            Ok(())
        }

        pub fn stop(&mut self) {
            self.decoder.stop_capture();
        }

        pub fn progress(&mut self, gallery: &Gallery) -> Result<JsValue, JsValue> {
            thrown(|| self.advance(&gallery.0).map(|progress| js(&progress)))
        }

        fn advance(&mut self, gallery: &beatprint::Gallery) -> Result<CaptureProgress> {
            let status = self.decoder.status();
            if !self.is_begun && status.stream().is_some() {
                self.decoder.start_capture(self.seconds);
                self.is_begun = true;
            }
            let take = if self.is_begun { self.decoder.take()? } else { status.problem().map_or(Ok(None), Err)? };
            let Some(take) = take else {
                let advice = (self.samples_given == 0).then(|| "touch the electrodes".to_owned());
                return Ok(CaptureProgress { advice, ..CaptureProgress::default() });
            };
            let so_far = take.recording.samples();
            let samples = so_far.get(self.samples_given..).unwrap_or_default().to_vec();
            self.samples_given = so_far.len();
            let mut progress =
                CaptureProgress { samples, rate_hz: take.recording.rate_hz(), ..CaptureProgress::default() };
            if let Some(listener) = &mut self.listener {
                progress.decision = listener.hear(gallery, &take.recording, take.ended)?.map(JsVerdict::from);
                progress.advice = listener.advice().map(Error::to_string);
            } else if take.ended {
                progress.template = Some(Template::from_recording(&take.lasting(self.seconds)?)?.to_bytes());
            }
            progress.advice.get_or_insert_with(|| "hold still and breathe normally".to_owned());
            Ok(progress)
        }
    }
}
