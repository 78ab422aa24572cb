//! Coverability: languages, the certificates that a tree covers one, and such trees.

mod certificate;
mod language;
mod tree;

pub use certificate::{
    Bottleneck, CrowdedWord, Flow, Group, Need, RankedWeight, Shortage, TreeStep,
};
pub use language::{Language, MAX_DETERMINIZED, OutputLanguage};
pub use tree::{Child, Tree};
