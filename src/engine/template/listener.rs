//! A live attempt, for programs that have a sensor of their own.

use super::{
    Decision, Gallery, SecurityLevel, Template,
    live::{Heard, Looks},
};
use crate::{Error, ErrorKind, Recording, Result};

/// One attempt on a capture that is still growing.
///
/// Scoring a capture again and again with [`Gallery::verify`] gives a stranger a chance each time, and so more false
/// matches than the level says. A listener scores at fixed times and asks more of each, so that the level holds for the
/// whole attempt, however often it is called. It decides after 4 to 20 seconds of signal.
///
/// ```
/// use beatprint::{Gallery, Listener, Recording, SecurityLevel, Template};
///
/// let mut gallery = Gallery::new();
/// gallery.enrol("owner", &[Template::from_recording(&Recording::simulated(1, 0))?])?;
///
/// let (touch, mut listener) = (Recording::simulated(1, 1), Listener::identify(SecurityLevel::default()));
/// let mut seconds = 0.0;
/// let decision = loop {
///     seconds += 0.5;
///     let lifted = seconds >= touch.seconds();
///     if let Some(decision) = listener.hear(&gallery, &touch.excerpt(0.0..seconds), lifted)? {
///         break decision;
///     }
/// };
/// assert_eq!(decision.person(), Some("owner"));
/// # Ok::<(), beatprint::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Listener {
    looks: Looks,
    is_over: bool,
}

impl Listener {
    /// An attempt under one person's name.
    pub fn verify(person: &str, level: SecurityLevel) -> Self {
        Self::new(Some(person.to_owned()), level)
    }

    /// An attempt with no name given.
    pub fn identify(level: SecurityLevel) -> Self {
        Self::new(None, level)
    }

    fn new(claim: Option<String>, level: SecurityLevel) -> Self {
        Self { looks: Looks::new(claim, level), is_over: false }
    }

    /// Takes the whole capture so far, and gives the decision once there is one. `ended` says that no more will come.
    ///
    /// # Errors
    /// The capture ended without ever being good enough to score, the person is not enrolled, or the attempt is over.
    pub fn hear(&mut self, gallery: &Gallery, so_far: &Recording, ended: bool) -> Result<Option<Decision>> {
        if self.is_over {
            return Err(Error::new(ErrorKind::Invalid, "this attempt is over", "start another, on a new capture"));
        }
        let template_of = |seconds| Template::from_recording(&so_far.excerpt(0.0..seconds));
        let heard = self.looks.take_due(gallery, so_far.seconds(), ended, template_of);
        // An error ends the attempt as a decision does.
        self.is_over = !matches!(heard, Ok(Heard::Listening { .. }));
        match heard? {
            Heard::Decided(look) => Ok(Some(look.decision)),
            Heard::Listening { .. } => Ok(None),
        }
    }

    /// What is wrong with the signal so far and what would help, to show while the attempt goes on.
    pub fn advice(&self) -> Option<&Error> {
        self.looks.advice()
    }
}
