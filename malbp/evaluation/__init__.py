"""The one plain evaluator, which every plan passes before a user sees it."""
