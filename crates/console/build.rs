fn main() {
    // The compiler notices an edit to an embedded file, but not a new file.
    println!("cargo::rerun-if-changed=web");
}
