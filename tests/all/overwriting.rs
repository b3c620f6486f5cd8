//! No run loses a file, or what a file's owner has set on it.

use crate::support::*;

#[test]
#[cfg(unix)]
fn a_replaced_file_keeps_its_permissions() {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::with(&[("m.obj", TRIANGLE)]);
    for mode in [0o600, 0o664, 0o444] {
        let name = format!("{mode:o}.png");
        folder.write(&name, "old");
        std::fs::set_permissions(folder.path(&name), PermissionsExt::from_mode(mode)).unwrap();
        folder.ok(&format!("m.obj --size 8x8 -o {name}"));
        assert_eq!(folder.picture(&name).width(), 8);
        assert_eq!(folder.path(&name).metadata().unwrap().permissions().mode() & 0o777, mode);
    }
}
