"""On a machine with an NVIDIA GPU: install CuPy, run the CUDA tests on the GPU, and measure it."""

from bootstrap import install, python

install("dev,cuda")
python("-m", "pytest", "--gpu", "-m", "cuda")
python("scripts/benchmarks/on_a_gpu.py")
