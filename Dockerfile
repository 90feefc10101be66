# One image for the Prefect server, the nightly runner and Dask. uv.lock pins every Python package.
FROM python:3.11.14-slim-bookworm AS build
RUN pip install --no-cache-dir uv==0.13.15
WORKDIR /src
COPY . .
RUN UV_PROJECT_ENVIRONMENT=/opt/vitalicia uv sync --locked --no-dev --no-editable --extra dask --extra postgresql \
    --compile-bytecode

FROM python:3.11.14-slim-bookworm
COPY --from=build /opt/vitalicia /opt/vitalicia
# Compose may run it as another user, who owns the data folder. So any user may write to the home folder.
RUN useradd --uid 1000 --no-create-home --home-dir /home/vitalicia vitalicia \
    && install -d -m 1777 /home/vitalicia /home/vitalicia/.cache /data
ENV PATH=/opt/vitalicia/bin:$PATH \
    HOME=/home/vitalicia \
    PYTHONUNBUFFERED=1
USER 1000
# The code is for this processor. On another, `serve` compiles again as it starts.
RUN vitalicia warm && chmod -R a+rwX /home/vitalicia/.cache/numba
WORKDIR /data
CMD ["vitalicia", "serve", "/data/run.toml"]
