//! The flags that change only the speed.

use clap::Args;
use frusta::{Renderer, Result, SimdLevel};

use crate::errors::usage;

const MOST_THREADS: i64 = 1024;

#[derive(Args, Clone)]
#[command(next_help_heading = "Speed (never changes the pixels)")]
pub(crate) struct Machine {
    /// How many threads [default: all cores]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(0..=MOST_THREADS))]
    threads: Option<u32>,
    /// auto, scalar, sse4, avx2, avx512 or neon
    #[arg(
        long,
        value_name = "LEVEL",
        default_value = "auto",
        ignore_case = true,
        hide_possible_values = true
    )]
    pub(super) simd: SimdLevel,
}

impl Machine {
    /// Starts the threads, and refuses an instruction set that this CPU lacks.
    pub fn start(&self) -> Result<Renderer> {
        // Nested tasks pile up on a thread's stack, each with a tile's scratch memory.
        const STACK: usize = 16 << 20;
        let pool =
            rayon::ThreadPoolBuilder::new().num_threads(self.threads.unwrap_or(0) as usize).stack_size(STACK);
        pool.build_global().map_err(|error| usage(format!("the threads cannot be started: {error}")))?;
        Renderer::with_simd(self.simd)
    }
}
