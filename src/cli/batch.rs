#[derive(clap::Args)] pub struct Batch {} impl Batch { pub fn run(self) -> crate::error::Result<u8> { Ok(0) } }
#[derive(clap::Args)] pub struct Report {} impl Report { pub fn run(self) -> crate::error::Result<u8> { Ok(0) } }
#[derive(clap::Args)] pub struct Generate {} impl Generate { pub fn run(self) -> crate::error::Result<u8> { Ok(0) } }
