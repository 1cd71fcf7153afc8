# From the repository's root: docker build -f deploy/Dockerfile -t sludgetwin .
FROM node:22-bookworm-slim AS build
WORKDIR /app
COPY package.json package-lock.json ./
RUN npm ci --ignore-scripts
COPY tsconfig.json vite.config.ts ./
COPY src src
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-bookworm-slim
WORKDIR /app
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY package.json LICENSE ./
COPY models models
COPY templates templates
COPY schema/plant.schema.json schema/
COPY examples examples
# A new volume takes the owner of the folder that it covers.
RUN chmod +x dist/cli/main.js && ln -s /app/dist/cli/main.js /usr/local/bin/sludgetwin \
  && install -d -o node -g node /data /provisioning
USER node
VOLUME /data
EXPOSE 8080 1883
HEALTHCHECK --interval=15s --start-period=2m \
  CMD ["node", "-e", "fetch('http://127.0.0.1:8080/healthz').then(({ ok }) => process.exit(ok ? 0 : 1))"]
ENTRYPOINT ["sludgetwin"]
CMD ["--help"]
