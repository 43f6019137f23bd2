//! A line for each file that was tried, its grade, and the totals.

use super::owner::Owner;
use crate::{Answer, Result, Score, access::Forecast, lab::report::spreadsheet_text};

/// What was said of one recording.
#[derive(Clone, Debug)]
pub struct FileReply {
    pub answer: Answer,
    pub closest: String,
    pub score: Score,
    /// See [`Ranking::overall`](crate::Ranking::overall).
    pub overall: Score,
    pub forecast: Forecast,
    /// Whether somebody is enrolled with this very recording.
    pub is_enrolled: bool,
}

#[derive(Clone, Debug)]
pub struct SheetLine {
    pub path: String,
    pub owner: Owner,
    pub reply: Result<FileReply>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    Right,
    /// The owner is the closest, but not close enough to be named.
    FirstButUnnamed,
    /// Nobody is named, and the owner is not the closest.
    WrongPersonFirst,
    /// Another member is named.
    Wrong,
    /// A member's file could not be used, which counts against the result.
    Refused,
    StrangerUnnamed,
    StrangerNamed,
    /// A recording that is enrolled tests nothing.
    Enrolled,
    /// Nothing says whose it is, or it is a stranger's that could not be used.
    Ungraded,
}

impl Grade {
    /// Empty if there is nothing to say.
    pub fn words(self) -> &'static str {
        match self {
            Self::Right => "Right",
            Self::FirstButUnnamed => "Right person first",
            Self::WrongPersonFirst => "Wrong person first",
            Self::Wrong => "Wrong",
            Self::Refused => "Missed",
            Self::StrangerUnnamed => "Right: a stranger",
            Self::StrangerNamed => "Wrong: a stranger",
            Self::Enrolled => "An enrolled file",
            Self::Ungraded => "",
        }
    }
}

impl SheetLine {
    pub fn grade(&self) -> Grade {
        let reply = match (&self.reply, &self.owner) {
            (Ok(reply), _) => reply,
            (Err(_), Owner::Member(_)) => return Grade::Refused,
            (Err(_), _) => return Grade::Ungraded,
        };
        let is_named = reply.answer != Answer::Nobody;
        match (&self.owner, is_named) {
            _ if reply.is_enrolled => Grade::Enrolled,
            (Owner::Member(name), true) if *name == reply.closest => Grade::Right,
            (Owner::Member(name), false) if *name == reply.closest => Grade::FirstButUnnamed,
            (Owner::Member(_), true) => Grade::Wrong,
            (Owner::Member(_), false) => Grade::WrongPersonFirst,
            (Owner::Stranger(_), true) => Grade::StrangerNamed,
            (Owner::Stranger(_), false) => Grade::StrangerUnnamed,
            (Owner::Unknown, _) => Grade::Ungraded,
        }
    }
}

/// Counts of files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Totals {
    /// Members' files, which the next three are counted among.
    pub members: usize,
    pub owner_first: usize,
    pub named_rightly: usize,
    pub named_wrongly: usize,
    pub strangers: usize,
    pub strangers_named: usize,
    /// Files that were scored with no owner known.
    pub unknown: usize,
    pub unknown_named: usize,
    pub enrolled: usize,
    /// Anybody's.
    pub refused: usize,
    /// Anybody's that the door would have asked a PIN for, had the person one.
    pub lacking_pin: usize,
}

impl Totals {
    pub fn of<'a>(lines: impl IntoIterator<Item = &'a SheetLine>) -> Self {
        let mut totals = Self::default();
        lines.into_iter().for_each(|line| totals.count(line));
        totals
    }

    fn count(&mut self, line: &SheetLine) {
        use Grade::*;
        let grade = line.grade();
        self.members += usize::from(matches!(grade, Right | FirstButUnnamed | WrongPersonFirst | Wrong | Refused));
        self.owner_first += usize::from(matches!(grade, Right | FirstButUnnamed));
        self.named_rightly += usize::from(grade == Right);
        self.named_wrongly += usize::from(grade == Wrong);
        self.strangers += usize::from(matches!(grade, StrangerUnnamed | StrangerNamed));
        self.strangers_named += usize::from(grade == StrangerNamed);
        self.enrolled += usize::from(grade == Enrolled);
        let Ok(reply) = &line.reply else {
            self.refused += 1;
            return;
        };
        self.unknown += usize::from(grade == Ungraded);
        self.unknown_named += usize::from(grade == Ungraded && reply.answer != Answer::Nobody);
        self.lacking_pin += usize::from(reply.forecast == Forecast::ShutWithoutPin);
    }
}

/// The lines for a spreadsheet, in which no name can act as a formula.
pub fn sheet_csv<'a>(lines: impl IntoIterator<Item = &'a SheetLine>) -> Vec<u8> {
    // The byte-order mark makes Excel read UTF-8, and quotes hold a name together where semicolons separate.
    let start = "\u{feff}file,owner,closest,score,answer,strangers_one_in,door,grade,refusal\n".as_bytes().to_vec();
    let mut csv = csv::WriterBuilder::new().quote_style(csv::QuoteStyle::Always).from_writer(start);
    for line in lines {
        let owner = match &line.owner {
            Owner::Member(name) | Owner::Stranger(name) => name,
            Owner::Unknown => "",
        };
        let mut cells = vec![spreadsheet_text(&line.path), spreadsheet_text(owner)];
        cells.extend(line.reply.as_ref().map(reply_cells).unwrap_or_default());
        cells.push(line.grade().words().to_owned());
        cells.push(line.reply.as_ref().err().map(|refusal| spreadsheet_text(&refusal.to_string())).unwrap_or_default());
        csv.write_record(cells).expect("writing to memory cannot fail");
    }
    csv.into_inner().unwrap_or_default()
}

fn reply_cells(reply: &FileReply) -> [String; 5] {
    [
        spreadsheet_text(&reply.closest),
        format!("{:.3}", reply.score.value()),
        reply.answer.to_string(),
        format!("{:.1}", reply.overall.one_in()),
        reply.forecast.action().to_owned(),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Error, ErrorKind};

    fn line(owner: &Owner, answer: Answer, closest: &str) -> SheetLine {
        let reply = FileReply {
            answer,
            closest: closest.into(),
            score: Score::new(2.5),
            overall: Score::new(2.0),
            forecast: if answer == Answer::Likely { Forecast::ShutWithoutPin } else { Forecast::Shut },
            is_enrolled: false,
        };
        SheetLine { path: "a.npy".into(), owner: owner.clone(), reply: Ok(reply) }
    }

    fn refused(owner: &Owner) -> SheetLine {
        SheetLine {
            path: "@b.npy".into(),
            owner: owner.clone(),
            reply: Err(Error::new(ErrorKind::Noisy, "-noisy", "none")),
        }
    }

    #[test]
    fn strangers_and_enrolled_files_are_counted_apart_and_a_refusal_counts_against_a_member() {
        let (member, stranger) = (Owner::Member("a".into()), Owner::Stranger("x".into()));
        let mut enrolled = line(&member, Answer::Match, "a");
        enrolled.reply.as_mut().unwrap().is_enrolled = true;
        let graded = [
            (line(&member, Answer::Match, "a"), Grade::Right),
            (line(&member, Answer::Likely, "a"), Grade::Right),
            (line(&member, Answer::Nobody, "a"), Grade::FirstButUnnamed),
            (line(&member, Answer::Nobody, "b"), Grade::WrongPersonFirst),
            (line(&member, Answer::Likely, "b"), Grade::Wrong),
            (refused(&member), Grade::Refused),
            (line(&stranger, Answer::Likely, "a"), Grade::StrangerNamed),
            (line(&stranger, Answer::Nobody, "a"), Grade::StrangerUnnamed),
            (refused(&stranger), Grade::Ungraded),
            (line(&Owner::Unknown, Answer::Match, "a"), Grade::Ungraded),
            (line(&Owner::Unknown, Answer::Nobody, "a"), Grade::Ungraded),
            (enrolled, Grade::Enrolled),
        ];
        graded.iter().for_each(|(line, grade)| assert_eq!(line.grade(), *grade, "{line:?}"));
        let expected = Totals {
            members: 6,
            owner_first: 3,
            named_rightly: 2,
            named_wrongly: 1,
            strangers: 2,
            strangers_named: 1,
            unknown: 2,
            unknown_named: 1,
            enrolled: 1,
            refused: 2,
            lacking_pin: 3,
        };
        assert_eq!(Totals::of(graded.iter().map(|(line, _)| line)), expected);
    }

    #[test]
    fn names_and_paths_stay_text_in_a_spreadsheet() {
        let owner = Owner::Member("=1+1".into());
        let csv = sheet_csv(&[line(&owner, Answer::Likely, "=1+1"), refused(&owner)]);
        let rows: Vec<_> = csv::Reader::from_reader(&csv[..]).into_records().map(Result::unwrap).collect();
        assert_eq!(rows[0], vec!["a.npy", "'=1+1", "'=1+1", "2.500", "likely", "100.0", "stay shut", "Right", ""]);
        assert_eq!(rows[1], vec!["'@b.npy", "'=1+1", "", "", "", "", "", "Missed", "'-noisy; none"]);
    }
}
