"""How alerts and replays look: their words, sentences, tables, charts and maps."""
