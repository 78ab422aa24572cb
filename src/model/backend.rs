//! The choice of a solver.

use super::format::EncodingFormat;
use std::any::Any;
use std::panic::AssertUnwindSafe;
use std::path::PathBuf;
use std::sync::Arc;

/// A solver, parsed from `auto`, `cadical`, `varisat`, `kissat`, `z3`, `dimacs:COMMAND`, `smtlib:COMMAND`,
/// `qdimacs:COMMAND` or `ipasir:LIBRARY`, or one of your own from [`Backend::rustsat`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Backend {
    pub(crate) kind: BackendKind,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum BackendKind {
    #[default]
    Auto,
    /// By its name.
    BuiltIn(&'static str),
    /// A program, with its arguments.
    Outside {
        format: EncodingFormat,
        command: Vec<String>,
    },
    /// A shared library with the functions of IPASIR.
    Library(PathBuf),
    Plugin(Plugin),
}

/// What makes a library user's solver. Only the backend layer knows its type.
#[derive(Debug)]
pub struct Plugin(pub AssertUnwindSafe<Arc<dyn Any + Send + Sync>>);

impl Clone for Plugin {
    fn clone(&self) -> Plugin {
        Plugin(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl PartialEq for Plugin {
    fn eq(&self, other: &Plugin) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Plugin {}

impl Backend {
    pub(crate) fn is_auto(&self) -> bool {
        self.kind == BackendKind::Auto
    }

    /// Whether it runs in a process of its own.
    pub(crate) fn is_outside(&self) -> bool {
        matches!(
            self.kind,
            BackendKind::Outside { .. } | BackendKind::Library(_)
        )
    }
}
