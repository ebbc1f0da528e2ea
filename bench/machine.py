"""Holds this process to one core, and with --avx2 on its command line the peers to that instruction set."""

import os
import sys

CORES = os.sched_getaffinity(0)
os.sched_setaffinity(0, {max(CORES)})

ONLY_AVX2 = "--avx2" in sys.argv
if ONLY_AVX2:
    sys.argv.remove("--avx2")
    os.environ |= {
        "XLA_FLAGS": "--xla_cpu_max_isa=AVX2",
        "NUMBA_CPU_NAME": "haswell",
        "NUMBA_CPU_FEATURES": "",
        "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR",
        "OPENBLAS_CORETYPE": "Haswell",
    }
