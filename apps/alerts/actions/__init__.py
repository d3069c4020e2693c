from apps.alerts.actions.reporting import report_signals, withdraw_signals

__all__ = ["report_signals", "withdraw_signals"]
