//! Numerical tools that know no astronomy. All give the same bits natively and in the browser.

pub mod real;
