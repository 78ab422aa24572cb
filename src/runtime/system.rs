//! Every call into the operating system, the C library and the C++ runtime that the standard library
//! lacks. They stand behind functions that are safe to call.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicPtr, Ordering::SeqCst};

/// A negative number is a group.
pub fn signal(process: i32, signal: libc::c_int) {
    // SAFETY: sending a signal touches no memory.
    unsafe { libc::kill(process, signal) };
}

/// The child then ends even if we are killed outright.
pub fn end_with_parent(command: &mut Command) {
    #[cfg(target_os = "linux")]
    // SAFETY: `prctl` is safe to call between fork and exec.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
            Ok(())
        });
    }
}

/// How the process has ended and what it has used, unless it still runs.
pub fn try_reap(process: u32) -> Option<(ExitStatus, libc::rusage)> {
    let mut status = 0;
    // SAFETY: `rusage` is plain numbers, for which zero is valid.
    let mut usage = unsafe { std::mem::zeroed::<libc::rusage>() };
    // SAFETY: both pointers are to live values of the right type.
    let waited = unsafe { libc::wait4(process as i32, &mut status, libc::WNOHANG, &mut usage) };
    (waited != 0).then(|| (ExitStatus::from_raw(status), usage))
}

/// A write past `ulimit -f` then fails like one to a full disk.
pub fn survive_file_size_limit() {
    // SAFETY: ignoring a signal runs no code.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

/// Lets a child of `fork` know that it is one.
pub fn count_forks() {
    // SAFETY: the handler only adds to an atomic number, which a child may do at once.
    unsafe { libc::pthread_atfork(None, None, Some(boundsynth_data::budget::fork::after_fork)) };
}

/// Writes each text to its file descriptor and ends the process, with no allocation.
pub fn exit_saying(texts: &[(i32, &str)], status: i32) -> ! {
    for (descriptor, text) in texts {
        // SAFETY: the pointer and length are those of a live string.
        unsafe { libc::write(*descriptor, text.as_ptr().cast(), text.len()) };
    }
    // SAFETY: ending the process at once runs no code that could see a half-made value.
    unsafe { libc::_exit(status) }
}

/// Address space that is never touched, but for its first word, which holds its length.
static RESERVE: AtomicPtr<usize> = AtomicPtr::new(std::ptr::null_mut());

/// Takes address space, unless some is set aside already.
pub fn set_aside(bytes: usize) {
    if !RESERVE.load(SeqCst).is_null() || bytes < size_of::<usize>() {
        return;
    }
    let access = libc::PROT_READ | libc::PROT_WRITE;
    let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
    // SAFETY: a new anonymous mapping overlaps nothing.
    let address = unsafe { libc::mmap(std::ptr::null_mut(), bytes, access, kind, -1, 0) };
    if address != libc::MAP_FAILED {
        // SAFETY: the mapping is aligned, writable, and at least one word long.
        unsafe { address.cast::<usize>().write(bytes) };
        replace_reserve(address.cast());
    }
}

/// Gives back what was set aside.
pub fn release_reserve() {
    replace_reserve(std::ptr::null_mut());
}

fn replace_reserve(new: *mut usize) {
    let old = RESERVE.swap(new, SeqCst);
    if !old.is_null() {
        // SAFETY: `set_aside` has made this mapping, and the swap has left it to this thread alone.
        unsafe { libc::munmap(old.cast(), old.read()) };
    }
}

/// Gives the system back what the C library's allocator holds free. Otherwise a later job could fill
/// those pages again, and its limit would not count them.
pub fn return_free_pages() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    malloc_trim(0);
}

/// Keeps the C library's allocator and mimalloc from hoarding address space.
#[cfg(feature = "cli")]
pub fn spare_address_space() {
    /// mimalloc's option for the KiB that it takes at once; a gigabyte by default.
    const ARENA_RESERVE: libc::c_int = 23;
    mi_option_set(ARENA_RESERVE, 32 << 10);
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    mallopt(libc::M_ARENA_MAX, 1);
}

/// C++ calls it when `new` fails, and tries again if it returns.
pub type NewHandler = extern "C-unwind" fn();

// SAFETY: these are the signatures in the C library, in mimalloc and in the C++ runtime, and any
// arguments of these types are valid.
unsafe extern "C-unwind" {
    safe fn malloc_trim(keep: usize) -> libc::c_int;
    safe fn mallopt(option: libc::c_int, value: libc::c_int) -> libc::c_int;
    safe fn mi_option_set(option: libc::c_int, value: libc::c_long);
    /// `std::set_terminate`.
    #[link_name = "_ZSt13set_terminatePFvvE"]
    pub safe fn set_terminate(handler: extern "C" fn()) -> Option<extern "C" fn()>;
    /// `std::set_new_handler`.
    #[link_name = "_ZSt15set_new_handlerPFvvE"]
    pub safe fn set_new_handler(handler: NewHandler) -> Option<NewHandler>;
    /// What `new` does without a handler.
    #[link_name = "_ZSt17__throw_bad_allocv"]
    pub safe fn throw_bad_alloc() -> !;
}

/// What a process does about its allocations. Neither function may unwind.
pub trait Watcher {
    /// Runs before each one.
    fn before_allocating() {}

    /// Says whether to ask the system again.
    fn on_refusal() -> bool;
}

/// An allocator whose watcher hears of it when the system refuses memory.
pub struct Watched<A, W> {
    /// It does the work.
    pub inner: A,
    /// Only its type matters.
    pub watcher: W,
}

impl<A, W: Watcher> Watched<A, W> {
    fn granted(&self, allocate: impl Fn() -> *mut u8) -> *mut u8 {
        W::before_allocating();
        loop {
            let block = allocate();
            if !block.is_null() || !W::on_refusal() {
                return block;
            }
        }
    }
}

// SAFETY: each call goes to the inner allocator unchanged, and is repeated only after it has failed.
unsafe impl<A: GlobalAlloc, W: Watcher> GlobalAlloc for Watched<A, W> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller keeps the contract of this same method.
        self.granted(|| unsafe { self.inner.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: our caller keeps the contract of this same method.
        self.granted(|| unsafe { self.inner.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: our caller keeps the contract of this same method, and a failure leaves the block as it was.
        self.granted(|| unsafe { self.inner.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: our caller keeps the contract of this same method.
        unsafe { self.inner.dealloc(block, layout) }
    }
}
