"""JupyterHub for one class on one Linux machine. See docs/hosting.md.

Students log in with their accounts on the machine, and those in the group `dsge` are let in.
Each one's server runs as that account, on a copy of the lessons in ~/dsge-lessons.
"""

import sys

c = get_config()  # noqa: F821

# Passwords cross this connection, so it stays on loopback. Put an HTTPS proxy in front, or set
# ssl_cert and ssl_key and bind to "https://:443".
c.JupyterHub.bind_url = "http://127.0.0.1:8000"

c.JupyterHub.authenticator_class = "pam"
c.PAMAuthenticator.allowed_groups = {"dsge"}

c.Spawner.cmd = [sys.executable, "-m", "dsge_widgets", "lab", "--for-hub"]
c.Spawner.default_url = "/voila/render/index.ipynb"

# A whole class logs in within the same minute.
c.Spawner.http_timeout = 180
c.JupyterHub.active_server_limit = 60
