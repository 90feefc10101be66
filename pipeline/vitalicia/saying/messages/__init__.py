"""Every warning, reason and source that a run can store, in both languages: a module of `Wording`s for each subject."""
