//! What is found in Rust source is exactly what stands between the brackets of an invocation.
#![no_main]

use rte_cli::input::format::Format;
use rte_cli::input::rust::invocations;

libfuzzer_sys::fuzz_target!(|text: &str| {
    Format::of("input".as_ref(), text);
    match invocations(text) {
        Err(problem) => rte_fuzz::render(text, &problem),
        Ok(found) => {
            found.skipped.iter().for_each(|problem| rte_fuzz::render(text, problem));
            for body in found.bodies {
                let brackets = [text.as_bytes()[body.start - 1], text.as_bytes()[body.end]];
                assert!([b"{}", b"()", b"[]"].contains(&&brackets), "{body:?} is not in brackets");
            }
        }
    }
});
