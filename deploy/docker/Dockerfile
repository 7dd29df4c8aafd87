# From the top of the checkout: docker build -f deploy/docker/Dockerfile -t gasworks:local .
# tests/image.sh builds and runs it without Docker.

FROM debian:12-slim AS build
COPY . /source
RUN /source/deploy/package/build.sh /out

FROM debian:12-slim
RUN --mount=type=bind,from=build,source=/out,target=/out \
    --mount=type=bind,source=deploy,target=/deploy \
    /deploy/docker/install.sh /out

# NVIDIA's EGL needs "graphics", and from driver 545 on also a library that comes with "compute".
# GKE mounts the driver in /usr/local/nvidia and leaves the library path to the image.
# With GASWORKS_DEVICE=gpu the server refuses to start rather than draw in software.
ENV NVIDIA_VISIBLE_DEVICES=all \
    NVIDIA_DRIVER_CAPABILITIES=compute,graphics,utility \
    LD_LIBRARY_PATH=/usr/local/nvidia/lib64 \
    GASWORKS_DEVICE=gpu \
    GASWORKS_LISTEN=0.0.0.0:50051 \
    GASWORKS_METRICS_LISTEN=0.0.0.0:9464 \
    GASWORKS_STATE_DIR=/var/lib/gasworks/state \
    XDG_CACHE_HOME=/var/lib/gasworks/cache
USER 10001:10001
VOLUME /var/lib/gasworks
EXPOSE 50051 9464
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["gasworks-healthcheck"]
ENTRYPOINT ["gasworksd"]
