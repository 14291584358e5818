//! Curves in rows, pairs of columns, blocks, and a step in the header.

use crate::{integrate, lines};

#[test]
fn curves_in_rows() {
    let table = lines("name,400,410,420 / a,1,2,3 / b,2,2,2");
    integrate(&table, "").says(&["--rows"]);
    let run = integrate(&table, "--rows");
    assert_eq!(run.gives(&[40.0, 40.0]).says(&["column 2", "column 4"]).each("group"), ["a", "b"]);
    integrate(&table, "--rows --where name=b --to 410").gives(&[20.0]);
    integrate(lines("a 1 2 3 / b 2 2 2"), "--rows --dx 2").gives(&[8.0, 8.0]);
    integrate(lines("1,2,3 / 2,2,2"), "--rows --dx 2").gives(&[8.0, 8.0]);
    integrate(lines("well,0:00:00,0:30:00,1:00:00 / A1,1,2,3"), "--rows --time-unit h")
        .gives(&[2.0]);
}

#[test]
fn a_header_of_numbers_that_comes_again_is_no_curve() {
    let joined = lines("id,0,1,2 / a,1,2,3 / id,0,1,2 / b,3,3,3");
    integrate(joined, "--rows").gives(&[4.0, 6.0]).says(&["line 3 repeats the header"]);
}

#[test]
fn names_that_differ_in_one_number_give_x() {
    let table = lines("id,A260/A280,A230 (10mm),A240 (10mm),A260 (10mm),path / s,1.8,1,3,5,10");
    assert_eq!(integrate(table, "--rows").gives(&[100.0]).each("group"), ["s/1.8/10"]);
    for names in ["-2 min,-1 min,0 min,2 min", "t-2,t-1,t0,t2", "0h,0.5h,2h,4h", "A-1,A-2,A-3,A-5"]
    {
        integrate(lines(&format!("id,{names} / s,1,1,1,1")), "--rows").gives(&[4.0]);
    }
    integrate(lines("Subject,t0,t2,t4 / 1,0,4,2 / 2,0,2,2"), "").says(&["--rows"]);
    integrate(lines("Sample,CH1,CH2,CH3 / 1,0,4,2 / 2,0,2,2"), "").quietly();
    let cycles = "Mode,,Absorbance, / Wavelength,,,600 / ,,, / Cycle,1,2,3 / Time [s],0,60,120 / A1,1,2,3 / ,,, / End:,1/2/2020 3:00,,";
    integrate(lines(cycles), "--rows").gives(&[240.0]);
    integrate(lines("id,left,right / s,1,2"), "--rows").fails(1, &["--dx"]);
}

#[test]
fn pairs_of_columns() {
    integrate(lines("nm,abs,nm,abs / 1,1,10,2 / 2,1,12,2"), "").gives(&[1.0, 4.0]).says(&["own x"]);
    integrate(lines("nm,abs,nm,abs,note / 1,1,10,2,a / 2,1,12,2,b"), "").gives(&[1.0, 4.0]);
    integrate(lines("nm,a,b,nm,c,d,e,f / 1,1,1,10,2,2,2,2 / 2,1,1,12,2,2,2,2"), "")
        .says(&["name of x"]);
    let ragged = lines("a,,b, / nm,abs,nm,abs / 1,1,10,2 / 2,1,12,2 / ,,14,2");
    integrate(&ragged, "").gives(&[1.0, 8.0]).names(&["a", "b"]);
    integrate(&ragged, "--y b").gives(&[8.0]);
    integrate(lines("1,1,10,2 / 2,1,12,2 / 3,1"), "--pairs").gives(&[2.0, 4.0]);
}

#[test]
fn the_block_that_holds_curves_is_taken() {
    let table = lines(
        "Reader,Epoch / Gain,80 /  / Time,A1 / 0,8 / 1,4 / 3,2 / 4, / 5, /  / Results / Max V,7 / Lag,2",
    );
    integrate(table, "").gives(&[12.0]).says(&["to 9", "lines 8 to 9 hold only an x"]);
    integrate(lines("t,y / 0,8 / 1,4 / 2"), "").gives(&[6.0]).says(&["line 4"]);
}

#[test]
fn several_blocks_are_listed() {
    let table = lines("OD / t,A1 / 0,8 / 1,4 / 3,2 /  / GFP / t,A1 / 0,1 / 1,1 / 3,1");
    integrate(&table, "").fails(1, &["--block N", "1: lines 1 to 5", "2: lines 7 to 11"]);
    integrate(&table, "--block 1").gives(&[12.0]);
    integrate(&table, "--block 2").gives(&[3.0]);
    integrate(&table, "--block 3").fails(2, &["no block 3"]);
    integrate(lines("t,y / 0,8 / 1,4 /  / 3,2 / 4,2"), "").gives(&[14.0]).quietly();
}

#[test]
fn a_second_block_is_seen_below_a_long_one() {
    let rows: String = (0..40_000).map(|k| format!("{k},1\n")).collect();
    let table = format!("t,y\n{rows}\nt,z\n0,1\n1,1\n2,1\n");
    integrate(&table, "").fails(1, &["--block"]);
    integrate(&table, "--block 1").gives(&[39_999.0]);
    integrate(&table, "--block 2").gives(&[2.0]);
}

#[test]
fn a_step_in_the_header() {
    for top in
        ["X,CH1,Start,Increment, / Sequence,Volt,-1,0.25", "Start,-1 / Increment,0.25 / X,CH1"]
    {
        let table = lines(&format!("{top} / 0,8 / 1,4 / 2,2"));
        integrate(&table, "").gives(&[2.25]).names(&["CH1"]).says(&["0.25", "--x 1"]);
        integrate(&table, "--to -0.75").gives(&[1.5]);
        integrate(&table, "--x 1").gives(&[9.0]).quietly();
    }
    integrate(lines("Increment,0.25 / t,y / 0,8 / 0.25,4 / 0.5,2"), "").gives(&[2.25]).quietly();
}

#[test]
fn jcamp_is_refused_by_name() {
    let table =
        lines("##TITLE=a spectrum / ##JCAMP-DX=4.24 / ##XYDATA=(X++(Y..Y)) / 1 2 3 / 3 4 5");
    integrate(table, "").fails(1, &["JCAMP-DX"]);
}
