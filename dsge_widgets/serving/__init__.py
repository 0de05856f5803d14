"""Getting the lessons to a reader: Voila, JupyterLab, JupyterHub and Binder."""


class CommandError(Exception):
    """A command cannot do what was asked, for a reason that the user can mend."""
