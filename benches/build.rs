fn main() {
    println!("cargo::rerun-if-changed=src/json/lalrpop.lalrpop");
    #[cfg(feature = "peers")]
    lalrpop::process_src().expect("the LALRPOP grammars are valid");
}
