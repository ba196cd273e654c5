//! Any text is an `.rte` file that compiles or has errors, and either way expands.
#![no_main]

use rte_compiler::front::syntax::source::decode;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // With `include`, an input could name any file of this machine.
    let Some(text) = decode(bytes.to_vec()).ok().filter(|text| !text.contains("include")) else {
        return;
    };
    rte_compiler::emit::items(&rte_fuzz::compile(&text), "::rte_runtime".parse().unwrap());
});
