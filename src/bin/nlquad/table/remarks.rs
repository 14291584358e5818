//! What the user should know of a reading that goes on.

use crate::failure::say;

#[derive(Default)]
pub struct Remarks {
    /// What was decided.
    pub notes: Vec<String>,
    /// What may be wrong.
    pub warnings: Vec<String>,
}

impl Remarks {
    pub fn print(&self) {
        self.notes.iter().for_each(|note| say("note", note));
        self.warnings.iter().for_each(|warning| say("warning", warning));
    }
}
