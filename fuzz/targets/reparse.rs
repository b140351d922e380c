#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| tag_lsp_fuzz::reparse(text));
