//! Timestamps and durations as x. y is 1, so an area is a length of time.

use crate::{Run, integrate};

fn span(times: &[&str], flags: &str) -> Run {
    let rows: String = times.iter().map(|time| format!("{time};1\n")).collect();
    integrate(format!("when;y\n{rows}"), flags)
}

#[test]
fn each_spelling_of_36_hours_over_a_leap_day() {
    for times in [
        ["2024-02-28T12:00:00", "2024-03-01T00:00:00"],
        ["2024-02-28 12:00", "2024-03-01"],
        ["2024-02-28T12:00:00.000Z", "2024-03-01T00:00:00.000Z"],
        ["2024-02-28T12:00+0530", "2024-02-29T13:30-05"],
        ["20240228T120000", "20240301T000000"],
        ["2024/02/28 12:00:00", "2024/03/01 00:00:00"],
        ["28.02.2024 12:00", "01.03.2024 00:00"],
        ["28/02/24 12:00", "01/03/24 00:00"],
        ["2/28/2024 12:00:00 PM", "3/1/2024 12:00:00 AM"],
        ["28-Feb-2024 12:00", "1-Mar-2024 0:00"],
        ["Feb 28, 2024 12:00 pm", "March 1, 2024 12:00 am"],
        ["28FEB2024:12:00:00", "01MAR2024:00:00:00"],
        ["Wed Feb 28 12:00:00 2024", "Fri Mar  1 00:00:00 2024"],
        ["2024年2月28日 12:00", "2024年3月1日 0:00"],
        ["0:00:00", "36:00:00"],
        ["0 days 00:00:00", "1 days 12:00:00"],
        ["PT0S", "PT36H"],
    ] {
        span(&times, "--time-unit h").gives(&[36.0]).quietly();
        span(&times, "").gives(&[129_600.0]).says(&["seconds", "--time-unit"]);
    }
    integrate("y,when\n1,2024-02-28\n1,2024-03-01\n", "--time-unit d").gives(&[2.0]).quietly();
    integrate("scan,when,y\n1,0:00:00,1\n2,0:00:30,1\n3,0:01:00,1\n", "").says(&["--x when"]);
    let apart = "date,time,y\n2024-02-28,12:00:00,1\n2024-03-01,00:00:00,1\n";
    integrate(apart, "--time-unit d").gives(&[1.5]).quietly();
}

#[test]
fn a_change_of_clock() {
    let table = "2025-03-30T01:30+01:00,2\n2025-03-30T03:30+02:00,2\n";
    integrate(table, "--time-unit h").gives(&[2.0]).quietly();
    let naive = ["01:30", "02:30", "02:00", "03:00"].map(|time| format!("2025-10-26 {time}"));
    span(&naive.each_ref().map(String::as_str), "").fails(1, &["line 4", "set back"]);
}

#[test]
fn day_or_month_first() {
    let table = "1/2/2025,1\n2/2/2025,1\n";
    integrate(table, "--time-unit d").fails(1, &["line 1", "--date-order dmy or mdy"]);
    integrate(table, "--time-unit d --date-order dmy").gives(&[1.0]);
    integrate(table, "--time-unit d --date-order mdy").gives(&[31.0]);
    span(&["1/2/2025", "2/2/2025", "13/2/2025"], "--time-unit d").gives(&[12.0]).quietly();
    span(&["1/2/2025 1:00", "1/2/2025 3:00"], "--time-unit h").gives(&[2.0]).quietly();
    span(&["2025-02-28", "2025-02-29"], "").fails(1, &["line 3", "no such date"]);
}

#[test]
fn dates_as_eight_digits() {
    let days = ["20250129", "20250131", "20250202"];
    span(&days, "").gives(&[73.0]).says(&["--time-unit d"]);
    span(&days, "--time-unit d").gives(&[4.0]).quietly();
    let minutes = ["202001012330", "202001020030"];
    span(&minutes, "").gives(&[7700.0]).says(&["--time-unit"]);
    span(&minutes, "--time-unit h").gives(&[1.0]).quietly();
    span(&["2024-01", "2024-03"], "--time-unit d").gives(&[60.0]).quietly();
}

#[test]
fn durations_and_clocks() {
    let long = ["23:30:00", "24:00:00", "25:30:00"];
    span(&long, "--time-unit h").gives(&[2.0]).quietly();
    span(&long, "--time-unit h --from 24").gives(&[1.5]);
    span(&["0:00", "30:00", "59:00", "1:01:00"], "--time-unit min").gives(&[61.0]).quietly();
    let wrapped = ["23:30:00", "00:00:00", "01:30:00"];
    span(&wrapped, "--time-unit h").fails(1, &["line 3", "midnight", "--clock"]);
    span(&wrapped, "--time-unit h --clock").gives(&[2.0]).quietly();
}

#[test]
fn each_group_starts_at_its_own_first_sample() {
    let table = "g,t,y\na,2025-01-01,1\nb,2025-01-02,1\na,2025-01-05,1\nb,2025-01-05,1\n";
    integrate(table, "--by g --time-unit d --to 1").gives(&[1.0, 1.0]);
    integrate(table, "--by g --time-unit d --to 2025-01-04T12:00").gives(&[3.5, 2.5]);
}

#[test]
fn limits_are_times_only_where_x_is() {
    let times = ["2025-01-01T00:00+01:00", "2025-01-02T00:00+01:00"];
    span(&times, "--time-unit h --from 2025-01-01T06:00 --to 2025-01-01T12:00Z").gives(&[7.0]);
    span(&times, "--from 6:00:00").fails(2, &["--from", "date"]);
    span(&["0:00:00", "2:00:00"], "--time-unit min --from 0:30:00").gives(&[90.0]);
    span(&["0", "3000"], "--to 2025-01-02").gives(&[2022.0]);
}

#[test]
fn a_damaged_time_is_named() {
    span(&["2025-01-01", "2025-01-02", "2025-01-O3", "2025-01-04"], "").fails(1, &["line 4", "O3"]);
    span(&["2025-01-01T00:00Z", "2025-01-02T00:00"], "").fails(1, &["line 3", "offset"]);
}
