"""What a reader sees of a scan. All of it starts from `findings`, which holds only what that reader may see."""
