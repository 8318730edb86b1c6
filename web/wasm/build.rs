//! Gives the module the stack that the core needs, and a limit on its memory that a browser tab survives.

fn main() {
    if std::env::var("CARGO_CFG_TARGET_ARCH").as_deref() == Ok("wasm32") {
        println!("cargo::rustc-link-arg-cdylib=-zstack-size={}", 8 << 20);
        println!("cargo::rustc-link-arg-cdylib=--max-memory={}", 2_u64 << 30);
    }
}
