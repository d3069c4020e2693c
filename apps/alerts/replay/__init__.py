"""What a monitor or saved scan would have done in the past. A replay stores nothing and sends nothing."""

from apps.alerts.replay.result import Detection, Replay, Track, build_replay

__all__ = ["Detection", "Replay", "Track", "build_replay"]
