//! The process that loads the library and calls it.
//!
//! It is a fork and starts no program, since the caller may be any program that uses this crate. The other threads of
//! the parent may hold locks, so our code in the child allocates nothing, and never returns.
//!
//! It first writes a line: [`READY`] and the solver's signature, or why it cannot start. Then it reads numbers of 32 bits.
//! Each is added to the solver, but for [`SOLVE`], after which come the assumptions, a zero, and the number of variables.
//! It answers with the solver's status as a byte, and after "satisfiable" with a byte for each variable.

#![allow(unsafe_code)]

use crate::runtime::memory::Inherited;
use crate::runtime::system::signal;
use std::ffi::{CStr, CString, c_char, c_int, c_void};
use std::fs::File;
use std::io::{BufReader, BufWriter, Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::ExitStatus;

pub const READY: &str = "ready ";
pub const SOLVE: i32 = i32::MIN;
pub const SATISFIABLE: u8 = 10;
pub const UNSATISFIABLE: u8 = 20;

/// It is killed when this is dropped.
pub struct Host {
    process: libc::pid_t,
    ending: Option<ExitStatus>,
    pub channel: UnixStream,
    _inherited: Inherited,
}

impl Host {
    pub fn start(library: &Path) -> std::io::Result<Host> {
        let library = CString::new(library.as_os_str().as_bytes())?;
        let (channel, theirs) = UnixStream::pair()?;
        let (mut commands, mut replies) = (BufReader::new(&theirs), BufWriter::new(&theirs));
        let nothing = File::options().read(true).write(true).open("/dev/null")?;
        let inherited = Inherited::by_fork();
        // SAFETY: the child runs only the code below, and the C library's loader and allocator, which survive a fork.
        match unsafe { libc::fork() } {
            -1 => Err(std::io::Error::last_os_error()),
            0 => {
                detach(&channel, &nothing);
                _ = serve(&library, &mut commands, &mut replies).and_then(|()| replies.flush());
                // SAFETY: ending at once runs none of the parent's handlers.
                unsafe { libc::_exit(0) }
            }
            process => Ok(Host {
                process,
                ending: None,
                channel,
                _inherited: inherited,
            }),
        }
    }

    fn wait(&mut self, flags: c_int) -> Option<ExitStatus> {
        let mut status = 0;
        // SAFETY: the pointer is to a live number.
        if self.ending.is_none() && unsafe { libc::waitpid(self.process, &mut status, flags) } != 0
        {
            self.ending = Some(ExitStatus::from_raw(status));
        }
        self.ending
    }

    /// `None` while it runs.
    pub fn ending(&mut self) -> Option<ExitStatus> {
        self.wait(libc::WNOHANG)
    }
}

impl Drop for Host {
    fn drop(&mut self) {
        // Once it is waited for, its number may be another's.
        if self.ending.is_none() {
            signal(-self.process, libc::SIGKILL);
            signal(self.process, libc::SIGKILL);
            self.wait(0);
        }
    }
}

/// The child gets a group of its own, prints nothing, and ends with its parent.
fn detach(parents_end: &UnixStream, nothing: &File) {
    // SAFETY: these calls touch no memory, and the child never uses the descriptors that they close.
    unsafe {
        libc::setpgid(0, 0);
        #[cfg(target_os = "linux")]
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
        libc::close(parents_end.as_raw_fd());
        for stream in 0..3 {
            libc::dup2(nothing.as_raw_fd(), stream);
        }
    }
}

type Handle = *mut c_void;

struct Functions {
    signature: extern "C" fn() -> *const c_char,
    init: extern "C" fn() -> Handle,
    add: extern "C" fn(Handle, i32),
    assume: extern "C" fn(Handle, i32),
    solve: extern "C" fn(Handle) -> c_int,
    val: extern "C" fn(Handle, i32) -> i32,
}

/// # Safety
///
/// The pointer is null, or to a text that ends in a zero and outlives its use.
unsafe fn text<'a>(pointer: *const c_char) -> &'a [u8] {
    if pointer.is_null() {
        return b"";
    }
    // SAFETY: the caller says so.
    unsafe { CStr::from_ptr(pointer) }.to_bytes()
}

/// # Safety
///
/// `F` is the type of a pointer to the function of that name.
unsafe fn function<F>(library: Handle, name: &CStr) -> Option<F> {
    // SAFETY: the library is loaded, and the caller vouches for the type.
    unsafe {
        let address = libc::dlsym(library, name.as_ptr());
        (!address.is_null()).then(|| std::mem::transmute_copy(&address))
    }
}

/// After `None`, `dlerror` has the cause.
fn load(path: &CStr) -> Option<Functions> {
    // SAFETY: these are the signatures of IPASIR. A library that has others can harm only this process.
    unsafe {
        let library =
            Some(libc::dlopen(path.as_ptr(), libc::RTLD_NOW)).filter(|own| !own.is_null())?;
        Some(Functions {
            signature: function(library, c"ipasir_signature")?,
            init: function(library, c"ipasir_init")?,
            add: function(library, c"ipasir_add")?,
            assume: function(library, c"ipasir_assume")?,
            solve: function(library, c"ipasir_solve")?,
            val: function(library, c"ipasir_val")?,
        })
    }
}

fn write_line(replies: &mut impl Write, start: &str, text: &[u8]) -> std::io::Result<()> {
    let line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
    [start.as_bytes(), line, b"\n"]
        .iter()
        .try_for_each(|part| replies.write_all(part))
}

fn serve(path: &CStr, commands: &mut impl Read, replies: &mut impl Write) -> std::io::Result<()> {
    let Some(ipasir) = load(path) else {
        // SAFETY: the message lives until the loader is called again.
        return write_line(replies, "", unsafe { text(libc::dlerror()) });
    };
    // SAFETY: IPASIR's signature is a constant text.
    write_line(replies, READY, unsafe { text((ipasir.signature)()) })?;
    replies.flush()?;
    let solver = (ipasir.init)();
    let mut next = || {
        let mut bytes = [0; 4];
        commands
            .read_exact(&mut bytes)
            .map(|()| i32::from_ne_bytes(bytes))
    };
    loop {
        let literal = next()?;
        if literal != SOLVE {
            (ipasir.add)(solver, literal);
            continue;
        }
        while let assumption @ (..=-1 | 1..) = next()? {
            (ipasir.assume)(solver, assumption);
        }
        let (variables, status) = (
            next()?,
            u8::try_from((ipasir.solve)(solver)).unwrap_or(u8::MAX),
        );
        replies.write_all(&[status])?;
        for variable in (1..=variables).filter(|_| status == SATISFIABLE) {
            replies.write_all(&[u8::from((ipasir.val)(solver, variable) > 0)])?;
        }
        replies.flush()?;
    }
}
