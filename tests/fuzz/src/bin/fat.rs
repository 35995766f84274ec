#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    barelcd_storage_sim::fuzz::corrupted_card(bytes);
});
