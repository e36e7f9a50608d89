//! Links, study files and the command line.

mod command_line;
mod files;
mod golden;
mod links;
#[path = "../reading/outside.rs"]
mod outside;
mod properties;

use rv_evidence::study::link::decode;
use rv_evidence::study::{Outcomes, Plan, Runner};

fn plan_of(link: &str) -> Plan {
    decode(link).unwrap().study.plan_without_challenge().unwrap()
}

fn run(link: &str) -> (Plan, Outcomes) {
    let plan = plan_of(link);
    let outcomes = Runner::new(|| 0.0).run(&plan);
    (plan, outcomes)
}

fn path(within_tests: &str) -> String {
    format!("{}/tests/{within_tests}", env!("CARGO_MANIFEST_DIR"))
}
