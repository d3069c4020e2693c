"""The one reader of tables. It needs no database.

A file becomes `sheets` of text. In each, `blocks` finds the tables; `columns` and `headings` cut a table into strips
of labels; `axes` recognises what each strip lists, and `meanings` what each label says. `tables` gives every number
the facets of its row and column, and `coordinates` completes them from the title and the user's answers.
"""
