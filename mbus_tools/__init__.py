"""The command line, simulator, demo, benchmarks and fuzzer of the M-Bus integration."""
