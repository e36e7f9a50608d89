//! Links as people type, send and damage them.

use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use rv_evidence::data::{Dataset, InputFile, read};
use rv_evidence::estimators::Effort;
use rv_evidence::model::{Recipe, twin};
use rv_evidence::study::link::{Fingerprint, KEYS, Link, Reproduction, decode, encode};
use rv_evidence::study::{DataSource, Outcomes, Report, Study};

use crate::outside::outside_data;
use crate::run;

fn upload() -> Link {
    let mut data = twin(1).unwrap().dataset("star.txt");
    // Full Julian dates have more digits than the challenge's times, which must cost next to nothing.
    data.times.iter_mut().for_each(|time| *time = format!("{:.4}", *time + 2_455_000.0).parse().unwrap());
    Link { run: true, ..Link::new(Study::new(DataSource::Upload(data.into()))) }
}

#[test]
fn a_link_can_be_typed_from_a_slide() {
    let link = decode("#data=twin-2&methods=reference,bic&planets=1-2&effort=standard&seed=7&run=1").unwrap();
    let study = Study::new(DataSource::Twin(2)).with_methods(&["reference", "bic"]);
    let study = Study { min_planets: 1, max_planets: 2, effort: Effort::Standard, seed: 7, ..study };
    assert_eq!(link, Link { run: true, ..Link::new(study) });
    assert_eq!(decode("#lesson=3").unwrap().lesson, Some(3));
    assert_eq!(decode("Data=Twin-2&Effort=Quick").unwrap().study, Study::new(DataSource::Twin(2)));
}

#[test]
fn two_hundred_rows_fit_in_2500_characters() {
    assert!(encode(&upload()).len() <= 2000);
}

#[test]
fn published_files_travel_without_loss() {
    let Some(folder) = outside_data() else { return };
    let originals = (1..=6).map(|number| (format!("challenge/data/rvs_000{number}.txt"), 2000));
    let long_digits =
        ["upsand_afoe.rdb", "hd164922.txt", "hd80606.csv"].map(|name| (format!("rv-files/{name}"), 12_000));
    for (path, longest) in originals.chain(long_digits) {
        let data =
            read(&[InputFile::new(&path, std::fs::read(folder.join(&path)).unwrap())]).unwrap().dataset;
        // A link holds only the indicators that its study uses.
        let data = Dataset { indicators: Vec::new(), ..data };
        let link = Link::new(Study::new(DataSource::Upload(data.into())));
        let text = encode(&link);
        assert!(text.len() <= longest, "{path}: {}", text.len());
        assert_eq!(decode(&text), Ok(link));
    }
}

#[test]
fn a_link_cut_anywhere_says_so() {
    let text = encode(&upload());
    for length in "#v".len()..text.len() - "d=1".len() {
        assert!(decode(&text[..length]).unwrap_err().to_string().contains("cut short"), "{length}");
    }
}

#[test]
fn what_mail_programs_do_is_undone() {
    let link = upload();
    let text = encode(&link);
    for sent in [
        format!("https://example.org/rv/?workers=2{text}"),
        format!("<https://example.org/{text}>."),
        format!("{}\r\n  {}", &text[..76], &text[76..]),
        text.replace('&', "&amp;"),
        text.replace('-', "%2D"),
    ] {
        assert_eq!(decode(&sent).as_ref(), Ok(&link));
    }
}

#[test]
fn a_bad_link_names_its_key_and_the_cause() {
    let whole = encode(&upload());
    for (text, words) in [
        ("#v=3&data=new-kind&colour=red", ["newer version", "format 3"]),
        ("#data=twin-2&sead=4", ["unknown key", "\"sead\""]),
        ("#data=twin-7", ["\"data\"", "twin-1 to twin-6"]),
        ("#seed=-1", ["\"seed\"", "whole number"]),
        ("#effort=huge", ["\"effort\"", "quick, standard or thorough"]),
        ("#period=1-inf", ["\"period\"", "1-inf"]),
        ("#k-prior=NaN", ["\"k-prior\"", "largest K"]),
        ("#omit=1-99999999999", ["\"omit\"", "counted from 1"]),
        ("#sim-rows=20", ["\"sim-rows\"", "data=simulated"]),
        ("#check=xyz", ["\"check\"", "hexadecimal"]),
        ("#data=upload", ["uploaded", "\"rows\""]),
        (&format!("{}AAAA{}", &whole[..800], &whole[804..]), ["data", "damaged"]),
    ] {
        let message = decode(text).unwrap_err().to_string();
        assert!(words.iter().all(|word| message.contains(word)), "{text}: {message}");
    }
}

#[test]
fn a_link_cannot_unpack_past_the_limits() {
    let refusal = |bytes: &[u8]| {
        let rows = BASE64_URL_SAFE_NO_PAD.encode(miniz_oxide::deflate::compress_to_vec_zlib(bytes, 1));
        decode(&format!("#data=upload&rows={rows}")).unwrap_err().to_string()
    };
    assert!(refusal(&vec![0; 21_000_000]).contains("20 MB"));
    assert!(refusal(&[0xff, 0xff, 0xff, 0x7f, 1]).contains("20,000 rows"));
}

#[test]
fn a_hidden_truth_cannot_be_read_off_the_link() {
    let spelled =
        |hidden| encode(&Link::new(Study::new(DataSource::Simulated(Recipe { hidden, ..twin(2).unwrap() }))));
    assert!(spelled(false).contains("15.96"));
    assert!(!spelled(true).contains("15.96"));
}

#[test]
fn a_fingerprint_tells_why_numbers_differ() {
    let print = |settings: &str| {
        let (plan, outcomes) = run(&format!("#data=simulated&sim-rows=12&planets=0&{settings}"));
        assert_eq!(Fingerprint::of(&plan, &Report::new(&plan, &Outcomes::new())), None);
        Fingerprint::of(&plan, &Report::new(&plan, &outcomes)).unwrap()
    };
    let authors = print("methods=quadrature,laplace-epicycle");
    assert_eq!(authors.compare(&print("methods=laplace-epicycle,quadrature")), Reproduction::Exact);
    let edited = print("methods=quadrature,laplace-epicycle&jitter-prior=50");
    assert_eq!(authors.compare(&edited), Reproduction::OtherStudy);
    let older = Fingerprint { app: "0.0.1".into(), ..authors.clone() };
    assert_eq!(older.compare(&authors), Reproduction::Exact);
    assert!(older.verdict(&edited).contains("version 0.0.1"));
    let other_bits = Fingerprint { digest: format!("{}00000000", &authors.digest[..4]), ..authors.clone() };
    assert_eq!(authors.compare(&other_bits), Reproduction::Unexplained);
}

#[test]
fn every_key_is_documented() {
    let manual = include_str!("../../docs/links.md");
    assert_eq!(
        KEYS.iter().find(|key| !manual.contains(&format!("| `{}` |", key.name))).map(|key| key.name),
        None
    );
}
