"""From a decision rule to paths, responses, moments, errors and prices."""
