//! Workbooks and gzip. `workbooks/write.py` makes the workbooks.

use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::integrate;

const WORKBOOKS: [&[u8]; 3] = [
    include_bytes!("workbooks/study.xlsx"),
    include_bytes!("workbooks/study.xls"),
    include_bytes!("workbooks/study.ods"),
];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_sheet_is_read_as_text_is() {
    for book in WORKBOOKS {
        for sheet in ["Titled", "titled", "1"] {
            integrate(book, &format!("--sheet {sheet}")).gives(&[12.0]).names(&["conc"]).quietly();
        }
        integrate(book, "--sheet Dates --time-unit h").gives(&[36.0]).quietly();
        integrate(book, "--sheet Durations --time-unit h --from 24").gives(&[1.5]).quietly();
        integrate(book, "--sheet Damaged").fails(1, &["line 3", "#DIV/0!"]);
        integrate(book, "").fails(1, &["--sheet", r#"2 "Dates""#]);
        integrate(book, "--sheet 5").fails(2, &["no sheet", "Titled"]);
        integrate(&book[..book.len() / 2], "").fails(1, &["damaged"]);
    }
    integrate("0,1\n1,1\n", "--sheet 1").fails(2, &["workbooks"]);
}

#[test]
fn gzip_is_unpacked() {
    let packed = gzip(b"t,y\n0,8\n1,4\n");
    integrate(&packed, "").gives(&[6.0]).quietly();
    integrate([&packed[..], &gzip(b"3,2\n")].concat(), "").gives(&[12.0]).quietly();
    integrate(&packed[..packed.len() - 6], "").fails(1, &["damaged"]);
    integrate(gzip(WORKBOOKS[0]), "--sheet 1").gives(&[12.0]);
}

#[test]
fn a_workbook_that_unpacks_too_far_is_refused() {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    archive
        .start_file("xl/worksheets/sheet1.xml", zip::write::SimpleFileOptions::default())
        .unwrap();
    let blanks = vec![b' '; 1 << 20];
    (0..257).for_each(|_| archive.write_all(&blanks).unwrap());
    integrate(archive.finish().unwrap().into_inner(), "").fails(1, &["256 MiB"]);
}
