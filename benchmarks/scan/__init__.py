"""Speed, level and power of the scan statistics. Run each from the project's root: python -m benchmarks.scan.NAME"""
