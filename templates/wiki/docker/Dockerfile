# Serves the project mounted at /wiki. The build context is the plugin's folder.
FROM node:22-slim

# With a contentRoot wider than the wiki, git says which files to leave out.
RUN apt-get update \
  && apt-get install --yes --no-install-recommends git \
  && rm -rf /var/lib/apt/lists/* \
  && git config --system safe.directory /wiki

WORKDIR /opt/bearings
COPY package.json package-lock.json tsconfig.json ./
RUN npm ci --omit=dev --ignore-scripts --no-audit --no-fund && npm cache clean --force
COPY bin bin
COPY schemas schemas
COPY scripts scripts
COPY templates templates

# The first start builds into this folder, which any user id can write to.
ENV XDG_CACHE_HOME=/tmp/cache
USER node
WORKDIR /wiki
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=5s --start-period=60s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:8000/api/health').then((r) => process.exit(r.ok ? 0 : 1), () => process.exit(1))"]
ENTRYPOINT ["node", "/opt/bearings/bin/bearings", "wiki", "serve", "--host", "0.0.0.0", "--port", "8000"]
