//! Matchers, against the naive interpreter and the table of cases.

mod oracle;
