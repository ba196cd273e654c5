//! Each importer refuses a text or translates it to one that compiles.
#![no_main]

use rte_cli::import::{burg, timbuk, xml};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for import in [burg::import, timbuk::import, xml::import] {
        match import(text, "Imported") {
            Err(problem) => rte_fuzz::render(text, &problem),
            Ok(imported) => {
                imported.warnings.iter().for_each(|warning| rte_fuzz::render(text, warning));
                let report = rte_fuzz::compile(&imported.text).report;
                assert!(!report.has_errors(), "{}\n{:#?}", imported.text, report.diagnostics);
            }
        }
    }
});
