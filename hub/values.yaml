# Values for JupyterHub's Helm chart. UNTESTED: no cluster has run them. See docs/hosting.md.
# Add your institution's login under hub.config: the chart's default lets anyone in.
singleuser:
  image:
    # The chart runs as user 1000 and mounts each student's files at /home/jovyan. Build it with
    #   repo2docker --no-run --user-name=jovyan --user-id=1000 \
    #     --target-repo-dir=/srv/dsge-widgets --image-name=NAME:TAG .
    name: YOUR_REGISTRY/dsge-widgets
    tag: YOUR_TAG
  cmd: [dsge-widgets, lab, --for-hub, /home/jovyan/dsge-lessons]
  defaultUrl: /voila/render/index.ipynb
  memory:
    guarantee: 768M
    limit: 2G
  cpu:
    guarantee: 0.1
    limit: 1
  storage:
    capacity: 1Gi
cull:
  enabled: true
  timeout: 3600
