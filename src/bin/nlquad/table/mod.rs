//! Reading tables as people save them.
//!
//! `text` turns bytes or a workbook into cells. `infer` settles the layout from the top of them. `dataset`
//! then reads the rows in one pass, and keeps only their numbers. Each uses only those before it.

mod arguments;
mod dataset;
mod infer;
mod remarks;
mod text;

pub use arguments::{InputArguments, REPLICATES};
pub use dataset::{Abscissae, Curve, Dataset};
pub use remarks::Remarks;
pub use text::source::Source;
pub use text::time::Moment;

use crate::failure::Failure;
use crate::precision::Number;
use dataset::Selection;
use infer::layout::Layout;

/// Reads FILE or standard input. What the user should know of the reading goes to standard error.
pub fn read<T: Number>(arguments: &InputArguments) -> Result<Dataset<T>, Failure> {
    let (step, mut remarks) = (arguments.step()?, Remarks::default());
    let dataset = text::open(arguments.path(), &arguments.reading(), &mut remarks.notes)
        .and_then(|source| read_source(source, arguments, step, &mut remarks));
    remarks.print();
    dataset
}

/// A matrix, as a curve in each row.
pub fn read_rows<T: Number>(path: &std::path::Path) -> Result<Dataset<T>, Failure> {
    let mut arguments = InputArguments::of_file(path);
    (arguments.rows, arguments.dx) = (true, Some("1".into()));
    let source = text::open(arguments.path(), &arguments.reading(), &mut Vec::new())?;
    read_source(source, &arguments, Some(T::one()), &mut Remarks::default())
}

/// As `read`, from any bytes and without printing.
pub fn read_source<T: Number>(
    mut source: Source<'_>,
    arguments: &InputArguments,
    step: Option<T>,
    remarks: &mut Remarks,
) -> Result<Dataset<T>, Failure> {
    source.skip_lines(arguments.skip)?;
    source.fill_top()?;
    remarks.warnings.extend(source.encoding_warning());
    infer::blocks::choose(&mut source, arguments, &mut remarks.notes)?;
    let mut layout = Layout::find(&source, arguments, &mut remarks.warnings)?;
    let selection = Selection::new(&mut layout, arguments, remarks)?;
    source.skip_lines(layout.first_line - source.line())?;
    dataset::read(source, (&layout, &selection), arguments, step, remarks)
}
