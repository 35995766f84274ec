//! Initialization, timing and failures of the card itself.

use barelcd_storage::Error;
use barelcd_storage_sim::{CardKind, Fault, read_file};

use crate::{KERNEL, boot_card, replace_cmdline};

#[test]
fn no_register_is_touched_until_a_task_is_polled() {
    let card = boot_card();
    let storage = card.storage();
    let mut task = storage.spawn(async |_| Ok(()));
    assert_eq!(card.register_accesses(), 0);
    while card.step(&storage, &mut task).is_none() {}
    assert!(card.register_accesses() > 0);
    assert_eq!(card.writes(), []);
}

#[test]
fn every_kind_of_card_is_written_even_at_its_slowest() {
    for kind in [
        CardKind::Version1,
        CardKind::StandardCapacity,
        CardKind::HighCapacity,
    ] {
        let card = boot_card();
        card.options().kind = kind;
        card.options().power_up_nanos = 1_000_000_000;
        card.options().programming_nanos = 500_000_000;
        assert_eq!(replace_cmdline(&card), Ok(()), "{kind:?}");
        assert_eq!(read_file(&card.image(), "cmdline.txt").unwrap(), b"new");
    }
}

#[test]
fn a_missing_card_is_reported_and_works_once_it_is_inserted() {
    let card = boot_card();
    card.options().is_present = false;
    assert_eq!(replace_cmdline(&card), Err(Error::NoCard));
    card.options().is_present = true;
    assert_eq!(replace_cmdline(&card), Ok(()));
}

#[test]
fn a_card_that_never_powers_up_times_out() {
    let card = boot_card();
    card.options().power_up_nanos = u64::MAX;
    assert_eq!(
        replace_cmdline(&card),
        Err(Error::Timeout("initialization"))
    );
}

#[test]
fn a_write_protected_card_is_read_but_not_written() {
    let card = boot_card();
    card.options().is_write_protected = true;
    assert_eq!(replace_cmdline(&card), Err(Error::WriteProtected));
    let kernel = card.run(async |files| files.read("KERNEL8.IMG", 100).await);
    assert_eq!(kernel, Ok(Some(KERNEL.to_vec())));
}

#[test]
fn a_failure_at_any_write_is_reported_and_leaves_a_whole_file() {
    let healthy = boot_card();
    replace_cmdline(&healthy).unwrap();
    // Data, two tables, the directory, and two tables again.
    assert_eq!(healthy.writes().len(), 6);
    for fault in [
        Fault::PowerCut,
        Fault::SilentlyDropped,
        Fault::DataCrc,
        Fault::ProgrammingError,
    ] {
        for count in 0..6 {
            let card = boot_card();
            card.options().fault = Some((count, fault));
            let error = replace_cmdline(&card).unwrap_err();
            let contents = read_file(&card.image(), "cmdline.txt").unwrap();
            assert_eq!(
                contents,
                if count < 4 { b"old" } else { b"new" },
                "{fault:?} {count}"
            );
            let admits_change = matches!(error, Error::FailedAfterChange(_));
            assert!(admits_change || count < 4, "{fault:?} {count}: {error}");
            card.options().fault = None;
            assert_eq!(replace_cmdline(&card), Ok(()), "{fault:?} {count}");
        }
    }
}

#[test]
fn a_card_that_stays_busy_times_out() {
    let card = boot_card();
    card.options().fault = Some((0, Fault::StuckBusy));
    assert_eq!(replace_cmdline(&card), Err(Error::Timeout("a write")));
}

#[test]
fn after_a_read_error_a_task_writes_nothing_even_if_it_ignores_the_error() {
    let card = boot_card();
    let image = card.image();
    let block = image
        .chunks(512)
        .position(|block| block.starts_with(b"old"));
    card.options().unreadable_block = block.map(|block| block as u32);
    let result = card.run(async |files| {
        assert!(files.read("cmdline.txt", 100).await.is_err());
        files.replace("other.txt", b"x").await
    });
    assert!(
        matches!(result, Err(Error::Command { index: 17, .. })),
        "{result:?}"
    );
    assert_eq!(card.writes(), []);
}

#[test]
fn a_second_task_waits_for_the_first() {
    let card = boot_card();
    let storage = card.storage();
    let mut first = storage.spawn(async |files| files.replace("cmdline.txt", b"new").await);
    let mut second = storage.spawn(async |files| files.read("cmdline.txt", 9).await);
    while card.step(&storage, &mut first).is_none() {
        assert_eq!(card.step(&storage, &mut second), None);
    }
    let result = std::iter::repeat_with(|| card.step(&storage, &mut second))
        .flatten()
        .next();
    assert_eq!(result, Some(Ok(Some(b"new".to_vec()))));
}

#[test]
fn a_task_that_is_dropped_during_a_write_does_not_disturb_the_next() {
    for count in 1..6 {
        let card = boot_card();
        card.options().programming_nanos = 50_000_000;
        let storage = card.storage();
        let mut task = storage.spawn(async |files| files.replace("cmdline.txt", b"other").await);
        while card.writes().len() < count {
            assert_eq!(card.step(&storage, &mut task), None);
        }
        drop(task);
        let mut next = storage.spawn(async |files| files.replace("cmdline.txt", b"new").await);
        let mut steps = (0..100_000).filter_map(|_| card.step(&storage, &mut next));
        assert_eq!(steps.next(), Some(Ok(())));
        assert_eq!(read_file(&card.image(), "cmdline.txt").unwrap(), b"new");
    }
}
