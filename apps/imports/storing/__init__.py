"""From what the reader found to the registry.

`originals` opens an upload. Each file then becomes a `Plan` (of `counts`, `lists` or `boundaries`), which can say what
it would change, store it, and undo it. `running` does that for all the files of an import at once.
"""
