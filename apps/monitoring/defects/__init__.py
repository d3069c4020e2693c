"""Birth-defect monitors: one anomaly group in one area, watched by Z, CUSUM and sets."""
