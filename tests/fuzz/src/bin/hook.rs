#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    barelcd_test_kit::web::check_hook(bytes);
});
