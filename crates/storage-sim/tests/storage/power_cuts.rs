//! A power cut after every block that a save or an update writes.
//!
//! The model logs the writes. They are applied to an image one at a time, and after each, mtools
//! reads every file and fsck.fat checks the file system.

use std::process::Command;

use barelcd_storage_sim::SdCard;

use crate::KERNEL;
use crate::tools::{Contents, Partition};

/// A file's name and its new contents, or `None` to delete it.
type Change = (&'static str, Option<Vec<u8>>);

/// The starts of fsck.fat's lines about lost clusters, a stale copy of the table and an unknown free count.
const HARMLESS: [&str; 5] = [
    "Reclaimed ",
    "FATs differ but appear to be intact",
    "  Using first FAT",
    "Free cluster summary uninitialized",
    "Leaving filesystem unchanged",
];

fn noise(seed: u64, bytes: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..bytes).map(|_| random.u8(..)).collect()
}

fn kernel(seed: u64, bytes: usize) -> Vec<u8> {
    [&noise(seed, bytes), KERNEL].concat()
}

fn save() -> Vec<Change> {
    vec![
        ("cmdline.txt", Some(b"lcd.size=20x4".to_vec())),
        ("barelcd-startup.txt", Some(noise(1, 1100))),
    ]
}

fn fill(partition: &Partition, kernel_bytes: usize) {
    partition.add("kernel8.img", &kernel(2, kernel_bytes));
    partition.add("cmdline.txt", b"lcd.size=16x2");
    partition.add("A file of the user's.txt", &noise(3, 3000));
    partition.tool("mmd", &["::overlays"]);
    partition.add("overlays/disable-bt.dtbo", &noise(4, 1500));
}

/// Leaves gaps of one cluster, between files that are long enough to put them in different blocks of the table.
fn fragment(partition: &Partition, cluster_bytes: usize, gaps: u64) {
    for gap in 0..gaps {
        partition.add(&format!("gap{gap}"), b"x");
        partition.add(&format!("keep{gap}"), &noise(gap, 130 * cluster_bytes));
    }
    partition.tool("mdel", &["::gap*"]);
}

fn apply(card: &SdCard, changes: &[Change]) {
    let changes = changes.to_vec();
    let result = card.run(async move |files| {
        for (name, contents) in changes {
            match contents {
                Some(contents) => files.replace(name, &contents).await?,
                None => _ = files.delete(name).await?,
            }
        }
        Ok(())
    });
    assert_eq!(result, Ok(()));
}

/// With `retries`, the driver also has to finish the job on each image that has lost clusters.
fn cut_after_every_write(partition: &Partition, changes: &[Change], retries: bool) {
    let original_findings = partition.findings();
    // The files before the first change, and after each.
    let mut versions: Vec<Contents> = vec![partition.contents()];
    for (name, contents) in changes {
        let mut version = versions.last().unwrap().clone();
        match contents {
            Some(contents) => version.insert(name.to_string(), contents.clone()),
            None => version.remove(*name),
        };
        versions.push(version);
    }
    let card = SdCard::new(partition.card_image());
    apply(&card, changes);

    let (mut version, mut has_lost_clusters) = (0, false);
    for (count, write) in card.writes().iter().enumerate() {
        partition.apply(write);
        let contents = partition.contents();
        version += usize::from(contents != versions[version]);
        assert!(
            versions.get(version) == Some(&contents),
            "the files are wrong after write {count}"
        );
        let findings = partition.findings();
        for line in findings
            .iter()
            .filter(|line| !original_findings.contains(line))
        {
            assert!(
                HARMLESS.iter().any(|it| line.starts_with(it)),
                "after write {count}: {findings:#?}"
            );
        }
        if findings.iter().any(|line| line.starts_with(HARMLESS[0])) {
            has_lost_clusters = true;
            if retries {
                let card = SdCard::new(partition.card_image());
                apply(&card, changes);
                let finished = Partition::of_card(&card.image()).contents();
                assert!(
                    versions.last() == Some(&finished),
                    "a retry after write {count}"
                );
            }
        }
    }
    assert_eq!(version, changes.len());
    assert!(has_lost_clusters, "fsck.fat's messages have changed");
    assert_eq!(partition.findings(), original_findings);
}

fn save_update_and_forget(partition: &Partition, kernel_bytes: usize, retries: bool) {
    cut_after_every_write(partition, &save(), retries);
    let update = ("kernel8.img", Some(kernel(5, kernel_bytes)));
    cut_after_every_write(partition, &[update, ("barelcd-startup.txt", None)], retries);
}

#[test]
fn a_fragmented_fat16_card_survives_every_cut() {
    let partition = Partition::format(16, 1, 4, true);
    fill(&partition, 1000);
    fragment(&partition, 512, 3);
    save_update_and_forget(&partition, 2000, true);
}

#[test]
fn a_fat32_card_survives_every_cut_while_its_root_folder_grows() {
    let partition = Partition::format(32, 1, 34, false);
    fill(&partition, 1000);
    // 14 of the folder's 16 slots are then used, and the new name needs three.
    (0..7).for_each(|number| partition.add(&format!("f{number}"), b"x"));
    save_update_and_forget(&partition, 2000, false);
}

#[test]
#[ignore = "slow"]
fn slow_cards_from_mkfs_fat_survive_every_cut() {
    for (bits, blocks_per_cluster, mebibytes) in [(16, 4, 16), (32, 1, 34), (32, 2, 68)] {
        for gaps in [0, 6] {
            let partition = Partition::format(bits, blocks_per_cluster, mebibytes, true);
            fill(&partition, 80_000);
            if gaps > 0 {
                fragment(&partition, 512 * blocks_per_cluster as usize, gaps);
            }
            save_update_and_forget(&partition, 70_000, bits == 16);
        }
    }
}

#[test]
#[ignore = "slow"]
fn slow_cards_from_lcdctl_survive_every_cut_of_a_whole_image() {
    let root = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
    let folder = tempfile::tempdir().unwrap();
    for name in ["bootcode.bin", "start.elf", "fixup.dat"] {
        std::fs::write(folder.path().join(name), noise(6, 5000)).unwrap();
    }
    let image = folder.path().join("card.img");
    let status = Command::new(env!("CARGO"))
        .current_dir(root)
        .args(["run", "--quiet", "--package", "lcdctl", "--", "sdcard"])
        .arg(folder.path())
        .arg("--output")
        .arg(&image)
        .status();
    assert!(status.unwrap().success());
    let partition = Partition::of_card(&std::fs::read(image).unwrap());
    fragment(&partition, 512, 6);
    let image_bytes = partition.contents()["kernel8.img"].len();
    save_update_and_forget(&partition, image_bytes, false);
}
