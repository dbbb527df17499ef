//! Checks move between threads, and an allocator that keeps memory for each thread holds several times what is in use.

#[global_allocator]
static ALLOCATOR: tikv_jemallocator::Jemalloc = tikv_jemallocator::Jemalloc;

/// One arena, which gives freed pages back within a second, and small caches for threads.
#[allow(unsafe_code, reason = "jemalloc reads its options from a pointer to a C string with this name")]
#[unsafe(export_name = "_rjem_malloc_conf")]
static OPTIONS: &[u8; 46] = b"narenas:1,dirty_decay_ms:1000,tcache_max:1024\0";
