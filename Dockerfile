FROM python:3.11-slim-bookworm AS build
ENV PATH=/opt/indexdesk/bin:$PATH PIP_NO_CACHE_DIR=1
WORKDIR /source
RUN python -m venv /opt/indexdesk
COPY requirements.txt .
RUN pip install --requirement requirements.txt
COPY . .
RUN pip install --no-deps .

FROM python:3.11-slim-bookworm
RUN useradd --uid 10001 --no-create-home indexdesk
COPY --from=build /opt/indexdesk /opt/indexdesk
# The home holds only working files here. All that matters is in PostgreSQL.
ENV PATH=/opt/indexdesk/bin:$PATH INDEXDESK_HOME=/tmp/indexdesk HOME=/tmp/
USER 10001
EXPOSE 8000
CMD ["indexdesk", "serve", "web", "--bind=0.0.0.0:8000"]
