import os

# Before numpy loads. Our matrices are small, and a second BLAS thread only spins on the core that another page needs.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
