//! The page.

fn main() {
    sunward::web::main();
}
