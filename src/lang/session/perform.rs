//! Making the output that a statement asks for.

use super::interpreter::{Console, Failure, Interpreter};
use crate::lang::error::Error;
use crate::lang::value::action::{Action, Content};
use crate::print::Format;
use crate::table;

const DEFAULT_WIDTH: usize = 80;

impl Interpreter {
    pub fn perform(&mut self, action: &Action, console: &mut dyn Console) -> Result<(), Failure> {
        let format = action.content.format().unwrap_or(self.output.format);
        match (&action.content, &action.file) {
            (content, Some(path)) => {
                let mut output = self.output.for_file(format);
                table::replace_atomically(path, |out| {
                    content
                        .write(&mut output, out)
                        .and_then(|()| output.finish(out))
                })
                .map_err(|error| Error::unwritable(path.display(), &error))?;
                output
                    .take_notes()
                    .into_iter()
                    .for_each(|note| console.note(note));
            }
            (Content::Plot(plot), None) if console.draw(plot)? => {}
            (Content::Plot(plot), None) => {
                let is_coloured =
                    self.is_coloured && matches!(format, Format::Text | Format::Pretty);
                let width = self.output.width.or(self.output.screen_width);
                let picture = plot.to_terminal(width.unwrap_or(DEFAULT_WIDTH), is_coloured);
                self.output.remark(&picture, console.out())?;
            }
            (content, None) => self
                .output
                .exporting(format, |output| content.write(output, console.out()))?,
        }
        Ok(())
    }
}
