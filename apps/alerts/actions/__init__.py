from apps.alerts.actions.reporting import move_to_source, report_signals, retire_source, withdraw_signals

__all__ = ["move_to_source", "report_signals", "retire_source", "withdraw_signals"]
