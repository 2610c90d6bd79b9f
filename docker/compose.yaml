# A scheduler and any number of workers on one machine. docs/clusters.md has the commands.
name: motifdask

x-common: &common
  image: motifdask
  pull_policy: never
  user: "${MOTIFDASK_USER:-1000:1000}"
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  volumes:
    - "${MOTIFDASK_DATA:?set MOTIFDASK_DATA to the absolute path of the folder with your data}:/data"
    - kernels:/cache

services:
  scheduler:
    <<: *common
    build: { context: .., dockerfile: docker/Dockerfile }
    command: dask scheduler --host scheduler --port 8786 --dashboard-address scheduler:8787
    # Whoever reaches a scheduler can run code on its workers. Only the dashboard is published, on loopback.
    ports: ["127.0.0.1:8787:8787"]
    restart: unless-stopped

  worker:
    <<: *common
    command: >-
      dask worker tcp://scheduler:8786 --interface eth0 --nthreads 1 --memory-limit 0
      --no-dashboard --dashboard-address 127.0.0.1:0
    environment: { POLARS_MAX_THREADS: "1", NUMBA_NUM_THREADS: "1" }
    depends_on: [scheduler]
    deploy: { replicas: 2 }
    restart: unless-stopped

  client:
    <<: *common
    entrypoint: motifdask
    command: run job.toml --scheduler tcp://scheduler:8786
    profiles: [client]

volumes:
  kernels:
