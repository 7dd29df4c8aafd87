# From the top of the checkout: docker build -f deploy/docker/Dockerfile -t gasworks:0.1.0 .
# The work is in scripts, so that it can be tried without Docker, in any clean Debian 12.

FROM debian:12-slim AS build
COPY . /source
RUN /source/deploy/package/build.sh /out

FROM debian:12-slim
RUN --mount=type=bind,from=build,source=/out,target=/out \
    --mount=type=bind,source=deploy,target=/deploy \
    /deploy/docker/install.sh /out

# EGL needs "graphics", which the NVIDIA runtime leaves out unless asked. With GASWORKS_DEVICE=gpu
# the server refuses to start rather than draw in software.
ENV NVIDIA_VISIBLE_DEVICES=all \
    NVIDIA_DRIVER_CAPABILITIES=graphics,utility \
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
