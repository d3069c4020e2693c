"""One module for each question that a page or the API answers. Every answer is already hidden for its reader."""
