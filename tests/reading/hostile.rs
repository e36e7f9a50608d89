//! Limits, and files that are barely data.

use rv_evidence::data::{MAX_FILE_BYTES, MAX_ROWS, csv_text, to_csv};

use crate::{invented_star, reading, refusal};

fn rows(count: usize, instruments: usize) -> String {
    let row = |i: usize| format!("{}.5,{}.25,1.5,i{}\n", 50_000 + i, i % 17, i % instruments);
    format!("time,rv,err,inst\n{}", (0..count).map(row).collect::<String>())
}

#[test]
fn limits_are_enforced_exactly() {
    assert_eq!(reading(rows(MAX_ROWS, 16)).dataset.rows(), MAX_ROWS);
    assert!(refusal(rows(MAX_ROWS + 1, 1)).contains("the limit is 20,000"));
    assert!(refusal(rows(200_000, 1)).contains("20,000 rows"));
    assert!(refusal("1 & 2 & 3 \\\\ ".repeat(70_000)).contains("20,000 rows"));
    assert!(refusal(rows(100, 17)).contains("16 instruments"));
    assert!(refusal(vec![b'1'; MAX_FILE_BYTES + 1]).contains("20 MB"));
    assert_eq!(reading(format!("t,rv,err{}\n1.5,2,3{0}", ",".repeat(1997))).files[0].rows, 1);
    assert!(refusal("1.5,".repeat(2001)).contains("2000 columns"));
}

#[test]
fn degenerate_data_are_read_and_remarked_on() {
    assert_eq!(reading("1.5 2 3").dataset.rows(), 1);
    assert!(reading("5.5 1 1\n5.5 2 1\n").notes[0].contains("one time"));
    assert!(reading("5.5 2 1\n6.5 2 1\n").notes[0].contains("equal"));
}

#[test]
fn what_is_not_data_is_refused_with_its_cause() {
    for (bytes, cause) in [
        (&b""[..], "empty"),
        (b" \n\r\n", "empty"),
        (b"\x7fELF\x02\x01\x01\0\0\0\0\0\x03\0\x3e\0\x01", "binary"),
        (b"Dear colleague,\nthe file is attached.\n", "no line holds"),
        (b"time,rv,err\n", "no line holds"),
        (b"1e300 1e300 1e300\n", "On line 1"),
        (b"1 2 0\n2 3 -1\n", "not above zero"),
    ] {
        assert!(refusal(bytes).contains(cause), "{}", refusal(bytes));
    }
}

#[test]
fn a_mark_for_no_value_is_no_instruments_name() {
    let data = reading("1.5 2 3 HARPS\n2.5 3 3 \\nodata\n3.5 1 3 -\n").dataset;
    assert_eq!(data.rows_by_instrument(), [("HARPS", 1), ("", 2)]);
}

#[test]
fn names_stay_text_through_an_export() {
    assert_eq!(csv_text("=SUM(A1)"), "'=SUM(A1)");
    for name in ["total", "=1+1", "@cmd", "-x", "a,\"b\";c", "<b>#1</b>", "'=quoted", "\\input{x} & y \\\\"] {
        let mut data = invented_star();
        data.instruments[1] = name.into();
        assert_eq!(reading(to_csv(&data)).dataset, data);
    }
}
