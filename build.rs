//! Lists the models in `papers/` and `examples/`, so that the command carries them.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let mut table = String::new();
    for folder in ["papers", "examples"] {
        println!("cargo::rerun-if-changed={folder}");
        let mut files: Vec<_> =
            fs::read_dir(folder)?.map(|file| Ok(file?.file_name())).collect::<io::Result<_>>()?;
        files.sort();
        for name in files.iter().filter_map(|file| file.to_str()?.strip_suffix(".rgp")) {
            let path = format!("/{folder}/{name}.rgp");
            table += &format!(
                "({folder:?}, {name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), {path:?}))),\n"
            );
        }
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    fs::write(out.join("built_in.rs"), format!("&[\n{table}]"))
}
