//! Whose a file is, by its name or folder. This grades an answer, and never reaches an engine.

use std::collections::{HashMap, HashSet};

use crate::recording::read::{file_name, folders, person_of};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Owner {
    /// Under the name with which they are enrolled.
    Member(String),
    Stranger(String),
    Unknown,
}

/// The owner of each of a drop's paths.
///
/// A name that is not enrolled may be a stranger's, a member's under another name, or only a folder such as `later`.
/// It is taken for a stranger's if it is numbered as the members are, or if other files name members in the same way.
pub fn owners(paths: &[&str], enrolled: &[&str]) -> Vec<Owner> {
    let members = Members::new(enrolled);
    let found: Vec<Option<&str>> = paths.iter().map(|path| members.owner_of(path)).collect();
    let names_members = paths.iter().filter_map(|path| person_of(path)).any(|name| members.named(&name).is_some());
    let members_paths = paths.iter().zip(&found).filter(|(_, member)| member.is_some());
    let shared_folders: HashSet<&str> = members_paths.filter_map(|(path, _)| folders(path).next()).collect();
    let series: HashSet<String> = enrolled.iter().filter_map(|name| series_of(name)).collect();

    let is_strangers = |name: &String| {
        let is_numbered_alike = series_of(name).is_some_and(|own| series.contains(&own));
        (is_numbered_alike || names_members) && !shared_folders.contains(name.as_str())
    };
    let owner = |(path, member): (&&str, Option<&str>)| match member {
        Some(name) => Owner::Member(name.to_owned()),
        None => person_of(path).filter(is_strangers).map_or(Owner::Unknown, Owner::Stranger),
    };
    paths.iter().zip(found).map(owner).collect()
}

struct Members<'a> {
    exact: HashSet<&'a str>,
    by_lower_case: HashMap<String, &'a str>,
}

impl<'a> Members<'a> {
    fn new(enrolled: &[&'a str]) -> Self {
        Self {
            exact: enrolled.iter().copied().collect(),
            by_lower_case: enrolled.iter().map(|&name| (name.to_lowercase(), name)).collect(),
        }
    }

    fn named(&self, name: &str) -> Option<&'a str> {
        let name = name.trim();
        self.exact.get(name).or_else(|| self.by_lower_case.get(&name.to_lowercase())).copied()
    }

    fn owner_of(&self, path: &str) -> Option<&'a str> {
        let file = file_name(path);
        // A name in the manner of LBDS says whose the file is, in whichever folder it lies.
        if let Some(person) = person_of(file) {
            return self.named(&person).or_else(|| self.starting(file));
        }
        folders(path).find_map(|folder| self.named(folder)).or_else(|| self.starting(file))
    }

    /// The longest name that the file's begins with, as a whole word. A bare number there is usually a count.
    fn starting(&self, file: &str) -> Option<&'a str> {
        let ends = file.rmatch_indices(|letter: char| !letter.is_alphanumeric());
        let starts = ends.map(|(end, _)| &file[..end]);
        starts.filter(|start| start.contains(char::is_alphabetic)).find_map(|start| self.named(start))
    }
}

/// What `user3` and `user12` have in common.
fn series_of(name: &str) -> Option<String> {
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (stem.len() < name.len()).then(|| stem.to_lowercase())
}

#[cfg(test)]
mod tests {
    use super::{Owner::*, *};

    #[test]
    fn a_member_is_found_in_the_name_or_in_any_folder() {
        let enrolled = ["user1", "user12", "Left hand", "Left", "007"];
        for (path, name) in [
            ("user12_02_26_16_42.npy", "user12"),
            ("user12/user1_02_26_16_42.npy", "user1"),
            ("set.zip/USER12/a.npy", "user12"),
            ("user1/monday/a.npy", "user1"),
            ("later/user12-second.csv", "user12"),
            ("left hand (2).csv", "Left hand"),
            ("visit\\007\\a.txt", "007"),
        ] {
            assert_eq!(owners(&[path], &enrolled), [Member(name.into())], "{path}");
        }
        assert_eq!(owners(&["007.npy", "user123.npy", "", "é/ü.é"], &enrolled), [const { Unknown }; 4]);
    }

    #[test]
    fn a_folder_or_another_name_is_a_strangers_only_where_the_drop_shows_that_it_names_people() {
        assert_eq!(owners(&["later/1.npy", "day2/1.npy"], &["user1"]), [Unknown, Unknown]);
        assert_eq!(owners(&["user3_02_26_16_42.npy"], &["Owner"]), [Unknown]);
        assert_eq!(owners(&["user3_02_26_16_42.npy"], &["user1"]), [Stranger("user3".into())]);
        assert_eq!(
            owners(&["owner/1.npy", "guest/1.npy"], &["Owner"]),
            [Member("Owner".into()), Stranger("guest".into())]
        );
        assert_eq!(owners(&["later/user1_02_26_16_42.npy", "later/2.npy"], &["user1"])[1], Unknown);
    }
}
