//! Prepares the grammars. Given a grammar's path, it only runs LALRPOP on that: the `expansion` section times it so.

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").ok_or("OUT_DIR is not set")?);

    #[cfg(feature = "peers")]
    {
        if let Some(grammar) = env::args_os().nth(1) {
            return lalrpop::Configuration::new().force_build(true).set_out_dir(out).process_file(grammar);
        }
        lalrpop::Configuration::new().emit_rerun_directives(true).set_in_dir("src").set_out_dir(&out).process()?;
        println!("cargo::rustc-env=BUILD_SCRIPT={}", env::current_exe()?.display());
    }

    println!("cargo::rerun-if-changed=../examples/java/grammar.rs");
    let java = fs::read_to_string("../examples/java/grammar.rs")?.replace("//!", "//");
    fs::write(out.join("java_with_tree.rs"), java.replace("pub CompilationUnit", "#[tree] pub CompilationUnit"))?;

    // The example's grammar is private, so it needs `include!`, which takes no inner doc comments.
    println!("cargo::rerun-if-changed=../examples/calc.rs");
    Ok(fs::write(out.join("calc.rs"), fs::read_to_string("../examples/calc.rs")?.replace("//!", "//"))?)
}
