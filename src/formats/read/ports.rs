//! What a machine reads and writes, by its own file.

pub struct Ports {
    pub reads: Vec<String>,
    pub writes: Vec<String>,
    pub are_letters: bool,
}
