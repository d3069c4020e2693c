"""Birth defects: the monitored groups, and case records."""
