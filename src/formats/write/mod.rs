//! From the model to text: one module for each format, and those that they share.

pub mod aiger;
mod certificate;
pub mod code;
pub mod comparisons;
pub mod declaration;
pub mod dimacs;
pub mod dot;
pub mod fingerprint;
pub mod formula_text;
pub mod guards;
pub mod hoa;
pub mod icnf;
pub mod json_answer;
pub mod kiss2;
pub mod lines;
pub mod markup;
pub mod output;
pub mod picture;
pub mod rows;
pub mod smtlib;
pub mod stamp;
pub mod table;
pub mod text_answer;
pub mod traces;
mod unnamed;
pub mod vcd;
pub mod wishes;
